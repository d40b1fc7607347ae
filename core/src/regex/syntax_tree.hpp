// A parsed pattern. Nodes stand in one array, each after its children, so nothing needs recursion.
// Counted repeats are spelled out, with the copies sharing one child.
#pragma once

#include <unicode/uniset.h>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "automata/outputs.hpp"
#include "symbols/ranges.hpp"
#include "system/governed.hpp"

namespace powerset::detail {

inline constexpr std::size_t kDeepestPattern = 10'000;
inline constexpr std::uint32_t kLargestRepeat = 100'000;
inline constexpr std::uint64_t kMostPatternNodes = 20'000'000;
inline constexpr std::uint64_t kMostPatternEdges = 200'000'000;

// The symbols that one atom matches.
struct SymbolSet {
  bool operator==(const SymbolSet&) const = default;

  icu::UnicodeSet named;     // these join the alphabet
  icu::UnicodeSet within;    // these match only where the alphabet has them anyway
  icu::UnicodeSet excluded;  // named, but only to be left out
  std::string long_name;     // \N{name}
  bool any_long_name = false;
  bool is_everything = false;        // all symbols that the alphabet turns out to have
  std::optional<Range> stray_bytes;  // see utf8.hpp
};

using NodeId = std::uint32_t;

// A condition on the symbols before and after a place in the word.
enum class Assertion : std::uint8_t {
  kBegin,
  kEnd,
  kLineBegin,
  kLineEnd,
  kWordBoundary,
  kNoWordBoundary,
  kWordStart,
  kWordEnd,
  kNoWordBefore,
  kNoWordNext,
  // PCRE's
  kLineBeginUnlessLast,  // a newline that ends the word starts no line
  kEndOrLastNewline,
  kNoNewlineNext,
  // No pattern has it. It holds while another assertion or a look-ahead waits for more symbols.
  kIsUndecided,
};

constexpr bool looks_behind(Assertion assertion) {
  return assertion != Assertion::kEnd && assertion != Assertion::kLineEnd &&
         assertion != Assertion::kEndOrLastNewline && assertion != Assertion::kNoNewlineNext &&
         assertion != Assertion::kNoWordNext;
}

enum class NodeKind : std::uint8_t {
  kNothing,
  kEmptyWord,
  kSymbols,
  kAssertion,
  kConcat,
  kUnion,
  kStar,
  kPlus,
  kOptional,
  kIntersection,
  kComplement,
  // These two read nothing. Their child describes the whole rest of the word, or, if it holds a
  // marker, the whole word with the marker at this place.
  kLookAround,
  kNegatedLookAround,
  kMarker,
  kReport,  // the word ends here, with an output
};

constexpr bool is_look_around(NodeKind kind) {
  return kind == NodeKind::kLookAround || kind == NodeKind::kNegatedLookAround;
}

struct LookAround {
  bool is_behind = false;
  bool is_negated = false;
  bool sees_behind = false;  // it is a look-behind, or holds something that looks behind
};

struct SyntaxNode {
  NodeKind kind;
  std::uint32_t
      first;  // into the children; for kSymbols, into the sets; or the Assertion or output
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
  NodeId add_assertion(Assertion assertion) {
    nodes_.push_back({NodeKind::kAssertion, static_cast<std::uint32_t>(assertion), 0, 1});
    return size() - 1;
  }
  NodeId add_report(std::uint32_t output) {
    nodes_.push_back({NodeKind::kReport, output, 0, 1});
    return size() - 1;
  }
  NodeId add_anything() {
    SymbolSet everything;
    everything.is_everything = true;
    return add(NodeKind::kStar, add_symbols(std::move(everything)));
  }
  NodeId add_look_around(LookAround look, NodeId body) {
    const NodeId anything = add_anything();
    std::vector parts{body, anything};
    if (look.sees_behind) {
      parts.insert(parts.begin() + (look.is_behind ? 1 : 0), add(NodeKind::kMarker));
      parts.insert(parts.begin(), anything);
    }
    return add(look.is_negated ? NodeKind::kNegatedLookAround : NodeKind::kLookAround,
               add(NodeKind::kConcat, parts));
  }

  // Forgets the nodes from this one on.
  void shorten_to(NodeId size) {
    for (; nodes_.size() > size; nodes_.pop_back()) {
      if (nodes_.back().kind == NodeKind::kSymbols) sets_.pop_back();
      children_.resize(children_.size() - nodes_.back().count);
    }
  }

  [[nodiscard]] NodeId size() const { return static_cast<NodeId>(nodes_.size()); }
  const SyntaxNode& operator[](NodeId node) const { return nodes_[node]; }
  [[nodiscard]] std::span<const NodeId> children(NodeId node) const {
    if (nodes_[node].count == 0) return {};
    return std::span(children_).subspan(nodes_[node].first, nodes_[node].count);
  }
  [[nodiscard]] const std::vector<SymbolSet>& sets() const { return sets_; }
  // Among the nodes from `first` on.
  [[nodiscard]] bool has(NodeKind kind, NodeId first = 0) const {
    return std::ranges::find(nodes_.begin() + first, nodes_.end(), kind, &SyntaxNode::kind) !=
           nodes_.end();
  }

  Reporting reporting;

 private:
  Vector<SyntaxNode> nodes_;
  Vector<NodeId> children_;
  std::vector<SymbolSet> sets_;
};

}  // namespace powerset::detail
