#include "powerset/determinize.hpp"

#include <fmt/format.h>

#include <new>

#include "determinize/job.hpp"
#include "determinize/plugin.hpp"
#include "determinize/reporting.hpp"
#include "determinize/variants/registry.hpp"
#include "system/resources.hpp"
#include "system/thread_supply.hpp"

namespace powerset {
namespace detail {
namespace {

void add_missing_outputs(const Nfa& nfa, RawDfa& dfa) {
  if (nfa.has_outputs() && !dfa.rows.outputs()) dfa.rows.outputs() = outputs_by_walking(nfa, dfa);
}

RawDfa search(Job job, const Options& options, const Plugin* plugin = nullptr) {
  job.governor.begin_count(job.hooks.unit);
  job.statistics.search_started = job.statistics.started;
  job.statistics.route.begin(job.statistics.search_started);
  RawDfa dfa;
  try {
    dfa = plugin == nullptr             ? library_variant(options.variant).build(job)
          : plugin->schedule != nullptr ? search_by_schedule(job, plugin->schedule)
                                        : search_by_whole_variant(job, plugin->variant);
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

}  // namespace

int requested_threads(const Options& options) {
  if (options.threads < 0 || options.threads > Team::kMostThreads) {
    throw InputError(fmt::format("threads must be from 1 to {}", Team::kMostThreads));
  }
  if (options.threads != 0) return options.threads;
  return std::min(default_threads(), Team::kMostThreads);
}

int team_size(const Options& options) {
  const bool parallel =
      options.plugin != nullptr || library_variant(options.variant).runs_on == RunsOn::kThreads;
  // The default reads files of the system, which a variant of one thread can do without.
  const int threads = parallel || options.threads != 0 ? requested_threads(options) : 1;
  return parallel ? threads : 1;
}

Dfa determinize_graph(const Nfa& nfa, const Options& options, Governor& governor,
                      const Tuning& tuning, Statistics& statistics) {
  statistics.started = governor.start();
  Team team(team_size(options));
  RawDfa raw = search({nfa, team, governor, tuning, statistics}, options, options.plugin);
  Dfa dfa = finish(nfa, std::move(raw), options.complete, governor, team);
  if (options.plugin != nullptr) {
    if (dfa.num_states() > statistics.states + (options.complete ? 1 : 0))
      throw WrongResult("the plugin's DFA leads to a state that has no row");
    governor.begin_count();
    governor.count_states(dfa.num_states());
  }
  statistics.close(team);
  statistics.trace_numbering();
  return dfa;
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

}  // namespace powerset
