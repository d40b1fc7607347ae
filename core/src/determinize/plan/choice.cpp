#include "determinize/plan/choice.hpp"

#include "determinize/plan/cost_model.hpp"
#include "prepare/entry_order.hpp"
#include "subsets/tree_nodes.hpp"

namespace powerset::detail {
namespace {

double mean_degree(const Graph& graph) {
  return static_cast<double>(graph.edges.size()) / graph.size();
}

bool is_union_of_words(const SubsetSample& sample) {
  return sample.closure > cost::kHugeSubset && sample.revisited < cost::kSeldomRevisited;
}

bool masks_pay(const Graph& graph) {
  if (graph.symbols <= cost::kAlwaysMaskedClasses) return true;
  std::vector<State> last_source(graph.size(), kNoState);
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

// It may fold the ε-edges on the way.
std::optional<Clustering> try_clusters(PreparedGraph& prepared) {
  if (prepared.survey().epsilon_reaches_entries)
    prepared.fold_epsilon(cost::folding_budget(prepared.graph()));
  if (!is_mostly_entered_on_one_symbol(prepared.graph())) return std::nullopt;
  return cluster_entries(prepared.graph(), prepared.survey());
}

// Any state may turn up in the subsets that the pilot missed, so this takes an average `member`.
EncodingReview review_of_lists(const Graph& graph, const SubsetSample& member, double bit_set_cost,
                               double fewest_members) {
  if (std::isinf(bit_set_cost)) return {};
  const cost::OfLists lists(graph, member);
  return EncodingReview::of_lists(
      std::max({cost::kFewestRegrettedMembers, fewest_members,
                lists.members_that_cost(cost::kRegretFactor * bit_set_cost)}));
}

}  // namespace

Choice choose_bits(const PreparedGraph& prepared, bool allows_trees) {
  const std::size_t words = words_for(prepared.entries());
  if (!allows_trees || words < cost::kFewestTreeWords) return {EncodingChoice::kBitSets};
  return {EncodingChoice::kBitTrees,
          EncodingReview::of_trees(static_cast<double>(words) / kNodeWords)};
}

Choice choose_encoding(PreparedGraph& prepared, bool allows_trees, Statistics& statistics) {
  const auto key_words = [&] { return words_for(prepared.entries()); };
  const auto run_pilot = [&] {
    ++statistics.pilots;
    return sample_subsets(prepared.graph(), prepared.survey());
  };
  const Graph& graph = prepared.graph();
  if (graph.symbols <= cost::kAlwaysBitSetWords &&
      graph.symbols * key_words() <= cost::kAlwaysBitSetWords)
    return {EncodingChoice::kBitSets};

  // A large graph whose states are met about once is walked as it is. The first test is a shortcut
  // for is_acyclic().
  const bool is_large = graph.size() > cost::kLargeGraph;
  if (is_large && prepared.survey().forward) return {EncodingChoice::kWalkedLists};
  SubsetSample sample = run_pilot();
  if (is_large && (is_union_of_words(sample) || is_acyclic(graph, prepared.survey())))
    return {EncodingChoice::kWalkedLists};

  if (sample.closure >= cost::kSubsetWorthTwins && mean_degree(graph) < cost::kMostEdgesForTwins &&
      !is_acyclic(graph, prepared.survey())) {
    const State merged = prepared.merge_twins();
    statistics.merged_twins += merged;
    if (merged != 0) sample = run_pilot();
  }

  const bool as_trees = allows_trees && key_words() >= cost::kFewestTreeWords &&
                        sample.entries > kShortListMembers<std::uint16_t>;
  const double bit_set_cost =
      cost::of_bit_sets(prepared.graph(), key_words()) * (as_trees ? cost::kShareOfTrees : 1);
  const bool stays_short =
      key_words() > cost::kWideKeyWords && sample.closure <= kShortListMembers<std::uint16_t>;
  const double fewest_members = cost::fewest_members_for_bit_sets(prepared.graph(), key_words());
  const bool favours_bits =
      !stays_short && sample.entries >= fewest_members &&
      sample.entries > cost::OfLists(prepared.graph(), sample).members_that_cost(bit_set_cost);
  const double most_clustered = cost::most_members_for_clusters(prepared.graph(), key_words());
  if (favours_bits && sample.entries >= most_clustered) return choose_bits(prepared, allows_trees);
  if (auto clusters = try_clusters(prepared)) {
    return {EncodingChoice::kClusteredLists,
            review_of_lists(prepared.graph(), {1, 1, clusters->mean_row}, bit_set_cost,
                            std::max(fewest_members, cost::kRegretFactor * most_clustered)),
            std::move(clusters->encoding)};
  }
  if (favours_bits) {
    prepared.undo_folding();
    statistics.declined_clusters = true;
    return choose_bits(prepared, allows_trees);
  }
  prepared.fold_epsilon(cost::folding_budget(prepared.graph()));
  const Graph& folded = prepared.graph();
  const double closure = folded.epsilon_edges == 0 ? 1 : sample.closure / sample.entries;
  return {kind_of_lists(folded),
          review_of_lists(folded, {1, closure, mean_degree(folded)}, bit_set_cost, fewest_members)};
}

}  // namespace powerset::detail
