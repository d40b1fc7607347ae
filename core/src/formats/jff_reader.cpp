// The XML of JFLAP 6 and 7. A label is a word: each of its characters is one symbol, and the empty
// one is ε. A label such as [0-9] is a range.
#include <fmt/format.h>

#include "formats/at_escapes.hpp"
#include "formats/jflap_document.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// JFLAP looks only at the first and the third character after the first [. False if there are none.
bool read_range(JflapDocument& document, pugi::xml_node read, const std::string& label,
                State source, State target) {
  constexpr std::size_t kMostTransitions = 50'000'000;
  const std::size_t bracket = label.find('[');
  if (bracket == std::string::npos) return false;
  const auto characters = split_characters(std::string_view(label).substr(bracket));
  if (characters.size() < 4) return false;
  const char32_t first = single_code_point(characters[1]).value_or(0);
  const char32_t last = single_code_point(characters[3]).value_or(0);
  if (std::max(first, last) > 0xFFFF) document.fail(read, "JFLAP has no ranges beyond U+FFFF");
  if (bracket != 0 || characters.size() != 5 || characters[2] != "-" || characters[4] != "]" ||
      first > last) {
    document.warn_at(
        read, fmt::format("label {} is read as JFLAP 7 reads it: as one symbol from {} to {}",
                          excerpt(label), excerpt(characters[1]), excerpt(characters[3])));
  }
  for (char32_t character = first; character <= last; ++character) {
    if (character < 0xD800 || character > 0xDFFF)
      document.add_word(source, {to_utf8(character)}, target);
  }
  if (document.draft.transitions.size() > kMostTransitions)
    document.fail(read,
                  fmt::format("the ranges pass the limit of {} transitions", kMostTransitions));
  return true;
}

void read_jff_transition(JflapDocument& document, pugi::xml_node node) {
  for (const char* foreign : {"pop", "push", "write", "move", "transout"}) {
    if (!node.child(foreign).empty()) {
      document.fail(
          node,
          fmt::format("<{}> belongs to a pushdown automaton, a Turing machine or a transducer",
                      foreign));
    }
  }
  const State source = document.state_with(node, "from", node.child_value("from"));
  const State target = document.state_with(node, "to", node.child_value("to"));
  const auto read = node.child("read");
  std::string label = document.label_in(read);
  if (!label.empty() && read.attribute("symbol").as_bool())
    return document.add_word(source, {at_unescaped(label)}, target);
  if (read_range(document, read, label, source, target)) return;
  const auto characters = split_characters(label);
  if (characters.size() > 1 && label.find_first_of(", |[") != std::string::npos) {
    document.warn_at(read, fmt::format("label {} is read as a word of {} characters; for a choice, "
                                       "draw one transition for each symbol",
                                       excerpt(label), characters.size()));
  } else if (label == "λ" || label == "ε") {
    document.warn_at(
        read,
        fmt::format(
            "label {} is read as an ordinary symbol; an epsilon transition has an empty label",
            excerpt(label)));
  }
  document.add_word(source, characters, target);
}

void read_jflap_7(JflapDocument& document) {
  const auto structure = document.root();
  if (const auto type = trimmed(structure.child_value("type")); type != "fa")
    document.refuse_type(structure.child("type"), type);
  const auto automaton =
      structure.child("automaton").empty() ? structure : structure.child("automaton");
  if (const auto block = automaton.child("block"))
    document.fail(block, "building blocks are not supported");
  for (const auto node : automaton.children("state")) {
    const State state = document.add_state(
        node, node.attribute("id").value(),
        at_unescaped(document.checked_text(node, node.attribute("name").value())));
    if (!node.child("initial").empty()) document.draft.initial.push_back(state);
    if (!node.child("final").empty()) document.draft.finals.push_back(state);
  }
  for (const auto node : automaton.children("transition")) read_jff_transition(document, node);
}

}  // namespace

Nfa read_jff(const Text& text, const ReadOptions& options) {
  JflapDocument document(text, options);
  // JFLAP 8 gives a structure's type as an attribute.
  (document.root().attribute("type").empty() ? read_jflap_7 : read_jflap_8)(document);
  return std::move(document).build();
}

}  // namespace powerset::detail
