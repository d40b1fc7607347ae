// Where the library's functions hand an automaton over variables to this folder. Each of these
// chooses between diagrams and minterms, and may call that function again with the minterms listed.
#pragma once

#include <optional>

#include "powerset/determinize.hpp"

namespace powerset::detail {
struct Statistics;
struct Tuning;
}  // namespace powerset::detail

namespace powerset::detail::symbolic {

// Whether its symbols are, or would be, minterms whose sets are known.
bool is_over_variables(const Nfa& nfa);

// Whether an operation on these must come here. They throw SwitchError if it is told to, and
// cannot.
bool is_involved(const Nfa& nfa, const Options& options);
bool is_involved(const Nfa& first, const Nfa& second, const Options& options);

enum class Goal : std::uint8_t { kSubsets, kMinimal, kComplement };

struct DfaRequest {
  Goal goal;
  // The same call, for an NFA that is kept by symbols.
  std::function<Dfa(const Nfa&, const Options&)> by_symbols{};
  bool needs_symbols = false;
  const Tuning* tuning = nullptr;
  Statistics* statistics = nullptr;  // it gets those of a search on diagrams
};
Dfa build_dfa(const Nfa& nfa, const Options& options, const DfaRequest& request);

enum class Connective : std::uint8_t { kBoth, kEither, kOnlyFirst };
Nfa connect(Connective connective, const Nfa& first, const Nfa& second, const Options& options);

Nfa with_variables(const Nfa& nfa, const std::vector<std::string>& names);
// `pad` is msd, lsd, none or empty.
Nfa project_variables(const Nfa& nfa, const std::vector<std::string>& variables,
                      const std::string& pad);

// What a question compares its first operand with.
enum class Against : std::uint8_t { kSecond, kSecondEitherWay, kAllWords, kNoWord };
struct Finding {
  bool has_word = false;
  std::vector<std::string> word{};
  bool accepted_by_first = false;
};
// Nothing if it has called `by_symbols` instead, with the operands listed. That returns their word,
// which this may rewrite as assignments.
std::optional<Finding> find_word(
    const Nfa& first, const Nfa& second, Against against, const Options& options,
    const std::function<std::vector<std::string>&(const Nfa&, const Nfa&, const Options&)>&
        by_symbols);

}  // namespace powerset::detail::symbolic
