// The operations on one NFA's own states and edges.
#include "language/numeration.hpp"
#include "language/select.hpp"
#include "language/shapes.hpp"
#include "operations/row.hpp"
#include "symbolic/rewriting.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset {
namespace detail {
namespace {

Result with_edges_reversed(const Nfa& nfa, const Nfa& /*same*/, const Call& /*call*/) {
  return {make_nfa(in_other_order(nfa.alphabet()), reversed(nfa.graph()), copied_state_names(nfa))};
}

Result with_useful_states(const Nfa& nfa, const Nfa& /*same*/, const Call& /*call*/) {
  return {trimmed_nfa(nfa)};
}

Result with_epsilon_removed(const Nfa& nfa, const Nfa& /*same*/, const Call& call) {
  return {remove_epsilon_under(nfa, call.governor)};
}

// Further states get the name of a sink.
std::vector<std::string> names_for(State states, std::span<const std::string> old) {
  std::vector<std::string> names;
  reserve_more(names, old.size() + 1);
  names.assign(old.begin(), old.end());
  if (names.empty() || names.size() == states) return names;
  std::string name = "sink";
  while (std::ranges::find(names, name) != names.end()) name += '_';
  names.push_back(name);
  return names;
}

template <Diagram (*kRewrite)(const Diagram&)>
Result with_same_states(const Diagram& nfa, const Diagram& /*same*/, const Call& call,
                        Budget& /*budget*/) {
  Diagram result = kRewrite(nfa);
  auto names = names_for(result.states(), call.state_names);
  return {nfa_of(std::move(result), std::move(names))};
}

Result trimmed_diagram(const Diagram& nfa, const Diagram& /*same*/, const Call& call,
                       Budget& /*budget*/) {
  const StateMap map = useful_states(nfa);
  std::vector<std::string> names;
  for (State state = 0; state < call.state_names.size(); ++state) {
    if (map.image[state] != kNoState) names.push_back(call.state_names[state]);
  }
  return {nfa_of(restricted(nfa, map), std::move(names))};
}

Result with_sink_state(const Nfa& nfa, const Nfa& /*same*/, const Call& call) {
  require_known_digits(nfa.alphabet());
  const Graph& graph = nfa.graph();
  Pacer pacer(call.governor);
  const State sink = graph.size();
  Graph result(graph.symbols);
  result.initial = graph.initial.empty() ? std::vector{sink} : graph.initial;
  for (State state = 0; state < sink; ++state) {
    for (Symbol symbol = 0; symbol < graph.symbols; ++symbol) {
      const auto row = graph.row_on(state, symbol);
      result.edges.append(row);
      if (row.empty()) result.edges.push_back({symbol, sink});
    }
    result.edges.append(graph.epsilon_row(state));
    result.add_outputs_of(graph, state);
    result.close_row(graph.is_final(state));
    pacer.step(graph.symbols);
  }
  if (result.edges.size() == graph.edges.size() && !graph.initial.empty()) return {nfa};
  for (Symbol symbol = 0; symbol < graph.symbols; ++symbol) result.edges.push_back({symbol, sink});
  result.close_row(false);
  return {make_nfa(nfa.alphabet(), std::move(result), names_for(sink + 1, state_names(nfa)))};
}

constexpr Parameter kValue{"value", Parameter::Type::kInteger, "N",
                           "The output (default: every accepted word is kept)", true};

Result with_one_output(const Nfa& nfa, const Nfa& /*same*/, const Call& call) {
  const auto value = parse_number<std::int32_t>(call.word("value"));
  if (call.parameters.contains("value") && !value)
    throw InputError("the value must be an integer of 32 bits, and not " +
                     excerpt(call.word("value")));
  // Without outputs, a word has the 1 if it is accepted, and otherwise the 0.
  if (!nfa.has_outputs() && value == 0)
    return {automaton_in<Dfa>(kComplementRow.on_graphs(nfa, nfa, call)).to_nfa()};
  if (!nfa.has_outputs() && value && *value != 1)
    call.warn(
        "the automaton has no outputs, so no word has this one; a rule file gets them with "
        "--report");
  return {words_with_output(nfa, value, call.options)};
}

}  // namespace

constexpr Row kReverseRow{.about = {"reverse", 1, Gives::kNfa,
                                    "An NFA for the words read backwards", "regex:abc -o cba.mata"},
                          .lists = Lists::kWhereAsked,
                          .on_graphs = with_edges_reversed,
                          .on_diagrams = with_same_states<symbolic::backwards>};

constexpr Row kTrimRow{
    .about = {"trim", 1, Gives::kNfa, "The states between an initial and a final one",
              "nfa.mata -o trimmed.mata"},
    .keeps_outputs = true,
    .lists = Lists::kWhereAsked,
    .on_graphs = with_useful_states,
    .on_diagrams = trimmed_diagram};

constexpr Row kRemoveEpsilonRow{
    .about = {"remove-epsilon", 1, Gives::kNfa,
              "An NFA with the same language and no epsilon edges", "'regex:a*b*' -o plain.mata"},
    .keeps_outputs = true,
    .domains = OnDomains::kKept,
    .lists = Lists::kWhereAsked,
    .on_graphs = with_epsilon_removed,
    .on_diagrams = with_same_states<symbolic::copy_of>};

constexpr Row kCompleteRow{
    .about = {"complete", 1, Gives::kNfa,
              "An NFA with an edge on every symbol from every state, through a sink",
              "regex:ab --alphabet ab -o total.mata"},
    .keeps_outputs = true,
    .domains = OnDomains::kKept,
    .lists = Lists::kWhereAsked,
    .on_graphs = with_sink_state,
    .on_diagrams = with_same_states<symbolic::with_sink>};

constexpr Row kSelectRow{.about = {"select",
                                   1,
                                   Gives::kNfa,
                                   "A plain NFA for the words that have one output",
                                   "regex-file:rules.txt --report first --value 7",
                                   {&kValue, 1}},
                         .keeps_outputs = true,
                         .domains = OnDomains::kConfined,
                         .on_graphs = with_one_output};

}  // namespace detail

Nfa reverse(const Nfa& nfa, const Options& options) {
  return nfa_by(detail::kReverseRow, nfa, nfa, options);
}

Nfa trim(const Nfa& nfa, const Options& options) {
  return nfa_by(detail::kTrimRow, nfa, nfa, options);
}

Nfa remove_epsilon(const Nfa& nfa, const Options& options) {
  return nfa_by(detail::kRemoveEpsilonRow, nfa, nfa, options);
}

Nfa complete(const Nfa& nfa, const Options& options) {
  return nfa_by(detail::kCompleteRow, nfa, nfa, options);
}

Nfa select_output(const Nfa& nfa, std::optional<std::int32_t> value, const Options& options) {
  return nfa_by(detail::kSelectRow, nfa, nfa, options,
                value ? ParameterValues{{"value", std::to_string(*value)}} : ParameterValues());
}

Nfa extend_alphabet(const Nfa& nfa, const Alphabet& more) {
  if (nfa.is_symbolic() || more.size() == 0) return nfa;
  return detail::over_one_alphabet(nfa, make_nfa(more, detail::Graph(more.size()))).first;
}

}  // namespace powerset
