// JFLAP 7's XML. A symbol that is not one visible character is written <read symbol="true">, which
// JFLAP ignores.
#include <fmt/format.h>

#include <map>

#include "automata/breadth_first.hpp"
#include "formats/at_escapes.hpp"
#include "formats/format.hpp"
#include "system/governed.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

std::string xml_text(std::string_view text) {
  return respelled(text, [](char32_t character) -> std::string {
    if (character == '<') return "&lt;";
    if (character == '>') return "&gt;";
    if (character == '"') return "&quot;";
    return character == '&' ? "&amp;" : "";
  });
}

// One column for each distance from the start, and a last one for the unreachable states.
Vector<State> columns_of(const AutomatonView& automaton) {
  Vector<State> column(automaton.size(), kNoState);
  BreadthFirstNumbering order(automaton.size(), automaton.initial().front());
  column[order[0]] = 0;
  for (State next = 0; next < order.size(); ++next) {
    for (const Edge edge : automaton.edges(order[next])) {
      order.number(edge.target);
      column[edge.target] = std::min(column[edge.target], column[order[next]] + 1);
    }
  }
  std::replace(column.begin(), column.end(), kNoState, column[order[order.size() - 1]] + 1);
  return column;
}

}  // namespace

void write_jff(const AutomatonView& automaton, const WriteOptions& options, Output& out) {
  out << "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n<structure>\n"
         "\t<type>fa</type>\n\t<automaton>\n";
  const auto columns = columns_of(automaton);
  std::map<State, std::uint64_t> heights;
  for (State state = 0; state < automaton.size(); ++state) {
    // Odd columns stand lower, so that an edge along a row does not run through a state.
    const std::uint64_t x = 80 + std::uint64_t{150} * columns[state];
    const std::uint64_t y =
        80 + 110 * heights[columns[state]]++ + std::uint64_t{50} * (columns[state] % 2);
    out << "\t\t<state id=\"" << state << "\" name=\""
        << xml_text(at_escaped(automaton.state_name(state))) << "\"><x>" << x << ".0</x><y>" << y
        << ".0</y>" << (state == automaton.initial().front() ? "<initial/>" : "")
        << (automaton.is_final(state) ? "<final/>" : "") << "</state>\n";
  }

  std::vector<std::string> labels;
  for (const auto& name : automaton.alphabet().names()) {
    const bool plain = name == " " || (single_code_point(name) && at_escaped(name) == name);
    // To JFLAP, every [ starts a range, and it fails where none follows.
    labels.push_back(
        plain ? fmt::format("<read>{}</read>", name == "[" ? "[[-[]" : xml_text(name))
              : fmt::format("<read symbol=\"true\">{}</read>", xml_text(at_escaped(name, "["))));
  }
  bool warned = false;
  for (State state = 0; state < automaton.size(); ++state) {
    for (const Edge edge : automaton.edges(state)) {
      const std::string_view label =
          edge.symbol == kEpsilon ? std::string_view("<read/>") : labels[edge.symbol];
      if (label.starts_with("<read ") && !std::exchange(warned, true)) {
        warn(options.on_warning,
             fmt::format("JFLAP has no symbols such as {}: it will read them as words, "
                         "though powerset reads them back unchanged",
                         excerpt(automaton.alphabet().name(edge.symbol))));
      }
      out << "\t\t<transition><from>" << state << "</from><to>" << edge.target << "</to>" << label
          << "</transition>\n";
    }
  }
  out << "\t</automaton>\n</structure>\n";
}

}  // namespace powerset::detail
