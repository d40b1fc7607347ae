// The XML of JFLAP 8: structures within structures, each with a type. Symbols may have several
// characters, and a label is a word of them.
#include <fmt/format.h>

#include "formats/jflap_document.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

std::string_view type_of(pugi::xml_node structure) { return structure.attribute("type").value(); }

// The outer structures hold the layout.
pugi::xml_node finite_automaton_in(const JflapDocument& document) {
  pugi::xml_node node = document.root();
  while ((type_of(node) == "editor_panel" || type_of(node) == "transition_graph") &&
         !node.child("structure").empty())
    node = node.child("structure");
  if (type_of(node) != "fsa") document.refuse_type(node, type_of(node));
  return node;
}

// As JFLAP cuts a label: at spaces, and then so that the fewest characters are left outside the
// alphabet's symbols, and the fewest symbols result. A character that is left is a symbol too.
std::vector<std::string_view> word_in(std::string_view label, const NameIndex& alphabet,
                                      std::size_t longest) {
  struct Cut {
    std::pair<std::size_t, std::size_t> unknown_and_symbols;  // from here to the end
    std::size_t length = 0;
  };
  std::vector<std::string_view> word;
  std::vector<std::string_view> chunks = {label};
  if (!alphabet.contains(label)) split_fields(label, " ", chunks);
  for (const std::string_view chunk : chunks) {
    std::vector<Cut> cuts(chunk.size() + 1);
    const auto characters = split_characters(chunk);
    for (auto character = characters.rbegin(); character != characters.rend(); ++character) {
      const std::size_t begin = character->data() - chunk.data();
      const auto cut_after = [&](std::size_t length, std::size_t unknown) {
        const auto [later_unknown, later_symbols] = cuts[begin + length].unknown_and_symbols;
        return Cut{{later_unknown + unknown, later_symbols + 1}, length};
      };
      Cut& best = cuts[begin] = cut_after(character->size(), 1);
      for (std::size_t length = 1; length <= std::min(longest, chunk.size() - begin); ++length) {
        const Cut cut = cut_after(length, 0);
        if (alphabet.contains(chunk.substr(begin, length)) &&
            cut.unknown_and_symbols <= best.unknown_and_symbols)
          best = cut;
      }
    }
    for (std::size_t begin = 0; begin < chunk.size(); begin += cuts[begin].length)
      word.push_back(chunk.substr(begin, cuts[begin].length));
  }
  return word;
}

}  // namespace

void read_jflap_8(JflapDocument& document) {
  const pugi::xml_node automaton = finite_automaton_in(document);
  const auto part = [&](const char* type) {
    return automaton.find_child_by_attribute("structure", "type", type);
  };
  const auto state_in = [&](pugi::xml_node node, std::string_view what, pugi::xml_node place) {
    return document.state_with(place, what, node.child_value("id"));
  };
  for (const char* type : {"state_set", "transition_set"}) {
    if (part(type).empty()) document.fail(automaton, fmt::format("the automaton has no {}", type));
  }

  constexpr std::size_t kLongestSymbol = 256;
  NameIndex alphabet;
  std::size_t longest = 0;
  for (const auto node : part("input_alph").children("symbol")) {
    const std::string name = document.label_in(node);
    if (name.empty() || name.size() > kLongestSymbol)
      document.fail(node, fmt::format("a symbol must have 1 to {} bytes", kLongestSymbol));
    alphabet.number(name);
    document.draft.symbols.number(name);
    longest = std::max(longest, name.size());
  }
  for (const auto node : part("state_set").children("state"))
    document.add_state(node, node.child_value("id"), document.label_in(node.child("name")));
  for (const auto node : part("start_state").children("state"))
    document.draft.initial.push_back(state_in(node, "state", node));
  for (const auto node : part("final_states").children("state"))
    document.draft.finals.push_back(state_in(node, "state", node));

  for (const auto node : part("transition_set").children()) {
    if (node.type() != pugi::node_element) continue;
    if (std::string_view(node.name()) != "fsa_trans")
      document.fail(node, fmt::format("expected <fsa_trans>, but found {}", excerpt(node.name())));
    std::string label = document.label_in(node.child("input"));
    // JFLAP shows the empty word so, and would list a symbol of that name in the alphabet.
    if ((label == "λ" || label == "ε") && !alphabet.contains(label)) label.clear();
    document.add_word(state_in(node.child("from"), "from", node), word_in(label, alphabet, longest),
                      state_in(node.child("to"), "to", node));
  }
}

}  // namespace powerset::detail
