// Graphviz DOT. All edges between two states become one, with runs of symbols as ranges.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "formats/format.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// The inside of a string that Graphviz shows as it is: it would expand \N and &amp;.
std::string dot_text(std::string_view text) {
  // Older versions of dot reject a string that has 16 KiB without a break.
  constexpr std::size_t kLongestRun = 2000;
  std::size_t run = 0;
  return respelled(text, [&](char32_t character) {
    std::string spelling = ++run % kLongestRun == 0 ? "\\\n" : "";
    if (character == '&') return spelling + "&amp;";
    if (character == '"' || character == '\\') spelling += '\\';
    if (character == ' ' || !is_invisible(character)) return spelling + to_utf8(character);
    return spelling + fmt::format("\\\\x{:02x}", std::uint32_t{character});
  });
}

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

std::string edge_label(const Alphabet& alphabet, const std::vector<Symbol>& symbols) {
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

}  // namespace

void write_dot(const AutomatonView& automaton, const WriteOptions& options, Output& out) {
  out << "digraph automaton {\n  rankdir=LR;\n  node [shape=circle];\n";
  for (State state = 0; state < automaton.size(); ++state) {
    out << "  " << state << " [label=\"" << dot_text(automaton.state_name(state));
    if (const OutputSpan outputs = automaton.outputs(state); !outputs.empty())
      out << "\\n" << dot_text(fmt::format("→ {}", fmt::join(outputs, ", ")));
    const bool labelled = state < options.state_labels.size();
    if (labelled) out << "\\n" << dot_text(options.state_labels[state]);
    out << (labelled ? "\", shape=box, style=rounded" : "\"");
    if (automaton.is_final(state)) out << (labelled ? ", peripheries=2" : ", shape=doublecircle");
    out << "];\n";
  }
  for (const State state : automaton.initial()) {
    out << "  start" << state << " [shape=point, style=invis];\n  start" << state << " -> " << state
        << ";\n";
  }
  for (State state = 0; state < automaton.size(); ++state) {
    std::map<State, std::vector<Symbol>> symbols_to;
    for (const Edge edge : automaton.edges(state)) symbols_to[edge.target].push_back(edge.symbol);
    for (const auto& [target, symbols] : symbols_to) {
      out << "  " << state << " -> " << target << " [label=\""
          << dot_text(edge_label(automaton.alphabet(), symbols)) << "\"];\n";
    }
  }
  out << "}\n";
}

}  // namespace powerset::detail
