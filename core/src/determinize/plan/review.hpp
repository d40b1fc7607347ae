// The pilot can miss the large subsets or take them for the rule, and cannot tell whether their
// pieces recur, or how full most rows will be. So the search checks the choice of its encoding.
//
// It does so at checkpoints, when exactly so many states have been expanded in canonical order.
// Every schedule therefore comes to the same verdict.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>

#include "automata/dfa_rows.hpp"
#include "prepare/pilot.hpp"

namespace powerset::detail {

enum class Regret : std::uint8_t {
  kNone,
  kUnprepared,
  kLargeSubsets,
  kSmallSubsets,
  kManyNodes,
  kFullRows,
  kSparseRows
};

// The size of subset at which lists cost so many nanoseconds, or the fewest members if that is
// more.
struct BreakEven {
  SubsetSample member;  // an average one, since any may turn up in subsets that the pilot missed
  double nanoseconds;
  double fewest_members = 0;
};

// What a search has done up to a checkpoint.
struct Checkpoint {
  State expanded = 0;
  State found = 0;
  std::uint64_t members = 0;  // of the expanded states
  std::uint64_t tree_nodes = 0;
};

// It has checkpoints only if it expects something.
class EncodingReview {
 public:
  void expect_subsets_below(const BreakEven& most) {
    most_ = most;
    keep_order();
  }
  void expect_subsets_above(const BreakEven& least) {
    least_ = least;
    keep_order();
  }
  // For trees, where a whole set has so many nodes.
  void expect_nodes_to_recur(double leaves) {
    leaves_ = leaves;
    keep_order();
  }
  // The share of the latest rows' cells that have a target should lie between these.
  void expect_fill(double least, double most) {
    least_fill_ = least;
    most_fill_ = most;
    keep_order();
  }
  // A schedule stays in canonical order while a checkpoint is to come.
  void keep_order() { has_checkpoints_ = true; }

  // kNoState if none is to come.
  [[nodiscard]] State next_checkpoint(State expanded) const {
    if (!has_checkpoints_ || expanded >= kLastCheckpoint) return kNoState;
    const State step = std::max(kFirstCheckpoint, std::bit_floor(expanded) / 4);
    return (expanded / step + 1) * step;
  }
  [[nodiscard]] bool is_checkpoint(State expanded) const {
    return expanded % kFirstCheckpoint == 0 && next_checkpoint(expanded - 1) == expanded;
  }
  [[nodiscard]] Regret verdict(const Checkpoint& before, const Checkpoint& present,
                               const DfaRows& rows) const;

 private:
  // Early enough that a restart loses little.
  static constexpr State kFirstCheckpoint = 256;
  static constexpr State kLastCheckpoint = 65536;

  std::optional<BreakEven> most_;
  std::optional<BreakEven> least_;
  double leaves_ = INFINITY;
  double least_fill_ = 0;
  double most_fill_ = 1;
  bool has_checkpoints_ = false;
};

}  // namespace powerset::detail
