#include "regex/equal_nodes.hpp"

#include "system/interner.hpp"

namespace powerset::detail {

Vector<NodeId> first_equal_nodes(const SyntaxTree& tree) {
  Vector<NodeId> firsts;
  const auto first_of = [&](NodeId node) { return firsts[node]; };
  const auto has_value = [](const SyntaxNode& node) {
    return node.kind == NodeKind::kAssertion || node.kind == NodeKind::kReport;
  };
  const auto hash_of = [&](NodeId node) {
    const SyntaxNode& own = tree[node];
    Word hash = mix(static_cast<Word>(own.kind) + 1) + (has_value(own) ? own.first : 0);
    if (own.kind == NodeKind::kSymbols) {
      const SymbolSet& set = tree.sets()[own.first];
      hash += mix(set.named.hashCode()) + set.within.hashCode() +
              std::hash<std::string>()(set.long_name);
    }
    for (const NodeId child : tree.children(node)) hash = mix(hash + firsts[child]);
    return mix(hash);
  };
  const auto are_equal = [&](NodeId one, NodeId other) {
    if (tree[one].kind != tree[other].kind) return false;
    if (tree[one].kind == NodeKind::kSymbols)
      return tree.sets()[tree[one].first] == tree.sets()[tree[other].first];
    if (has_value(tree[one])) return tree[one].first == tree[other].first;
    return std::ranges::equal(tree.children(one), tree.children(other), {}, first_of, first_of);
  };
  Interner shapes;
  Vector<NodeId> distinct;
  Pacer pacer;
  for (NodeId node = 0; node < tree.size(); ++node, pacer.step()) {
    const auto [shape, is_new] = shapes.number(
        hash_of(node), [&](std::uint32_t other) { return are_equal(node, distinct[other]); });
    if (is_new) distinct.push_back(node);
    firsts.push_back(distinct[shape]);
  }
  return firsts;
}

}  // namespace powerset::detail
