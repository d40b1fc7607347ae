// Runs many words through one NFA. It remembers the steps out of large subsets, so the thousands of
// chains at a dictionary's start are walked once and not for every word. Not thread-safe.
#pragma once

#include <map>
#include <vector>

#include "automata/closure.hpp"

namespace powerset::detail {

class Matcher {
 public:
  explicit Matcher(const Graph& graph) : graph_(graph), closure_(graph) {
    remember(closure_.of(graph.initial));
  }

  bool accepts(std::span<const Symbol> word) {
    if (std::ranges::any_of(word, [&](Symbol symbol) { return symbol >= graph_.symbols; }))
      return false;
    begin_word();
    for (const Symbol symbol : word) read(symbol);
    return is_accepting();
  }

  // The same, one symbol at a time.
  void begin_word() { go_to(0); }
  void read(Symbol symbol) {
    if (known_ != kUnknown && current_.size() >= kLargeSubset) {
      if (const auto step = steps_.find({known_, symbol}); step != steps_.end())
        return go_to(step->second);
      if (may_remember()) {
        const std::size_t next = remember(closure_.after(current_, symbol));
        steps_.emplace(std::pair(known_, symbol), next);
        return go_to(next);
      }
    }
    known_ = kUnknown;
    current_ = closure_.after(current_, symbol);
    pacer_.step(1 + current_.size());
  }
  [[nodiscard]] bool is_accepting() const { return any_final(graph_, current_); }

 private:
  static constexpr std::size_t kLargeSubset = 256;
  static constexpr std::size_t kMostRemembered = 1 << 24;
  static constexpr std::size_t kUnknown = SIZE_MAX;

  void go_to(std::size_t known) {
    known_ = known;
    current_ = subsets_[known];
    pacer_.step();
  }

  // It only saves time, so it leaves most of the memory alone.
  bool may_remember() {
    Governor* governor = Governor::current();
    is_full_ = is_full_ || remembered_ > kMostRemembered ||
               (governor != nullptr && governor->is_short_of(8 * sizeof(State) * remembered_));
    return !is_full_;
  }

  std::size_t remember(std::span<const State> subset) {
    remembered_ += kLargeSubset / 8 + subset.size();
    subsets_.emplace_back(subset.begin(), subset.end());
    pacer_.step(subset.size());
    return subsets_.size() - 1;
  }

  const Graph& graph_;
  Closure closure_;
  std::vector<Vector<State>> subsets_;
  std::map<std::pair<std::size_t, Symbol>, std::size_t> steps_;
  std::size_t remembered_ = 0;
  bool is_full_ = false;
  std::span<const State> current_;
  std::size_t known_ = 0;  // its place among the subsets
  Pacer pacer_;
};

}  // namespace powerset::detail
