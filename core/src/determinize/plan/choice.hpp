// Which encoding suits a graph, by the costs in cost_model.hpp. Whoever needs subsets asks here.
//
// Nothing here changes a graph, and the choices for a search do not depend on how the graph numbers
// its states.
#pragma once

#include <functional>

#include "determinize/plan/review.hpp"
#include "determinize/route_log.hpp"
#include "prepare/pilot.hpp"
#include "prepare/prepared_graph.hpp"
#include "subsets/encodings/encoding.hpp"
#include "system/switches.hpp"

namespace powerset::detail {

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
// For bit sets, which pay for each edge in a wide layer, and for each closure in a narrow one.
std::optional<PreparedGraph> folded_if_no_larger(const PreparedGraph& prepared, Team& team);

// What an earlier search of the same NFA has found its rows to be.
enum class RowsSeen : std::uint8_t { kNone, kFull, kSparse };

// How bit sets and lists compare on subsets like the pilot's. The graph that lists are then chosen
// for may be a folded form of the one that was sampled.
class Comparison {
 public:
  Comparison(const PreparedGraph& prepared, const SubsetSample& sample, bool allows_trees,
             bool allows_bits);

  [[nodiscard]] bool favours_bits() const { return favours_bits_; }
  [[nodiscard]] Choice choose_bits(const PreparedGraph& prepared) const;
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
  [[nodiscard]] SubsetSample average_member(const Graph& graph) const;
  [[nodiscard]] EncodingReview review_for(const PreparedGraph& prepared) const;

  Symbol classes_;
  bool allows_trees_;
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
