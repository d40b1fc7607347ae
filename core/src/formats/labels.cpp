#include "formats/labels.hpp"

#include <fmt/format.h>

#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

bool directly_follows(const std::string& previous, const std::string& next) {
  const auto number = parse_number<std::uint64_t>(previous);
  if (number && std::to_string(*number) == previous && next == std::to_string(*number + 1))
    return true;
  const auto character = single_code_point(previous);
  return character && single_code_point(next) == *character + 1;
}

// Quoted where it could pass for ε or for the label's own punctuation.
std::string shown(const std::string& name) {
  return name == "ε" || name.find_first_of(" ,-") != std::string::npos ? fmt::format("'{}'", name)
                                                                       : name;
}

}  // namespace

std::string label_of_symbols(const Alphabet& alphabet, const std::vector<Symbol>& symbols) {
  std::string label;
  for (std::size_t first = 0, last = 0; first < symbols.size(); first = ++last) {
    if (first > 0) label += ", ";
    if (symbols[first] == kEpsilon) return label + "ε";
    while (last + 1 < symbols.size() && symbols[last + 1] != kEpsilon &&
           directly_follows(alphabet.name(symbols[last]), alphabet.name(symbols[last + 1]))) {
      ++last;
    }
    label += shown(alphabet.name(symbols[first]));
    if (last > first)
      label.append(last == first + 1 ? ", " : "-").append(shown(alphabet.name(symbols[last])));
  }
  return label;
}

}  // namespace powerset::detail
