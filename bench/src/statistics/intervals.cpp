#include "statistics/intervals.hpp"

#include <algorithm>
#include <boost/math/distributions/binomial.hpp>
#include <cmath>
#include <map>

namespace powerset::bench {
namespace {

constexpr double kTail = 0.025;
constexpr double kTailInDeviations = 1.959964;
// Beyond this many values, a rank statistic is as good as normal.
constexpr std::size_t kLargestExact = 40;

// Each takes a statistic from 0 to `largest`, and counts its smallest values in the lower tail.
std::size_t normal_tail(std::size_t largest, double variance) {
  return static_cast<std::size_t>(static_cast<double>(largest) / 2 + 0.5 -
                                  kTailInDeviations * std::sqrt(variance));
}

std::size_t exact_tail(const std::vector<long double>& ways, long double total) {
  std::size_t count = 0;
  for (long double tail = ways[0]; tail <= kTail * total;) tail += ways[++count];
  return count;
}

std::size_t mann_whitney_tail(std::size_t m, std::size_t n) {
  const std::size_t pairs = m * n;
  if (std::min(m, n) > kLargestExact)
    return normal_tail(pairs, static_cast<double>(pairs * (m + n + 1)) / 12);
  if (m > n) std::swap(m, n);
  // The counts are the coefficients of the Gaussian binomial (m + n choose m).
  std::vector<long double> ways(pairs + 1);
  ways[0] = 1;
  long double total = 1;
  for (std::size_t i = 1; i <= m; ++i) {
    for (std::size_t u = pairs; u >= n + i; --u) ways[u] -= ways[u - n - i];
    for (std::size_t u = i; u <= pairs; ++u) ways[u] += ways[u - i];
    total = total * static_cast<long double>(n + i) / static_cast<long double>(i);
  }
  return exact_tail(ways, total);
}

std::size_t signed_rank_tail(std::size_t n) {
  const std::size_t largest = n * (n + 1) / 2;
  if (n > kLargestExact)
    return normal_tail(largest, static_cast<double>(largest * (2 * n + 1)) / 12);
  // The subsets of the ranks, counted by their sums.
  std::vector<long double> ways(largest + 1);
  ways[0] = 1;
  for (std::size_t rank = 1; rank <= n; ++rank) {
    for (std::size_t sum = largest; sum >= rank; --sum) ways[sum] += ways[sum - rank];
  }
  return exact_tail(ways, std::ldexp(1.0L, static_cast<int>(n)));
}

// Several times of one round are not independent of each other, so their median stands for them.
Sample ratios_by_round(const Timings& numerators, const Timings& denominators) {
  std::map<int, std::pair<Sample, Sample>> rounds;
  for (std::size_t index = 0; index < numerators.size(); ++index)
    rounds[numerators.rounds[index]].first.push_back(numerators.seconds[index]);
  for (std::size_t index = 0; index < denominators.size(); ++index)
    rounds[denominators.rounds[index]].second.push_back(denominators.seconds[index]);
  Sample ratios;
  for (const auto& [round, times] : rounds) {
    if (round != 0 && !times.first.empty() && !times.second.empty())
      ratios.push_back(median(times.first) / median(times.second));
  }
  return ratios;
}

// From the `tail`-th smallest value to the `tail`-th largest.
std::optional<Interval> inner_range(Sample values, std::size_t tail) {
  if (tail == 0) return std::nullopt;
  std::ranges::sort(values);
  return Interval{values[tail - 1], values[values.size() - tail]};
}

}  // namespace

double median(Sample sample) {
  std::ranges::sort(sample);
  return (sample[(sample.size() - 1) / 2] + sample[sample.size() / 2]) / 2;
}

std::optional<Interval> median_interval(Sample sample) {
  if (sample.empty()) return std::nullopt;
  const boost::math::binomial below_median(static_cast<double>(sample.size()), 0.5);
  std::size_t tail = 0;
  while (boost::math::cdf(below_median, static_cast<double>(tail)) <= kTail) ++tail;
  return inner_range(std::move(sample), tail);
}

std::optional<Interval> ratio_interval(const Sample& numerators, const Sample& denominators) {
  if (numerators.size() < 2 || denominators.size() < 2) return std::nullopt;
  Sample ratios;
  for (const double numerator : numerators) {
    for (const double denominator : denominators) ratios.push_back(numerator / denominator);
  }
  const auto interval =
      inner_range(std::move(ratios), mann_whitney_tail(numerators.size(), denominators.size()));
  if (!interval) return std::nullopt;
  const double estimate = median(numerators) / median(denominators);
  return Interval{std::min(interval->low, estimate), std::max(interval->high, estimate)};
}

Ratio ratio_of(const Timings& numerators, const Timings& denominators) {
  const Sample ratios = ratios_by_round(numerators, denominators);
  const std::size_t tail = signed_rank_tail(ratios.size());
  if (tail == 0) {
    return {median(numerators.seconds) / median(denominators.seconds),
            ratio_interval(numerators.seconds, denominators.seconds), 0};
  }
  Sample log_means;
  for (std::size_t second = 0; second < ratios.size(); ++second) {
    for (std::size_t first = 0; first <= second; ++first)
      log_means.push_back(std::log(ratios[first] * ratios[second]) / 2);
  }
  const Interval logs = inner_range(log_means, tail).value_or(Interval{});
  return {std::exp(median(log_means)), Interval{std::exp(logs.low), std::exp(logs.high)},
          ratios.size()};
}

}  // namespace powerset::bench
