// The formats for automata that are known but not read, so that a message can name them.
#include <array>

#include "formats/format.hpp"

namespace powerset::detail {
namespace {

// The start of a text, word by word, past the comments of any of these formats.
class Opening {
 public:
  explicit Opening(std::string_view text) : rest_(text) { skip_blanks_and_comments(); }

  [[nodiscard]] std::string_view rest() const { return rest_; }

  // In either case.
  bool take(std::string_view word) {
    if (ascii_lower(rest_.substr(0, word.size())) != word) return false;
    skip(word.size());
    return true;
  }

  // A word, or a string in quotes.
  bool take_name() {
    const std::size_t length =
        rest_.starts_with('"') ? rest_.find('"', 1) + 1 : rest_.find_first_of(" \t\n{,");
    skip(length);
    return length != 0;
  }

 private:
  void skip(std::size_t length) {
    rest_.remove_prefix(std::min(length, rest_.size()));
    skip_blanks_and_comments();
  }

  void skip_blanks_and_comments() {
    while (true) {
      rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(" \t\n")));
      const bool is_block = rest_.starts_with("/*");
      if (!is_block && !rest_.starts_with("//") &&
          (!rest_.starts_with('#') || rest_.starts_with("##foma-net") || rest_.starts_with("#,")))
        return;
      const std::string_view close = is_block ? "*/" : "\n";
      rest_.remove_prefix(std::min(rest_.size() - close.size(), rest_.find(close)) + close.size());
    }
  }

  std::string_view rest_;
};

bool is_dot(Opening text) {
  text.take("strict");
  if (!text.take("digraph") && !text.take("graph")) return false;
  return text.take("{") || (text.take_name() && text.take("{"));
}

bool is_aut(Opening text) {
  return text.take("des") && text.take("(") && text.take_name() && text.take(",");
}

bool is_hoa(Opening text) { return text.take("hoa:") && text.take("v"); }

bool is_of_foma(Opening text) { return text.take("##foma-net"); }

// A state of a .ba file may stand in brackets too.
bool is_json(Opening text) {
  const bool is_list = text.take("[");
  if (text.take("{")) return text.rest().starts_with('"') && text.take_name() && text.take(":");
  return is_list && text.rest().find('"') != std::string_view::npos &&
         text.rest().find("->") == std::string_view::npos &&
         (text.take("[") || (text.take_name() && text.take(",")));
}

struct Foreign {
  bool (*is_in)(Opening);
  std::string_view refusal;
};

constexpr std::array kForeignFormats = {
    Foreign{is_dot, "Graphviz DOT can be written, but not read"},
    Foreign{
        is_aut,
        "this is Aldebaran's .aut format for labelled transition systems, which is not supported"},
    Foreign{is_hoa, "this is the HOA format for omega-automata, which are not supported"},
    Foreign{is_of_foma, "this is foma's own format; save it with foma's 'write att'"},
    Foreign{
        is_json,
        "this is JSON, which is not supported; in Python, powerset.Nfa.from_edges takes its edges"},
};

}  // namespace

void refuse_foreign_format(const Text& text) {
  const Opening opening(text.content);
  for (const Foreign& format : kForeignFormats) {
    if (format.is_in(opening))
      text.fail(text.line_at(opening.rest().data() - text.content.data()), format.refusal);
  }
}

}  // namespace powerset::detail
