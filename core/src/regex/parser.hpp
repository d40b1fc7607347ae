// RE2's syntax and its two dialects, parsed with an explicit stack of open groups.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "regex/atoms.hpp"

namespace powerset::detail {

class PatternParser {
 public:
  PatternParser(SyntaxTree& tree, const std::string& syntax);

  // Adds one pattern to the tree. Many patterns may share a parser, and its limits.
  NodeId parse(std::string_view pattern, std::string origin);

 private:
  struct Group {
    std::size_t begin = 0;
    PatternFlags flags{};
    std::vector<NodeId> alternatives{};
    std::vector<NodeId> conjuncts{};
    std::vector<NodeId> sequence{};
    std::size_t complements_before_last = 0;  // applied once the last item has its repeats
    std::size_t complements_for_next = 0;
  };
  struct Repeat {
    std::uint32_t least;
    std::uint32_t most;
  };
  static constexpr std::uint32_t kUnbounded = UINT32_MAX;

  Group& group() { return groups_.back(); }
  void read_token();
  bool read_dialect_token();
  void open_group(std::size_t begin);
  void read_flags(std::size_t begin);
  NodeId close_group();
  void end_item();
  void end_sequence();
  void end_alternative();
  void add_item(NodeId node);
  NodeId read_anchor(NodeKind kind, std::size_t begin);
  NodeId cached_atom(const std::string& spelling, SymbolSet set);
  NodeId read_atom_node();
  std::optional<Repeat> read_repeat();
  void apply_repeat(Repeat repeat, std::size_t begin);
  NodeId spell_out(NodeId item, Repeat repeat);
  void charge(std::uint64_t nodes, std::size_t position);

  SyntaxTree& tree_;
  bool extended_;
  bool textbook_;
  Scanner scanner_{"", ""};
  std::vector<Group> groups_;
  bool after_repeat_ = false;
  std::uint64_t expanded_size_ = 0;
  std::unordered_map<std::string, NodeId> atoms_;  // by flags and spelling
};

}  // namespace powerset::detail
