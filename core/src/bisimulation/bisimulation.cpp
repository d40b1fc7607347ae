// Blocks are split by their states' signatures.
//
// A round looks only at the states with a successor that has just changed its block. The largest
// part of a block keeps the block's number, so a state changes its block at most log n times.
// Where many states are due, the blocks are dealt out to lanes, and each thread splits its own.
//
// The states that no cycle leads to stay out of the rounds, since no other depends on them. They
// are signed once at the end, each after its successors.
#include "bisimulation/bisimulation.hpp"

#include "automata/components.hpp"
#include "bisimulation/signatures.hpp"
#include "system/governed.hpp"

namespace powerset::detail {
namespace {

class BisimulationRefiner {
 public:
  BisimulationRefiner(const Graph& graph, const Graph& backward, Team& team, Governor& governor)
      : graph_(graph),
        backward_(backward),
        team_(team),
        pacer_(governor),
        postponed_(states_before_cycles(graph)),
        block_of_(graph.size()),
        position_(postponed_.size() == graph.size() ? 0 : graph.size()),
        is_due_(words_for(graph.size())) {
    lanes_.emplace_back(graph, block_of_);
    for (const State state : postponed_) block_of_[state] = kNoState;
    for (State state = 0; state < graph.size(); ++state) {
      if (block_of_[state] == kNoState) continue;
      position_[state] = static_cast<State>(elements_.size());
      elements_.push_back(state);
      set_bit(is_due_.data(), state);
    }
    if (!elements_.empty()) blocks_.push_back({0, static_cast<State>(elements_.size()), kNoState});
    due_.append(elements_);
  }

  StateMap run() && {
    while (!due_.empty()) {
      const std::size_t lanes = lanes_for_round();
      lanes == 1 ? round_alone() : shared_round(lanes);
    }
    const std::size_t blocks = postponed_.empty() ? blocks_.size() : sign_postponed_states();
    StateMap map{Buffer<State>(graph_.size())};
    Vector<State> number(blocks, kNoState);
    for (State state = 0; state < graph_.size(); ++state) {
      if (number[block_of_[state]] == kNoState) number[block_of_[state]] = map.size++;
      map.image[state] = number[block_of_[state]];
    }
    return map;
  }

 private:
  // Its states are elements_[begin, end).
  struct Block {
    State begin;
    State end;
    State first_group;  // of this round
  };
  // The due states of one block that have one signature.
  struct Group {
    State next_in_block;
    State first_due;  // a place in the lane's `due`
  };
  struct alignas(64) Lane {
    Lane(const Graph& graph, const Buffer<State>& block_of) : signatures(graph, block_of) {}

    SignatureGroups signatures;
    Buffer<State> due;
    Buffer<State> next_in_group;
    Buffer<Group> groups;
    Buffer<State> touched;  // the blocks that have groups
    Buffer<Block> new_blocks;
    Buffer<Word> is_due;  // in the next round
  };

  [[nodiscard]] bool are_many_due() const { return due_.size() > is_due_.size(); }

  // A power of two.
  [[nodiscard]] std::size_t lanes_for_round() const {
    constexpr double kEdgesInLane = 1024;
    if (team_.size() == 1 || !are_many_due()) return 1;
    const double degree = 1 + static_cast<double>(graph_.edges.size()) / graph_.size();
    const auto most =
        static_cast<std::size_t>(static_cast<double>(due_.size()) * degree / kEdgesInLane);
    if (!team_.would_share(most / 2)) return 1;
    return std::bit_floor(
        std::min<std::size_t>({most, blocks_.size(), static_cast<unsigned>(team_.cores())}));
  }

  void list_due_in_order() {
    due_.clear();
    for_each_bit(is_due_.data(), is_due_.size(), [&](State state) { due_.push_back(state); });
  }

  void round_alone() {
    Lane& lane = lanes_.front();
    // Reading many states in order saves more than finding that order costs.
    if (are_many_due()) list_due_in_order();
    lane.due.clear();
    std::swap(lane.due, due_);
    for (const State state : lane.due) is_due_[state / 64] = 0;
    split_blocks(lane, pacer_);
    const std::size_t first = blocks_.size();
    blocks_.append(lane.new_blocks);
    enter_blocks(lane, first, pacer_, [&](State state) {
      if (claim_bit(is_due_.data(), state)) due_.push_back(state);
    });
  }

  void shared_round(std::size_t lanes) {
    while (lanes_.size() < lanes) lanes_.emplace_back(graph_, block_of_);
    team_.run_each(lanes, [&](std::size_t index) {
      Lane& lane = lanes_[index];
      // Whose a state is, is a coin toss, so the lane's own are picked out without a branch.
      constexpr std::size_t kAtOnce = 1024;
      std::size_t count = 0;
      for (std::size_t begin = 0; begin < due_.size(); begin += kAtOnce) {
        const auto part = std::span<const State>(due_).subspan(begin);
        lane.due.resize(count + kAtOnce);
        State* own = lane.due.data();
        for (const State state : part.first(std::min(kAtOnce, part.size()))) {
          own[count] = state;
          count += (block_of_[state] & (lanes - 1)) == index ? 1 : 0;
        }
      }
      lane.due.resize(count);
      Pacer pacer;
      split_blocks(lane, pacer);
    });
    std::vector<std::size_t> firsts{blocks_.size()};
    for (std::size_t index = 0; index < lanes; ++index)
      firsts.push_back(firsts.back() + lanes_[index].new_blocks.size());
    blocks_.resize(firsts.back());
    team_.run_each(lanes, [&](std::size_t index) {
      Lane& lane = lanes_[index];
      std::ranges::copy(lane.new_blocks, blocks_.data() + firsts[index]);
      lane.is_due.resize(is_due_.size());
      std::ranges::fill(lane.is_due, 0);
      Pacer pacer;
      enter_blocks(lane, firsts[index], pacer,
                   [marks = lane.is_due.data()](State state) { set_bit(marks, state); });
    });
    std::ranges::fill(is_due_, 0);
    for (std::size_t index = 0; index < lanes; ++index)
      unite_into(is_due_.data(), lanes_[index].is_due.data(), is_due_.size());
    list_due_in_order();
    pacer_.step(graph_.size());
  }

  // It writes only what belongs to the blocks of the lane's due states.
  void split_blocks(Lane& lane, Pacer& pacer) {
    lane.signatures.clear(lane.due.size());
    lane.next_in_group.resize(lane.due.size());
    lane.groups.clear();
    lane.touched.clear();
    lane.new_blocks.clear();
    for (State place = 0; place < lane.due.size(); ++place) {
      const State state = lane.due[place];
      if (block_of_[state] == kNoState) continue;
      Block& block = blocks_[block_of_[state]];
      if (block.end - block.begin == 1) continue;
      pacer.step(1 + graph_.row(state).size());
      const State group = lane.signatures.group_of(state, block_of_[state]);
      if (group == lane.groups.size()) {
        if (block.first_group == kNoState) lane.touched.push_back(block_of_[state]);
        lane.groups.push_back({std::exchange(block.first_group, group), kNoState});
      }
      lane.next_in_group[place] = std::exchange(lane.groups[group].first_due, place);
    }
    for (const State block : lane.touched) split(lane, blocks_[block], pacer);
  }

  // The block's other states still share the signature that none of its groups has any longer.
  void split(Lane& lane, Block& block, Pacer& pacer) {
    Block largest{block.begin, block.begin, kNoState};
    const auto add_part = [&](Block part) {
      if (part.end - part.begin > largest.end - largest.begin) std::swap(part, largest);
      if (part.begin != part.end) lane.new_blocks.push_back(part);
    };
    State next = block.begin;
    for (State group = block.first_group; group != kNoState;
         group = lane.groups[group].next_in_block) {
      const State begin = next;
      for (State due = lane.groups[group].first_due; due != kNoState;
           due = lane.next_in_group[due]) {
        const State state = lane.due[due];
        const State displaced = elements_[next];
        elements_[position_[displaced] = position_[state]] = displaced;
        elements_[position_[state] = next++] = state;
        pacer.step();
      }
      add_part({begin, next, kNoState});
    }
    add_part({next, block.end, kNoState});
    block = largest;
  }

  // Gives the states of the lane's new blocks their numbers, and marks their predecessors.
  template <class Mark>
  void enter_blocks(const Lane& lane, std::size_t number, Pacer& pacer, Mark mark) {
    for (const Block block : lane.new_blocks) {
      for (State position = block.begin; position < block.end; ++position) {
        block_of_[elements_[position]] = static_cast<State>(number);
        for (const Edge edge : backward_.row(elements_[position])) mark(edge.target);
        pacer.step();
      }
      ++number;
    }
  }

  // No two blocks have one signature any longer, so each becomes the group of its own number.
  // Returns the number of all blocks.
  std::size_t sign_postponed_states() {
    SignatureGroups& signatures = lanes_.front().signatures;
    const auto group_of = [&](State state) {
      pacer_.step(1 + graph_.row(state).size());
      return signatures.group_of(state, 0);
    };
    signatures.clear(blocks_.size() + postponed_.size());
    for (const Block block : blocks_) group_of(elements_[block.begin]);
    while (!postponed_.empty()) {
      const State state = postponed_.pop_back();
      block_of_[state] = group_of(state);
    }
    return signatures.size();
  }

  const Graph& graph_;
  const Graph& backward_;
  Team& team_;
  Pacer pacer_;
  Buffer<State> postponed_;
  Buffer<State> block_of_;  // kNoState for those, until the end
  Buffer<State> position_;
  Buffer<State> elements_;
  Buffer<Block> blocks_;
  Buffer<State> due_;
  Buffer<Word> is_due_;
  std::vector<Lane> lanes_;
};

StateMap groups_along(const Graph& graph, bool is_forward, Team& team, Governor& governor) {
  constexpr std::size_t kEdgesInPiece = 4096;
  StateMap map;
  team.with_threads_for(graph.edges.size() / kEdgesInPiece, [&] {
    const Graph backward = reversed(graph, team);
    map = BisimulationRefiner(is_forward ? graph : backward, is_forward ? backward : graph, team,
                              governor)
              .run();
  });
  return map;
}

}  // namespace

StateMap bisimilar_states(const Graph& graph, Team& team, Governor& governor) {
  return groups_along(graph, true, team, governor);
}

StateMap backward_bisimilar_states(const Graph& graph, Team& team, Governor& governor) {
  return groups_along(graph, false, team, governor);
}

}  // namespace powerset::detail
