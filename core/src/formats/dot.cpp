// Graphviz DOT. All edges between two states become one, with a formula or with runs of symbols.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "formats/edge_formulas.hpp"
#include "formats/format.hpp"
#include "formats/labels.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// The inside of a string that Graphviz shows as it is: it would expand \N and &amp;.
std::string dot_text(std::string_view text) {
  // Older versions of dot reject a string that has 16 KiB without a break.
  constexpr std::size_t kLongestRun = 2000;
  std::size_t run = 0;
  return respelled(text, [&](char32_t character) {
    std::string spelling = ++run % kLongestRun == 0 ? "\\\n" : "";
    if (character == '&') return spelling + "&amp;";
    if (character == '"' || character == '\\') spelling += '\\';
    if (character == ' ' || !is_invisible(character)) return spelling + to_utf8(character);
    return spelling + fmt::format("\\\\x{:02x}", std::uint32_t{character});
  });
}

std::string name_of(const Nfa& nfa, State state, const WriteOptions& /*options*/) {
  return nfa.state_name(state);
}
std::string name_of(const Dfa& /*dfa*/, State state, const WriteOptions& options) {
  return fmt::format("{}{}", options.dfa_state_prefix, state);
}
std::vector<State> starts_of(const Nfa& nfa) {
  return {nfa.initial_states().begin(), nfa.initial_states().end()};
}
std::vector<State> starts_of(const Dfa& /*dfa*/) { return {0}; }

template <class Kind>
void write_graph(const Kind& automaton, const WriteOptions& options, Output& out) {
  out << "digraph automaton {\n  rankdir=LR;\n  node [shape=circle];\n";
  for (State state = 0; state < automaton.num_states(); ++state) {
    out << "  " << state << " [label=\"" << dot_text(name_of(automaton, state, options));
    if (const OutputSpan outputs = automaton.outputs(state); !outputs.empty())
      out << "\\n" << dot_text(fmt::format("→ {}", fmt::join(outputs, ", ")));
    const bool labelled = state < options.state_labels.size();
    if (labelled) out << "\\n" << dot_text(options.state_labels[state]);
    out << (labelled ? "\", shape=box, style=rounded" : "\"");
    if (automaton.is_final(state)) out << (labelled ? ", peripheries=2" : ", shape=doublecircle");
    out << "];\n";
  }
  for (const State state : starts_of(automaton)) {
    out << "  start" << state << " [shape=point, style=invis];\n  start" << state << " -> " << state
        << ";\n";
  }
  const auto write_edge = [&](State source, State target, std::string_view label) {
    out << "  " << source << " -> " << target << " [label=\"" << dot_text(label) << "\"];\n";
  };
  if (automaton.is_symbolic()) {
    const EdgeFormulas formulas(automaton);
    EdgeFormulas::Rows rows(formulas, "true");
    for (State state = 0; state < automaton.num_states(); ++state) {
      for (const auto& [formula, target] : rows.of(state)) write_edge(state, target, formula);
    }
  } else {
    const AutomatonView view(automaton);
    for (State state = 0; state < view.size(); ++state) {
      std::map<State, std::vector<Symbol>> symbols_to;
      for (const Edge edge : view.edges(state)) symbols_to[edge.target].push_back(edge.symbol);
      for (const auto& [target, symbols] : symbols_to)
        write_edge(state, target, label_of_symbols(view.alphabet(), symbols));
    }
  }
  out << "}\n";
}

}  // namespace

void write_dot(const Automaton& automaton, const WriteOptions& options, Output& out) {
  std::visit([&](const auto& own) { write_graph(own, options, out); }, automaton);
}

}  // namespace powerset::detail
