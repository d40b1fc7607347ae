// What the XML of JFLAP 7 and of JFLAP 8 have in common: states by id, and labels that are words.
#pragma once

#include <pugixml.hpp>
#include <unordered_map>

#include "automata/nfa_draft.hpp"
#include "formats/format.hpp"

namespace powerset::detail {

class JflapDocument {
 public:
  JflapDocument(const Text& text, const ReadOptions& options);

  [[nodiscard]] pugi::xml_node root() const { return document_.child("structure"); }
  [[noreturn]] void fail(pugi::xml_node node, std::string_view cause) const;
  [[noreturn]] void refuse_type(pugi::xml_node node, std::string_view type) const;
  // Only the first few are passed on.
  void warn_at(pugi::xml_node node, std::string_view cause);

  [[nodiscard]] std::string checked_text(pugi::xml_node node, std::string_view value) const;
  // The text inside the node.
  [[nodiscard]] std::string label_in(pugi::xml_node node) const;

  State add_state(pugi::xml_node node, std::string_view id, std::string name);
  // `what` is the tag that names it.
  [[nodiscard]] State state_with(pugi::xml_node node, std::string_view what,
                                 std::string_view id) const;
  // A chain of edges, or one ε-edge for the empty word.
  void add_word(State source, const std::vector<std::string_view>& word, State target);
  Nfa build() &&;

  NfaDraft draft;

 private:
  [[nodiscard]] std::size_t line_of(pugi::xml_node node) const;

  const Text& text_;
  const ReadOptions& options_;
  pugi::xml_document document_;
  std::unordered_map<std::string, State> states_;
  Pacer pacer_;
  int warnings_ = 0;
};

void read_jflap_8(JflapDocument& document);

}  // namespace powerset::detail
