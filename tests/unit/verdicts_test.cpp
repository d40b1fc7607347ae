// Paired ratios, the signs of a disturbance, and what is read from a peer's command.
#include <linux/perf_event.h>

#include <random>
#include <thread>

#include "experiment/guests.hpp"
#include "measuring/command_cell.hpp"
#include "measuring/counters.hpp"
#include "running/disturbance.hpp"
#include "support/automata.hpp"
#include "system/buffer.hpp"

namespace powerset::test {
namespace {

// Wilcoxon's critical values are 0 for 6 pairs, 8 for 10 and 52 for 20.
TEST(PairedRatios, HaveWilcoxonsInterval) {
  for (const auto& [count, critical] : {std::pair(6, 0), std::pair(10, 8), std::pair(20, 52)}) {
    bench::Timings tops;
    bench::Timings bottoms;
    bench::Sample means;
    const auto ratio_in = [](int round) { return 1 + std::sqrt(round); };
    for (int round = 1; round <= count; ++round) {
      tops.add(round, round * ratio_in(round));
      bottoms.add(count + 1 - round, count + 1 - round);
      for (int other = 1; other <= round; ++other)
        means.push_back(std::sqrt(ratio_in(round) * ratio_in(other)));
    }
    tops.add(99, 1e6);  // it has no partner
    std::ranges::sort(means);
    const bench::Ratio ratio = ratio_of(tops, bottoms);
    const bench::Interval interval = ratio.interval.value_or(bench::Interval{});
    EXPECT_EQ(ratio.pairs, count);
    EXPECT_NEAR(ratio.value, bench::median(means), 1e-4);
    EXPECT_NEAR(interval.low, means[critical], 1e-9);
    EXPECT_NEAR(interval.high, means[means.size() - 1 - critical], 1e-9);
  }
}

TEST(PairedRatios, SeeThroughDriftAndRarelyClaimADifference) {
  std::mt19937 random(5);  // NOLINT(cert-msc*): the same noise on every run
  std::lognormal_distribution drift(0.0, 0.5);
  std::lognormal_distribution noise(0.0, 0.05);
  for (const int rounds : {10, 50}) {
    int false_claims = 0;
    int found = 0;
    for (int trial = 0; trial < 400; ++trial) {
      std::array<bench::Timings, 3> times;
      for (int round = 1; round <= rounds; ++round) {
        const double speed = drift(random);
        for (bench::Timings& own : times)
          own.add(round, speed * noise(random) * (&own == &times[2] ? 1.15 : 1));
      }
      const auto against_first = [&](const bench::Timings& own) {
        return ratio_of(own, times[0]).interval.value_or(bench::Interval{});
      };
      false_claims += against_first(times[1]).low > 1 || against_first(times[1]).high < 1 ? 1 : 0;
      found += against_first(times[2]).low > 1 ? 1 : 0;
    }
    EXPECT_GT(false_claims, 8);
    EXPECT_LT(false_claims, 32);
    EXPECT_GT(found, 390);
  }
}

TEST(Disturbances, GoByTheSignsAndNotByTheDuration) {
  const auto verdict = [](const std::map<std::string, double>& signs) {
    bench::Record run;
    for (const auto* column : {"seconds", "iterations", "page_faults"}) run.set(column, 1.0);
    run.set("threads", 2.0);
    for (const auto& [column, value] : signs) run.set(column, value);
    return disturbance_of(run, {0.01, 0.02, 0.9});
  };
  EXPECT_EQ(verdict({{"seconds", 1000}}), "");
  EXPECT_EQ(verdict({{"starved_seconds", 0.05}, {"system_seconds", 0.05}}), "");
  EXPECT_THAT(verdict({{"starved_seconds", 1}}), testing::HasSubstr("no core for 50%"));
  EXPECT_EQ(verdict({{"starved_seconds", 1}, {"oversubscribed", 1}}), "");
  EXPECT_THAT(verdict({{"stolen_seconds", 0.2}, {"oversubscribed", 1}}), testing::HasSubstr("10%"));
  EXPECT_EQ(verdict({{"seconds", 1e-4}, {"starved_seconds", 1e-4}}), "");
  EXPECT_EQ(verdict({{"starved_seconds", 1}, {"cpu_seconds", 1.98}}), "");
  EXPECT_THAT(verdict({{"major_faults", 1}, {"seconds", 0.01}}), testing::HasSubstr("disk"));
  EXPECT_EQ(verdict({{"major_faults", 7}, {"seconds", 30}}), "");
  EXPECT_THAT(verdict({{"system_seconds", 0.22}}), testing::HasSubstr("200 ms more"));
  EXPECT_EQ(verdict({{"system_seconds", 0.22}, {"page_faults", 0}}), "");
}

// Many virtual machines have no counters in hardware, so this takes one of the system's.
TEST(Counters, CoverThreadsThatStartLater) {
  EXPECT_FALSE(bench::Counter(PERF_TYPE_SOFTWARE, UINT32_MAX).value());
  const bench::Counter faults(PERF_TYPE_SOFTWARE, PERF_COUNT_SW_PAGE_FAULTS);
  const auto before = faults.value();
  if (!before) GTEST_SKIP() << "the system withholds its counters";
  std::thread([] {
    detail::Buffer<char> memory;
    memory.resize(64 << 20);
    for (std::size_t byte = 0; byte < memory.size(); byte += 2 << 20) memory[byte] = 1;
  }).join();
  EXPECT_GE(faults.value().value_or(0) - *before, 32);
}

TEST(PeerCommands, AreSplitAsAShellWould) {
  using Words = std::vector<std::string>;
  EXPECT_EQ(bench::shell_words(R"( a  'b "c' "d \"e\n" f\ g '' $x* )"),
            (Words{"a", "b \"c", "d \"e\\n", "f g", "", "$x*"}));
  EXPECT_THROW(bench::shell_words("a 'b"), InputError);
}

TEST(PeerCommands, ReportSecondsOnlyInSoManyWords) {
  EXPECT_EQ(bench::reported_seconds("x\n{\"load_seconds\": 9, \"seconds\": 0.5}\ny"), 0.5);
  EXPECT_EQ(bench::reported_seconds("seconds=1\r\nseconds : 2e-3\r\n"), 2e-3);
  for (const char* text : {"", "3 seconds", "load_seconds=1", "seconds=1 ms", "seconds_left=4",
                           R"({"seconds": "1"})", R"({"a": {"seconds": 1}})", "{seconds"})
    EXPECT_FALSE(bench::reported_seconds(text)) << text;
}

}  // namespace
}  // namespace powerset::test
