// Random patterns over {a, b} as trees, with a matcher that works on the tree alone.
#pragma once

#include <string>
#include <vector>

#include "support/automata.hpp"

namespace powerset::test {

// NOLINTBEGIN(misc-no-recursion): the trees are a few levels deep
struct PatternTree {
  // a, b; e for ε; 0 for ∅; . | & ~ * + ? as usual; { for two or three times
  char kind;
  std::vector<PatternTree> parts{};

  static PatternTree pick_tree(int depth, std::string_view operators) {
    if (depth == 0 || pick(5) == 0) return {"aaabbbe0"[pick(8)]};
    PatternTree tree{operators[pick(operators.size())]};
    const bool binary = tree.kind == '.' || tree.kind == '|' || tree.kind == '&';
    for (int part = 0; part < (binary ? 2 : 1); ++part)
      tree.parts.push_back(pick_tree(depth - 1, operators));
    return tree;
  }

  [[nodiscard]] std::string text() const {
    if (kind == 'e' || kind == '0') return kind == 'e' ? "()" : "[^\\s\\S]";
    if (parts.empty()) return {kind};
    const std::string first = std::string("(").append(parts[0].text()) + ")";
    if (kind == '~') return std::string("~").append(first);
    if (kind == '{') return first + "{2,3}";
    if (parts.size() == 1) return first + kind;
    return first + (kind == '.' ? "" : std::string{kind}) + "(" + parts[1].text() + ")";
  }

  [[nodiscard]] bool matches(std::string_view word) const {
    switch (kind) {
      case 'e':
      case '0':
        return kind == 'e' && word.empty();
      case '.':
        for (std::size_t cut = 0; cut <= word.size(); ++cut) {
          if (parts[0].matches(word.substr(0, cut)) && parts[1].matches(word.substr(cut)))
            return true;
        }
        return false;
      case '|':
        return parts[0].matches(word) || parts[1].matches(word);
      case '&':
        return parts[0].matches(word) && parts[1].matches(word);
      case '~':
        return !parts[0].matches(word);
      case '*':
      case '+':
        return repeats(word, kind == '+' ? 1 : 0, word.size() + 1);
      case '?':
        return repeats(word, 0, 1);
      case '{':
        return repeats(word, 2, 3);
      default:
        return word.size() == 1 && word[0] == kind;
    }
  }

 private:
  [[nodiscard]] bool repeats(std::string_view word, std::size_t least, std::size_t most) const {
    if (word.empty()) return least == 0 || parts[0].matches("");
    for (std::size_t cut = 1; most > 0 && cut <= word.size(); ++cut) {
      if (parts[0].matches(word.substr(0, cut)) &&
          repeats(word.substr(cut), least == 0 ? 0 : least - 1, most - 1))
        return true;
    }
    return false;
  }
};
// NOLINTEND(misc-no-recursion)

}  // namespace powerset::test
