#include "symbols/assignments.hpp"

#include <algorithm>
#include <map>

#include "symbols/minterms.hpp"
#include "text/text.hpp"

namespace powerset::detail {
namespace {

using Values = std::map<std::string_view, bool, std::less<>>;

std::string_view variable_in(std::string_view literal) {
  return literal.substr(literal.starts_with('!') ? 1 : 0);
}

bool holds(const MintermSets& sets, std::uint32_t node, const Values& values) {
  while (node > 1) {
    const auto value = values.find(sets.variables[sets.nodes[node].variable]);
    if (value == values.end()) return false;
    node = value->second ? sets.nodes[node].high : sets.nodes[node].low;
  }
  return node == 1;
}

}  // namespace

std::vector<std::string_view> cube_in(std::string_view name) {
  const std::string_view cube = name.substr(0, name.find('+')).substr(kMintermPrefix.size());
  std::vector<std::string_view> literals;
  if (cube != "true") split_fields(cube, "&", literals);
  return literals;
}

Alphabet variables_of(const Alphabet& first, const Alphabet& second) {
  std::vector<std::string> variables;
  for (const Alphabet* alphabet : {&first, &second}) {
    const auto& sets = alphabet->data().minterms;
    if (sets) variables.insert(variables.end(), sets->variables.begin(), sets->variables.end());
    for (const std::string& name : alphabet->names()) {
      if (!is_minterm(name) || (sets && sets->root_of.contains(name))) continue;
      for (const std::string_view literal : cube_in(name))
        variables.emplace_back(variable_in(literal));
    }
  }
  return Alphabet(std::move(variables));
}

bool spells_cube(std::string_view name) {
  return name.find('+') == std::string_view::npos && std::ranges::count(cube_in(name), "!") == 0;
}

bool can_name_variable(std::string_view name) {
  return !name.empty() && !name.starts_with('!') &&
         name.find_first_of("&+ \t\r\n") == std::string_view::npos;
}

bool has_known_minterms(const Alphabet& alphabet) {
  const auto& kept = alphabet.data().minterms;
  return alphabet.size() != 0 && std::ranges::all_of(alphabet.names(), [&](const auto& name) {
           return is_minterm(name) && ((kept && kept->root_of.contains(name)) || spells_cube(name));
         });
}

std::vector<std::string> variables_in(const Alphabet& alphabet) {
  const auto& kept = alphabet.data().minterms;
  const Alphabet sorted = variables_of(alphabet, Alphabet());
  return kept && kept->variables.size() == sorted.size() ? kept->variables : sorted.names();
}

std::string assignment_in(std::string_view name, const Alphabet& variables) {
  const auto cube = cube_in(name);
  std::string text;
  for (const std::string& variable : variables.names())
    text.append(text.empty() ? "" : "&")
        .append(std::ranges::count(cube, variable) == 0 ? "!" : "")
        .append(variable);
  return text.empty() ? "true" : text;
}

std::optional<Symbol> minterm_holding(std::string_view assignment, const Alphabet& alphabet) {
  std::vector<std::string_view> literals;
  split_fields(assignment, "&", literals);
  Values values;
  for (const std::string_view literal : literals) {
    if (!values.emplace(variable_in(literal), !literal.starts_with('!')).second)
      return std::nullopt;
  }
  const auto& sets = alphabet.data().minterms;
  for (Symbol symbol = 0; symbol < alphabet.size(); ++symbol) {
    const std::string& name = alphabet.name(symbol);
    if (!is_minterm(name)) continue;
    const bool is_held = sets && sets->root_of.contains(name)
                             ? holds(*sets, sets->root_of.at(name), values)
                             : std::ranges::all_of(cube_in(name), [&](std::string_view literal) {
                                 return std::ranges::count(literals, literal) != 0;
                               });
    if (is_held) return symbol;
  }
  return std::nullopt;
}

}  // namespace powerset::detail
