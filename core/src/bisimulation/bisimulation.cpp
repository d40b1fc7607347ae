// Blocks are split by their states' signatures: the (symbol, block) pairs of their edges.
//
// A round looks only at the states with a successor that has just changed its block. The largest
// part of a block keeps the block's number, so a state changes its block at most log n times.
//
// The states that no cycle leads to stay out of the rounds, since no other depends on them. They
// are signed once at the end, each after its successors.
#include "bisimulation/bisimulation.hpp"

#include <xxhash.h>

#include "automata/components.hpp"
#include "system/governed.hpp"
#include "system/interner.hpp"

namespace powerset::detail {
namespace {

class BisimulationRefiner {
 public:
  BisimulationRefiner(const Graph& graph, const Graph& backward, Governor& governor)
      : graph_(graph),
        backward_(backward),
        pacer_(governor),
        postponed_(states_before_cycles(graph)),
        block_of_(graph.size()),
        position_(postponed_.size() == graph.size() ? 0 : graph.size()),
        is_due_(words_for(graph.size())) {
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
      sign_due_states();
      for (const State block : touched_) split(block);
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
    std::size_t begin;  // of the signature, in pairs_
    std::uint32_t size;
    State block;
    State next_in_block;
    State first_due;  // a place in signed_
  };

  [[nodiscard]] std::span<const Edge> signature(const Group& group) const {
    return {pairs_.data() + group.begin, group.size};
  }

  void sign_due_states() {
    signed_.clear();
    std::swap(signed_, due_);
    next_in_group_.resize(signed_.size());
    // Where many are due, reading them in order saves more than finding that order costs.
    if (signed_.size() > is_due_.size()) {
      signed_.clear();
      for_each_bit(is_due_.data(), is_due_.size(), [&](State state) { signed_.push_back(state); });
    }
    touched_.clear();
    clear_groups(signed_.size());
    for (State place = 0; place < signed_.size(); ++place) {
      const State state = signed_[place];
      is_due_[state / 64] = 0;
      if (block_of_[state] == kNoState) continue;
      Block& block = blocks_[block_of_[state]];
      if (block.end - block.begin == 1) continue;
      const State number = group_of(state, block_of_[state]);
      Group& group = groups_[number];
      if (group.first_due == kNoState) {
        if (block.first_group == kNoState) touched_.push_back(group.block);
        group.next_in_block = std::exchange(block.first_group, number);
      }
      next_in_group_[place] = std::exchange(group.first_due, place);
    }
  }

  // No two blocks have one signature any longer, so each becomes the group of its own number.
  // Returns the number of all blocks.
  std::size_t sign_postponed_states() {
    clear_groups(blocks_.size() + postponed_.size());
    for (const Block block : blocks_) group_of(elements_[block.begin], 0);
    while (!postponed_.empty()) {
      const State state = postponed_.pop_back();
      block_of_[state] = group_of(state, 0);
    }
    return groups_.size();
  }

  void clear_groups(std::size_t most) {
    groups_.clear();
    pairs_.clear();
    group_numbers_.clear(most);
  }

  State group_of(State state, State block) {
    pacer_.step(1 + graph_.row(state).size());
    const std::size_t begin = pairs_.size();
    for (const Edge edge : graph_.row(state))
      pairs_.push_back({edge.symbol, block_of_[edge.target]});
    if (graph_.is_final(state)) pairs_.push_back({kEpsilon, kNoState});
    if (sort_row({pairs_.begin() + begin, pairs_.end()}))
      pairs_.resize(std::unique(pairs_.begin() + begin, pairs_.end()) - pairs_.begin());
    const auto size = static_cast<std::uint32_t>(pairs_.size() - begin);
    const Word hash = XXH3_64bits(pairs_.data() + begin, size * sizeof(Edge)) + mix(block);
    const Group own{begin, size, block, kNoState, kNoState};
    const auto [number, is_new] = group_numbers_.number(hash, [&](State other) {
      return groups_[other].block == block &&
             std::ranges::equal(signature(groups_[other]), signature(own));
    });
    is_new ? groups_.push_back(own) : pairs_.resize(begin);
    return number;
  }

  // The block's other states still share the signature that none of its groups has any longer.
  void split(State old) {
    State next = blocks_[old].begin;
    parts_.clear();
    for (State group = blocks_[old].first_group; group != kNoState;
         group = groups_[group].next_in_block) {
      const State begin = next;
      for (State due = groups_[group].first_due; due != kNoState; due = next_in_group_[due]) {
        const State state = signed_[due];
        const State displaced = elements_[next];
        elements_[position_[displaced] = position_[state]] = displaced;
        elements_[position_[state] = next++] = state;
        pacer_.step();
      }
      parts_.push_back({begin, next, kNoState});
    }
    if (next != blocks_[old].end) parts_.push_back({next, blocks_[old].end, kNoState});
    blocks_[old] = std::ranges::max(parts_, {}, [](Block part) { return part.end - part.begin; });
    for (const Block part : parts_) {
      if (part.begin != blocks_[old].begin) add_block(part);
    }
  }

  void add_block(Block block) {
    for (State position = block.begin; position < block.end; ++position) {
      block_of_[elements_[position]] = static_cast<State>(blocks_.size());
      for (const Edge edge : backward_.row(elements_[position])) {
        if (claim_bit(is_due_.data(), edge.target)) due_.push_back(edge.target);
      }
      pacer_.step();
    }
    blocks_.push_back(block);
  }

  const Graph& graph_;
  const Graph& backward_;
  Pacer pacer_;
  Buffer<State> postponed_;
  Buffer<State> block_of_;  // kNoState for those, until the end
  Buffer<State> position_;
  Buffer<State> elements_;
  Buffer<Block> blocks_;
  Buffer<State> due_;
  Buffer<Word> is_due_;
  Buffer<State> signed_;  // the states that were due for this round
  Buffer<State> next_in_group_;
  Buffer<Group> groups_;
  Interner group_numbers_;
  Buffer<State> touched_;  // the blocks that have groups
  Buffer<Edge> pairs_;
  Vector<Block> parts_;
};

}  // namespace

StateMap bisimilar_states(const Graph& graph, Governor& governor) {
  return BisimulationRefiner(graph, reversed(graph), governor).run();
}

StateMap backward_bisimilar_states(const Graph& graph, Governor& governor) {
  return BisimulationRefiner(reversed(graph), graph, governor).run();
}

}  // namespace powerset::detail
