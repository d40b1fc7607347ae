// Runs each word through the whole NFA's matcher or through its sieve, whichever has been cheaper.
//
// The sieve is built once unknown steps have cost as much as that will. Even while it is ahead, the
// whole matcher keeps a share of the work, since it gains more from what it has seen.
#pragma once

#include "matching/sieve.hpp"
#include "system/lazy.hpp"

namespace powerset::detail {

// Any number of threads may use it.
struct MatchPlans {
  explicit MatchPlans(const Nfa& nfa) : whole(nfa), sieve([this] { return Sieve::of(whole); }) {}

  MatchPlan whole;
  Lazy<std::unique_ptr<Sieve>> sieve;
  mutable Shared<bool> is_sieve_claimed = false;  // by the one thread that builds it
};

// They are made once, and live as long as the NFA.
const MatchPlans& match_plans_of(const Nfa& nfa);

// One for each thread. Its functions are those of a Matcher.
class WordMatcher {
 public:
  // Each of its two tables may take so many bytes.
  WordMatcher(const MatchPlans& plans, std::size_t most_bytes)
      : plans_(plans), most_bytes_(most_bytes), whole_(plans.whole, most_bytes) {}

  void begin_word();
  void read(Symbol symbol);
  std::size_t read_bytes(std::string_view text, const ByteColumns& columns);
  std::optional<OutputSpan> finish();

  [[nodiscard]] const std::optional<SievedMatcher>& sieved() const { return sieved_; }

 private:
  [[nodiscard]] std::uint64_t cost_of_whole() const {
    return whole_.symbols() + whole_.cost_of_misses();
  }
  void take_up_sieve();
  [[nodiscard]] bool favours_sieve() const;
  void stop_keeping();

  const MatchPlans& plans_;
  std::size_t most_bytes_;
  Matcher whole_;
  std::optional<SievedMatcher> sieved_;
  bool keeps_word_ = false;  // for the sieve
  Buffer<Symbol> word_;      // as columns
  std::uint64_t sieved_symbols_ = 0;
  // Of the whole matcher: its totals after the last word, and sums in which older words fade.
  std::uint64_t booked_cost_ = 0;
  std::uint64_t booked_symbols_ = 0;
  double recent_cost_ = 0;
  double recent_symbols_ = 0;
};

}  // namespace powerset::detail
