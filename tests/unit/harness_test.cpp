#include "experiment/suite.hpp"
#include "experiment/sweep.hpp"
#include "measuring/timing.hpp"
#include "records/columns.hpp"
#include "statistics/summary.hpp"
#include "support/automata.hpp"

namespace powerset::test {
namespace {

using bench::Interval;
using bench::Sample;
using testing::HasSubstr;

Sample one_to(int count) {
  Sample values;
  for (int value = 1; value <= count; ++value) values.push_back(value);
  return values;
}

std::pair<double, double> ends(std::optional<Interval> interval) {
  return interval ? std::pair(interval->low, interval->high) : std::pair(0.0, 0.0);
}

// The ranks are those of the sign test's tables.
TEST(Intervals, OfAMedian) {
  EXPECT_FALSE(bench::median_interval(one_to(5)));
  EXPECT_EQ(ends(bench::median_interval(one_to(6))), std::pair(1.0, 6.0));
  EXPECT_EQ(ends(bench::median_interval(one_to(9))), std::pair(2.0, 8.0));
  EXPECT_EQ(ends(bench::median_interval(one_to(100))), std::pair(40.0, 61.0));
  EXPECT_EQ(bench::median({4, 1, 3, 2}), 2.5);
}

// The critical values of Mann and Whitney's U are 0 for 4 and 4, 2 for 5 and 5, and 8 for 7 and 7.
TEST(Intervals, OfARatio) {
  EXPECT_FALSE(bench::ratio_interval(one_to(3), one_to(3)));
  for (const auto& [count, critical] :
       {std::pair(4, 0), std::pair(5, 2), std::pair(7, 8), std::pair(20, 127)}) {
    Sample tops;
    Sample bottoms;
    Sample ratios;
    for (const double value : one_to(count)) {
      tops.push_back(10 + std::sqrt(value + 1));
      bottoms.push_back(7 + std::cbrt(value));
    }
    for (const double top : tops) {
      for (const double bottom : bottoms) ratios.push_back(top / bottom);
    }
    std::ranges::sort(ratios);
    EXPECT_EQ(ends(bench::ratio_interval(tops, bottoms)),
              std::pair(ratios[critical], ratios[ratios.size() - 1 - critical]));
  }
}

TEST(Intervals, CoverTheTruthOnSkewedNoise) {
  std::mt19937 random(3);  // NOLINT(cert-msc*): the same noise on every run
  std::lognormal_distribution noise(0.0, 0.5);
  for (const int count : {7, 45}) {
    int medians = 0;
    int ratios = 0;
    for (int trial = 0; trial < 400; ++trial) {
      Sample slow;
      Sample fast;
      for (int run = 0; run < count; ++run) {
        slow.push_back(2 * noise(random));
        fast.push_back(noise(random));
      }
      const auto covers = [](std::pair<double, double> interval) {
        return interval.first <= 2 && 2 <= interval.second ? 1 : 0;
      };
      medians += covers(ends(bench::median_interval(slow)));
      ratios += covers(ends(bench::ratio_interval(slow, fast)));
    }
    EXPECT_GE(medians, 368);
    EXPECT_GE(ratios, 368);
    EXPECT_LT(ratios, 398);
  }
}

std::vector<bench::Record> table_of(const std::string& text) {
  return bench::parse_csv(detail::decode_text(text, "file"),
                          std::array<std::string_view, 1>{"workload"});
}

TEST(Summary, DerivesItsColumns) {
  const auto rows = bench::summarize(
      table_of("workload,variant,threads,status,seconds,serial_seconds\nw,sequential,1,ok,8\nw,x,4,"
               "ok,4,2\nw,x,1,ok,10\nw,y,2,ok,1\nw,y,2,timeout\n"));
  ASSERT_EQ(rows.size(), 4U);
  constexpr auto kShown = std::to_array<std::string_view>(
      {"variant", "runs", "median_seconds", "ci_low_seconds", "speedup", "self_speedup",
       "efficiency", "karp_flatt", "amdahl_bound", "status"});
  EXPECT_EQ(csv_line(rows[2], kShown), "x,1,4,,2,2.5,0.5,0.3333333,5,ok\r\n");
  EXPECT_EQ(csv_line(rows[3], kShown), "y,0,,,,,,,,timeout\r\n");
}

TEST(Summary, KeepsRequestsApartAndDerivesTheCeiling) {
  const auto rows = bench::summarize(
      table_of("workload,variant,threads,threads_requested,status,seconds\nw,sequential,1,1,ok,8\n"
               "w,x,1,2,ok,99\nw,x,1,1,ok,10\nw,x,2,2,ok,5\nw,x,2,4,ok,4\n"),
      table_of("workload,variant,threads,status,seconds\nw,independent,2,ok,10\n"));
  constexpr auto kShown = std::to_array<std::string_view>(
      {"threads", "threads_requested", "runs", "self_speedup", "ceiling"});
  std::string lines;
  for (const auto& row : rows) lines += csv_line(row, kShown);
  EXPECT_EQ(lines, "1,1,1,1,\r\n1,1,1,1,\r\n1,2,1,0.1010101,\r\n2,2,1,2,1.6\r\n2,4,1,2.5,1.6\r\n");
}

TEST(Suites, SizesFollowTheCoresAndTheMemory) {
  bench::Experiment experiment;
  const auto entries = parse_suite(
      detail::decode_text(
          "[a]\nsource = x:n=$LOG2_SIZE,m=$SIZE\nsize-per-core = 1024\nbytes-per-size = 32\n",
          "file"),
      experiment);
  EXPECT_EQ(sized_source(entries[0], size_for(entries[0], 2, 1 << 30)), "x:n=11,m=2048");
  EXPECT_EQ(sized_source(entries[0], size_for(entries[0], 48, 1 << 30)), "x:n=15,m=32768");
  EXPECT_EQ(sized_source(entries[0], size_for(entries[0], 64, 1 << 14)), "x:n=9,m=512");
  EXPECT_EQ(sized_source(entries[0], size_for(entries[0], 64, 1)), "x:n=0,m=1");
}

TEST(Csv, NamesStayText) {
  for (const std::string name : {"=1+1", "+x", "-1", "@a", "'quoted", "a,\"b\"\nc", "plain"}) {
    bench::Record record;
    record.set("workload", name);
    const std::string line = csv_line(record, bench::kRunColumns);
    EXPECT_EQ(std::string_view("=+-@").find(line[0]), std::string_view::npos);
    EXPECT_EQ(table_of(bench::csv_header(bench::kRunColumns) + line)[0].text("workload"), name);
    EXPECT_EQ(bench::whole_lines_length(line + line.substr(0, line.size() - 1)), line.size());
  }
}

TEST(Csv, ReadsWhatSpreadsheetsSave) {
  const auto rows = table_of("\uFEFFsep=;\r\nWorkload;seconds\r\n\"a;b\";1,5E-03\r\n;\r\n");
  ASSERT_EQ(rows.size(), 1U);
  EXPECT_EQ(rows[0].text("workload"), "a;b");
  EXPECT_EQ(rows[0].number("seconds"), 0.0015);
  EXPECT_THAT(failure_of([] { table_of("workload,x\na,1\nb,1,2\n"); }), HasSubstr("file:3:"));
}

TEST(Sweeps, ExpandListsAndRanges) {
  EXPECT_EQ(bench::expand_values("500..2000+500"), (Names{"500", "1000", "1500", "2000"}));
  EXPECT_EQ(bench::expand_values("0.1..0.3+0.1,1..9*2"),
            (Names{"0.1", "0.2", "0.3", "1", "2", "4", "8"}));
  for (const char* bad : {"3..1", "1..5+0", "1..x", "0..8*2", "0.1..0.5", "1..99999999"})
    EXPECT_THROW(bench::expand_values(bad), InputError) << bad;

  const auto swept = bench::expand_workload({"d", "density:seed=1..2,p=0.1,0.2,states=9"}, "", {1});
  ASSERT_EQ(swept.size(), 4U);
  EXPECT_EQ((Names{swept[1].name, swept[1].source, swept[1].series, swept[1].parameter,
                   swept[1].value, swept[1].seed}),
            (Names{"d[seed=1,p=0.2]", "density:seed=1,p=0.2,states=9", "d", "p", "0.2", "1"}));
  EXPECT_EQ(bench::expand_workload({"", "blowup:n=10+log2(threads)"}, "", {1, 4})[1].source,
            "blowup:n=12");
  EXPECT_EQ(bench::expand_workload({"", "blowup:threads=1,x"}, "", {1}).size(), 1U);
  EXPECT_EQ(bench::expand_workload({"", "regex:a{1,2}=1..3"}, "", {1}).size(), 1U);
  EXPECT_EQ(bench::expand_workload({"", "dictionary:file=../a,b"}, "", {1})[0].source,
            "dictionary:file=../a,b");
}

TEST(Suites, MistakesNameTheLine) {
  const auto refusal = [](const std::string& text) {
    bench::Experiment experiment;
    return failure_of([&] { parse_suite(detail::decode_text(text, "file"), experiment); });
  };
  EXPECT_THAT(refusal("variants = fast\n"), HasSubstr("file:1: unknown variant 'fast'"));
  EXPECT_THAT(refusal("[a]\n# c\nsorce = x\n"), HasSubstr("file:3: unknown key"));
  EXPECT_THAT(refusal("[a]\nsource = x\n[b]\n"), HasSubstr("file:3: the workload has no"));
  EXPECT_THAT(refusal("[a]\nsource = x\n[a]\n"), HasSubstr("file:3:"));
  EXPECT_THAT(refusal("[a]\nsource = x\nsize-per-core = 8\n"),
              HasSubstr("file:1: size-per-core needs"));
  EXPECT_THAT(refusal("# nothing\n"), HasSubstr("no workload"));
}

TEST(Timing, AWarmUpRunsOnceAndIsForgotten) {
  for (const auto& [warming, expected] :
       {std::pair(bench::Warming::kWarm, "prepare run forget prepare run "),
        std::pair(bench::Warming::kCold, "prepare run ")}) {
    std::string calls;
    bench::CellRequest request{{}, {.min_time = 0}, "sequential"};
    request.warming = warming;
    const bench::Json fields = bench::time_repetition(
        {[&] { calls += "prepare "; }, [&] { calls += "run "; }, [&] { calls += "forget "; }},
        request);
    EXPECT_EQ(calls, expected);
    EXPECT_EQ(fields["iterations"], 1);
    EXPECT_EQ(fields["warm"], warming == bench::Warming::kWarm ? 1 : 0);
  }
}

}  // namespace
}  // namespace powerset::test
