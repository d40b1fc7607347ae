#include "determinize/plan/choice.hpp"

#include "determinize/plan/cost_model.hpp"
#include "prepare/entry_order.hpp"
#include "subsets/encodings/tree_nodes.hpp"
#include "system/governed.hpp"

namespace powerset::detail {
namespace {

double mean_degree(const Graph& graph) {
  return static_cast<double>(graph.edges.size()) / graph.size();
}

// The pilot takes few steps from a huge subset, and so may not see it come back.
bool is_union_of_words(const Graph& graph, const SubsetSample& sample) {
  return sample.closure > cost::kHugeSubset && sample.revisited < cost::kSeldomRevisited &&
         !can_recur(graph, sample.largest);
}

bool masks_pay(const Graph& graph) {
  if (graph.symbols <= cost::kAlwaysMaskedClasses) return true;
  Vector<State> last_source(graph.size(), kNoState);
  double pairs = 0;
  for (State state = 0; state < graph.size(); ++state) {
    for (const Edge edge : graph.row(state))
      pairs += std::exchange(last_source[edge.target], state) != state ? 1 : 0;
  }
  return static_cast<double>(graph.edges.size()) >= cost::kClassesThatPayForAMask * pairs;
}

EncodingChoice kind_of_lists(const Graph& graph) {
  return fits_masks(graph) && masks_pay(graph) ? EncodingChoice::kMaskedLists
                                               : EncodingChoice::kWalkedLists;
}

std::size_t key_words_of(const PreparedGraph& prepared) { return words_for(prepared.entries()); }

double cost_of_bits(const PreparedGraph& prepared, bool may_be_trees) {
  const bool as_trees = choose_bits(prepared, may_be_trees).encoding == EncodingChoice::kBitTrees;
  return cost::of_bit_sets(prepared.graph(), key_words_of(prepared)) *
         (as_trees ? cost::kShareOfTrees : 1);
}

// Any state may turn up in the subsets that the pilot missed, so this takes an average `member`.
EncodingReview review_of_lists(const PreparedGraph& prepared, const SubsetSample& member,
                               double bit_set_cost, double fewest_members) {
  if (std::isinf(bit_set_cost)) return {};
  const cost::OfLists lists(prepared.graph(), member);
  return EncodingReview::of_lists(
      std::max({cost::kFewestRegrettedMembers, fewest_members,
                cost::fewest_members_for_bit_sets(prepared.graph(), key_words_of(prepared)),
                lists.members_that_cost(cost::kRegretFactor * bit_set_cost)}));
}

Choice choose_clusters(const PreparedGraph& prepared, Clustering clusters, double bit_set_cost,
                       double most_clustered) {
  return {
      EncodingChoice::kClusteredLists,
      review_of_lists(prepared, {1, 1, clusters.mean_edges}, bit_set_cost,
                      std::max(cost::kFewClusteredMembers, cost::kRegretFactor * most_clustered)),
      std::move(clusters.encoding)};
}

// It may fold the ε-edges on the way.
std::optional<Clustering> clusters_if_they_suit(PreparedGraph& prepared) {
  if (prepared.survey().epsilon_reaches_entries)
    prepared.fold_epsilon(cost::folding_budget(prepared.graph()));
  if (!is_mostly_entered_on_one_symbol(prepared.graph())) return std::nullopt;
  auto clusters = cluster_entries(prepared.graph(), prepared.survey());
  if (clusters && !clusters->shortens_rows) clusters.reset();
  return clusters;
}

SubsetSample run_pilot(const PreparedGraph& prepared, Statistics& statistics) {
  ++statistics.pilots;
  return sample_subsets(prepared.graph(), prepared.survey());
}

Choice choose_by_sample(PreparedGraph& prepared, SubsetSample sample, bool allows_trees,
                        Statistics& statistics) {
  const Graph& graph = prepared.graph();
  if (sample.closure >= cost::kSubsetWorthTwins && mean_degree(graph) < cost::kMostEdgesForTwins &&
      !is_acyclic(graph, prepared.survey())) {
    const State merged = prepared.merge_twins();
    statistics.merged_twins += merged;
    if (merged != 0) sample = run_pilot(prepared, statistics);
  }

  const std::size_t key_words = key_words_of(prepared);
  const double bit_set_cost =
      cost_of_bits(prepared, allows_trees && sample.entries > kShortListMembers<std::uint16_t>);
  const bool stays_short =
      key_words > cost::kWideKeyWords && sample.closure <= kShortListMembers<std::uint16_t>;
  const bool favours_bits =
      !stays_short &&
      sample.entries >= cost::fewest_members_for_bit_sets(prepared.graph(), key_words) &&
      sample.entries > cost::OfLists(prepared.graph(), sample).members_that_cost(bit_set_cost);
  const double most_clustered = cost::most_members_for_clusters(prepared.graph(), key_words);
  if (favours_bits && sample.entries >= most_clustered) return choose_bits(prepared, allows_trees);
  if (auto clusters = clusters_if_they_suit(prepared))
    return choose_clusters(prepared, std::move(*clusters), bit_set_cost, most_clustered);
  if (favours_bits) {
    prepared.undo_folding();
    statistics.declined_clusters = true;
    return choose_bits(prepared, allows_trees);
  }
  prepared.fold_epsilon(cost::folding_budget(prepared.graph()));
  const Graph& folded = prepared.graph();
  const double closure = folded.epsilon_edges == 0 ? 1 : sample.closure / sample.entries;
  return {kind_of_lists(folded),
          review_of_lists(prepared, {1, closure, mean_degree(folded)}, bit_set_cost, 0)};
}

}  // namespace

Choice choose_bits(const PreparedGraph& prepared, bool allows_trees) {
  const std::size_t words = key_words_of(prepared);
  if (!allows_trees || words < cost::kFewestTreeWords) return {EncodingChoice::kBitSets};
  return {EncodingChoice::kBitTrees,
          EncodingReview::of_trees(static_cast<double>(words) / kNodeWords)};
}

Choice choose_encoding(PreparedGraph& prepared, bool allows_trees, bool is_reviewed,
                       Statistics& statistics) {
  const Symbol symbols = prepared.graph().symbols;
  if (symbols <= cost::kAlwaysBitSetWords &&
      symbols * key_words_of(prepared) <= cost::kAlwaysBitSetWords)
    return {EncodingChoice::kBitSets};

  // A large graph whose states are met about once is walked as it is. The first test is a shortcut
  // for is_acyclic().
  std::optional<SubsetSample> sample;
  if (const Graph& graph = prepared.graph(); graph.size() > cost::kLargeGraph) {
    if (prepared.survey().forward) return {EncodingChoice::kWalkedLists};
    sample = run_pilot(prepared, statistics);
    if (is_union_of_words(graph, *sample) || is_acyclic(graph, prepared.survey()))
      return {EncodingChoice::kWalkedLists};
  }

  // Setting clusters up takes little longer than a pilot, so they are left to the review.
  if (is_reviewed && is_like_a_pattern(prepared.graph(), prepared.survey())) {
    statistics.merged_twins += prepared.merge_twins();
    if (auto clusters = cluster_entries(prepared.graph(), prepared.survey())) {
      return choose_clusters(
          prepared, std::move(*clusters), cost_of_bits(prepared, allows_trees),
          cost::most_members_for_clusters(prepared.graph(), key_words_of(prepared)));
    }
    sample.reset();
  }
  return choose_by_sample(prepared, sample ? std::move(*sample) : run_pilot(prepared, statistics),
                          allows_trees, statistics);
}

}  // namespace powerset::detail
