// Matches a word against only those rules whose required literals it holds, one rule at a time.
//
// Where rules have gaps, the DFA of them all is so large that most steps of a text are new. Each
// rule's own DFA is small, and soon known.
#pragma once

#include "matching/literals.hpp"
#include "matching/matcher.hpp"
#include "matching/regions.hpp"

namespace powerset::detail {

// Any number of threads may use it.
class Sieve {
 public:
  // Null if the NFA does not fall into rules.
  static std::unique_ptr<Sieve> of(const MatchPlan& whole);

  Sieve(const MatchPlan& whole, const std::vector<Region>& regions);

 private:
  friend class SievedMatcher;

  struct Rule {
    std::vector<State> starts;
    std::vector<Clause> clauses{};  // the rarest first
  };

  Graph side_by_side(const Graph& whole, const std::vector<Region>& regions);
  void index_rules();

  Vector<Rule> rules_;
  MatchPlan plan_;  // of the regions, side by side
  Literals literals_;
  // By each literal of their first clauses.
  Buffer<std::uint32_t> index_begins_;
  Buffer<std::uint32_t> indexed_rules_;
  std::vector<std::uint32_t> rules_without_clauses_;
};

// One for each thread.
class SievedMatcher {
 public:
  SievedMatcher(const Sieve& sieve, std::size_t most_bytes);

  // As Matcher::finish(), for a word of columns.
  std::optional<OutputSpan> run(std::span<const Symbol> word);

  // In the units of Matcher::cost_of_misses(), and without those.
  [[nodiscard]] std::uint64_t cost_when_known() const { return cost_ + matcher_.symbols(); }
  [[nodiscard]] std::uint64_t cost_of_misses() const { return matcher_.cost_of_misses(); }
  [[nodiscard]] std::uint64_t rules_run() const { return rules_run_; }

 private:
  void list_candidates(std::span<const Symbol> word);
  bool holds(const Clause& clause);

  const Sieve& sieve_;
  Matcher matcher_;
  Buffer<Word> is_held_;  // by the word
  Buffer<Literals::Number> held_;
  Buffer<Word> is_candidate_;
  Buffer<std::uint32_t> candidates_;
  Outputs outputs_;
  std::uint64_t cost_ = 0;
  std::uint64_t rules_run_ = 0;
};

}  // namespace powerset::detail
