// Runs a word of assignments, such as a1&!a2, through an automaton over variables.
#pragma once

#include <unordered_map>

#include "automata/outputs.hpp"
#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

class Walk {
 public:
  explicit Walk(const Nfa& nfa);

  void begin_word();
  // False, and the word is then rejected, unless the text gives a value to each variable that
  // matters here. It may give one to others. A minterm's name stands for its lowest assignment.
  bool read(std::string_view assignment);
  // The word's outputs, which are valid until the next word. Nothing if it is rejected.
  std::optional<OutputSpan> finish();

 private:
  bool parse(std::string_view assignment);
  void gather_outputs();

  Nfa nfa_;
  const Diagram& diagram_;
  std::unordered_map<std::string_view, std::uint32_t> level_of_;
  TargetFinder finder_;
  std::vector<std::uint8_t> letter_;
  std::vector<std::string_view> literals_;
  std::span<const State> states_;
  Buffer<Ref> rows_;
  Outputs gathered_;  // of the states
  WordOutputs collected_;
};

}  // namespace powerset::detail::symbolic
