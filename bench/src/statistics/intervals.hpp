// Medians and their 95% confidence intervals, without assuming a distribution. See docs/method.md.
#pragma once

#include <optional>
#include <vector>

namespace powerset::bench {

struct Interval {
  double low;
  double high;
};

using Sample = std::vector<double>;

// The sample must not be empty.
double median(Sample sample);

// With fewer values, no two of them enclose the median with 95%.
inline constexpr std::size_t kFewestForInterval = 6;

// Between two order statistics. Nothing with too few values.
std::optional<Interval> median_interval(Sample sample);

// For median(numerators) / median(denominators), by inverting the Mann-Whitney test. It needs
// about 4 positive values on each side.
std::optional<Interval> ratio_interval(const Sample& numerators, const Sample& denominators);

// A cell's times, and the round of the sweep that each is from. Round 0 stands for an unknown one.
struct Timings {
  void add(int round, double time) {
    rounds.push_back(round);
    seconds.push_back(time);
  }
  [[nodiscard]] bool empty() const { return seconds.empty(); }
  [[nodiscard]] std::size_t size() const { return seconds.size(); }

  std::vector<int> rounds;
  Sample seconds;
};

struct Ratio {
  double value;
  std::optional<Interval> interval;
  std::size_t pairs;  // the rounds that it was paired by, or 0
};

// Where both were timed in enough of the same rounds, it is the Hodges-Lehmann estimate of the
// rounds' ratios, with Wilcoxon's signed-rank interval. Otherwise it is the ratio of the medians.
// Neither side may be empty.
Ratio ratio_of(const Timings& numerators, const Timings& denominators);

}  // namespace powerset::bench
