// The words of an automaton: in order, counted, or drawn at random.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "powerset/automata.hpp"

namespace powerset {

// A word is a text that which_text() reads back. A range stands for each of its characters, the
// identity symbol for each further character, and a minterm for each of its assignments.
// Its calls keep the limits of within_limits(). For one thread.
class WordList {
 public:
  // With a length, it has only the words of so many symbols. It builds the minimal DFA.
  explicit WordList(const Nfa& nfa, std::optional<std::uint64_t> length = {},
                    const Options& options = {});
  WordList(WordList&& other) noexcept;
  WordList& operator=(WordList&& other) noexcept;
  ~WordList();

  [[nodiscard]] bool is_infinite() const;
  // The exact number, which may have any number of digits. Nothing if it is infinite.
  [[nodiscard]] std::optional<std::string> count(bool in_hexadecimal = false) const;
  // Shortest first, and then in the order of the alphabet. Nothing after the last.
  std::optional<std::string> next();
  // Draws so many, each from all words alike. Throws InputError if those are none, or infinite.
  void sample(std::uint64_t draws, std::uint64_t seed,
              const std::function<void(const std::string&)>& take) const;

 private:
  class Walker;
  std::unique_ptr<Walker> walker_;
};

}  // namespace powerset
