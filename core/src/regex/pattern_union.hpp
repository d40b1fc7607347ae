// Gathers patterns in one tree.
#pragma once

#include <set>

#include "powerset/regex.hpp"
#include "powerset/words.hpp"
#include "regex/parser.hpp"

namespace powerset::detail {

// Whether the automaton's symbols are bytes, and not characters.
inline bool reads_bytes(const PatternOptions& options) {
  return options.utf8 || options.syntax == "pcre";
}

class PatternUnion {
 public:
  explicit PatternUnion(const PatternOptions& options);

  // The number is its output, if the options ask for reports. Adds nothing if it throws.
  void add(std::string_view pattern, const std::string& origin, std::size_t number);
  [[nodiscard]] std::size_t size() const { return patterns_.size(); }
  PatternParser& parser() { return parser_; }

  // Makes each part a pattern with an output of its own, where that suits a matcher. Otherwise it
  // changes nothing, and the result is empty.
  RuleParts take_apart();

  Nfa translated(const Options& options, const std::string& name, const WarningHandler& on_warning);

 private:
  struct Pattern {
    NodeId root;
    std::uint32_t number;
    std::vector<NodeId> look_behinds;
    bool has_conditions;  // on what stands around a match
  };

  NodeId parse_rule(std::string_view pattern, const std::string& origin);
  std::vector<NodeId> conjuncts_of(NodeId root);
  [[nodiscard]] bool searches() const { return options_.search || options_.syntax == "pcre"; }
  void add_reports(std::optional<NodeId> surroundings);
  [[nodiscard]] std::vector<NodeId> roots(bool with_look_behind) const;
  [[nodiscard]] std::vector<std::vector<NodeId>> roots_by_look_behinds() const;
  NodeId add_union();
  NodeId add_search(NodeId surroundings);

  PatternOptions options_;
  SyntaxTree tree_;
  PatternParser parser_;
  std::vector<Pattern> patterns_;
  std::string warning_;  // the first
  std::set<char> buffer_flags_;
};

}  // namespace powerset::detail
