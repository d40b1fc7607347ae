// The engine's steps, each alone, on subsets that a real run meets.
#include <benchmark/benchmark.h>

#include "determinize/route.hpp"
#include "powerset/source.hpp"

namespace powerset::detail {
namespace {

constexpr const char* kSmallNfa = "tabakov-vardi:states=100,seed=5";
constexpr const char* kThompsonNfa = "random-regex:leaves=1000,seed=1";

// A finished run whose keys are still there.
struct FinishedRun {
  FinishedRun(const char* source, const char* encoding)
      : nfa(load_source(source)), governor({.switches = {{"sets", encoding}}}) {
    Schedule schedule(engine);
    search(engine, schedule);
  }

  Nfa nfa;
  Tuning tuning;
  Team team{1};
  Governor governor;
  Statistics statistics;
  Job job{nfa, team, governor, tuning, statistics};
  Plan plan = plan_search(job, Plan::Use::kLent);
  Engine engine{job, plan};
};

// One iteration is one DFA state.
void successors(benchmark::State& state, const char* source, const char* encoding) {
  FinishedRun run(source, encoding);
  Worker& worker = run.engine.worker(0);
  const auto states = static_cast<State>(run.engine.states());
  while (state.KeepRunningBatch(states)) {
    for (IdRange range{0, states}; !range.empty(); worker.batch.clear())
      run.engine.expand(worker, range);
  }
}
BENCHMARK_CAPTURE(successors, small_bit_sets, kSmallNfa, "bit-sets");
BENCHMARK_CAPTURE(successors, small_masked_lists, kSmallNfa, "masked-lists");
BENCHMARK_CAPTURE(successors, small_walked_lists, kSmallNfa, "walked-lists");
BENCHMARK_CAPTURE(successors, thompson_bit_sets, kThompsonNfa, "bit-sets");
BENCHMARK_CAPTURE(successors, thompson_masked_lists, kThompsonNfa, "masked-lists");
BENCHMARK_CAPTURE(successors, thompson_clustered_lists, kThompsonNfa, "clustered-lists");
BENCHMARK_CAPTURE(successors, thompson_walked_lists, kThompsonNfa, "walked-lists");

// One iteration is one member of a closure.
void epsilon_closure(benchmark::State& state) {
  const Nfa nfa = load_source(kThompsonNfa);
  Closure closure(nfa.graph());
  const auto close_each_state = [&] {
    std::int64_t members = 0;
    for (State seed = 0; seed < nfa.num_states(); ++seed)
      members += std::ssize(closure.of({&seed, 1}));
    return members;
  };
  for (const std::int64_t members = close_each_state(); state.KeepRunningBatch(members);) {
    benchmark::DoNotOptimize(close_each_state());
  }
}
BENCHMARK(epsilon_closure);

void fill_batch(Candidates& candidates, Word first) {
  candidates.clear();
  for (Word key = first; key < first + 1024; ++key)
    std::fill_n(candidates.add(), candidates.shape.words, mix(key));
}

// One iteration is one key.
void hash_keys(benchmark::State& state) {
  Candidates candidates({static_cast<std::uint32_t>(state.range(0)), false});
  fill_batch(candidates, 0);
  while (state.KeepRunningBatch(1024)) {
    hash_candidates(candidates);
    benchmark::DoNotOptimize(candidates.hashes.data());
  }
}
BENCHMARK(hash_keys)->ArgName("words")->Arg(1)->Arg(4)->Arg(28);

// One iteration is one new key, with its share of hashing, growth and first touch.
void intern_keys(benchmark::State& state) {
  const std::int64_t keys = state.range(0);
  while (state.KeepRunningBatch(keys)) {
    FinishedRun run("blowup:n=1", "bit-sets");
    Candidates& candidates = run.engine.worker(0).batch.candidates;
    for (std::int64_t first = 1; first < keys; first += 1024) {
      fill_batch(candidates, first);
      run.engine.hash(candidates);
      run.engine.intern_alone(candidates);
    }
  }
}
BENCHMARK(intern_keys)->ArgName("keys")->Arg(1 << 16)->Arg(1 << 22);

}  // namespace
}  // namespace powerset::detail
