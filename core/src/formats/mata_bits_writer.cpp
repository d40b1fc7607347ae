// @NFA-bits, with one formula for each pair of a state and a target.
#include <fmt/format.h>

#include <unordered_map>

#include "automata/canonical.hpp"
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
void write_states_where(Output& out, std::string_view key, State states, Contains contains) {
  constexpr State kStatesPerLine = 1'000'000;
  State written = 0;
  out << key;
  for (State state = 0; state < states; ++state) {
    if (!contains(state)) continue;
    if (++written % kStatesPerLine == 0) out << '\n' << key;
    out << " q" << state;
  }
  out << (written == 0 ? " \\false\n" : "\n");
}

// edges_of(finder, state) gives the state's guards, and make_finder() a thread's own finder.
template <class Kind, class MakeFinder, class EdgesOf>
void write_bit_edges(const Kind& automaton, const std::vector<std::string>& names, Output& out,
                     MakeFinder make_finder, EdgesOf edges_of) {
  constexpr State kStatesInPiece = 512;
  write_state_pieces(
      out, automaton.num_states(), kStatesInPiece, [&](Output& own, State begin, State end) {
        auto finder = make_finder();
        std::unordered_map<symbolic::Ref, std::string> formulas{{symbolic::kHolds, "\\true"}};
        for (State state = begin; state < end; ++state) {
          const auto edges = edges_of(finder, state);
          // Or the state might be on no line.
          if (edges.empty() && !automaton.is_final(state))
            own << 'q' << state << " \\false q" << state << '\n';
          for (const auto [source, target, guard] : edges) {
            std::string& formula = formulas[guard];
            if (formula.empty()) formula = formula_of(finder.guards().nodes(), guard, names);
            own << 'q' << source << ' ' << formula << " q" << target << '\n';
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
  // Mata takes a name for a variable's only if it starts with a, or is listed. It cannot read a key
  // without a value.
  if (!std::ranges::all_of(names, [](const std::string& name) { return name.starts_with('a'); }))
    write_names("%Alphabet-enum");
  if (!names.empty()) write_names("%Variables");
  if (std::ranges::count(variables, 2, &symbolic::Variable::order) != std::ssize(variables)) {
    out << "%Orders";
    for (const auto& [name, order] : variables) out << ' ' << static_cast<std::uint32_t>(order);
    out << '\n';
  }
  write_states_where(out, "%Initial", automaton.num_states(),
                     [&](State state) { return std::ranges::binary_search(initial, state); });
  write_states_where(out, "%Final", automaton.num_states(),
                     [&](State state) { return automaton.is_final(state); });
  if (diagram) {
    return write_bit_edges(
        automaton, names, out, [&] { return symbolic::EdgeFinder(*diagram); },
        [](auto& finder, State state) { return finder.edges_of(state); });
  }
  const AutomatonView view(automaton);
  if (view.has_outputs()) write_mata_outputs(view, {}, out);
  write_bit_edges(
      automaton, names, out, [&] { return symbolic::EdgeJoiner(*view.alphabet().data().letters); },
      [&](auto& joiner, State state) {
        Buffer<Edge> room;
        return joiner.edges_of(state, view.edges(state, room));
      });
}

}  // namespace

void write_mata_bits(const Automaton& automaton, Output& out) {
  if (const Dfa* dfa = std::get_if<Dfa>(&automaton))
    return write_over_variables(*dfa, std::array{State{0}}, out);
  const Nfa nfa = without_epsilon(std::get<Nfa>(automaton));
  write_over_variables(nfa, nfa.initial_states(), out);
}

}  // namespace powerset::detail
