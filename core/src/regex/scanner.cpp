#include "regex/scanner.hpp"

#include <fmt/format.h>

#include "powerset/errors.hpp"

namespace powerset::detail {

void Scanner::fail(std::size_t position, std::string_view cause) const {
  throw InputError(located(position, cause));
}

std::string Scanner::located(std::size_t position, std::string_view cause) const {
  constexpr std::size_t kContext = 60;
  const auto before = split_characters(pattern_.substr(0, position));
  const auto after = split_characters(pattern_.substr(position, 4 * kContext + 4));
  std::string shown = before.size() > kContext ? "..." : "";
  const std::size_t indent = shown.size() + std::min(before.size(), kContext);
  for (std::size_t index = before.size() - std::min(before.size(), kContext); index < before.size();
       ++index) {
    shown += before[index];
  }
  for (std::size_t index = 0; index < std::min(after.size(), kContext); ++index)
    shown += after[index];
  if (after.size() > kContext) shown += "...";
  shown = respelled(
      shown, [](char32_t character) { return is_invisible(character) ? " " : to_utf8(character); });
  return fmt::format("{}: column {}: {}\n  {}\n  {}^", origin_, before.size() + 1, cause, shown,
                     std::string(indent, ' '));
}

}  // namespace powerset::detail
