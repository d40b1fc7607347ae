// Numbers the sets of outputs that subsets of a graph have. One for each thread.
#pragma once

#include "automata/closure.hpp"

namespace powerset::detail {

class SubsetOutputs {
 public:
  explicit SubsetOutputs(const Graph& graph)
      : graph_(graph), closure_(graph), sets_(graph.reporting) {
    set_plus_one_.resize_unasked(graph.size());
  }

  // Of the members and their ε-closures.
  std::uint32_t number(std::span<const State> members) {
    parts_.clear();
    for (const State member : members) {
      if (const std::uint32_t set = set_of(member); set != 0) parts_.push_back(set);
    }
    if (parts_.size() <= 1) return parts_.empty() ? 0 : parts_[0];
    values_.clear();
    for (const std::uint32_t part : parts_) values_.append(sets_[part]);
    return sets_.number(values_);
  }

  [[nodiscard]] const OutputSets& sets() const { return sets_; }
  OutputSets take_sets() && { return std::move(sets_); }

 private:
  std::uint32_t set_of(State member) {
    if (set_plus_one_[member] == 0) [[unlikely]] {
      values_.clear();
      for (const State state : closure_.of({&member, 1})) values_.append(graph_.outputs(state));
      set_plus_one_[member] = sets_.number(values_) + 1;
    }
    return set_plus_one_[member] - 1;
  }

  const Graph& graph_;
  Closure closure_;
  OutputSets sets_;
  Buffer<std::uint32_t> set_plus_one_;
  Buffer<std::uint32_t> parts_;
  Buffer<OutputValue> values_;
};

}  // namespace powerset::detail
