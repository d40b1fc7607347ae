// RE2's syntax, its two dialects and PCRE's, parsed with an explicit stack of open groups.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "powerset/rules.hpp"
#include "regex/pcre_rule.hpp"

namespace powerset::detail {

class PatternParser {
 public:
  PatternParser(SyntaxTree& tree, const PatternOptions& options);

  // Each adds one pattern to the tree, or throws InputError and leaves the tree as it was. Many
  // patterns may share a parser, and its limits.
  NodeId parse(std::string_view pattern, std::string origin);
  NodeId parse_rule(const PcreRule& rule, std::string origin);

  // From now on it lists them. The one at this place of the list gets at most two copies.
  void watch_repeats(std::vector<CountedRepeat>& repeats, std::size_t shortened) {
    repeats_ = &repeats;
    shortened_repeat_ = shortened;
  }

  // Of the latest pattern, or empty.
  [[nodiscard]] const std::string& warning() const { return scanner_.warning(); }

 private:
  struct Group {
    std::size_t begin = 0;
    PatternFlags flags{};
    std::vector<NodeId> alternatives{};
    std::vector<NodeId> conjuncts{};
    std::vector<NodeId> sequence{};
    std::size_t complements_before_last = 0;  // applied once the last item has its repeats
    std::size_t complements_for_next = 0;
    std::optional<LookAround> look{};
    std::size_t backward_looks_before = 0;
  };
  struct Repeat {
    std::uint32_t least;
    std::uint32_t most;
  };
  static constexpr std::uint32_t kUnbounded = UINT32_MAX;
  static constexpr std::string_view kDecimalDigits = "0123456789";

  Group& group() { return groups_.back(); }
  NodeId read_pattern(PatternFlags flags);
  void skip_ignored();
  void read_token();
  bool read_dialect_token();
  bool read_pcre_token(std::size_t begin);
  std::optional<Assertion> read_assertion();
  NodeId assertion_node(Assertion assertion);
  NodeId literal_node(char32_t character);
  void open_group(std::size_t begin);
  void read_group_name(std::size_t begin, std::string_view close);
  void read_flags(std::size_t begin);
  NodeId close_group();
  void end_item();
  void end_sequence();
  void end_alternative();
  void add_item(NodeId node);
  NodeId cached_atom(const std::string& spelling, SymbolSet set);
  NodeId read_atom_node();
  std::optional<Repeat> read_repeat();
  void apply_repeat(Repeat repeat, std::size_t begin);
  NodeId spell_out(NodeId item, Repeat repeat);
  void charge(std::uint64_t nodes, std::size_t position);

  SyntaxTree& tree_;
  bool extended_;
  bool textbook_;
  bool is_of_lexer_;
  std::size_t capturing_groups_ = 0;
  std::size_t backward_looks_ = 0;  // the anchors and look-behinds so far
  Pacer pacer_;
  Scanner scanner_{"", ""};
  std::vector<Group> groups_;
  bool after_repeat_ = false;
  std::vector<CountedRepeat>* repeats_ = nullptr;
  std::size_t shortened_repeat_ = 0;
  std::uint64_t expanded_size_ = 0;
  std::unordered_map<std::string, NodeId> atoms_;  // by flags and spelling
};

}  // namespace powerset::detail
