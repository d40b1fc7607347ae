#include "formats/jflap_document.hpp"

#include <fmt/format.h>

#include "text/decoder.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

std::string kind_of_structure(std::string_view type) {
  if (type == "pda") return "a pushdown automaton";
  if (type.starts_with("turing") || type.starts_with("block_tm")) return "a Turing machine";
  if (type.starts_with("mealy") || type.starts_with("moore")) return "a transducer";
  if (type == "re" || type == "regex") return "a regular expression";
  return type == "grammar" ? "a grammar" : "no finite automaton";
}

}  // namespace

std::size_t xml_comment_end(std::string_view content, std::size_t offset) {
  return block_comment_end(content, offset, "<!--", "-->");
}

JflapDocument::JflapDocument(const Text& text, const ReadOptions& options)
    : text_(text), options_(options) {
  // pugixml copies the text, and makes a node for each element and each value.
  constexpr std::size_t kBytesForEachTag = 64;
  ask_for_memory(text.content.size() + kBytesForEachTag * std::ranges::count(text.content, '<'));
  const auto result = document_.load_buffer(
      text.content.data(), text.content.size(),
      pugi::parse_default | pugi::parse_doctype | pugi::parse_ws_pcdata_single,
      text.has_named_encoding ? pugi::encoding_utf8 : pugi::encoding_auto);
  if (!result)
    text.fail(text.line_at(result.offset), fmt::format("malformed XML: {}", result.description()));
  for (const auto node : document_.children()) {
    if (node.type() == pugi::node_doctype &&
        std::string_view(node.value()).find('[') != std::string_view::npos) {
      fail(node, "a DOCTYPE that declares XML entities is not supported");
    }
  }
  if (!root()) fail(document_.document_element(), "expected JFLAP's <structure>");
  if (const auto second = root().next_sibling("structure"))
    fail(second, "a file holds one automaton");
}

std::size_t JflapDocument::line_of(pugi::xml_node node) const {
  return text_.line_at(std::max<std::ptrdiff_t>(0, node.offset_debug()));
}

void JflapDocument::fail(pugi::xml_node node, std::string_view cause) const {
  text_.fail(line_of(node), cause);
}

void JflapDocument::refuse_type(pugi::xml_node node, std::string_view type) const {
  fail(node, fmt::format("type {} is {}, which is not supported; only finite automata are",
                         excerpt(type), kind_of_structure(type)));
}

void JflapDocument::warn_at(pugi::xml_node node, std::string_view cause) {
  constexpr int kMostWarnings = 20;
  if (warnings_ == kMostWarnings) return;
  ++warnings_;
  warn(options_.on_warning, text_.locate(line_of(node), cause));
}

std::string JflapDocument::checked_text(pugi::xml_node node, std::string_view value) const {
  if (const std::size_t bad = first_invalid_utf8(value); bad != std::string_view::npos) {
    fail(node, first_invalid_utf8(text_.content) == std::string_view::npos
                   ? "a character reference names no character"
                   : not_utf8(value[bad]));
  }
  return std::string(value);
}

std::string JflapDocument::label_in(pugi::xml_node node) const {
  std::string label;
  for (const auto part : node.children()) label += checked_text(node, part.value());
  if (label.find('\n') == std::string::npos) return label;
  // What a formatter makes of an element. JFLAP 8 writes its carriage returns as references.
  std::erase(label, '\r');
  return std::string(trimmed(label));
}

State JflapDocument::add_state(pugi::xml_node node, std::string_view id, std::string name) {
  id = trimmed(id);
  if (id.empty()) fail(node, "a state has no id");
  if (is_digits(id) && !parse_number<std::int32_t>(id)) {
    fail(node, fmt::format("state {} is above the limit of {}", excerpt(id), INT32_MAX));
  }
  if (!states_.emplace(id, draft.states).second)
    fail(node, fmt::format("state id {} is used twice", excerpt(id)));
  reserve_more(draft.state_names);
  draft.state_names.push_back(std::move(name));
  pacer_.step(16);
  return draft.states++;
}

State JflapDocument::state_with(pugi::xml_node node, std::string_view what,
                                std::string_view id) const {
  const auto found = states_.find(std::string(trimmed(id)));
  if (found == states_.end())
    fail(node, fmt::format("<{}> names no state: {}", what, excerpt(trimmed(id))));
  return found->second;
}

void JflapDocument::add_word(State source, const std::vector<std::string_view>& word,
                             State target) {
  pacer_.step(16);
  if (word.empty()) draft.transitions.push_back({source, kEpsilon, target});
  for (const std::string_view& symbol : word) {
    const State next = &symbol == &word.back() ? target : draft.states++;
    draft.transitions.push_back({std::exchange(source, next), draft.symbols.number(symbol), next});
  }
}

Nfa JflapDocument::build() && {
  if (draft.initial.empty())
    warn(options_.on_warning, text_.locate(0, "no state is initial, so the language is empty"));
  // JFLAP lets states share a name, and a word's inner states have none.
  Vector<std::string_view> distinct(draft.state_names.begin(), draft.state_names.end());
  sort_unique(distinct);
  if (distinct.size() != draft.states || (!distinct.empty() && distinct[0].empty()))
    draft.state_names.clear();
  return std::move(draft).build();
}

}  // namespace powerset::detail
