#include "measuring/own_cell.hpp"

#include "app/fields.hpp"
#include "app/placement.hpp"
#include "app/trace_file.hpp"
#include "experiment/curves.hpp"
#include "measuring/command_cell.hpp"
#include "measuring/independent_runs.hpp"
#include "measuring/plugin_cell.hpp"
#include "measuring/simulated_cell.hpp"
#include "measuring/whole_call.hpp"
#include "measuring/whole_command.hpp"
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
    if (request.times_whole_command() && request.trial_seconds == 0)
      return measure_whole_command(request, fields);
    const Nfa nfa = app::load_noted([&] { return request.load(); }, fields);
    if (request.simulated_rounds > 0) return simulate_variant(nfa, request, fields);
    if (request.trial_seconds > 0) return try_variant(nfa, request, fields);
    (request.is_ceiling() ? measure_ceiling : measure_variant)(nfa, request, fields);
  });
}

}  // namespace powerset::bench
