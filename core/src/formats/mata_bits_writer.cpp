// @NFA-bits, with one formula for each pair of a state and a target.
#include <fmt/format.h>

#include <unordered_map>

#include "formats/format.hpp"
#include "formats/mata_tokens.hpp"
#include "formats/state_pieces.hpp"
#include "symbolic/formula_text.hpp"
#include "symbolic/guards.hpp"

namespace powerset::detail {
namespace {

// A quote counts only at the start of a token, so a quoted name stands between blanks.
std::string variable_spelling(const std::string& name) {
  const std::string spelling = mata_spelling(name);
  if (spelling.starts_with('"')) return ' ' + spelling + ' ';
  const bool is_bare =
      name != "true" && name != "false" && name.find_first_of("&|!()\\^~=<>@") == std::string::npos;
  return is_bare ? name : fmt::format(" \"{}\" ", name);
}

template <class Contains>
void write_states_where(Output& out, std::string_view key, State states, Contains contains) {
  constexpr State kStatesPerLine = 1'000'000;
  State written = 0;
  out << key;
  for (State state = 0; state < states; ++state) {
    if (!contains(state)) continue;
    if (++written % kStatesPerLine == 0) out << '\n' << key;
    out << " q" << state;
  }
  out << (written == 0 ? " \\false\n" : "\n");
}

void write_bit_edges(const symbolic::Diagram& diagram, const std::vector<std::string>& names,
                     State begin, State end, Output& out) {
  symbolic::EdgeFinder finder(diagram);
  std::unordered_map<symbolic::Ref, std::string> formulas{{symbolic::kHolds, "\\true"}};
  for (State state = begin; state < end; ++state) {
    const auto edges = finder.edges_of(state);
    // Or the state might be on no line.
    if (edges.empty() && diagram.finals[state] == 0)
      out << 'q' << state << " \\false q" << state << '\n';
    for (const auto [source, target, guard] : edges) {
      std::string& formula = formulas[guard];
      if (formula.empty()) formula = formula_of(finder.guards().nodes(), guard, names);
      out << 'q' << source << ' ' << formula << " q" << target << '\n';
    }
  }
}

}  // namespace

void write_mata_bits(const symbolic::Diagram& diagram, Output& out) {
  constexpr State kStatesInPiece = 512;
  std::vector<std::string> names;
  for (const auto& variable : diagram.variables) names.push_back(variable_spelling(variable.name));
  const auto write_names = [&](std::string_view key) {
    out << key;
    for (const std::string& name : names) out << ' ' << trimmed(name);
    out << '\n';
  };
  out << "@NFA-bits\n";
  // Mata takes a name for a variable's only if it starts with a, or is listed. It cannot read a key
  // without a value.
  if (!std::ranges::all_of(names, [](const std::string& name) { return name.starts_with('a'); }))
    write_names("%Alphabet-enum");
  if (!names.empty()) write_names("%Variables");
  write_states_where(out, "%Initial", diagram.states(), [&](State state) {
    return std::ranges::binary_search(diagram.initial, state);
  });
  write_states_where(out, "%Final", diagram.states(),
                     [&](State state) { return diagram.finals[state] != 0; });
  write_state_pieces(out, diagram.states(), kStatesInPiece,
                     [&](Output& own, State begin, State end) {
                       write_bit_edges(diagram, names, begin, end, own);
                     });
}

}  // namespace powerset::detail
