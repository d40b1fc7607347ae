// Blocks are split by their states' signatures: the (symbol, block) pairs of their edges.
//
// A round looks only at the states with a successor that has just changed its block. The largest
// part of a block keeps the block's number, so a state changes its block at most log n times.
#include "reduce/bisimulation.hpp"

#include <xxhash.h>

#include <numeric>

#include "system/governed.hpp"

namespace powerset::detail {
namespace {

class BisimulationRefiner {
 public:
  BisimulationRefiner(const Graph& graph, Governor& governor)
      : graph_(graph),
        backward_(reversed(graph)),
        pacer_(governor),
        block_of_(graph.size()),
        position_(graph.size()),
        elements_(graph.size()),
        is_due_(words_for(graph.size())) {
    std::iota(elements_.begin(), elements_.end(), 0);
    std::iota(position_.begin(), position_.end(), 0);
    blocks_.push_back({0, graph.size()});
    due_.append(elements_);
  }

  StateMap run() && {
    while (!due_.empty()) {
      sign_due_states();
      for (std::size_t begin = 0, end = 0; begin < signed_.size(); begin = end) {
        while (end < signed_.size() && signed_[end].block == signed_[begin].block) ++end;
        split({signed_.data() + begin, signed_.data() + end});
      }
    }
    StateMap map{Buffer<State>(graph_.size())};
    Vector<State> number(blocks_.size(), kNoState);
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
  };
  struct Signed {
    State block;
    State state;
    Word hash;
    std::size_t begin;  // in pairs_
    std::size_t size;
  };

  [[nodiscard]] std::span<const Edge> signature(const Signed& entry) const {
    return {pairs_.data() + entry.begin, entry.size};
  }

  // Leaves the entries in the order of their blocks, with equal signatures side by side.
  void sign_due_states() {
    signed_.clear();
    pairs_.clear();
    for (const State state : due_) {
      is_due_[state / 64] = 0;
      const Block block = blocks_[block_of_[state]];
      if (block.end - block.begin == 1) continue;
      const std::size_t begin = pairs_.size();
      for (const Edge edge : graph_.row(state))
        pairs_.push_back({edge.symbol, block_of_[edge.target]});
      if (graph_.is_final(state)) pairs_.push_back({kEpsilon, kNoState});
      std::sort(pairs_.begin() + begin, pairs_.end());
      pairs_.resize(std::unique(pairs_.begin() + begin, pairs_.end()) - pairs_.begin());
      const std::size_t size = pairs_.size() - begin;
      signed_.push_back({block_of_[state], state,
                         XXH3_64bits(pairs_.data() + begin, size * sizeof(Edge)), begin, size});
      pacer_.step(1 + graph_.row(state).size());
    }
    due_.clear();
    governed_sort(signed_.begin(), signed_.end(), [&](const Signed& left, const Signed& right) {
      if (left.block != right.block) return left.block < right.block;
      if (left.hash != right.hash) return left.hash < right.hash;
      return std::ranges::lexicographical_compare(signature(left), signature(right));
    });
  }

  // The block's other states still share the signature that none of these has any longer.
  void split(std::span<const Signed> entries) {
    const State old = entries.front().block;
    State next = blocks_[old].begin;
    parts_.clear();
    for (const Signed& entry : entries) {
      if (&entry == entries.data() ||
          !std::ranges::equal(signature(entry), signature(*(&entry - 1))))
        parts_.push_back({next, next});
      const State displaced = elements_[next];
      elements_[position_[displaced] = position_[entry.state]] = displaced;
      elements_[position_[entry.state] = next] = entry.state;
      parts_.back().end = ++next;
      pacer_.step();
    }
    if (next != blocks_[old].end) parts_.push_back({next, blocks_[old].end});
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
  Graph backward_;
  Pacer pacer_;
  Buffer<State> block_of_;
  Buffer<State> position_;
  Buffer<State> elements_;
  Buffer<Block> blocks_;
  Buffer<State> due_;
  Buffer<Word> is_due_;
  Buffer<Signed> signed_;
  Buffer<Edge> pairs_;
  Vector<Block> parts_;
};

}  // namespace

StateMap bisimilar_states(const Graph& graph, Governor& governor) {
  return BisimulationRefiner(graph, governor).run();
}

}  // namespace powerset::detail
