#include "powerset/determinize.hpp"

#include <fmt/format.h>

#include <new>

#include "determinize/job.hpp"
#include "determinize/reporting.hpp"
#include "determinize/variants/registry.hpp"
#include "symbolic/calls.hpp"
#include "system/resources.hpp"
#include "system/thread_supply.hpp"

namespace powerset {
namespace detail {
namespace {

void add_missing_outputs(const Nfa& nfa, RawDfa& dfa) {
  if (nfa.has_outputs() && !dfa.rows.outputs()) dfa.rows.outputs() = outputs_by_walking(nfa, dfa);
}

RawDfa search(Job job, const Options& options) {
  job.governor.begin_count(job.hooks.unit);
  job.statistics.search_started = job.statistics.started;
  job.statistics.route.begin(job.statistics.search_started);
  RawDfa dfa;
  try {
    dfa = library_variant(options.variant).build(job);
    add_missing_outputs(job.nfa, dfa);
  } catch (const std::bad_alloc&) {
    job.governor.fail_for_lack_of_memory();
  }
  job.statistics.end_search();
  return dfa;
}

Dfa finish(const Nfa& nfa, RawDfa raw, bool complete, Governor& governor, Team& team) {
  try {
    Dfa dfa = canonical_dfa(nfa.alphabet(), std::move(raw), governor, team);
    if (complete) dfa = with_sink(dfa, nfa.initial_states().empty(), governor, team);
    return dfa;
  } catch (const std::bad_alloc&) {
    governor.fail_for_lack_of_memory();
  }
}

MeasuredDfa determinize_over_variables(const Nfa& nfa, const Options& options,
                                       const Tuning& tuning) {
  const double start = now();
  Statistics statistics;
  std::optional<Declined> declined;
  const auto by_symbols = [&](const Nfa& listed, const Options& own) {
    declined = {"the minterms were listed"};
    MeasuredDfa run = determinize_measured(listed, own, tuning);
    statistics = std::move(run.statistics);
    return run.dfa;
  };
  Dfa dfa = build_dfa(
      nfa, options,
      symbolic::DfaRequest{symbolic::Goal::kSubsets, by_symbols, false, &tuning, &statistics});
  if (statistics.search_started == 0) statistics.route.begin(statistics.search_started = start);
  statistics.route.note(name_of(Step::kSymbolic), declined);
  statistics.started = start;
  statistics.end_call();
  return {std::move(dfa), std::move(statistics)};
}

Nfa subsets_as_nfa(const Nfa& nfa, const Options& options) {
  return determinize(nfa, options).dfa.to_nfa();
}

}  // namespace

int requested_threads(const Options& options) {
  if (options.threads < 0 || options.threads > Team::kMostThreads) {
    throw InputError(fmt::format("threads must be from 1 to {}", Team::kMostThreads));
  }
  if (options.threads != 0) return options.threads;
  return std::min(default_threads(), Team::kMostThreads);
}

int team_size(const Options& options) {
  const bool parallel = library_variant(options.variant).runs_on == RunsOn::kThreads;
  // The default reads files of the system, which a variant of one thread can do without.
  const int threads = parallel || options.threads != 0 ? requested_threads(options) : 1;
  return parallel ? threads : 1;
}

MeasuredDfa determinize_measured(const Nfa& nfa, const Options& options, const Tuning& tuning) {
  if (symbolic::is_involved(nfa, options)) return determinize_over_variables(nfa, options, tuning);
  Governor governor(options);
  Statistics statistics;
  statistics.started = governor.start();
  Team team(team_size(options));
  RawDfa raw = search({nfa, team, governor, tuning, statistics}, options);
  Dfa dfa = finish(nfa, std::move(raw), options.complete, governor, team);
  if (open_form(nfa))
    dfa =
        with_open_form(dfa, open_form_after(subsets_as_nfa, Effect::kKeepsLanguage, nfa, options));
  statistics.close(team);
  statistics.trace_numbering();
  return {std::move(dfa), std::move(statistics)};
}

RawResult build_raw_dfa(const Nfa& nfa, const Options& options, Governor& governor,
                        const Tuning& tuning, const Hooks& hooks) {
  RawResult result;
  result.statistics.started = now();
  Team team(team_size(options));
  result.dfa = search({nfa, team, governor, tuning, result.statistics, hooks}, options);
  result.statistics.close(team);
  return result;
}

Dfa finish_dfa(const Nfa& nfa, RawDfa raw, const Options& options, Governor& governor) {
  Team team(team_size(options));
  add_missing_outputs(nfa, raw);
  return finish(nfa, std::move(raw), options.complete, governor, team);
}

Dfa determinize_under(const Nfa& nfa, const Options& options, Governor& governor) {
  Team team(team_size(options));
  Statistics statistics;
  statistics.started = now();
  RawDfa raw = search({nfa, team, governor, {}, statistics}, options);
  return finish(nfa, std::move(raw), false, governor, team);
}

}  // namespace detail

Determinization determinize(const Nfa& nfa, const Options& options) {
  auto [dfa, statistics] = detail::determinize_measured(nfa, options);
  return {std::move(dfa),    statistics.threads,   statistics.seconds,
          statistics.search, statistics.numbering, std::move(statistics.route).steps()};
}

}  // namespace powerset
