// @NFA-bits, with one formula for each pair of a state and a target.
#include "formats/domain_text.hpp"
#include "formats/edge_formulas.hpp"
#include "formats/format.hpp"
#include "formats/mata_tokens.hpp"
#include "formats/state_pieces.hpp"
#include "language/shapes.hpp"

namespace powerset::detail {
namespace {

template <class Contains>
void write_states_where(Output& out, std::string_view key, const std::string& prefix, State states,
                        Contains contains) {
  constexpr State kStatesPerLine = 1'000'000;
  State written = 0;
  out << key;
  for (State state = 0; state < states; ++state) {
    if (!contains(state)) continue;
    if (++written % kStatesPerLine == 0) out << '\n' << key;
    out << ' ' << prefix << state;
  }
  out << (written == 0 ? " \\false\n" : "\n");
}

template <class Kind>
void write_bit_edges(const Kind& automaton, const EdgeFormulas& formulas, const std::string& prefix,
                     Output& out) {
  constexpr State kStatesInPiece = 512;
  write_state_pieces(
      out, automaton.num_states(), kStatesInPiece, [&](Output& own, State begin, State end) {
        EdgeFormulas::Rows rows(formulas, "\\true");
        for (State state = begin; state < end; ++state) {
          const auto edges = rows.of(state);
          // Or the state might be on no line.
          if (edges.empty() && !automaton.is_final(state))
            own << prefix << state << " \\false " << prefix << state << '\n';
          for (const auto& [formula, target] : edges)
            own << prefix << state << ' ' << formula << ' ' << prefix << target << '\n';
        }
      });
}

template <class Kind>
void write_over_variables(const Kind& automaton, std::span<const State> initial, Output& out) {
  const EdgeFormulas formulas(automaton);
  const symbolic::Variables& variables = formulas.variables();
  const std::vector<std::string>& names = formulas.spellings();
  const auto write_names = [&](std::string_view key) {
    out << key;
    for (const std::string& name : names) out << ' ' << trimmed(name);
    out << '\n';
  };
  out << "@NFA-bits\n";
  // Unless it is listed, Mata takes a name for a variable's only after an a, which it then drops.
  // It cannot read a key without a value.
  if (!names.empty()) write_names("%Alphabet-enum");
  if (!names.empty()) write_names("%Variables");
  if (std::ranges::count(variables, 2, &symbolic::Variable::order) != std::ssize(variables)) {
    out << "%Orders";
    for (const auto& own : variables) out << ' ' << static_cast<std::uint32_t>(own.order);
    out << '\n';
  }
  write_domain_key(automaton.domain(), out);
  const std::string prefix = mata_state_prefix(names_of(variables));
  write_states_where(out, "%Initial", prefix, automaton.num_states(),
                     [&](State state) { return std::ranges::binary_search(initial, state); });
  write_states_where(out, "%Final", prefix, automaton.num_states(),
                     [&](State state) { return automaton.is_final(state); });
  if (automaton.has_outputs()) write_mata_outputs(AutomatonView(automaton), {}, prefix, out);
  write_bit_edges(automaton, formulas, prefix, out);
}

}  // namespace

void write_mata_bits(const Automaton& automaton, const WriteOptions& /*options*/, Output& out) {
  if (const Dfa* dfa = std::get_if<Dfa>(&automaton))
    return write_over_variables(*dfa, std::array{State{0}}, out);
  const Nfa& given = std::get<Nfa>(automaton);
  const Nfa nfa = without_epsilon(given).with_domain(given.domain());
  write_over_variables(nfa, nfa.initial_states(), out);
}

}  // namespace powerset::detail
