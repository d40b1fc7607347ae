#include "app/reported_calls.hpp"

#include "app/fields.hpp"
#include "app/trace_file.hpp"
#include "determinize/job.hpp"
#include "inclusion/questions.hpp"
#include "minimize/minimize.hpp"
#include "text/choice.hpp"

namespace powerset::app {

ReportedDfa determinize_reported(const Nfa& nfa, const Options& options, bool traces) {
  detail::MeasuredDfa run = detail::determinize_measured(nfa, options, {.trace = traces});
  ReportedDfa result{run.dfa, dfa_fields(run.dfa)};
  result.fields.update({{"variant", options.variant}, {"seconds", run.statistics.seconds}});
  result.fields.update(statistics_fields({&run.statistics, 1}));
  result.fields["route"] = route_field(run.statistics);
  if (traces) {
    result.write_trace = [statistics = std::move(run.statistics), variant = options.variant](
                             const std::string& path, const std::string& workload) {
      write_trace(path, statistics, workload, variant);
    };
  }
  return result;
}

ReportedDfa minimize_reported(const Nfa& nfa, const std::string& algorithm, const Options& options,
                              const std::function<void(const std::string&)>& on_status) {
  const double start = detail::now();
  detail::MinimizeCounts counts;
  const auto [dfa, winner] = detail::minimize_by(nfa, algorithm, options, {}, counts, on_status);
  static_cast<void>(dfa.fingerprint());  // it may list minterms, which then counts
  Json fields = {{"seconds", detail::now() - start},
                 {"variant", options.variant},
                 {"threads", counts.fewest_threads},
                 {"algorithm", algorithm},
                 {"winner", winner}};
  fields.update(dfa_fields(dfa));
  return {dfa, fields};
}

ReportedAnswer ask_reported(std::string_view question, const Nfa& first, const Nfa& second,
                            Witness witness, const Options& options,
                            const std::function<void(const std::string&)>& on_status) {
  using detail::Question;
  struct Named {
    std::string_view name;
    Question question;
  };
  constexpr std::array kQuestions = {
      Named{"included", Question::kIncluded}, Named{"equivalent", Question::kEquivalent},
      Named{"universal", Question::kUniversal}, Named{"empty", Question::kEmpty}};
  const double start = detail::now();
  detail::InclusionCounts counts;
  const auto [verdict, accepted_by_first, output] =
      ask(detail::choose(kQuestions, "question", question).question, first, second, witness,
          {options, {}, counts, on_status});
  Json fields = {
      {"seconds", detail::now() - start}, {"answer", verdict.answer}, {"method", verdict.method}};
  if (output) fields["output"] = *output;
  return {verdict, accepted_by_first, fields};
}

}  // namespace powerset::app
