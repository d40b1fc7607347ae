#include "results/markup.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

namespace powerset::bench {
namespace {

std::string for_markdown(char character) {
  const bool is_special = std::string_view("\\`*_[]<>|~&$@").find(character) != std::string::npos;
  return std::string(is_special ? "\\" : "") + character;
}

std::string for_latex(char character) {
  static const std::map<char, std::string> kCommands{
      {'\\', "\\textbackslash{}"}, {'~', "\\textasciitilde{}"}, {'^', "\\textasciicircum{}"},
      {'<', "\\textless{}"},       {'>', "\\textgreater{}"},    {'|', "\\textbar{}"},
      {'`', "\\textasciigrave{}"}, {'"', "\\texttt{\\char34}"}};
  const auto is_in = [=](std::string_view set) { return set.find(character) != std::string::npos; };
  if (kCommands.contains(character)) return kCommands.at(character);
  if (is_in("&%$#_{}")) return {'\\', character};
  // The end of the line before would take [ or * for its own, and two of the others join.
  if (is_in("[*")) return {'{', character, '}'};
  return is_in("-'") ? std::string{character, '{', '}'} : std::string{character};
}

std::string joined(std::vector<std::string> fields, std::string (*escape)(char),
                   std::string_view separator) {
  for (std::string& field : fields) {
    for (const char character : std::exchange(field, {}))
      field += escape(static_cast<unsigned char>(character) < ' ' ? ' ' : character);
  }
  return fmt::to_string(fmt::join(fields, separator));
}

}  // namespace

std::string markdown_table(const TextRows& rows) {
  std::string table;
  for (const auto& row : rows) {
    table += fmt::format("| {} |\n", joined(row, for_markdown, " | "));
    if (&row != rows.data()) continue;
    const std::vector<std::string_view> numbers(row.size() - 3, "---:");
    table += fmt::format("| --- | --- | {} | --- |\n", fmt::join(numbers, " | "));
  }
  return table;
}

std::string latex_table(const TextRows& rows) {
  std::string table =
      fmt::format("\\begin{{tabular}}{{ll{}l}}\n\\hline\n", std::string(rows[0].size() - 3, 'r'));
  for (const auto& row : rows) {
    table += joined(row, for_latex, " & ") + " \\\\\n";
    if (&row == rows.data()) table += "\\hline\n";
  }
  return table + "\\hline\n\\end{tabular}\n";
}

}  // namespace powerset::bench
