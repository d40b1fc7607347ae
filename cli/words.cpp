#include "words.hpp"

#include <algorithm>

#include "powerset/errors.hpp"
#include "symbols/assignments.hpp"
#include "symbols/minterms.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::cli {
bool has_long_names(const Nfa& nfa) {
  return nfa.is_symbolic() ||
         !std::ranges::all_of(detail::ranged(nfa).alphabet().names(), [](const auto& name) {
           return name == kIdentitySymbol || detail::characters_named(name).has_value();
         });
}

std::vector<std::string> with_assignments(std::vector<std::string> names, const Nfa& first,
                                          const Nfa& second) {
  if (std::ranges::none_of(names, detail::is_minterm)) return names;
  const Alphabet variables =
      detail::variables_of(detail::ranged(first).alphabet(), detail::ranged(second).alphabet());
  for (std::string& name : names) {
    if (detail::is_minterm(name)) name = detail::assignment_in(name, variables);
  }
  return names;
}

std::string spelled_word(const std::vector<std::string>& names, bool has_long_names,
                         bool are_bytes) {
  std::string word;
  std::string bytes;
  // Aligned tracks may have tuples where neither operand has.
  has_long_names = has_long_names || std::ranges::any_of(names, [](const std::string& name) {
                     return !detail::single_code_point(name);
                   });
  for (const auto& name : names) {
    word.append(has_long_names && !word.empty() ? " " : "").append(name);
    const char32_t byte = detail::single_code_point(name).value_or(0x100);
    are_bytes = are_bytes && byte < 0x100;
    bytes += static_cast<char>(byte);
  }
  return are_bytes && detail::first_invalid_utf8(bytes) == std::string::npos ? bytes : word;
}

}  // namespace powerset::cli
