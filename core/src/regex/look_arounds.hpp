// The look-arounds of a pattern at some place in a word, each as a state of its minimal DFA.
//
// The DFA of a plain look-ahead starts where that stands. One that looks behind has one more
// symbol, a marker. It *follows* the word from its start, and reads the marker where it stands.
// From there on, either kind is *under way*: it must accept the rest of the word.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "automata/graph.hpp"

namespace powerset::detail {

class LookArounds {
 public:
  // A set of runs is known by a number, and the empty set by 0.
  using Set = std::uint32_t;
  using Dfas = std::vector<const Graph*>;

  explicit LookArounds(Symbol symbols) : marker_(symbols) {}

  [[nodiscard]] bool looks_behind(const Graph& dfa) const { return dfa.symbols > marker_; }

  Set at_their_starts(const Dfas& dfas) {
    Runs runs;
    for (const Graph* dfa : dfas) runs.emplace_back(dfa, 0);
    return number(std::move(runs));
  }

  Set only_those_of(Set following, const Dfas& dfas) {
    if (following == 0) return 0;
    Runs runs;
    for (const Graph* dfa : dfas) {
      if (const auto state = state_in(following, *dfa)) runs.emplace_back(dfa, *state);
    }
    return number(std::move(runs));
  }

  // One that has no edge can never hold again, and is dropped.
  Set following_after(Set following, Symbol symbol) {
    if (following == 0) return 0;
    Runs runs;
    for (const auto& [dfa, state] : sets_[following]) {
      if (const auto next = step(*dfa, state, symbol)) runs.emplace_back(dfa, *next);
    }
    return number(std::move(runs));
  }

  // Nothing if it cannot hold here.
  std::optional<Set> under_way_with(Set under_way, const Graph& dfa, Set following) {
    std::optional<State> start = 0;
    if (looks_behind(dfa)) start = state_in(following, dfa);
    if (looks_behind(dfa) && start) start = step(dfa, *start, marker_);
    if (!start) return std::nullopt;
    Runs runs = sets_[under_way];
    runs.emplace_back(&dfa, *start);
    return number_of_open(std::move(runs));
  }

  // Nothing if one of them fails on the symbol.
  std::optional<Set> under_way_after(Set under_way, Symbol symbol) {
    if (under_way == 0) return 0;
    Runs runs = sets_[under_way];
    for (auto& [dfa, state] : runs) {
      const auto next = step(*dfa, state, symbol);
      if (!next) return std::nullopt;
      state = *next;
    }
    return number_of_open(std::move(runs));
  }

  [[nodiscard]] bool allow_the_end(Set under_way) const {
    return std::ranges::all_of(sets_[under_way],
                               [](const Run& run) { return run.first->is_final(run.second); });
  }

 private:
  using Run = std::pair<const Graph*, State>;
  using Runs = std::vector<Run>;

  static std::optional<State> step(const Graph& dfa, State state, Symbol symbol) {
    const auto row = dfa.row_on(state, symbol);
    return row.empty() ? std::nullopt : std::optional(row.front().target);
  }

  [[nodiscard]] std::optional<State> state_in(Set set, const Graph& dfa) const {
    const auto run = std::ranges::lower_bound(sets_[set], &dfa, {}, &Run::first);
    return run != sets_[set].end() && run->first == &dfa ? std::optional(run->second)
                                                         : std::nullopt;
  }

  // Without those that accept whatever follows.
  Set number_of_open(Runs runs) {
    std::erase_if(runs, [&](const Run& run) {
      return run.first->is_final(run.second) &&
             std::ranges::count(run.first->row(run.second), run.second, &Edge::target) == marker_;
    });
    return number(std::move(runs));
  }

  Set number(Runs runs) {
    sort_unique(runs);
    const auto [place, is_new] = numbers_.try_emplace(runs, sets_.size());
    if (is_new) sets_.push_back(std::move(runs));
    return place->second;
  }

  Symbol marker_;
  Vector<Runs> sets_{1};
  std::map<Runs, Set> numbers_{{Runs(), 0}};
};

}  // namespace powerset::detail
