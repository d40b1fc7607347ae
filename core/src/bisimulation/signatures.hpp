// A state's signature is the set of (symbol, block) pairs of its edges, and whether it is final.
#pragma once

#include <xxhash.h>

#include "automata/graph.hpp"
#include "system/interner.hpp"

namespace powerset::detail {

// Numbers the groups of states that have one block and one signature. For one thread.
class SignatureGroups {
 public:
  SignatureGroups(const Graph& graph, const Buffer<State>& block_of)
      : graph_(graph), block_of_(block_of) {}

  [[nodiscard]] std::size_t size() const { return groups_.size(); }

  void clear(std::size_t most) {
    groups_.clear();
    pairs_.clear();
    numbers_.clear(most);
  }

  // A new group's number is the size before the call.
  State group_of(State state, State block) {
    const std::size_t begin = pairs_.size();
    append_signature(state);
    const Group own{begin, static_cast<std::uint32_t>(pairs_.size() - begin), block};
    const Word hash = XXH3_64bits(pairs_.data() + begin, own.size * sizeof(Edge)) + mix(block);
    const auto [number, is_new] = numbers_.number(hash, [&](State other) {
      return groups_[other].block == block &&
             std::ranges::equal(signature(groups_[other]), signature(own));
    });
    is_new ? groups_.push_back(own) : pairs_.resize(begin);
    return number;
  }

 private:
  struct Group {
    std::size_t begin;  // of the signature, in pairs_
    std::uint32_t size;
    State block;
  };

  [[nodiscard]] std::span<const Edge> signature(const Group& group) const {
    return {pairs_.data() + group.begin, group.size};
  }

  // The row is sorted by symbols already, so only the blocks of each symbol need sorting.
  void append_signature(State state) {
    const auto row = graph_.row(state);
    Edge* out = pairs_.extend(row.size() + 1);
    for (auto edge = row.begin(); edge != row.end();) {
      Edge* const first = out;
      for (const Symbol symbol = edge->symbol; edge != row.end() && edge->symbol == symbol; ++edge)
        *out++ = {symbol, block_of_[edge->target]};
      if (out - first > 1 && sort_row({first, out})) out = std::unique(first, out);
    }
    if (graph_.is_final(state)) *out++ = {kEpsilon, kNoState};
    pairs_.resize(out - pairs_.data());
  }

  const Graph& graph_;
  const Buffer<State>& block_of_;
  Buffer<Group> groups_;
  Buffer<Edge> pairs_;
  Interner numbers_;
};

}  // namespace powerset::detail
