// The table that textbooks fill in for a subset construction.
#include <fmt/format.h>

#include "automata/graph.hpp"
#include "formats/labels.hpp"
#include "powerset/formats.hpp"
#include "powerset/language.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset {
namespace detail {
namespace {

std::string made_visible(std::string_view text) {
  return respelled(text, [](char32_t character) {
    return character != ' ' && is_invisible(character)
               ? fmt::format("\\x{:02x}", std::uint32_t{character})
               : std::string();
  });
}

std::size_t characters_in(std::string_view text) {
  return std::ranges::count_if(text, [](unsigned char byte) { return (byte & 0xC0) != 0x80; });
}

std::vector<std::string> headings_for(const Dfa& dfa, const Table& table) {
  const auto [alphabet, parts] = spelling_of(dfa.alphabet());
  std::vector<std::vector<Symbol>> members(table.classes);
  for (Symbol symbol = 0; symbol < parts.size(); ++symbol) {
    if (table.symbol_classes[symbol] != Table::kNoClass)
      std::ranges::copy(parts[symbol], std::back_inserter(members[table.symbol_classes[symbol]]));
  }
  std::vector<std::string> headings{"", "state", "subset"};
  for (std::vector<Symbol>& symbols : members) {
    sort_unique(symbols);
    headings.push_back(made_visible(label_of_symbols(alphabet, symbols)));
  }
  return headings;
}

}  // namespace
}  // namespace detail

std::string dfa_state_prefix(const Nfa& nfa) {
  std::size_t longest = 0;
  detail::Pacer pacer;
  for (State state = 0; state < nfa.num_states(); ++state, pacer.step()) {
    const std::string name = nfa.state_name(state);
    const std::size_t letters = std::min(name.size(), name.find_first_not_of('D'));
    if (detail::is_digits(name.substr(letters))) longest = std::max(longest, letters);
  }
  std::string prefix(longest + 1, 'D');
  return prefix;
}

std::string format_steps(const Nfa& nfa, const Dfa& dfa, const Options& options) {
  const detail::Governor governor(options);
  const std::vector<std::string> subsets = subset_labels(nfa, dfa, options);
  const std::string prefix = dfa_state_prefix(nfa);
  const Table table = dfa.table(options);
  const std::vector<std::string> headings = detail::headings_for(dfa, table);
  detail::Pacer pacer;
  const auto for_each_row = [&](auto visit) {
    visit(headings);
    for (State state = 0; state < dfa.num_states(); ++state, pacer.step(headings.size())) {
      std::vector<std::string> cells{
          std::string(state == 0 ? "->" : "").append(dfa.is_final(state) ? "*" : ""),
          fmt::format("{}{}", prefix, state), detail::made_visible(subsets[state])};
      for (const State target :
           table.targets.subspan(std::size_t{state} * table.classes, table.classes))
        cells.push_back(target == kNoState ? "-" : fmt::format("{}{}", prefix, target));
      visit(cells);
    }
  };
  std::vector<std::size_t> widths(headings.size());
  for_each_row([&](const std::vector<std::string>& cells) {
    for (std::size_t column = 0; column < cells.size(); ++column)
      widths[column] = std::max(widths[column], detail::characters_in(cells[column]));
  });
  std::string text;
  for_each_row([&](const std::vector<std::string>& cells) {
    for (std::size_t column = 0; column < cells.size(); ++column) {
      detail::reserve_more(text, cells[column].size() + widths[column] + 2);
      text += cells[column];
      if (column + 1 < cells.size())
        text.append(widths[column] + 2 - detail::characters_in(cells[column]), ' ');
    }
    text += '\n';
  });
  return text;
}

}  // namespace powerset
