// A parsed pattern. Nodes stand in one array, each after its children, so nothing needs recursion.
// Counted repeats are spelled out, with the copies sharing one child.
#pragma once

#include <unicode/uniset.h>

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace powerset::detail {

inline constexpr std::size_t kDeepestPattern = 10'000;
inline constexpr std::uint32_t kLargestRepeat = 100'000;
inline constexpr std::uint64_t kMostPatternNodes = 20'000'000;
inline constexpr std::uint64_t kMostPatternEdges = 200'000'000;

// The symbols that one atom matches.
struct SymbolSet {
  icu::UnicodeSet named;     // these join the alphabet
  icu::UnicodeSet within;    // these match only where the alphabet has them anyway
  icu::UnicodeSet excluded;  // named, but only to be left out
  std::string long_name;     // \N{name}
  bool any_long_name = false;
};

using NodeId = std::uint32_t;

enum class NodeKind : std::uint8_t {
  kNothing,
  kEmptyWord,
  kSymbols,
  kBegin,
  kEnd,
  kConcat,
  kUnion,
  kStar,
  kPlus,
  kOptional,
  kIntersection,
  kComplement,
};

struct SyntaxNode {
  NodeKind kind;
  std::uint32_t first;  // into the children; for kSymbols, into the sets
  std::uint32_t count;
  std::uint64_t expanded_size;  // in nodes, with each copy of a shared child counted
};

class SyntaxTree {
 public:
  NodeId add(NodeKind kind, std::span<const NodeId> children = {}) {
    SyntaxNode node{kind, static_cast<std::uint32_t>(children_.size()),
                    static_cast<std::uint32_t>(children.size()), 1};
    for (const NodeId child : children) node.expanded_size += nodes_[child].expanded_size;
    children_.insert(children_.end(), children.begin(), children.end());
    nodes_.push_back(node);
    return size() - 1;
  }
  NodeId add(NodeKind kind, NodeId child) { return add(kind, {&child, 1}); }
  // A list of one is that one.
  NodeId add_list(NodeKind kind, std::span<const NodeId> children) {
    if (children.empty())
      return add(kind == NodeKind::kUnion ? NodeKind::kNothing : NodeKind::kEmptyWord);
    return children.size() == 1 ? children.front() : add(kind, children);
  }
  NodeId add_symbols(SymbolSet set) {
    nodes_.push_back({NodeKind::kSymbols, static_cast<std::uint32_t>(sets_.size()), 0, 1});
    sets_.push_back(std::move(set));
    return size() - 1;
  }

  [[nodiscard]] NodeId size() const { return static_cast<NodeId>(nodes_.size()); }
  const SyntaxNode& operator[](NodeId node) const { return nodes_[node]; }
  [[nodiscard]] std::span<const NodeId> children(NodeId node) const {
    if (nodes_[node].count == 0) return {};
    return std::span(children_).subspan(nodes_[node].first, nodes_[node].count);
  }
  [[nodiscard]] const std::vector<SymbolSet>& sets() const { return sets_; }

 private:
  std::vector<SyntaxNode> nodes_;
  std::vector<NodeId> children_;
  std::vector<SymbolSet> sets_;
};

}  // namespace powerset::detail
