// The subset DFA, and the minimal one.
#include "language/numeration.hpp"
#include "minimize/minimize.hpp"
#include "operations/row.hpp"
#include "symbolic/determinizing.hpp"

namespace powerset {
namespace detail {
namespace {

constexpr Parameter kWithSink{"complete", Parameter::Type::kFlag, "",
                              "Add a sink state if a transition is missing"};
constexpr std::array kOfMinimize = {Parameter{"algorithm", Parameter::Type::kWord, "NAME",
                                              "auto (the default), hopcroft, pruned-hopcroft, "
                                              "on-the-fly, brzozowski or brzozowski-on-the-fly"},
                                    kWithSink};

Result subsets_of_graph(const Nfa& nfa, const Nfa& /*same*/, const Call& call) {
  return {.automaton = determinize_graph(nfa, call.options, call.governor,
                                         {.trace = call.options.traces}, call.statistics),
          .threads = call.statistics.threads};
}

Result minimal_of_graph(const Nfa& nfa, const Nfa& /*same*/, const Call& call) {
  MinimizeCounts counts;
  auto [dfa, winner] = minimize_by(nfa, call.word("algorithm", "auto"), call.options, {}, counts);
  note_phases(counts, winner, call.statistics);
  return {
      .automaton = std::move(dfa), .winner = std::move(winner), .threads = counts.fewest_threads};
}

std::optional<Result> minimal_of_dfa(const Dfa& dfa, const Call& call) {
  if (call.word("algorithm", "auto") != "auto") return std::nullopt;
  if (call.options.complete) require_known_digits(dfa.alphabet());
  return Result{.automaton = minimize_dfa(dfa, call.options, call.governor),
                .winner = "hopcroft",
                .threads = team_size(call.options)};
}

template <bool kMinimizes>
Result dfa_of_diagram(const Diagram& nfa, const Diagram& /*same*/, const Call& call,
                      Budget& budget) {
  const Tuning tuning{.trace = call.options.traces};
  return {.automaton = dfa_of(determinize_diagram(
              nfa, {call.options, tuning, budget, call.statistics, kMinimizes})),
          .winner = kMinimizes ? "diagrams" : "",
          .threads = call.statistics.threads};
}

}  // namespace

constexpr Row kDeterminizeRow{.about = {"determinize",
                                        1,
                                        Gives::kDfa,
                                        "The DFA of an NFA's subsets",
                                        "nfa.mata -o dfa.mata",
                                        {&kWithSink, 1}},
                              .keeps_outputs = true,
                              .domains = OnDomains::kKept,
                              .on_graphs = subsets_of_graph,
                              .on_diagrams = dfa_of_diagram<false>};

constexpr Row kMinimizeRow{
    .about = {"minimize", 1, Gives::kDfa,
              "The minimal DFA, often without building that of the subsets",
              "'regex:(a|b)*abb' --algorithm brzozowski --json", kOfMinimize},
    .keeps_outputs = true,
    .domains = OnDomains::kKept,
    .on_graphs = minimal_of_graph,
    .on_diagrams = dfa_of_diagram<true>,
    .on_dfa = minimal_of_dfa};

}  // namespace detail

Determinization determinize(const Nfa& nfa, const Options& options) {
  detail::Statistics statistics;
  return {
      detail::automaton_in<Dfa>(run(detail::kDeterminizeRow, nfa, nfa, {}, options, statistics)),
      statistics.threads,
      statistics.seconds,
      statistics.search,
      statistics.numbering,
      std::move(statistics.route).steps()};
}

Dfa minimize(const Dfa& dfa, const Options& options) {
  detail::Statistics statistics;
  return detail::automaton_in<Dfa>(run(detail::kMinimizeRow, dfa, {}, options, statistics));
}

Dfa minimize(const Nfa& nfa, const std::string& algorithm, const Options& options) {
  return detail::automaton_in<Dfa>(
      run(detail::kMinimizeRow, nfa, nfa, options, {{"algorithm", algorithm}}));
}

}  // namespace powerset
