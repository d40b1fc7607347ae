#include "determinize/plan.hpp"

#include "prepare/epsilon_free.hpp"
#include "prepare/symbol_classes.hpp"
#include "prepare/twins.hpp"

namespace powerset::detail {
namespace {

// In words of all of a subset's successors together.
constexpr std::size_t kAlwaysBitSets = 12;
constexpr std::size_t kNeverBitSets = 2048;
constexpr State kLargeGraph = 16384;

// Masks pay where an edge stands for several labels, or where there are few labels anyway.
bool masks_pay(const Graph& graph) {
  if (graph.labels <= 8) return true;
  std::vector<State> last_source(graph.size(), kNoState);
  std::uint64_t pairs = 0;
  for (State state = 0; state < graph.size(); ++state) {
    for (const Edge edge : graph.row(state)) {
      pairs += std::exchange(last_source[edge.target], state) != state ? 1 : 0;
    }
  }
  return 2 * graph.edges.size() >= 3 * pairs;
}

// The two costs are rough nanoseconds for one DFA state.
double bit_set_cost(const Graph& graph, std::size_t words) {
  if (graph.labels * words > kNeverBitSets) return INFINITY;
  const std::size_t cost =
      graph.labels * (15 + 3 * words) + 10 * words + (graph.edges.size() + graph.size()) / 300;
  return static_cast<double>(cost);
}

struct ListCost {
  ListCost(const Graph& graph, const SubsetSample& sample) {
    const double labels = graph.labels;
    const double successors = graph.labels <= kMostMaskedLabels ? std::min(labels, 6.0) : labels;
    fixed = 60 + 25 * successors;
    per_member = 2.5 * successors +
                 (8 * sample.closure + 2 * sample.edges * successors / labels) / sample.entries;
  }
  [[nodiscard]] double size_that_costs(double cost) const { return (cost - fixed) / per_member; }

  double fixed;
  double per_member;
};

}  // namespace

Plan::Plan(const Job& job, bool may_adapt)
    : team_(job.team), classes_(find_symbol_classes(job.nfa.graph())), graph_(&job.nfa.graph()) {
  if (classes_.count < graph_->labels) {
    replace_graph(relabelled(*graph_, classes_));
  } else {
    survey_ = survey_graph(*graph_, team_);
  }
  job.governor.poll();
  if (graph_->initial.empty() || classes_.count == 0) return;
  EncodingChoice choice = job.tuning.encoding;
  if (choice == EncodingChoice::kBest) {
    if (survey_.deterministic && may_adapt) return;
    choice = reduce_and_choose();
    if (!may_adapt) regretted_size_ = INFINITY;
  }
  encoding_ = encode(choice);
  job.governor.poll();
}

void Plan::use_graph(const Graph& graph) {
  graph_ = &graph;
  survey_ = survey_graph(graph, team_);
}

void Plan::try_folding_epsilon() {
  if (graph_->epsilon_edges == 0) return;
  auto folded =
      fold_epsilon(*graph_, survey_, 200'000 + 8 * (graph_->edges.size() + graph_->size()));
  if (folded) replace_graph(std::move(*folded));
}

void Plan::switch_to_bit_sets() {
  encoding_.reset();
  regretted_size_ = INFINITY;
  use_graph(*unfolded_);
  encoding_ = encode(EncodingChoice::kBitSets);
}

std::size_t Plan::key_words() const {
  const auto& entry = survey_.entry;
  return words_for(entry.empty() ? graph_->size() : std::count(entry.begin(), entry.end(), 1));
}

bool Plan::fits_masks() const {
  return graph_->epsilon_edges == 0 && graph_->size() <= kMostMaskedStates &&
         graph_->labels <= kMostMaskedLabels;
}

EncodingChoice Plan::reduce_and_choose() {
  // A large graph without cycles is mostly met once: any copy of it would cost more than it saves.
  if (survey_.forward && graph_->size() > kLargeGraph) return EncodingChoice::kWalkedLists;
  if (graph_->labels * key_words() <= kAlwaysBitSets) return EncodingChoice::kBitSets;

  SubsetSample sample = sample_subsets(*graph_, survey_);
  // The same holds for a union of many words, however its states are numbered.
  if (graph_->size() > kLargeGraph && sample.closure > 256 && sample.revisited < 0.01)
    return EncodingChoice::kWalkedLists;
  if (!survey_.forward && sample.closure >= 16 &&
      graph_->edges.size() < 64 * std::size_t{graph_->size()}) {
    if (auto merged = merge_twins(*graph_)) {
      replace_graph(std::move(*merged));
      sample = sample_subsets(*graph_, survey_);
    }
  }
  const double rival = bit_set_cost(*graph_, key_words());
  // Short lists need a fraction of the memory of wide bit sets, and are about as fast.
  const bool stays_short = key_words() > 8 && sample.closure <= kShortListMembers<std::uint16_t>;
  if (!stays_short && sample.entries > ListCost(*graph_, sample).size_that_costs(rival))
    return EncodingChoice::kBitSets;

  unfolded_ = graph_;
  try_folding_epsilon();
  // Any state may turn up in the subsets that the pilot missed.
  const double mean_degree = static_cast<double>(graph_->edges.size()) / graph_->size();
  const ListCost lists(
      *graph_, {1, graph_->epsilon_edges == 0 ? 1 : sample.closure / sample.entries, mean_degree});
  regretted_size_ = std::max(6.0, lists.size_that_costs(1.3 * rival));
  return fits_masks() && masks_pay(*graph_) ? EncodingChoice::kMaskedLists
                                            : EncodingChoice::kWalkedLists;
}

std::unique_ptr<Encoding> Plan::encode(EncodingChoice choice) {
  if (choice == EncodingChoice::kBitSets) return make_bit_sets(*graph_, survey_, team_);
  if (choice == EncodingChoice::kMaskedLists) {
    try_folding_epsilon();
    if (fits_masks()) return make_masked_lists(*graph_);
  }
  return make_walked_lists(*graph_, survey_);
}

}  // namespace powerset::detail
