// The model of many threads, and the variants on its logical threads.
#include "simulating/simulator.hpp"

#include "minimize/minimize.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

using bench::SimulatedMachine;
using bench::SimulatedRun;

// With a seed, the clocks do not depend on the real one, and a look at them is a step of work.
void work_for(int steps) {
  for (; steps > 0; --steps) detail::now();
}

SimulatedRun run_of_tasks(const SimulatedMachine& machine, const std::function<void()>& first,
                          const std::function<void()>& each_step) {
  return simulate(machine, [&] {
    first();
    detail::Team(machine.cores).run_each(512, [&](std::size_t /*task*/) {
      for (int step = 0; step < 10; ++step) {
        work_for(60);
        each_step();
      }
    });
  });
}

double gain_of(const SimulatedRun& run) { return run.work_seconds / run.seconds; }

TEST(Simulator, ShowsAPlantedSerialSection) {
  const SimulatedMachine machine{16, 100e-9, 0, 1};
  const SimulatedRun plain = run_of_tasks(machine, [] {}, [] {});
  EXPECT_GT(gain_of(plain), 12);
  EXPECT_LT(plain.serial_seconds / plain.work_seconds, 0.01);
  EXPECT_EQ(std::pair(plain.barriers, plain.tasks),
            (std::pair<std::uint64_t, std::uint64_t>(1, 512)));

  // A fifth of all work, which by Amdahl's law leaves a gain of 4.
  const SimulatedRun planted = run_of_tasks(machine, [] { work_for(512 * 600 / 4); }, [] {});
  EXPECT_NEAR(planted.serial_seconds / planted.work_seconds, 0.2, 0.03);
  EXPECT_NEAR(gain_of(planted), 4, 0.5);
}

TEST(Simulator, ShowsACounterThatEveryStepTouches) {
  constexpr double kLine = 2e-6;
  alignas(64) detail::Shared<int> counter;
  const auto count = [&] { counter.fetch_add(1); };
  const SimulatedRun planted = run_of_tasks({16, kLine, 0, 1}, [] {}, count);
  EXPECT_EQ(counter, 5120);
  EXPECT_GT(planted.remote_lines, 4800U);
  EXPECT_GT(planted.seconds, 4800 * kLine);
  EXPECT_LT(run_of_tasks({16, kLine, 0, 1}, [] {}, [] {}).remote_lines, 800U);
  EXPECT_GT(gain_of(run_of_tasks({16, 0, 0, 1}, [] {}, count)), 12);
}

TEST(Simulator, CapsTheBandwidthAndLetsALockTakeTurns) {
  const auto stream = [] { detail::note_traffic({.streamed_bytes = 1'000'000}); };
  EXPECT_NEAR(run_of_tasks({16, 0, 1e9, 1}, [] {}, stream).capped_seconds, 5.12, 0.01);
  detail::Mutex mutex;
  const auto locked = [&] {
    const std::lock_guard lock(mutex);
    work_for(60);
  };
  EXPECT_NEAR(gain_of(run_of_tasks({16, 0, 0, 1}, [] {}, locked)), 2, 0.3);
}

template <class Call>
auto interleaved(int threads, std::uint64_t seed, Call call, SimulatedRun* run = nullptr) {
  using Made = decltype(call());
  std::unique_ptr<Made> result;
  const SimulatedRun own =
      bench::simulate({threads, 1e-7, 0, seed}, [&] { result = std::make_unique<Made>(call()); });
  if (run != nullptr) *run = own;
  return std::move(*result);
}

// It shares all that it can, whatever the clock says.
constexpr Tuning kEager{.parallel_work = 64, .alternates = true};

class LogicalThreads : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Counts, LogicalThreads, testing::Values(5, 33, 128));

TEST_P(LogicalThreads, EveryVariantGivesTheRightBytesAsTheTableGrows) {
  std::uint64_t seed = GetParam();
  for (const auto& [source, encoding] : {std::pair("tabakov-vardi:states=100,seed=4", "bit-sets"),
                                         {"blowup:n=15", "bit-trees"},
                                         {"random-regex:leaves=300,seed=2", "walked-lists"}}) {
    const Nfa nfa = load_source(source);
    const Written expected = written_by(nfa, "sequential");
    for (const std::string variant : kParallelVariants) {
      // It has a parcel of lists for each of 512 slices and 128 owners, which takes seconds.
      if (variant == "sharded" && GetParam() == 128 && encoding[0] == 'w') continue;
      SimulatedRun run;
      const Written result = interleaved(
          GetParam(), ++seed,
          [&, kind = encoding] {
            return written_with(sets(kind), nfa, variant, GetParam(), kEager);
          },
          &run);
      EXPECT_TRUE(result == expected) << source << variant;
      EXPECT_EQ(result.statistics.threads, GetParam());
      EXPECT_GT(result.statistics.shared_states + run.tasks, 0U) << source << variant;
      EXPECT_GT(run.barriers, 0U) << source << variant;
    }
  }
}

// Only `pipelined` takes claims over.
TEST_P(LogicalThreads, AutoTakesItsPathForManyCoresAndGrowsTheTableOnAll) {
  const Nfa nfa = load_source("tabakov-vardi:states=100,seed=5");
  const Written result =
      interleaved(GetParam(), 1, [&] { return written_by(nfa, "auto", GetParam(), kEager); });
  EXPECT_TRUE(result == written_by(nfa, "sequential"));
  EXPECT_GT(result.statistics.taken_over, 0U);
  EXPECT_GT(result.statistics.shared_growths, 0U);
}

TEST_P(LogicalThreads, EveryVariantRestartsAndKeepsItsLimits) {
  const Nfa restarting = load_source("regex:c{300}(a|b)*a(a|b){8}|c{300}(a|b)*(a|b|c){1,40}d");
  const Written expected = written_by(restarting, "sequential");
  const Nfa endless = load_source("blowup:n=40");
  for (const std::string variant : kParallelVariants) {
    const Written result = interleaved(
        GetParam(), 2, [&] { return written_by(restarting, variant, GetParam(), kEager); });
    EXPECT_TRUE(result == expected) << variant;
    EXPECT_TRUE(took(result.statistics, "search:restarted")) << variant;

    for (const Limits limits : {Limits{.max_states = 20'000}, Limits{.timeout_seconds = 2e-3}}) {
      Options options = options_for(variant, GetParam());
      options.limits = limits;
      EXPECT_THROW(interleaved(GetParam(), 3,
                               [&] { return determinize_measured(endless, options, kEager); }),
                   LimitError)
          << variant;
    }
  }
}

TEST_P(LogicalThreads, MinimizingGivesTheRightBytes) {
  const Nfa nfa = load_source("regex:(a|b)*a(a|b){15}|(a|b)*aa(a|b){15}");
  const std::string expected = format_automaton(minimize(nfa, "hopcroft", sequential()));
  for (const char* algorithm : {"hopcroft", "on-the-fly"}) {
    detail::MinimizeCounts counts;
    const detail::MinimizeTuning tuning{.search = kEager};
    const auto result = interleaved(GetParam(), 4, [&] {
      return minimize_by(nfa, algorithm, options_for("auto", GetParam()), tuning, counts);
    });
    EXPECT_EQ(format_automaton(result.dfa), expected) << algorithm;
    EXPECT_GT(counts.finished_by_passes + counts.shared_batches, 0U);
  }
}

TEST(Pipeline, MovesNoMoreLinesForATaskOnMoreThreads) {
  const Nfa nfa = load_source("blowup:n=21");
  const auto lines_for_each_task = [&](int threads) {
    SimulatedRun run;
    interleaved(
        threads, 1, [&] { return determinize_measured(nfa, options_for("pipelined", threads)); },
        &run);
    return static_cast<double>(run.remote_lines) / static_cast<double>(run.tasks);
  };
  EXPECT_LT(lines_for_each_task(32), 1.6 * lines_for_each_task(4));
}

// A wide layer over many classes, in which each state has one edge.
TEST(Pipeline, SharesASparseLargeAlphabetOutInManyTasks) {
  constexpr State kWide = 100'000;
  NfaBuilder builder;
  for (State symbol = 0; symbol < kWide; ++symbol) builder.symbol(std::to_string(symbol));
  builder.add_states(3 * kWide + 2);
  builder.set_initial(0);
  builder.set_initial(3 * kWide + 1);
  for (State state = 1; state <= kWide; ++state) {
    builder.add_edge(0, state - 1, state);
    builder.add_edge(state, state - 1, kWide + state);
    builder.add_edge(kWide + state, 0, 2 * kWide + state);
    builder.set_final(2 * kWide + state / 2 * 2);
  }
  const Nfa nfa = std::move(builder).build();
  SimulatedRun run;
  const Written result = interleaved(
      32, 1, [&] { return written_with(sets("walked-lists"), nfa, "pipelined", 32); }, &run);
  EXPECT_TRUE(result == written_by(nfa, "sequential"));
  EXPECT_GT(result.statistics.shared_states, 2 * kWide);
  EXPECT_LT(run.barriers, 120U);
}

}  // namespace
}  // namespace powerset::test
