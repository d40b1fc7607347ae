// The limits, in steps that know nothing of them.
#include "system/governor.hpp"

#include <atomic>

#include "determinize/job.hpp"
#include "determinize/route.hpp"
#include "support/automata.hpp"
#include "system/arena.hpp"
#include "system/buffer.hpp"
#include "system/governed.hpp"
#include "system/team.hpp"

namespace powerset::test {
namespace {

using detail::Governor;
using testing::HasSubstr;

constexpr std::size_t kMiB = 1 << 20;

Options with_room_for(std::uint64_t bytes) {
  return {.limits = {0, detail::resident_bytes() + bytes}};
}

TEST(Governor, ContainersAskBeforeTheyGrow) {
  const std::vector<std::function<void()>> steps = {
      [] { detail::Buffer<char>(500 * kMiB); }, [] { detail::Vector<char>(500 * kMiB); },
      [] { detail::Arena().allocate<char>(500 * kMiB); },
      [] {
        std::string text;
        detail::reserve_more(text, 500 * kMiB);
      }};
  for (const auto& step : steps) {
    EXPECT_THAT(failure_of<LimitError>([&] { within_limits(with_room_for(100 * kMiB), step); }),
                HasSubstr("the next step needs 500 MiB"));
  }
}

TEST(Governor, TheSameRoomIsNotGrantedTwice) {
  const Governor governor(with_room_for(100 * kMiB));
  const detail::Buffer<char> untouched(60 * kMiB);
  EXPECT_THROW(detail::Buffer<char>(60 * kMiB), LimitError);
}

TEST(Governor, ATeamsTasksHaveTheCallersGovernor) {
  const Governor governor;
  std::atomic<int> governed = 0;
  detail::Team team(3);
  std::atomic<int> begun = 0;
  team.run([&](int /*thread*/) {
    // So that another thread than the caller's takes a task.
    for (++begun; begun < std::min(2, team.threads_given());) std::this_thread::yield();
    governed += Governor::current() == &governor ? 1 : 0;
  });
  EXPECT_EQ(governed, team.size());
}

TEST(Governor, ACallStaysWithinItsCallersLimits) {
  const Nfa endless = load_source("blowup:n=40");
  const Options patient{.variant = "sequential", .limits = {0, 0, 1000}};
  const auto failure_within = [&](const Options& outer) {
    return failure_of<LimitError>(
        [&] { within_limits(outer, [&] { determinize(endless, patient); }); });
  };
  EXPECT_THAT(failure_within({.limits = {0, 0, 0.02}}), HasSubstr("time limit of 0.02 s"));
  EXPECT_THAT(failure_within(with_room_for(20 * kMiB)), HasSubstr("memory limit"));
  EXPECT_EQ(Governor::current(), nullptr);
}

TEST(Governor, OneClockRunsForAllCalls) {
  const Options brief{.limits = {0, 0, 0.05}};
  const Governor outer(brief);
  std::this_thread::sleep_for(std::chrono::milliseconds(60));
  Governor inner(brief);
  std::this_thread::sleep_for(std::chrono::milliseconds(2));
  EXPECT_THROW(inner.poll(), TimeoutError);
}

TEST(Governor, AMessageCountsWhatItsStageCounts) {
  const Nfa nfa = load_source("blowup:n=20");
  const Options few{.variant = "sequential", .limits = {10}};
  EXPECT_THAT(failure_of<LimitError>([&] { intersect(nfa, nfa, few); }),
              HasSubstr("after 11 pairs"));
  // The engine reports its count in batches.
  EXPECT_THAT(failure_of<LimitError>([&] { difference(nfa, nfa, few); }),
              HasSubstr("after 1024 pairs"));
  const Nfa chain = compile_pattern("(a?){3000}");
  EXPECT_THAT(failure_of<LimitError>([&] { remove_epsilon(chain, {.limits = {0, 1}}); }),
              testing::AllOf(HasSubstr("memory limit"), testing::Not(HasSubstr("states"))));
}

TEST(Governor, BatchesShrinkToFitAndGiveTheSameDfa) {
  const Nfa nfa = load_source("tabakov-vardi:states=12,symbols=1500,r=1.5");
  const detail::Tuning tuning;
  const auto states_in_run = [&](const Options& options) {
    Governor governor(options);
    detail::Team team(4);
    detail::Statistics statistics;
    detail::Job job{nfa, team, governor, tuning, statistics};
    return plan_search(job, detail::Plan::Use::kOwnSearch).encoding()->states_in_run();
  };
  Options options = with_room_for(4000 * kMiB);
  options.switches["sets"] = "bit-sets";
  EXPECT_GT(states_in_run(options), 1U);
  const std::string expected = determinize_measured(nfa, options, tuning).dfa.fingerprint();
  for (const char* variant : {"sequential", "sharded", "pipelined"}) {
    options.limits = with_room_for(600 * kMiB).limits;
    options.variant = variant;
    options.threads = 4;
    EXPECT_EQ(states_in_run(options), 1U);
    if (options.variant == "sequential") options.limits = with_room_for(200 * kMiB).limits;
    EXPECT_EQ(determinize_measured(nfa, options, tuning).dfa.fingerprint(), expected);
  }
}

}  // namespace
}  // namespace powerset::test
