#include "language/select.hpp"

#include "automata/nfa_data.hpp"
#include "language/boolean.hpp"
#include "language/shapes.hpp"

namespace powerset::detail {
namespace {

// keeps(value) is asked of each output, and of nothing for a final state without any.
template <class Keeps>
Nfa words_with(const Nfa& nfa, Keeps keeps) {
  const Graph& graph = nfa.graph();
  const bool is_anywhere = graph.reporting.is_anywhere;
  const State rest = graph.size();  // reads what follows a match
  Graph result(graph.symbols);
  result.initial = graph.initial;
  for (State state = 0; state < graph.size(); ++state) {
    result.edges.append(graph.row(state));
    bool is_final = graph.is_final(state) && keeps(std::nullopt);
    for (const OutputValue value : graph.outputs(state)) {
      if (!keeps(is_anywhere ? std::abs(value) : value)) continue;
      is_final = true;
      if (is_anywhere && value > 0) result.edges.push_back({kEpsilon, rest});
    }
    result.close_row(is_final);
  }
  if (!is_anywhere) return make_nfa(nfa.alphabet(), std::move(result), copied_state_names(nfa));
  for (Symbol symbol = 0; symbol < graph.symbols; ++symbol) result.edges.push_back({symbol, rest});
  result.close_row(true);
  return make_nfa(nfa.alphabet(), std::move(result));
}

}  // namespace

Nfa words_with_output(const Nfa& nfa, std::optional<std::int32_t> value, const Options& options) {
  using Value = std::optional<std::int32_t>;
  if (!nfa.has_outputs() && value.value_or(1) == 1) return nfa;
  if (!value) return words_with(nfa, [](Value /*any*/) { return true; });
  Governor governor(options);
  Nfa result = words_with(nfa, [&](Value own) { return own == value; });
  if (!nfa.graph().reporting.keeps_first) return result;
  const Nfa lower = words_with(nfa, [&](Value own) { return own && own < value; });
  return difference_under(trimmed_nfa(result), trimmed_nfa(lower), options);
}

}  // namespace powerset::detail
