// @NFA-bits, with one formula for each pair of a state and a target.
#include <fmt/format.h>

#include <unordered_map>

#include "automata/canonical.hpp"
#include "formats/domain_text.hpp"
#include "formats/format.hpp"
#include "formats/mata_tokens.hpp"
#include "formats/state_pieces.hpp"
#include "language/shapes.hpp"
#include "symbolic/form.hpp"
#include "symbolic/formula_text.hpp"
#include "symbolic/guards.hpp"

namespace powerset::detail {
namespace {

// A quote counts only at the start of a token, so a quoted name stands between blanks.
std::string variable_spelling(const std::string& name) {
  const std::string spelling = mata_spelling(name);
  if (spelling.starts_with('"')) return ' ' + spelling + ' ';
  const bool is_bare =
      name != "true" && name != "false" && name.find_first_of("&|!()\\^~=<>@") == std::string::npos;
  return is_bare ? name : fmt::format(" \"{}\" ", name);
}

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

// edges_of(finder, state) gives the state's guards, and make_finder() a thread's own finder.
template <class Kind, class MakeFinder, class EdgesOf>
void write_bit_edges(const Kind& automaton, const std::vector<std::string>& names,
                     const std::string& prefix, Output& out, MakeFinder make_finder,
                     EdgesOf edges_of) {
  constexpr State kStatesInPiece = 512;
  write_state_pieces(
      out, automaton.num_states(), kStatesInPiece, [&](Output& own, State begin, State end) {
        auto finder = make_finder();
        std::unordered_map<symbolic::Ref, std::string> formulas{{symbolic::kHolds, "\\true"}};
        for (State state = begin; state < end; ++state) {
          const auto edges = edges_of(finder, state);
          // Or the state might be on no line.
          if (edges.empty() && !automaton.is_final(state))
            own << prefix << state << " \\false " << prefix << state << '\n';
          for (const auto [source, target, guard] : edges) {
            std::string& formula = formulas[guard];
            if (formula.empty()) formula = formula_of(finder.guards().nodes(), guard, names);
            own << prefix << source << ' ' << formula << ' ' << prefix << target << '\n';
          }
        }
      });
}

template <class Kind>
void write_over_variables(const Kind& automaton, std::span<const State> initial, Output& out) {
  const auto diagram = is_diagram(automaton) ? symbolic::diagram_of(automaton) : nullptr;
  const symbolic::Variables& variables =
      diagram ? diagram->variables : automaton.alphabet().data().letters->variables;
  std::vector<std::string> names;
  for (const auto& variable : variables) names.push_back(variable_spelling(variable.name));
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
    for (const auto& [name, order] : variables) out << ' ' << static_cast<std::uint32_t>(order);
    out << '\n';
  }
  write_domain_key(automaton.domain(), out);
  const std::string prefix = mata_state_prefix(names_of(variables));
  write_states_where(out, "%Initial", prefix, automaton.num_states(),
                     [&](State state) { return std::ranges::binary_search(initial, state); });
  write_states_where(out, "%Final", prefix, automaton.num_states(),
                     [&](State state) { return automaton.is_final(state); });
  if (diagram) {
    return write_bit_edges(
        automaton, names, prefix, out, [&] { return symbolic::EdgeFinder(*diagram); },
        [](auto& finder, State state) { return finder.edges_of(state); });
  }
  const AutomatonView view(automaton);
  if (view.has_outputs()) write_mata_outputs(view, {}, prefix, out);
  write_bit_edges(
      automaton, names, prefix, out,
      [&] { return symbolic::EdgeJoiner(*view.alphabet().data().letters); },
      [&](auto& joiner, State state) {
        Buffer<Edge> room;
        return joiner.edges_of(state, view.edges(state, room));
      });
}

}  // namespace

void write_mata_bits(const Automaton& automaton, Output& out) {
  if (const Dfa* dfa = std::get_if<Dfa>(&automaton))
    return write_over_variables(*dfa, std::array{State{0}}, out);
  const Nfa& given = std::get<Nfa>(automaton);
  const Nfa nfa = without_epsilon(given).with_domain(given.domain());
  write_over_variables(nfa, nfa.initial_states(), out);
}

}  // namespace powerset::detail
