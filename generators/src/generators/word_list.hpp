// The words of a text, found on all threads.
#pragma once

#include "system/buffer.hpp"
#include "system/team.hpp"
#include "text/text.hpp"

namespace powerset::detail {

class WordList {
 public:
  // Normalized words have lower case letters only, and each is kept where it first stands. Throws
  // InputError if there is no word.
  WordList(const Text& text, bool normalizes, Team& team);

  // They point into this.
  Buffer<std::string_view> words;

 private:
  void split(const Text& text, bool normalizes, Team& team);
  void drop_repeated(Team& team);

  std::vector<std::string> spellings_;  // of each piece's words, with a line end after each
};

}  // namespace powerset::detail
