#include "bench/own_cell.hpp"

#include "bench/timing.hpp"
#include "bench/trace_file.hpp"
#include "determinize/job.hpp"
#include "language/hopcroft.hpp"

namespace powerset::bench {
namespace {

Json layer_rows(const detail::Statistics& statistics) {
  Json rows = Json::array();
  rows.push_back({{"run_seconds", statistics.seconds},
                  {"layer", "prepare"},
                  {"work_seconds", statistics.shareable_prepare},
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

void measure_variant(const CellRequest& request, Json& fields) {
  const Nfa nfa = load_noted([&] { return request.load(); }, fields);
  Options options = request.source_options().run;
  options.limits.max_memory_bytes = detail::Governor(options).max_memory_bytes();
  const bool minimizes = request.conditions.task == "minimize";
  const detail::Tuning tuning{.trace = !request.trace_path.empty()};

  std::optional<detail::Governor> governor;
  detail::RawDfa raw;
  std::optional<Dfa> minimal;
  std::vector<detail::Statistics> runs;
  double minimize_seconds = 0;
  const auto prepare = [&] {
    raw = {};
    minimal.reset();
    if (!runs.empty()) runs.back().layer_records = std::vector<detail::LayerRecord>();
    if (!runs.empty()) runs.back().trace = std::vector<detail::TraceSpan>();
    runs.emplace_back();
    governor.emplace(options);
  };
  const auto run = [&] {
    auto result = build_raw_dfa(nfa, options, *governor, tuning);
    raw = std::move(result.dfa);
    runs.back() = std::move(result.statistics);
    if (!minimizes) return;
    // Here canonical numbering is timed, because the minimizer needs it.
    const double start = detail::now();
    minimal =
        minimize_by_refinement(canonical_dfa(nfa.alphabet(), std::move(raw), *governor), *governor);
    minimize_seconds += detail::now() - start;
  };
  const auto forget_runs = [&] {
    runs.clear();
    minimize_seconds = 0;
  };
  fields.update(time_repetition({prepare, run, forget_runs}, request.conditions));
  fields.update(statistics_fields(runs));

  if (minimal) {
    fields["minimize_seconds"] = minimize_seconds / static_cast<double>(runs.size());
    fields.update(dfa_fields(*minimal));
  } else {
    options.limits.timeout_seconds = 0;
    governor.emplace(options);
    const double start = detail::now();
    fields.update(dfa_fields(canonical_dfa(nfa.alphabet(), std::move(raw), *governor)));
    fields["fingerprint_seconds"] = detail::now() - start;
    if (request.threads == 1) fields["layer_rows"] = layer_rows(runs.back());
  }
  if (tuning.trace)
    write_trace(request.trace_path, runs.back(), request.workload.name, request.variant);
}

}  // namespace

Json measure_own_cell(const CellRequest& request) {
  return with_status([&](Json& fields) { measure_variant(request, fields); });
}

}  // namespace powerset::bench
