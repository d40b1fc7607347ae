// Thompson's construction: each operand of a union or a repeat has a start and an end of its own.
#include "regex/pending_edges.hpp"

namespace powerset::detail {
namespace {

// In (x(x(x)?)?)? all levels can share one end. A chain of ends would make closures quadratic.
bool ends_in_optional(const SyntaxTree& tree, NodeId node) {
  return tree[node].kind == NodeKind::kConcat &&
         tree[tree.children(node).back()].kind == NodeKind::kOptional;
}

}  // namespace

State build_thompson(NodeId root, NfaWriter& out) {
  return replace_pending_edges(root, out, [&](PendingEdge edge, Vector<PendingEdge>& parts) {
    const NodeKind kind = out.tree()[edge.node].kind;
    for (const NodeId child : out.tree().children(edge.node)) {
      const bool shares_end = kind == NodeKind::kOptional && ends_in_optional(out.tree(), child);
      const State start = out.add_state();
      const State end = shares_end ? edge.target : out.add_state();
      out.add_epsilon(edge.source, start);
      if (!shares_end) out.add_epsilon(end, edge.target);
      if (kind == NodeKind::kStar || kind == NodeKind::kPlus) out.add_epsilon(end, start);
      parts.push_back({child, start, end});
    }
    if (kind == NodeKind::kStar || kind == NodeKind::kOptional)
      out.add_epsilon(edge.source, edge.target);
  });
}

}  // namespace powerset::detail
