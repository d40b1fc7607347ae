// The pilot can miss where the large subsets are, and cannot tell whether their pieces recur. So
// the search checks a choice of lists or of trees.
//
// It does so at checkpoints, when exactly so many states have been expanded in canonical order.
// Every schedule therefore comes to the same verdict.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>

#include "powerset/automata.hpp"

namespace powerset::detail {

class EncodingReview {
 public:
  // It has no checkpoint.
  EncodingReview() = default;
  // Lists were a mistake if they hold more members than this on average.
  static EncodingReview of_lists(double regretted_members) { return {regretted_members, 0}; }
  // A whole set has so many nodes.
  static EncodingReview of_trees(double leaves) { return {INFINITY, leaves}; }

  // kNoState if none is to come.
  [[nodiscard]] State next_checkpoint(State expanded) const {
    if (expanded >= last_checkpoint_) return kNoState;
    const State step = std::max(kFirstCheckpoint, std::bit_floor(expanded) / 4);
    return (expanded / step + 1) * step;
  }
  [[nodiscard]] bool is_checkpoint(State expanded) const {
    return expanded % kFirstCheckpoint == 0 && next_checkpoint(expanded - 1) == expanded;
  }
  // A search that finds hardly more states than it expands is left to finish.
  [[nodiscard]] bool regrets(State expanded, State found, std::uint64_t members,
                             std::uint64_t tree_nodes) const {
    const double mean_members = static_cast<double>(members) / expanded;
    return found > expanded + expanded / 8 &&
           (mean_members > regretted_members_ ||
            static_cast<double>(tree_nodes) >
                kMostNewNodes * std::min(leaves_, mean_members) * found);
  }

 private:
  EncodingReview(double regretted_members, double leaves)
      : regretted_members_(regretted_members), leaves_(leaves), last_checkpoint_(kLastCheckpoint) {}

  // As a share of the nodes that a set can fill.
  static constexpr double kMostNewNodes = 0.4;
  // Early enough that a restart loses little.
  static constexpr State kFirstCheckpoint = 2048;
  static constexpr State kLastCheckpoint = 65536;

  double regretted_members_ = 0;
  double leaves_ = 0;
  State last_checkpoint_ = 0;
};

}  // namespace powerset::detail
