#include "determinize/plan/choice.hpp"

#include <fmt/format.h>

#include "determinize/plan/cost_model.hpp"
#include "prepare/entry_order.hpp"
#include "subsets/encodings/patched_kernel.hpp"
#include "subsets/encodings/tree_nodes.hpp"
#include "system/governed.hpp"

namespace powerset::detail {
namespace {

double mean_degree(const Graph& graph) {
  return static_cast<double>(graph.edges.size()) / graph.size();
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

bool is_wide_enough_for_trees(const PreparedGraph& prepared) {
  return key_words_of(prepared) >= cost::kFewestTreeWords;
}

double cost_of_bits(const PreparedGraph& prepared, bool may_be_trees) {
  const bool as_trees = may_be_trees && is_wide_enough_for_trees(prepared);
  return cost::of_bit_sets(prepared.graph(), key_words_of(prepared)) *
         (as_trees ? cost::kShareOfTrees : 1);
}

EncodingReview review_of_lists(const PreparedGraph& prepared, const SubsetSample& member,
                               double bit_set_cost, double fewest_members) {
  if (std::isinf(bit_set_cost)) return {};
  const double fewest_for_bits =
      cost::fewest_members_for_bit_sets(prepared.graph(), key_words_of(prepared));
  EncodingReview review;
  review.expect_subsets_below(
      {member, cost::kRegretFactor * bit_set_cost,
       std::max({cost::kFewestRegrettedMembers, fewest_members, fewest_for_bits})});
  return review;
}

}  // namespace

std::unique_ptr<Encoding> make_encoding(EncodingChoice kind, const Graph& graph,
                                        const Survey& survey, Team& team) {
  if (kind == EncodingChoice::kBitSets) return make_bit_sets(graph, survey, team);
  if (kind == EncodingChoice::kWalkedLists) return make_walked_lists(graph, survey);
  if (kind == EncodingChoice::kPatchedLists) return make_patched_lists(graph, survey);
  const Switches& switches = Switches::current();
  if (kind == EncodingChoice::kMaskedLists) {
    if (fits_masks(graph)) return make_masked_lists(graph);
    switches.refuse(Step::kSets, fmt::format("it takes 1 to {} classes of symbols and at most {} "
                                             "states, and the epsilon edges must be folded",
                                             kMostMaskedSymbols, kMostMaskedStates));
  }
  if (kind == EncodingChoice::kClusteredLists) {
    if (auto clustering = cluster_entries(graph, survey)) return std::move(clustering->encoding);
    switches.refuse(Step::kSets, "the NFA's rows cannot be packed");
  }
  switches.refuse(Step::kSets, "this search needs keys that hold their subsets");
}

std::optional<Choice> evident_choice(const PreparedGraph& prepared) {
  const Graph& graph = prepared.graph();
  if (graph.symbols <= cost::kAlwaysBitSetWords &&
      graph.symbols * key_words_of(prepared) <= cost::kAlwaysBitSetWords)
    return Choice{prepared, EncodingChoice::kBitSets, "the NFA is small"};
  if (graph.size() > cost::kLargeGraph && prepared.survey().forward)
    return Choice{prepared, EncodingChoice::kWalkedLists, "the NFA is large, and has no cycle"};
  return std::nullopt;
}

Choice choose_bits(const PreparedGraph& prepared, bool allows_trees, std::string_view reason) {
  Choice choice{prepared, EncodingChoice::kBitSets, reason};
  if (!allows_trees || !is_wide_enough_for_trees(prepared)) return choice;
  choice.encoding = EncodingChoice::kBitTrees;
  choice.review.expect_nodes_to_recur(static_cast<double>(key_words_of(prepared)) / kNodeWords);
  return choice;
}

Attempt<PreparedGraph> folded_if_cheap(const PreparedGraph& prepared, Team& team) {
  const Switches& switches = Switches::current();
  if (switches.forces(Step::kFolding)) return prepared.folded(UINT64_MAX, team).value_or(prepared);
  if (prepared.graph().epsilon_edges == 0) return Declined{"the NFA has no epsilon edges"};
  if (switches.forbids(Step::kFolding)) return kForbidden;
  auto folded = prepared.folded(cost::folding_budget(prepared.graph()), team);
  if (!folded) return Declined{"the epsilon closures are too large"};
  return std::move(*folded);
}

std::optional<PreparedGraph> folded_if_no_larger(const PreparedGraph& prepared, Team& team) {
  const Graph& graph = prepared.graph();
  if (Switches::current().forbids(Step::kFolding)) return std::nullopt;
  auto folded = prepared.folded(2 * (graph.edges.size() + graph.size()), team);
  return folded && folded->graph().edges.size() <= graph.edges.size() ? folded : std::nullopt;
}

Comparison::Comparison(const PreparedGraph& prepared, const SubsetSample& sample, bool allows_trees,
                       bool allows_bits)
    : classes_(prepared.graph().symbols),
      allows_trees_(allows_trees),
      allows_patches_(has_few_wide_states(prepared.graph())),
      fill_(sample.fill),
      closure_of_member_(sample.closure / sample.entries),
      bit_set_cost_(cost_of_bits(
          prepared, allows_trees && sample.entries > kShortListMembers<std::uint16_t>)) {
  const Graph& graph = prepared.graph();
  const std::size_t key_words = key_words_of(prepared);
  const bool stays_short =
      key_words > cost::kWideKeyWords && sample.closure <= kShortListMembers<std::uint16_t>;
  most_clustered_ = cost::most_members_for_clusters(graph, key_words);
  favours_bits_ =
      allows_bits && !stays_short &&
      sample.entries >= cost::fewest_members_for_bit_sets(graph, key_words) &&
      sample.entries > cost::OfLists(graph.symbols, sample).members_that_cost(bit_set_cost_);
  rules_out_clusters_ = favours_bits_ && sample.entries >= most_clustered_;
}

Attempt<Choice> Comparison::choose_clusters(const PreparedGraph& prepared) const {
  if (!is_mostly_entered_on_one_symbol(prepared.graph()))
    return Declined{"most edges lead to states that several classes enter"};
  auto clusters = cluster_entries(prepared.graph(), prepared.survey());
  if (!clusters) return Declined{"the rows cannot be packed"};
  if (!clusters->shortens_rows) return Declined{"packing does not shorten the rows"};
  const double fewest_regretted =
      std::max(cost::kFewClusteredMembers, cost::kRegretFactor * most_clustered_);
  return Choice{
      prepared, EncodingChoice::kClusteredLists, "the members of a subset lie close together",
      review_of_lists(prepared, {1, 1, clusters->mean_edges}, bit_set_cost_, fewest_regretted),
      std::move(clusters->encoding)};
}

bool Comparison::expects_full_rows(RowsSeen rows) const {
  return rows == RowsSeen::kNone ? fill_ >= cost::kLeastPatchedFill : rows == RowsSeen::kFull;
}

bool Comparison::favours_patches(RowsSeen rows) const {
  return allows_patches_ && !favours_bits_ && classes_ > kMostMaskedSymbols &&
         expects_full_rows(rows);
}

SubsetSample Comparison::average_member(const Graph& graph) const {
  return {1, graph.epsilon_edges == 0 ? 1 : closure_of_member_, mean_degree(graph)};
}

EncodingReview Comparison::review_for(const PreparedGraph& prepared) const {
  return review_of_lists(prepared, average_member(prepared.graph()), bit_set_cost_, 0);
}

Choice Comparison::choose_bits(const PreparedGraph& prepared) const {
  Choice choice =
      detail::choose_bits(prepared, allows_trees_, "the subsets hold many of the NFA's states");
  const BreakEven least{average_member(prepared.graph()),
                        bit_set_cost_ / cost::kRegretFactorOfBits};
  if (cost::OfLists(classes_, least.member).members_that_cost(least.nanoseconds) > 1)
    choice.review.expect_subsets_above(least);
  return choice;
}

Choice Comparison::choose_patches(const PreparedGraph& prepared) const {
  EncodingReview review = review_for(prepared);
  review.expect_fill(cost::kLeastPatchedFill / 2, 1);
  return {prepared, EncodingChoice::kPatchedLists, "the classes are many, and the rows are full",
          review};
}

Choice Comparison::choose_lists(const PreparedGraph& prepared, const PreparedGraph& folded,
                                RowsSeen rows) const {
  Choice choice{folded, kind_of_lists(folded.graph()), "the subsets hold few of the NFA's states",
                review_for(folded)};
  if (choice.encoding != EncodingChoice::kWalkedLists || !allows_patches_) return choice;
  if (expects_full_rows(rows)) return choose_patches(prepared);
  if (rows == RowsSeen::kNone) choice.review.expect_fill(0, cost::kLeastPatchedFill);
  return choice;
}

void require_no_route() {
  Switches::current().refuse_forced(
      {Step::kCopy, Step::kDirect, Step::kTwins, Step::kFolding, Step::kRows, Step::kAhead},
      "this method makes its subsets in a loop of its own");
}

EncodingChoice choice_for_single_rows(const PreparedGraph& prepared) {
  if (Switches::current().forces(Step::kSets)) return Switches::current().sets();
  const std::size_t words = key_words_of(prepared);
  return words != 0 && words <= kListWords ? EncodingChoice::kBitSets
                                           : EncodingChoice::kWalkedLists;
}

PricedChoice choice_for_one_batch(const Graph& graph, std::size_t subsets, std::size_t members) {
  // A list's successors are gathered, sorted and read again.
  const double of_lists = (cost::kListPerEdge + cost::kListPerClosureState) *
                          static_cast<double>(members) * mean_degree(graph);
  const double of_bit_sets =
      static_cast<double>(subsets) * cost::of_bit_sets(graph, words_for(graph.size()));
  if (const Switches& switches = Switches::current(); switches.forces(Step::kSets))
    return {switches.sets(), switches.sets() == EncodingChoice::kBitSets ? of_bit_sets : of_lists};
  if (of_bit_sets < of_lists) return {EncodingChoice::kBitSets, of_bit_sets};
  return {EncodingChoice::kWalkedLists, of_lists};
}

// It takes some random walks, and compares the room that the two kinds of key would need.
EncodingChoice choice_for_pruned(const Graph& graph,
                                 const std::function<void(Buffer<State>&)>& prune) {
  constexpr std::size_t kSteps = 200;
  constexpr std::size_t kLongestWalk = 40;
  if (Switches::current().forces(Step::kSets)) return Switches::current().sets();
  const std::size_t words = words_for(graph.size());
  if (graph.symbols * words > cost::kNeverBitSetWords) return EncodingChoice::kWalkedLists;
  Closure closure(graph);
  Buffer<State> subset;
  std::size_t members = 0;
  for (std::size_t step = 0; step < kSteps; ++step) {
    // Bit sets are faster, so they may take two words where a list takes half of one.
    if (words <= kListWords + 2 * members / kSteps) return EncodingChoice::kBitSets;
    const std::span<const State> from =
        subset.empty() || step % kLongestWalk == 0 ? std::span<const State>(graph.initial) : subset;
    const auto row = graph.row(from[mix(step) % from.size()]);
    const auto next = closure.after(from, row.empty() ? 0 : row[mix(~step) % row.size()].symbol);
    subset.clear();
    subset.append(next);
    std::ranges::sort(subset);
    prune(subset);
    members += subset.size();
  }
  return EncodingChoice::kWalkedLists;
}

}  // namespace powerset::detail
