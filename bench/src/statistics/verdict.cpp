#include "statistics/verdict.hpp"

#include <algorithm>

namespace powerset::bench {

Judgement judge(const Side& first, const Side& second, double threshold) {
  // Noise does not part all runs of one cell from all of another by so much.
  constexpr double kPlainGap = 3;
  const Ratio ratio = ratio_of(second.times, first.times);
  const auto [first_least, first_most] = std::ranges::minmax(first.times.seconds);
  const auto [second_least, second_most] = std::ranges::minmax(second.times.seconds);
  const Interval bounds = ratio.interval.value_or(
      Interval{second_least / first_most / kPlainGap, second_most / first_least * kPlainGap});
  const bool is_slower = bounds.low > 1 + threshold;
  if (!is_slower && bounds.high >= 1 / (1 + threshold))
    return {ratio, ratio.interval ? Outcome::kUndecided : Outcome::kTooFewRuns};
  // A disturbance only ever slows a cell down.
  if (first.is_disturbed != second.is_disturbed && second.is_disturbed == is_slower)
    return {ratio, Outcome::kUnlikeRuns};
  return {ratio, is_slower ? Outcome::kSlower : Outcome::kFaster};
}

}  // namespace powerset::bench
