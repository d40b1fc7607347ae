// Each row starts with all states that being final allows, and loses those whose edges it cannot
// answer. What a state can answer on a symbol is the union of its successors' rows. When a row
// changes, those of its predecessors are due again. A row waits until those of all components that
// it leads to are settled, or a chain would take as many rounds as it is long.
#include "reduce/simulation.hpp"

#include <numeric>

#include "automata/components.hpp"
#include "reduce/row_refiner.hpp"

namespace powerset::detail {
namespace {

// The states by the longest path of components that starts at theirs. Within a level, higher
// numbers come first, since most edges lead upwards.
struct Levels {
  explicit Levels(const Graph& graph) : of_state(graph.size()), order(graph.size()) {
    const Components components(graph, Components::kOfAllEdges);
    for (std::size_t index = 0; index < components.size(); ++index) {
      State highest = 0;  // its own states are still at 0
      for (const State state : components[index]) {
        for (const Edge edge : graph.row(state)) highest = std::max(highest, of_state[edge.target]);
      }
      for (const State state : components[index]) of_state[state] = highest + 1;
    }
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](State state) { return std::pair(of_state[state], ~state); });
  }

  [[nodiscard]] std::span<const State> after(std::span<const State> level) const {
    const State* begin = level.empty() ? order.begin() : level.data() + level.size();
    return {begin, std::find_if(begin, order.end(),
                                [&](State state) { return of_state[state] != of_state[*begin]; })};
  }

  Buffer<State> of_state;
  Buffer<State> order;
};

class SimulationSearch {
 public:
  SimulationSearch(const Graph& graph, Team& team, Governor& governor)
      : graph_(graph),
        backward_(reversed(graph)),
        team_(team),
        governor_(governor),
        below_(graph.size()),
        sliced_(graph, below_.words()),
        levels_(graph),
        is_due_(graph.size(), 1),
        has_changed_(kGroupsAtOnce * kGroupRows) {
    std::vector<Word> all(below_.words());
    std::vector<Word> not_final(below_.words());
    for (State state = 0; state < graph.size(); ++state) {
      set_bit(all.data(), state);
      if (!graph.is_final(state)) set_bit(not_final.data(), state);
    }
    for (State state = 0; state < graph.size(); ++state)
      std::ranges::copy(graph.is_final(state) ? all : not_final, below_.row(state));
    refiners_.resize(kGroupsAtOnce);
  }

  Simulation run(std::uint64_t& budget) && {
    while (budget != 0 && take_due_states()) {
      budget -= std::min(budget, refine_taken());
      governor_.poll();
      governor_.offer_turn();
    }
    const bool is_complete = std::ranges::count(is_due_, 1) == 0;
    forget_unsettled_rows();
    return {std::move(below_), is_complete};
  }

 private:
  // The rows of so many groups are computed before any is stored, whatever the number of threads.
  static constexpr std::size_t kGroupsAtOnce = 16;

  // It goes round a level until none of its states is due.
  bool take_due_states() {
    for (taken_.clear();; cursor_ = 0) {
      for (State step = 0; step < level_.size() && taken_.size() < kGroupsAtOnce * kGroupRows;
           ++step, cursor_ = (cursor_ + 1) % level_.size()) {
        if (std::exchange(is_due_[level_[cursor_]], 0) != 0) taken_.push_back(level_[cursor_]);
      }
      if (!taken_.empty()) return true;
      level_ = levels_.after(level_);
      if (level_.empty()) return false;
    }
  }

  std::uint64_t refine_taken() {
    const std::size_t groups = (taken_.size() + kGroupRows - 1) / kGroupRows;
    const auto for_each_group = [&](auto work) {
      const auto task = [&](std::size_t group) {
        work(group,
             std::span(taken_).subspan(group * kGroupRows,
                                       std::min(kGroupRows, taken_.size() - group * kGroupRows)));
      };
      if (groups == 1) return task(0);
      team_.run_each(groups, task);
    };
    std::atomic<std::uint64_t> steps = level_.size();
    for_each_group([&](std::size_t group, std::span<const State> states) {
      if (!refiners_[group])
        refiners_[group] = std::make_unique<GroupRefiner>(graph_, backward_, sliced_, below_);
      steps += refiners_[group]->refine(states);
    });
    for_each_group([&](std::size_t group, std::span<const State> states) {
      for (std::size_t index = 0; index < states.size(); ++index) {
        const Word* row = refiners_[group]->row(index);
        const bool is_same = std::equal(row, row + below_.words(), below_.row(states[index]));
        has_changed_[group * kGroupRows + index] = is_same ? 0 : 1;
        if (!is_same) std::copy_n(row, below_.words(), below_.row(states[index]));
      }
    });
    for (std::size_t index = 0; index < taken_.size(); ++index) {
      if (has_changed_[index] == 0) continue;
      for (const Edge edge : backward_.row(taken_[index])) is_due_[edge.target] = 1;
    }
    return steps;
  }

  // A row is settled if no due state can be reached from it.
  void forget_unsettled_rows() {
    std::vector<State> pending;
    for (State state = 0; state < graph_.size(); ++state) {
      if (is_due_[state] != 0) pending.push_back(state);
    }
    while (!pending.empty()) {
      const State state = pending.back();
      pending.pop_back();
      std::fill_n(below_.row(state), below_.words(), 0);
      set_bit(below_.row(state), state);
      for (const Edge edge : backward_.row(state)) {
        if (std::exchange(is_due_[edge.target], 1) == 0) pending.push_back(edge.target);
      }
    }
  }

  const Graph& graph_;
  Graph backward_;
  Team& team_;
  Governor& governor_;
  BitMatrix below_;
  SlicedGraph sliced_;
  Levels levels_;
  std::vector<std::uint8_t> is_due_;
  std::span<const State> level_;
  std::size_t cursor_ = 0;  // in the level
  std::vector<State> taken_;
  std::vector<std::uint8_t> has_changed_;  // of those
  std::vector<std::unique_ptr<GroupRefiner>> refiners_;
};

}  // namespace

std::optional<Simulation> find_simulation(const Graph& graph, std::uint64_t& budget, Team& team,
                                          Governor& governor) {
  const std::uint64_t bytes = BitMatrix::bytes_for(graph.size());
  // Every row is read and written at least once.
  if (bytes > governor.max_memory_bytes() / 4 || bytes > budget) return std::nullopt;
  governor.require(bytes);
  SimulationSearch search(graph, team, governor);
  if (graph.size() <= kGroupRows) return std::move(search).run(budget);
  std::optional<Simulation> result;
  team.with_threads([&] { result = std::move(search).run(budget); });
  return result;
}

}  // namespace powerset::detail
