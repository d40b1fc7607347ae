// The library's questions about languages, with what the commands, the harness and the tests add.
#pragma once

#include "inclusion/methods.hpp"

namespace powerset::detail {

enum class Question : std::uint8_t { kIncluded, kEquivalent, kUniversal, kEmpty };

struct Answer {
  Verdict verdict;
  bool accepted_by_first = false;
  std::optional<std::int32_t> output{};  // if that side only gives the word one more output
};

// The last two questions look at `first` alone.
Answer ask(Question question, const Nfa& first, const Nfa& second, Witness witness,
           const InclusionEffort& effort);

}  // namespace powerset::detail
