#pragma once

#include "app/fields.hpp"
#include "experiment/tasks.hpp"
#include "measuring/answering.hpp"
#include "measuring/timing.hpp"
#include "operations/row.hpp"

namespace powerset::bench {

// What a caller of the library waits for.
class WholeCall {
 public:
  WholeCall(const Nfa& nfa, const CellRequest& request, Options options)
      : nfa_(nfa), options_(std::move(options)), minimizes_(request.conditions.task == "minimize") {
    options_.traces = !request.trace_path.empty();
    const std::string& algorithm = request.workload.algorithm;
    // The two steps of Hopcroft's method are timed apart.
    const bool has_two_steps = minimizes_ && (algorithm.empty() || algorithm == "hopcroft");
    const Operation operation = operation_of(request);
    parameters_ = parameters_of(request);
    options_.complete = parameters_.contains("complete");
    if (request.conditions.task != "determinize" && !has_two_steps) operation_ = operation.name;
    if (minimizes_) parameters_.emplace("algorithm", algorithm);
    operands_.emplace_back(nfa);
    if (operation.operands == 2) operands_.emplace_back(request.load(1));
    if (operation.name == "accepts") words_ = file_of_words(request);
    answers_ = operation.gives == Operation::Gives::kVerdict;
  }

  Subject subject() {
    return {[this] { drop_result(); }, [this] { run(); },
            [this] {
              runs_.clear();
              minimize_seconds_ = 0;
            }};
  }

  [[nodiscard]] Json fields() const {
    Json fields = operation_.empty()
                      ? app::statistics_fields(runs_)
                      : Json{{"threads", last_run().threads}, {"winner", result_.winner}};
    if (const Verdict& verdict = result_.verdict; answers_) {
      fields.update({{"winner", verdict.method},
                     {"answer", verdict ? "yes" : "no"},
                     {"word_length", verdict ? Json() : Json(verdict.word.size())}});
    }
    if (const Dfa* dfa = result_.automaton ? std::get_if<Dfa>(&*result_.automaton) : nullptr)
      fields.update(app::dfa_fields(*dfa));
    if (!result_.pattern.empty())
      fields["fingerprint"] =
          words_.empty() ? fingerprint_of_text(result_.pattern) : result_.pattern;
    fields.update(app::method_fields(runs_));
    if (minimizes_)
      fields["minimize_seconds"] = minimize_seconds_ / static_cast<double>(runs_.size());
    return fields;
  }
  [[nodiscard]] const detail::Statistics& last_run() const { return runs_.back(); }

 private:
  // What a run kept on the heap would make the next one fault in fresh pages.
  void drop_result() {
    result_ = {};
    if (!runs_.empty()) {
      runs_.back().layer_records = std::vector<detail::LayerRecord>();
      runs_.back().trace = std::vector<detail::TraceSpan>();
      runs_.back().route = {};
    }
    runs_.emplace_back();
  }

  void run() {
    detail::Statistics& statistics = runs_.back();
    if (!operation_.empty()) {
      statistics.started = detail::now();
      // `rules` is no call on an NFA, so a trial of it only compiles them.
      if (!words_.empty()) {
        result_.pattern = answer_all(nfa_, words_, options_);
      } else if (operation_ != "rules") {
        result_ = perform(operation_, operands_, parameters_, options_);
      }
      if (minimizes_) statistics = *result_.statistics;
      minimize_seconds_ += statistics.seconds = result_.seconds;
      statistics.threads = detail::Team(detail::team_size(options_)).size();
      return;
    }
    result_.automaton =
        detail::run(detail::kDeterminizeRow, nfa_, nfa_, {}, options_, statistics).automaton;
    if (!minimizes_) return;
    const double start = detail::now();
    // One time limit holds for both steps.
    Options rest = options_;
    if (rest.limits.timeout_seconds > 0)
      rest.limits.timeout_seconds =
          std::max(1e-9, rest.limits.timeout_seconds - runs_.back().seconds);
    result_.automaton = minimize(detail::automaton_in<Dfa>(std::exchange(result_, {})), rest);
    minimize_seconds_ += detail::now() - start;
  }

  const Nfa& nfa_;
  Options options_;
  bool minimizes_;
  bool answers_ = false;
  std::string operation_;  // empty where the call is, or begins with, that of `determinize`
  std::string words_;      // their file, for `accepts`
  std::vector<Automaton> operands_;
  ParameterValues parameters_;
  Result result_;
  std::vector<detail::Statistics> runs_;
  double minimize_seconds_ = 0;
};

}  // namespace powerset::bench
