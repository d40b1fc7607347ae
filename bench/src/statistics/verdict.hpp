// Whether one cell is slower than another. `compare` prints this, and summary.csv keeps it for the
// report.
#pragma once

#include "statistics/intervals.hpp"

namespace powerset::bench {

enum class Outcome : std::uint8_t { kFaster, kSlower, kUndecided, kTooFewRuns, kUnlikeRuns };

struct Side {
  Timings times;
  bool is_disturbed = false;
};

struct Judgement {
  Ratio ratio;  // of the second's time to the first's
  Outcome outcome;
};

// How the second stands to the first. `threshold` is the smallest difference that counts.
Judgement judge(const Side& first, const Side& second, double threshold = 0);

}  // namespace powerset::bench
