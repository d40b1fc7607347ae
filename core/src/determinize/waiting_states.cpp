#include "determinize/waiting_states.hpp"

#include "determinize/plan/cost_model.hpp"

namespace powerset::detail {
namespace {

double cost_of_list(const Graph& graph, std::span<const State> subset) {
  std::uint64_t edges = 0;
  for (const State state : subset) edges += graph.row(state).size();
  return cost::of_members(static_cast<double>(subset.size()), static_cast<double>(edges));
}

}  // namespace

WaitingStates::WaitingStates(Engine& engine, IdRange waiting)
    : engine_(engine), expanded_(waiting.begin) {
  constexpr std::uint64_t kMostSamples = 8;
  const std::uint64_t count = std::min(kMostSamples, 1 + waiting.size() / kMostSamples);
  for (std::uint64_t sample = 0; sample < count; ++sample)
    samples_.push_back(waiting.begin + (2 * sample + 1) * waiting.size() / (2 * count));
}

double WaitingStates::cost_as_searched() const {
  const Plan& plan = engine_.plan();
  const Graph& graph = plan.graph();
  if (!plan.encoding()->shape().lists)
    return cost::of_bit_sets(graph, words_for(plan.survey().entries(graph)));
  Closure closure(graph);
  Buffer<State> members;
  double sum = 0;
  for (const State sample : samples_) {
    plan.encoding()->read_members(engine_.store().key(sample), members);
    sum += cost_of_list(graph, closure.of(members));
  }
  const bool is_packed =
      plan.kind() == EncodingChoice::kMaskedLists || plan.kind() == EncodingChoice::kClusteredLists;
  return (is_packed ? cost::kShareOfPackedRows : 1) * sum / static_cast<double>(samples_.size());
}

double WaitingStates::cost_in(const PreparedGraph& prepared) {
  if (words_.empty()) find_words();
  const Graph& graph = prepared.graph();
  Closure closure(graph);
  Pacer pacer;
  const double as_bits = cost::of_bit_sets(graph, words_for(prepared.entries()));
  double as_list = 0;
  for (auto word = words_.begin(); word != words_.end() && as_list < as_bits; ++word) {
    std::span<const State> subset = closure.of(graph.initial);
    for (std::size_t left = word->size(); left > 0; pacer.step(subset.size()))
      subset = closure.after(subset, (*word)[--left]);
    as_list += cost_of_list(graph, subset) / static_cast<double>(words_.size());
  }
  return std::min(as_list, as_bits);
}

// In canonical order, the first arc to a state is the one that has found it.
void WaitingStates::find_words() {
  Buffer<Edge> found_by(1);  // each state's class and source
  Pacer pacer;
  for (State state = 0; state < expanded_ && found_by.size() <= samples_.back(); ++state) {
    engine_.rows().for_each_arc(state, [&](Symbol symbol, State target) {
      if (target == found_by.size()) found_by.push_back({symbol, state});
    });
    pacer.step();
  }
  for (State state : samples_) {
    for (Buffer<Symbol>& word = words_.emplace_back(); state != 0; state = found_by[state].target)
      word.push_back(found_by[state].symbol);
  }
}

}  // namespace powerset::detail
