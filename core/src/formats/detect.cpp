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

bool is_made_of(std::string_view text, std::string_view characters) {
  return !text.empty() && text.find_first_not_of(characters) == std::string_view::npos;
}

bool is_walnut_state(std::string_view line) {
  return line.find_first_of(" \t") != std::string_view::npos && is_made_of(line, "0123456789+- \t");
}

bool is_walnut_edge(std::string_view line) {
  const std::size_t arrow = line.find("->");
  return arrow != std::string_view::npos && is_made_of(line.substr(0, arrow), "0123456789+-* \t") &&
         is_made_of(line.substr(arrow + 2), "0123456789 \t");
}

// A .ba file may start with a state such as {0,1} too, and AT&T text with what could be the bare
// name of a system, such as 3. So the next lines decide.
bool starts_walnut(std::string_view header, Lines rest, bool is_named_ba) {
  std::string_view line;
  const auto advance = [&] {
    for (line = ""; line.empty() && rest.next(line);)
      line = trimmed(line).starts_with('#') ? "" : trimmed(line);
  };
  advance();
  if (line.empty() && is_named_ba) return false;
  if (header == "true" || header == "false") return line.empty();
  if (header.starts_with('{') || header.starts_with("msd") || header.starts_with("lsd")) {
    const std::size_t blank = line.find_first_of(" \t");
    return line.empty() || (blank != std::string_view::npos && is_digits(line.substr(0, blank)) &&
                            !is_ba_transition(line));
  }
  if (!is_walnut_state(line)) return false;
  constexpr int kMostBareStates = 1000;
  for (int states = 0; states < kMostBareStates && is_walnut_state(line); ++states) advance();
  return is_walnut_edge(line) || (line.empty() && !is_named_ba && !is_digits(header.substr(0, 1)));
}

// With -s or -d, mona prints statistics or its formula first.
bool holds_mona(std::string_view content) {
  return content.find("MONA DFA\nnumber of variables:") != std::string_view::npos;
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
    const bool is_att = fields.size() >= 3 && is_digits(fields[0]) && is_digits(fields[1]);
    if (!is_att && !is_ba_transition(line)) continue;
    // A transition on the first line spares a large file the search.
    return seen > 1 && holds_mona(text.content) ? "mona" : is_att ? "att" : "ba";
  }
  if (holds_mona(text.content)) return "mona";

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
