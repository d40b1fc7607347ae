// What a word must hold if a rule is to match it.
#pragma once

#include "matching/match_plan.hpp"
#include "system/interner.hpp"

namespace powerset::detail {

// Numbers short sequences of columns by their hashes. Two that share a number only let more pass.
class Literals {
 public:
  using Number = std::uint32_t;
  static constexpr std::size_t kShortest = 3;
  static constexpr std::size_t kLongest = 5;

  static Word extended(Word hash, Symbol column) {
    return (hash + column + 1) * 0x9e3779b97f4a7c15;
  }

  // Its prefixes from the shortest on must get numbers too.
  Number number(Word hash) { return numbers_.number(hash >> 32, is_it).first; }
  [[nodiscard]] Number size() const { return numbers_.size(); }

  template <class Visit>
  void for_each_in(std::span<const Symbol> word, Visit visit) const {
    for (; word.size() >= kShortest; word = word.subspan(1)) {
      Word hash = extended(extended(0, word[0]), word[1]);
      for (std::size_t last = kShortest - 1; last < std::min(kLongest, word.size()); ++last) {
        hash = extended(hash, word[last]);
        const auto found = numbers_.find(hash >> 32, is_it);
        if (!found) break;
        visit(*found);
      }
    }
  }

 private:
  static constexpr auto is_it = [](Number /*number*/) { return true; };

  Interner numbers_;
};

// The word must hold one of them.
using Clause = Vector<Literals::Number>;

// For one thread.
class ClauseFinder {
 public:
  // The plan's graph has no ε-edges.
  ClauseFinder(const MatchPlan& plan, Literals& literals);

  // They hold for each word that leads from one of these states to a final one.
  std::vector<Clause> from(std::span<const State> starts);

 private:
  // The first symbols of some paths.
  struct Prefix {
    Word hash = 0;
    std::size_t length = 0;
    std::size_t spellings = 1;  // of the same states
  };

  bool cross_next_literals(std::vector<State>& states, Clause& clause);
  bool spell(Prefix prefix, Move move, std::size_t columns, Clause* clause);
  bool spell_on(Prefix prefix, State state, Clause* clause);
  [[nodiscard]] bool comes_back(State state, int symbols) const;

  const MatchPlan& plan_;
  Literals& literals_;
  Buffer<std::uint32_t> visits_;  // each state's latest search
  std::uint32_t searches_ = 0;
  std::size_t budget_ = 0;  // for the literals of one move
  Pacer pacer_;
};

}  // namespace powerset::detail
