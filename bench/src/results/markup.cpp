#include "results/markup.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unicode/normalizer2.h>

#include <map>

#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::bench {
namespace {

std::string for_markdown(char32_t character) {
  const bool is_special =
      std::u32string_view(U"\\`*_[]<>|~&$@").find(character) != std::string::npos;
  return (is_special ? "\\" : "") + detail::to_utf8(character);
}

// The result is ASCII, and needs no package. A character that LaTeX lacks is shown by its number.
std::string for_latex(char32_t character) {
  static const std::map<char32_t, std::string> kCommands{{'\\', "textbackslash"},
                                                         {'~', "textasciitilde"},
                                                         {'^', "textasciicircum"},
                                                         {'<', "textless"},
                                                         {'>', "textgreater"},
                                                         {'|', "textbar"},
                                                         {'`', "textasciigrave"},
                                                         {U'…', "dots"},
                                                         {U'–', "textendash"},
                                                         {U'—', "textemdash"},
                                                         {U'‘', "textquoteleft"},
                                                         {U'’', "textquoteright"},
                                                         {U'“', "textquotedblleft"},
                                                         {U'”', "textquotedblright"},
                                                         {U'ß', "ss"},
                                                         {U'æ', "ae"},
                                                         {U'Æ', "AE"},
                                                         {U'œ', "oe"},
                                                         {U'Œ', "OE"},
                                                         {U'ø', "o"},
                                                         {U'Ø', "O"},
                                                         {U'ł', "l"},
                                                         {U'Ł', "L"},
                                                         {U'ı', "i"}};
  constexpr std::u32string_view kInMath = U"αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩµ≤≥≠≈×±·∞→←∈∪∩∅∧∨¬";
  constexpr std::string_view kMathNames =
      "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma "
      "sigma tau "
      "upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega mu "
      "leq geq neq approx times pm cdot infty rightarrow leftarrow in cup cap emptyset wedge vee "
      "neg";
  constexpr std::u32string_view kAccents =
      U"\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030A\u030B\u030C\u0327";
  constexpr std::string_view kAccentNames = "`'^~=u.\"rHvc";
  const std::string text = detail::to_utf8(character);
  const auto is_in = [=](std::u32string_view set) {
    return set.find(character) != std::string::npos;
  };
  if (kCommands.contains(character)) return fmt::format("\\{}{{}}", kCommands.at(character));
  if (character == '"') return "\\texttt{\\char34}";
  if (is_in(U"&%$#_{}")) return '\\' + text;
  // The end of the line before would take [ or * for its own, and two of the others join.
  if (is_in(U"[*")) return '{' + text + '}';
  if (character < 0x7F) return is_in(U"-'") ? text + "{}" : text;
  if (is_in(kInMath)) {
    std::vector<std::string_view> names;
    detail::split_fields(kMathNames, " ", names);
    return fmt::format("$\\{}$", names.at(kInMath.find(character)));
  }
  UErrorCode status = U_ZERO_ERROR;
  icu::UnicodeString parts;
  icu::Normalizer2::getNFDInstance(status)->getDecomposition(static_cast<UChar32>(character),
                                                             parts);
  if (const std::size_t accent = kAccents.find(parts[1]);
      parts.length() == 2 && parts[0] < 0x7F && accent != std::string::npos)
    return fmt::format("\\{}{{{}}}", kAccentNames[accent], static_cast<char>(parts[0]));
  return fmt::format("\\texttt{{<U+{:04X}>}}", std::uint32_t{character});
}

std::string joined(std::vector<std::string> fields, std::string (*escape)(char32_t),
                   std::string_view separator) {
  for (std::string& field : fields) {
    field = detail::respelled(detail::composed(field), [&](char32_t character) {
      return escape(character < ' ' ? ' ' : character);
    });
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
