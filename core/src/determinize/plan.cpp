#include "determinize/plan.hpp"

#include "prepare/epsilon_free.hpp"
#include "prepare/symbol_classes.hpp"
#include "prepare/twins.hpp"

namespace powerset::detail {
namespace {

// In words of all of a subset's successors together.
constexpr std::size_t kAlwaysBitSets = 12;
constexpr std::size_t kNeverBitSets = 2048;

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

}  // namespace

Plan::Plan(const Job& job, bool may_copy)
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
    if (survey_.deterministic && may_copy) return;
    choice = reduce_and_choose();
  }
  encoding_ = encode(choice);
  job.governor.poll();
}

void Plan::replace_graph(Graph graph) {
  own_graph_ = std::move(graph);
  graph_ = &own_graph_;
  survey_ = survey_graph(own_graph_, team_);
}

std::size_t Plan::key_words() const {
  const auto& entry = survey_.entry;
  return words_for(entry.empty() ? graph_->size() : std::count(entry.begin(), entry.end(), 1));
}

bool Plan::fits_masks() const {
  return graph_->epsilon_edges == 0 && graph_->size() <= kMostMaskedStates &&
         graph_->labels <= kMostMaskedLabels;
}

// Rough nanoseconds for one DFA state.
bool Plan::bit_sets_are_cheaper(const SubsetSample& sample) const {
  const auto words = static_cast<double>(key_words());
  const double labels = graph_->labels;
  if (labels * words > kNeverBitSets) return false;
  const double bit_sets = labels * (10 + 2.5 * words) + 2 * words +
                          static_cast<double>(graph_->edges.size() + graph_->size()) / 300;
  const double successors = std::min(labels, graph_->labels <= kMostMaskedLabels ? 6 : labels);
  const double lists = 30 + successors * (15 + sample.entries) + 4 * sample.closure +
                       sample.edges * successors / labels;
  return bit_sets < lists;
}

EncodingChoice Plan::reduce_and_choose() {
  // A large graph without cycles is mostly met once: any copy of it would cost more than it saves.
  if (survey_.forward && graph_->size() > kMostMaskedStates) return EncodingChoice::kWalkedLists;
  if (graph_->labels * key_words() <= kAlwaysBitSets) return EncodingChoice::kBitSets;

  SubsetSample sample = sample_subsets(*graph_, survey_);
  if (!survey_.forward && sample.closure >= 16 &&
      graph_->edges.size() < 64 * std::size_t{graph_->size()}) {
    if (auto merged = merge_twins(*graph_)) {
      replace_graph(std::move(*merged));
      sample = sample_subsets(*graph_, survey_);
    }
  }
  return bit_sets_are_cheaper(sample) ? EncodingChoice::kBitSets : EncodingChoice::kBest;
}

// kBest stands for the better kind of lists.
std::unique_ptr<Encoding> Plan::encode(EncodingChoice choice) {
  if (choice == EncodingChoice::kBitSets) return make_bit_sets(*graph_, survey_, team_);
  if (choice != EncodingChoice::kWalkedLists) {
    if (graph_->epsilon_edges != 0) {
      const std::uint64_t budget = 200'000 + 4 * (graph_->edges.size() + graph_->size());
      if (auto folded = fold_epsilon(*graph_, survey_, budget)) replace_graph(std::move(*folded));
    }
    if (fits_masks() && (choice == EncodingChoice::kMaskedLists || masks_pay(*graph_))) {
      return make_masked_lists(*graph_);
    }
  }
  return make_walked_lists(*graph_, survey_);
}

}  // namespace powerset::detail
