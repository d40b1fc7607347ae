#include "results/markup.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unicode/normalizer2.h>

#include <cmath>
#include <map>
#include <numeric>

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
                                                         {U'†', "dag"},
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

// A little more than it takes in Computer Modern at 10 points.
double points_of(std::string_view text) {
  double points = 0;
  for (const std::string_view character : detail::split_characters(text)) {
    const auto is_in = [&](std::string_view set) {
      return set.find(character) != std::string_view::npos;
    };
    points += character.size() > 1 && character != kDisturbedMark && character != "×" ? 12
              : is_in("ijlft.,:;()[]-' ")                                             ? 4
              : is_in("abcdeghknopqrsuvxyz0123456789_*/†")                            ? 5.5
                                                                                      : 9;
  }
  return points;
}

// A variant's name is broken before each switch, its threads, and a second word.
std::vector<std::string> heading_lines(std::string_view name) {
  std::vector<std::string> lines(1);
  for (const char byte : name) {
    if (byte == '+' || byte == ' ' || lines.back().ends_with('-') ||
        (lines.back().ends_with('=') && lines.back().size() > 6))
      lines.emplace_back();
    if (byte != ' ') lines.back() += byte;
  }
  return lines;
}

// The name in lines of at most this width, which end after a sign where they can.
std::string breakable(std::string_view name, double points) {
  std::vector<std::string> lines(1);
  for (const std::string_view character : detail::split_characters(name)) {
    if (points_of(lines.back()) + points_of(character) > points) {
      const std::size_t sign = lines.back().find_last_of(",:/|-_ ");
      const std::size_t cut = sign == std::string::npos ? lines.back().size() : sign + 1;
      lines.push_back(lines.back().substr(cut));
      lines.end()[-2].resize(cut);
    }
    lines.back() += character;
  }
  return joined(lines, for_latex, "\\newline ");
}

}  // namespace

std::string markdown_table(const TextRows& rows, std::string_view alignments) {
  std::string table;
  for (const auto& row : rows) {
    table += fmt::format("| {} |\n", joined(row, for_markdown, " | "));
    if (&row != rows.data()) continue;
    for (const char alignment : alignments) table += alignment == 'r' ? "| ---: " : "| --- ";
    table += "|\n";
  }
  return table;
}

std::string markdown_text(const std::string& text) { return joined({text}, for_markdown, ""); }

std::string latex_table(const TextRows& rows) {
  std::string table =
      fmt::format("\\begin{{tabular}}{{ll{}l}}\n\\hline\n", std::string(rows[0].size() - 3, 'r'));
  for (const auto& row : rows) {
    table += joined(row, for_latex, " & ") + " \\\\\n";
    if (&row == rows.data()) table += "\\hline\n";
  }
  return table + "\\hline\n\\end{tabular}\n";
}

// Where the columns do not fit side by side, they go on in a block below.
std::string latex_in_one_column(const TextRows& rows, const std::string& note) {
  constexpr double kColumnPoints = 228;  // the narrowest of the usual two-column classes
  constexpr double kGapPoints = 5;
  constexpr double kWidestName = 80;
  const std::size_t columns = rows[0].size() - 1;
  std::vector<double> widths(columns + 1);
  for (const auto& row : rows) {
    for (std::size_t column = 0; column <= columns; ++column) {
      for (const std::string& line : column != 0 && &row == rows.data() ? heading_lines(row[column])
                                                                        : std::vector{row[column]})
        widths[column] = std::max(widths[column], points_of(line));
    }
  }
  const double names = std::min(widths[0], kWidestName);
  const auto width_with = [&](std::size_t abreast) {
    std::vector<double> stacked(abreast);
    for (std::size_t column = 0; column < columns; ++column)
      stacked[column % abreast] =
          std::max(stacked[column % abreast], widths[column + 1] + kGapPoints);
    return std::accumulate(stacked.begin(), stacked.end(), names);
  };
  std::size_t abreast = columns;
  for (std::size_t blocks = 2; abreast > 1 && width_with(abreast) > kColumnPoints; ++blocks)
    abreast = (columns + blocks - 1) / blocks;

  const bool wraps = widths[0] > names;
  const double for_names = std::min(widths[0], kColumnPoints - width_with(abreast) + names);
  std::string table =
      "\\begin{tabular}{@{}" + (wraps ? fmt::format("p{{{:.0f}pt}}", std::floor(for_names)) : "l");
  for (std::size_t column = 0; column < abreast; ++column)
    table += fmt::format("@{{\\hspace{{{}pt}}}}r", kGapPoints);
  table += "@{}}\n\\hline\n";
  for (std::size_t first = 1; first <= columns; first += abreast) {
    for (const auto& row : rows) {
      table += wraps ? breakable(row[0], for_names) : joined({row[0]}, for_latex, "");
      for (std::size_t column = first; column < first + abreast; ++column) {
        const auto lines = column > columns      ? std::vector<std::string>{""}
                           : &row == rows.data() ? heading_lines(row[column])
                                                 : std::vector{row[column]};
        const std::string text = joined(lines, for_latex, "\\\\");
        table += lines.size() == 1 ? " & " + text : " & \\shortstack[r]{" + text + '}';
      }
      table += &row == rows.data() || &row == &rows.back() ? " \\\\\n\\hline\n" : " \\\\\n";
    }
  }
  // It takes no width of its own, so it cannot push the columns apart.
  return table +
         fmt::format(
             "\\multicolumn{{{}}}{{@{{}}l@{{}}}}{{\\makebox[0pt][l]{{\\parbox[t]{{{:.0f}pt}}{{"
             "\\raggedright\\footnotesize {}}}}}}} \\\\\n\\end{{tabular}}\n",
             abreast + 1,
             std::min(kColumnPoints, std::max(120.0, width_with(abreast) - names + for_names)),
             joined({note}, for_latex, ""));
}

}  // namespace powerset::bench
