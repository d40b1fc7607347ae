#include "measuring/own_cell.hpp"

#include <omp.h>

#include "app/fields.hpp"
#include "app/placement.hpp"
#include "app/plugin_file.hpp"
#include "app/trace_file.hpp"
#include "experiment/curves.hpp"
#include "experiment/guests.hpp"
#include "measuring/command_cell.hpp"
#include "measuring/foreign_code.hpp"
#include "measuring/independent_runs.hpp"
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

// A plugin's code need not keep the limits, so a watchdog does.
Subject watched(Subject subject, double timeout) {
  subject.prepare = [prepare = subject.prepare, timeout] {
    prepare();
    app::Watchdog::allow_seconds(timeout);
  };
  return subject;
}

void measure_variant(const Nfa& nfa, const CellRequest& request, const Options& options,
                     Json& fields) {
  WholeCall call(nfa, request, options);
  const Subject subject = options.plugin != nullptr
                              ? watched(call.subject(), options.limits.timeout_seconds)
                              : delayed(call.subject(), delay_of(request.variant));
  fields["start_core"] = app::start_on_core_of_turn(request.turn);
  fields.update(time_repetition(subject, request));
  if (options.plugin != nullptr) app::Watchdog::allow_seconds(0);
  fields.update(call.fields());
  fields["cores"] = app::usable_count(app::cores_of_team(call.last_run().threads));
  if (request.threads == 1 && request.conditions.task == "determinize" && !request.is_guest())
    fields["layer_rows"] = layer_rows(call.last_run());
  if (!request.trace_path.empty())
    app::write_trace(request.trace_path, call.last_run(), request.workload.name, request.variant);
}

void measure_plugin(const Nfa& nfa, const CellRequest& request, Json& fields) {
  const std::string& path = request.command.at(0);
  if (identity_of_file(path) != request.guest.identity)
    throw Error(path + " has changed since the sweep began");
  Options options = request.source_options().run;
  std::optional<app::Watchdog> watchdog(std::in_place, orders_for_cell(options, fields));
  app::Watchdog::allow_seconds(options.limits.timeout_seconds);
  const app::PluginFile file(path);
  options.plugin = &file.plugin;
  omp_set_num_threads(request.threads);
  if (request.simulated_rounds == 0) return measure_variant(nfa, request, options, fields);
  watchdog.reset();
  if (!file.can_be_simulated) throw LimitError("its powerset_can_be_simulated is not true");
  simulate_variant(nfa, request, options, fields);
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
    if (request.runs_command()) return measure_command(request, fields);
    if (request.times_whole_command() && request.trial_seconds == 0)
      return measure_whole_command(request, fields);
    const Nfa nfa = app::load_noted([&] { return request.load(); }, fields);
    const Options options = request.source_options().run;
    if (request.is_guest()) return measure_plugin(nfa, request, fields);
    if (request.simulated_rounds > 0) return simulate_variant(nfa, request, options, fields);
    if (request.trial_seconds > 0) return try_variant(nfa, request, fields);
    request.is_ceiling() ? measure_ceiling(nfa, request, fields)
                         : measure_variant(nfa, request, options, fields);
  });
}

}  // namespace powerset::bench
