// Random draws that are the same on every machine: Boost's integer distribution, and no function
// from libm. Changing the order or number of draws anywhere changes users' automata.
#pragma once

#include <boost/random/mersenne_twister.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <cstdint>
#include <vector>

#include "automata/graph.hpp"
#include "system/governed.hpp"

namespace powerset::detail {

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  std::uint64_t below(std::uint64_t bound) {
    return boost::random::uniform_int_distribution<std::uint64_t>(0, bound - 1)(engine_);
  }
  // In (0, 1].
  double fraction() { return static_cast<double>((engine_() >> 11) + 1) * 0x1p-53; }

  // `count` distinct numbers below `bound`, sorted.
  Vector<std::uint64_t> sample(std::uint64_t count, std::uint64_t bound) {
    Vector<std::uint64_t> chosen;
    if (count > bound / 16) {
      for (std::uint64_t value = 0; chosen.size() < count; ++value) {
        if (below(bound - value) < count - chosen.size()) chosen.push_back(value);
      }
    }
    while (chosen.size() < count) {
      while (chosen.size() < count) chosen.push_back(below(bound));
      sort_unique(chosen);
    }
    return chosen;
  }

 private:
  boost::random::mt19937_64 engine_;
};

}  // namespace powerset::detail
