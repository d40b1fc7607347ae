// The pilot can miss where the large subsets are, and cannot tell whether their pieces recur, or
// how full most rows will be. So the search checks a choice of lists or of trees.
//
// It does so at checkpoints, when exactly so many states have been expanded in canonical order.
// Every schedule therefore comes to the same verdict.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>

#include "automata/dfa_rows.hpp"

namespace powerset::detail {

enum class Regret : std::uint8_t { kNone, kLargeSubsets, kManyNodes, kFullRows, kSparseRows };

class EncodingReview {
 public:
  // It has no checkpoint.
  EncodingReview() = default;
  // Lists were a mistake if they hold more members than this on average.
  static EncodingReview of_lists(double regretted_members) { return {regretted_members, INFINITY}; }
  // A whole set has so many nodes.
  static EncodingReview of_trees(double leaves) { return {INFINITY, leaves}; }
  // The share of the latest rows' cells that have a target should lie between these.
  void expect_fill(double least, double most) {
    least_fill_ = least;
    most_fill_ = most;
    last_checkpoint_ = kLastCheckpoint;
  }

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
  [[nodiscard]] Regret verdict(State expanded, State found, std::uint64_t members,
                               std::uint64_t tree_nodes, const DfaRows& rows) const {
    if (found <= expanded + expanded / 8) return Regret::kNone;
    const double mean_members = static_cast<double>(members) / expanded;
    if (mean_members > regretted_members_) return Regret::kLargeSubsets;
    if (static_cast<double>(tree_nodes) > kMostNewNodes * std::min(leaves_, mean_members) * found)
      return Regret::kManyNodes;
    if (least_fill_ == 0 && most_fill_ == 1) return Regret::kNone;
    const double fill = share_of_cells_filled(rows, expanded - kFirstCheckpoint, expanded);
    if (fill < least_fill_) return Regret::kSparseRows;
    return fill > most_fill_ ? Regret::kFullRows : Regret::kNone;
  }

 private:
  EncodingReview(double regretted_members, double leaves)
      : regretted_members_(regretted_members), leaves_(leaves), last_checkpoint_(kLastCheckpoint) {}

  // As a share of the nodes that a set can fill.
  static constexpr double kMostNewNodes = 0.4;
  // Early enough that a restart loses little.
  static constexpr State kFirstCheckpoint = 2048;
  static constexpr State kLastCheckpoint = 65536;

  double regretted_members_ = INFINITY;
  double leaves_ = INFINITY;
  double least_fill_ = 0;
  double most_fill_ = 1;
  State last_checkpoint_ = 0;
};

}  // namespace powerset::detail
