// The model of many threads, and the variants on its logical threads.
#include "simulating/simulator.hpp"

#include "automata/nfa_data.hpp"
#include "bisimulation/bisimulation.hpp"
#include "inclusion/questions.hpp"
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

constexpr bench::SystemCosts kSlowSystem{1e-3, 1e-5, 0, 1e-4};

TEST(Simulator, ChargesForWakingThreadsThatHaveWaitedLong) {
  const auto run_after = [](int serial_steps) {
    return bench::simulate({16, 0, 0, 1, kSlowSystem}, [&] {
      detail::Team team(16);
      team.with_threads([&] {
        for (int round = 0; round < 50; ++round) {
          work_for(serial_steps);
          team.run_each(64, [](std::size_t /*task*/) { work_for(500); });
        }
      });
    });
  };
  const SimulatedRun sleepy = run_after(20'000);
  EXPECT_GT(sleepy.wakings, 50U * 8);
  EXPECT_LT(run_after(0).wakings, sleepy.wakings / 2);
  // The caller is alone for its serial steps, and for a millisecond after each.
  EXPECT_GT(sleepy.serial_seconds, sleepy.work_seconds * 20'000 / 52'000 + 0.04);
}

TEST(Simulator, ChargesEveryCoreForUnmapping) {
  const auto unmap = [] { detail::Buffer<char>(4 << 20); };
  const SimulatedRun plain = run_of_tasks({16, 0, 0, 1}, [] {}, unmap);
  const SimulatedRun paying = run_of_tasks({16, 0, 0, 1, {.interrupting = 1e-5}}, [] {}, unmap);
  EXPECT_EQ(paying.unmappings, 5120U);
  EXPECT_GT(paying.seconds, plain.seconds + 5120 * 1e-5);
}

TEST(Simulator, LeavesOutTheTimeWithoutACore) {
  const SimulatedRun run =
      bench::simulate({}, [] { std::this_thread::sleep_for(std::chrono::milliseconds(500)); });
  EXPECT_LT(run.seconds, 0.25);
}

// Each runner is a serial loop, and notes the cores that it is given.
TEST(Race, SharesTheCoresByWeightAndTakesTurnsWhenToldTo) {
  const auto race_with = [](const SwitchValues& switches, std::array<int, 2>& cores) {
    detail::RaceCounts counts;
    const SimulatedRun run = bench::simulate({16, 0, 0, 1}, [&] {
      detail::Race race({.threads = 16, .switches = switches}, 16, 1e-4, counts, {});
      for (const int index : {0, 1}) {
        race.enter("runner", 1 + 2 * index, [&, index](detail::Governor& governor) {
          for (int step = 0; step < (index == 0 ? 20'000 : INT_MAX); ++step) {
            cores.at(index) = detail::Team(16).cores();
            work_for(10);
            governor.offer_turn();
          }
          return true;
        });
      }
      race.run(0);
    });
    return std::pair(run.seconds, counts.joint_turns.load());
  };
  std::array<int, 2> cores{};
  const auto [together, joint_turns] = race_with({}, cores);
  EXPECT_EQ(cores, (std::array{4, 12}));
  EXPECT_GT(joint_turns, 0U);
  const auto [in_turns, none] = race_with({{"side-by-side", "no"}}, cores);
  EXPECT_EQ(cores, (std::array{16, 16}));
  EXPECT_EQ(none, 0U);
  EXPECT_NEAR(in_turns / together, 4, 1);
}

TEST(Race, ATeamUsesOnlyItsRunnersCoresAndALoserStopsWithoutATurn) {
  detail::RaceCounts counts;
  int at_work = 0;
  int most_at_work = 0;
  bench::simulate({16, 0, 0, 1}, [&] {
    detail::Race race({.threads = 16}, 16, 1e-4, counts, {});
    race.enter("winner", 1, [&](detail::Governor& governor) {
      detail::Team team(16);
      for (int round = 0; round < 100; ++round) {
        governor.offer_turn();
        team.run_each(64, [&](std::size_t /*task*/) {
          most_at_work = std::max(most_at_work, ++at_work);
          for (int step = 0; step < 10; ++step, work_for(10)) governor.poll();
          --at_work;
        });
      }
      return true;
    });
    race.enter("deaf", 3, [](detail::Governor& governor) -> bool {
      for (;; work_for(10)) governor.poll();
    });
    race.run(0);
    EXPECT_EQ(race.winner(), "winner");
  });
  EXPECT_EQ(most_at_work, 4);
}

template <class Call>
auto interleaved(int threads, std::uint64_t seed, Call call, SimulatedRun* run = nullptr) {
  using Made = decltype(call());
  std::unique_ptr<Made> result;
  const SimulatedRun own = bench::simulate({threads, 1e-7, 0, seed, bench::kUsualSystemCosts},
                                           [&] { result = std::make_unique<Made>(call()); });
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

TEST_P(LogicalThreads, RacesGiveTheRightBytesAndCounterexamples) {
  const Nfa nfa = load_source("regex:(a|b)*a(a|b){9}|(a|b)*aa(a|b){9}");
  const Nfa other = load_source("regex:(a|b)*a(a|b){9}|(a|b)*ab(a|b){9}");
  const std::string expected = format_automaton(minimize(nfa, "hopcroft", sequential()));
  const Verdict verdict = equivalent(nfa, other, sequential());
  ASSERT_FALSE(verdict);
  const Options options = options_for("auto", GetParam());
  detail::MinimizeCounts counts;
  detail::InclusionCounts asking;
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const detail::MinimizeTuning tuning{.search = kEager,
                                        .head_start_seconds = 0,
                                        .head_start_for_each_edge = 0,
                                        .head_start_for_each_state = 0,
                                        .turn_seconds = 1e-6};
    const auto result = interleaved(
        GetParam(), seed, [&] { return minimize_by(nfa, "auto", options, tuning, counts); });
    EXPECT_EQ(format_automaton(result.dfa), expected);
    const detail::InclusionTuning hasty{
        .head_start_seconds = 0, .head_start_for_each_edge = 0, .turn_seconds = 1e-6};
    const Verdict own = interleaved(GetParam(), seed, [&] {
      return ask(detail::Question::kEquivalent, nfa, other, Witness::kShortest,
                 {options, hasty, asking});
    });
    EXPECT_EQ(own.word, verdict.word);
  }
  EXPECT_GT(counts.joint_turns, 0U);
  EXPECT_GT(asking.joint_turns, 0U);
}

TEST(SharedSteps, TheirRoundsAndLayersGoToTheThreads) {
  const Options options = options_for("pipelined", 40);
  const auto tasks_of = [&](const std::function<void()>& step) {
    return bench::simulate({.cores = 40, .seed = 1}, step).tasks;
  };
  const Nfa nfa = load_source("tabakov-vardi:states=8000,symbols=4,r=2.5");
  const auto reversing = tasks_of([&] {
    detail::Team team(40);
    team.with_threads([&] { reversed(nfa.graph(), team); });
  });
  const auto merging = tasks_of([&] {
    detail::Governor governor;
    detail::Team team(40);
    bisimilar_states(nfa.graph(), team, governor);
  });
  EXPECT_GT(reversing, 40U);
  EXPECT_GT(merging, reversing + 40);
  const Nfa wide = load_source("blowup:n=15");
  const Nfa dfa = determinize(wide).dfa.to_nfa();
  EXPECT_GT(tasks_of([&] { intersect(dfa, dfa, options); }), 100U);
  EXPECT_GT(tasks_of([&] { difference(wide, wide, options); }), 100U);
}

TEST(Pages, ThatAreFreedTogetherGoInFewCalls) {
  const auto unmappings = [](bool together) {
    std::vector<detail::Buffer<char>> blocks(64);
    for (auto& block : blocks) block.resize(detail::Pages::kHugePage);
    return bench::simulate({},
                           [&] {
                             std::optional<detail::FreedTogether> scope;
                             if (together) scope.emplace();
                             blocks.clear();
                           })
        .unmappings;
  };
  EXPECT_EQ(unmappings(false), 64U);
  EXPECT_LT(unmappings(true), 32U);
}

TEST(OnTheFly, FindsNoMoreStatesOnALargerTeam) {
  const Nfa nfa = load_source("factors:images=01/12/20,coding=010");
  const auto merged_on = [&](int threads) {
    detail::MinimizeCounts counts;
    const detail::MinimizeTuning tuning{.search_for_each_minimizing = 0};
    interleaved(threads, 1, [&] {
      return minimize_by(nfa, "on-the-fly", options_for("auto", threads), tuning, counts);
    });
    EXPECT_GT(counts.recognized_subsets, 0U);
    return counts.merged_states.load();
  };
  EXPECT_LT(merged_on(64), 3 * merged_on(4) / 2);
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
