#pragma once

#include "app/fields.hpp"
#include "determinize/job.hpp"
#include "measuring/timing.hpp"
#include "minimize/minimize.hpp"
#include "powerset/language.hpp"

namespace powerset::bench {

// What a caller of the library waits for.
class WholeCall {
 public:
  WholeCall(const Nfa& nfa, const CellRequest& request, Options options)
      : nfa_(nfa),
        options_(std::move(options)),
        tuning_{.trace = !request.trace_path.empty()},
        minimizes_(request.conditions.task == "minimize"),
        algorithm_(request.workload.algorithm == "hopcroft" ? "" : request.workload.algorithm) {
    if (request.conditions.task == "inclusion") within_ = request.load(request.workload.within);
  }

  Subject subject() {
    return {[this] { drop_result(); }, [this] { run(); },
            [this] {
              runs_.clear();
              minimize_seconds_ = 0;
            }};
  }

  [[nodiscard]] Json fields() const {
    if (verdict_) {
      return {{"threads", last_run().threads},
              {"winner", verdict_->method},
              {"answer", verdict_->answer ? "yes" : "no"},
              {"word_length", verdict_->answer ? Json() : Json(verdict_->word.size())}};
    }
    Json fields = algorithm_.empty() ? app::statistics_fields(runs_)
                                     : Json{{"threads", last_run().threads}, {"winner", winner_}};
    if (dfa_) fields.update(app::dfa_fields(*dfa_));
    if (minimizes_)
      fields["minimize_seconds"] = minimize_seconds_ / static_cast<double>(runs_.size());
    return fields;
  }
  [[nodiscard]] const detail::Statistics& last_run() const { return runs_.back(); }

 private:
  // What a run kept on the heap would make the next one fault in fresh pages.
  void drop_result() {
    dfa_.reset();
    if (!runs_.empty()) {
      runs_.back().layer_records = std::vector<detail::LayerRecord>();
      runs_.back().trace = std::vector<detail::TraceSpan>();
      runs_.back().route = {};
    }
    runs_.emplace_back();
  }

  // These have no subset DFA whose time could be told apart.
  void minimize_in_one() {
    const double start = detail::now();
    detail::MinimizeCounts counts;
    auto [dfa, winner] = detail::minimize_by(nfa_, algorithm_, options_, {}, counts);
    dfa_ = std::move(dfa);
    winner_ = std::move(winner);
    minimize_seconds_ += note_run_since(start);
  }

  double note_run_since(double start) {
    runs_.back().threads = detail::Team(detail::team_size(options_)).size();
    runs_.back().started = start;
    return runs_.back().seconds = detail::now() - start;
  }

  void run() {
    if (within_) {
      const double start = detail::now();
      verdict_ = included(nfa_, *within_, options_);
      note_run_since(start);
      return;
    }
    if (!algorithm_.empty()) return minimize_in_one();
    auto [dfa, statistics] = determinize_measured(nfa_, options_, tuning_);
    runs_.back() = std::move(statistics);
    dfa_ = std::move(dfa);
    if (!minimizes_) return;
    const double start = detail::now();
    // One time limit holds for both steps.
    Options rest = options_;
    if (rest.limits.timeout_seconds > 0)
      rest.limits.timeout_seconds =
          std::max(1e-9, rest.limits.timeout_seconds - runs_.back().seconds);
    dfa_ = minimize(*dfa_, rest);
    minimize_seconds_ += detail::now() - start;
  }

  const Nfa& nfa_;
  Options options_;
  detail::Tuning tuning_;
  bool minimizes_;
  std::string algorithm_;  // empty for Hopcroft's, whose two steps are timed apart
  std::string winner_;
  std::optional<Nfa> within_;
  std::optional<Verdict> verdict_;
  std::optional<Dfa> dfa_;
  std::vector<detail::Statistics> runs_;
  double minimize_seconds_ = 0;
};

}  // namespace powerset::bench
