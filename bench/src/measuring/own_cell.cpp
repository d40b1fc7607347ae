#include "measuring/own_cell.hpp"

#include "app/fields.hpp"
#include "app/placement.hpp"
#include "app/trace_file.hpp"
#include "determinize/job.hpp"
#include "experiment/curves.hpp"
#include "measuring/command_cell.hpp"
#include "measuring/independent_runs.hpp"
#include "measuring/plugin_cell.hpp"
#include "measuring/timing.hpp"
#include "minimize/minimize.hpp"
#include "powerset/language.hpp"
#include "system/resources.hpp"

namespace powerset::bench {
namespace {

Json layer_rows(const detail::Statistics& statistics) {
  Json rows = Json::array();
  rows.push_back({{"run_seconds", statistics.seconds},
                  {"layer", "prepare"},
                  {"work_seconds", statistics.shareable},
                  {"span_seconds", 0}});
  for (const auto& layer : statistics.layer_records) {
    rows.push_back({{"run_seconds", statistics.seconds},
                    {"layer", layer.index},
                    {"width", layer.width},
                    {"work_seconds", layer.work},
                    {"span_seconds", layer.span}});
  }
  return rows;
}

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

// A slowdown of a known size, for checking that the statistics find it.
Subject delayed(Subject subject, double share) {
  if (share == 0) return subject;
  subject.run = [run = subject.run, share] {
    const double start = detail::now();
    run();
    const double end = start + (detail::now() - start) * (1 + share);
    while (detail::now() < end) continue;
  };
  return subject;
}

void try_variant(const Nfa& nfa, const CellRequest& request, Json& fields) {
  Options options = request.source_options().run;
  options.limits.timeout_seconds = request.trial_seconds;
  options.on_progress = [&](const Progress& progress) {
    fields.update({{"dfa_states", progress.states},
                   {"seconds", progress.seconds},
                   {"peak_rss_bytes", progress.resident_bytes}});
  };
  fields["input_bytes"] = detail::resident_bytes();
  WholeCall call(nfa, request, options);
  const Subject subject = call.subject();
  subject.prepare();
  const double start = detail::now();
  subject.run();
  fields.update(
      {{"seconds", detail::now() - start}, {"peak_rss_bytes", detail::peak_resident_bytes()}});
  fields.update(call.fields());
}

void measure_variant(const Nfa& nfa, const CellRequest& request, Json& fields) {
  WholeCall call(nfa, request, request.source_options().run);
  fields["start_core"] = app::start_on_core_of_turn(request.turn);
  fields.update(time_repetition(delayed(call.subject(), delay_of(request.variant)), request));
  fields.update(call.fields());
  fields["cores"] = app::usable_count(app::cores_of_team(call.last_run().threads));
  if (request.threads == 1 && request.conditions.task == "determinize")
    fields["layer_rows"] = layer_rows(call.last_run());
  if (!request.trace_path.empty())
    app::write_trace(request.trace_path, call.last_run(), request.workload.name, request.variant);
}

void measure_ceiling(const Nfa& nfa, const CellRequest& request, Json& fields) {
  Options options = request.source_options().run;
  options.variant = kBaseVariant;
  options.limits.max_memory_bytes = detail::Governor(options).max_memory_bytes() / request.threads;
  WholeCall call(nfa, request, options);
  fields.update(time_independent_runs(call.subject(), request));
}

}  // namespace

Json measure_own_cell(const CellRequest& request) {
  return with_status([&](Json& fields) {
    if (request.is_guest())
      return (request.runs_command() ? measure_command : measure_plugin)(request, fields);
    const Nfa nfa = app::load_noted([&] { return request.load(); }, fields);
    if (request.trial_seconds > 0) return try_variant(nfa, request, fields);
    (request.is_ceiling() ? measure_ceiling : measure_variant)(nfa, request, fields);
  });
}

}  // namespace powerset::bench
