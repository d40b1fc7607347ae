#include <fmt/format.h>

#include <array>

#include "formats/format.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

bool is_ba_transition(std::string_view line) {
  const std::size_t comma = line.find(',');
  return comma != std::string_view::npos && line.find("->", comma) != std::string_view::npos;
}

bool starts_timbuk(std::string_view line) {
  const std::string_view word = line.substr(0, line.find_first_of(" \t"));
  return word == "Ops" || ((word == "Automaton" || word == "States") && word != line) ||
         line.starts_with("Final States") || line.starts_with("(*") || line.starts_with("/*");
}

// A .ba file may start with a state such as {0,1} too, so the next line decides.
bool starts_walnut(std::string_view header, Lines rest, bool is_named_ba) {
  std::string_view line;
  while (rest.next(line) && (trimmed(line).empty() || trimmed(line).starts_with('#'))) line = "";
  std::vector<std::string_view> fields;
  split_fields(trimmed(line), " \t", fields);
  if (fields.empty() && is_named_ba) return false;
  if (header == "true" || header == "false") return fields.empty();
  const bool has_tracks =
      header.starts_with('{') || header.starts_with("msd") || header.starts_with("lsd");
  return has_tracks &&
         (fields.empty() || (is_digits(fields[0]) && fields.size() > 1 && !is_ba_transition(line)));
}

}  // namespace

std::string_view detect_format(const Text& text) {
  // A .ba file starts with its initial states, so its first transition may come late.
  constexpr int kMostBareLines = 100'000;
  refuse_foreign_format(text);
  const std::string name = ascii_lower(text.name);
  Lines lines(text);
  std::vector<std::string_view> fields;
  std::string_view first;
  std::size_t first_number = 0;
  std::string_view line;
  for (int seen = 0; seen < kMostBareLines && lines.next(line);) {
    line = trimmed(line);
    if (line.empty() || line.starts_with('#')) continue;
    if (line.starts_with("%Initial") || line.starts_with("%Final")) return "mata";
    if (line.starts_with('%')) continue;
    if (seen++ == 0) {
      first = line;
      first_number = lines.number();
      if (line.starts_with("<?") || line.starts_with("<!") || line.starts_with("<structure"))
        return "jff";
      if (line == "MONA DFA" || line == "MONA GTA" ||
          (line.starts_with("MONA v") && !is_ba_transition(line)))
        return "mona";
      if (line.starts_with('@') && !is_ba_transition(line)) return "mata";
      if (!is_ba_transition(line) && starts_timbuk(line)) return "timbuk";
      if (!is_ba_transition(line) && starts_walnut(line, lines, name.ends_with(".ba")))
        return "walnut";
    }
    split_fields(line, " \t", fields);
    if (fields.size() >= 3 && is_digits(fields[0]) && is_digits(fields[1])) return "att";
    if (is_ba_transition(line)) return "ba";
  }

  // Without any transition, the name has to help.
  if (name.ends_with(".att")) return "att";
  if (first.empty()) text.fail(0, "the file is empty, or has only comments");
  if (name.ends_with(".ba") || (first.starts_with('[') && first.ends_with(']'))) return "ba";
  split_fields(first, " \t", fields);
  if (is_digits(fields[0]) || first == "--") return "att";
  text.fail(
      first_number,
      fmt::format("{} starts no known format: mata and vtf (@NFA), att, ba, jff, jflap, "
                  "timbuk, walnut or mona. A word list is read with dictionary:file=PATH, and "
                  "patterns with regex-file:PATH",
                  excerpt(first)));
}

}  // namespace powerset::detail
