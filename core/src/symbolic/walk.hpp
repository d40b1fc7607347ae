// Runs a word of assignments, such as a1&!a2, through a diagram.
#pragma once

#include <unordered_map>

#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

class Walk {
 public:
  explicit Walk(const Diagram& diagram);

  void begin_word();
  // False, and the word is then rejected, unless the text gives a value to each variable that
  // matters here. It may give one to others.
  bool read(std::string_view assignment);
  [[nodiscard]] bool accepts() const;

 private:
  bool parse(std::string_view assignment);

  const Diagram& diagram_;
  std::unordered_map<std::string_view, std::uint32_t> place_of_;
  TargetFinder finder_;
  std::vector<std::uint8_t> letter_;
  std::vector<std::string_view> literals_;
  std::span<const State> states_;
  Buffer<Ref> rows_;
};

}  // namespace powerset::detail::symbolic
