// Which encoding suits a graph, by the costs in cost_model.hpp. Whoever needs subsets asks here.
//
// Nothing here changes a graph, and the choices for a search do not depend on how the graph numbers
// its states.
#pragma once

#include <functional>

#include <algorithm>
#include <bit>
#include <cmath>
#include "automata/dfa_rows.hpp"
#include "determinize/route_log.hpp"
#include "prepare/pilot.hpp"
#include "prepare/prepared_graph.hpp"
#include "subsets/encodings/encoding.hpp"
#include "system/switches.hpp"

namespace powerset::detail {

// The pilot can miss where the large subsets are, and cannot tell whether their pieces recur, or
// how full most rows will be. So the search checks a choice of lists or of trees.
//
// It does so at checkpoints, when exactly so many states have been expanded in canonical order.
// Every schedule therefore comes to the same verdict.

enum class Regret : std::uint8_t {
  kNone,
  kUnprepared,
  kLargeSubsets,
  kManyNodes,
  kFullRows,
  kSparseRows
};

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
    keep_order();
  }
  // A schedule stays in canonical order while a checkpoint is to come.
  void keep_order() { last_checkpoint_ = kLastCheckpoint; }

  // kNoState if none is to come.
  [[nodiscard]] State next_checkpoint(State expanded) const {
    if (expanded >= last_checkpoint_) return kNoState;
    const State step = std::max(kFirstCheckpoint, std::bit_floor(expanded) / 4);
    return (expanded / step + 1) * step;
  }
  [[nodiscard]] bool is_checkpoint(State expanded) const {
    return expanded % kFirstCheckpoint == 0 && next_checkpoint(expanded - 1) == expanded;
  }
  // A search that finds hardly more states than it expands may be about to end. But one with narrow
  // layers always looks like that, so a clear mistake is still regretted.
  [[nodiscard]] Regret verdict(State expanded, State found, std::uint64_t members,
                               std::uint64_t tree_nodes, const DfaRows& rows) const {
    const double mean_members = static_cast<double>(members) / expanded;
    if (found <= expanded + expanded / 8 && mean_members <= 1.25 * regretted_members_)
      return Regret::kNone;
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

struct Choice {
  PreparedGraph prepared;  // whose states the keys will hold
  EncodingChoice encoding;
  std::string_view reason;
  EncodingReview review{};
  std::unique_ptr<Encoding> made{};  // if it had to be made to be judged
};

// The keys hold their subsets, so it makes no trees. Throws SwitchError if it does not fit.
std::unique_ptr<Encoding> make_encoding(EncodingChoice kind, const Graph& graph,
                                        const Survey& survey, Team& team);

// For a graph that no pilot could tell anything useful about.
std::optional<Choice> evident_choice(const PreparedGraph& prepared);
// Bit sets, which are stored as trees if they are wide.
Choice choose_bits(const PreparedGraph& prepared, bool allows_trees, std::string_view reason);

Attempt<PreparedGraph> folded_if_cheap(const PreparedGraph& prepared, Team& team);

// What an earlier search of the same NFA has found its rows to be.
enum class RowsSeen : std::uint8_t { kNone, kFull, kSparse };

// How bit sets and lists compare on subsets like the pilot's. The graph that lists are then chosen
// for may be a folded form of the one that was sampled.
class Comparison {
 public:
  Comparison(const PreparedGraph& prepared, const SubsetSample& sample, bool allows_trees);

  [[nodiscard]] bool favours_bits() const { return favours_bits_; }
  [[nodiscard]] Attempt<Choice> choose_clusters(const PreparedGraph& prepared) const;
  [[nodiscard]] bool rules_out_clusters() const { return rules_out_clusters_; }
  // Over all other lists.
  [[nodiscard]] bool favours_patches(RowsSeen rows) const;
  [[nodiscard]] Choice choose_patches(const PreparedGraph& prepared) const;
  // Patches take the graph as it is, since folding would copy its wide rows.
  [[nodiscard]] Choice choose_lists(const PreparedGraph& prepared, const PreparedGraph& folded,
                                    RowsSeen rows) const;

 private:
  [[nodiscard]] bool expects_full_rows(RowsSeen rows) const;
  [[nodiscard]] EncodingReview review_for(const PreparedGraph& prepared) const;

  Symbol classes_;
  bool allows_patches_;
  double fill_;
  double closure_of_member_;
  double bit_set_cost_;
  double most_clustered_;
  bool favours_bits_;
  bool rules_out_clusters_;
};

// The others choose between bit sets and walked lists, which take any graph as it is, unless the
// switch `sets` says otherwise.

// For a search with a loop of its own. Throws SwitchError if a step is forced that needs the route.
void require_no_route();

// For a DFA whose rows are made one at a time, as they are asked for.
EncodingChoice choice_for_single_rows(const PreparedGraph& prepared);

// For expanding so many subsets once, with so many members in all.
struct PricedChoice {
  EncodingChoice encoding;
  double nanoseconds;
};
PricedChoice choice_for_one_batch(const Graph& graph, std::size_t subsets, std::size_t members);

// For a search that drops members from each sorted subset, as `prune` does.
EncodingChoice choice_for_pruned(const Graph& graph,
                                 const std::function<void(Buffer<State>&)>& prune);

}  // namespace powerset::detail
