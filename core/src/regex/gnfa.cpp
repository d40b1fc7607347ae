// The generalized-NFA construction: a union becomes parallel edges, and a star a loop on a new
// state.
#include "regex/pending_edges.hpp"

namespace powerset::detail {

State build_gnfa(NodeId root, NfaWriter& out) {
  return replace_pending_edges(root, out, [&](PendingEdge edge, Vector<PendingEdge>& parts) {
    const NodeKind kind = out.tree()[edge.node].kind;
    if (kind == NodeKind::kOptional) out.add_epsilon(edge.source, edge.target);
    if (kind == NodeKind::kStar || kind == NodeKind::kPlus) {
      const State start = out.add_state();
      const State end = kind == NodeKind::kStar ? start : out.add_state();
      out.add_epsilon(std::exchange(edge.source, start), start);
      out.add_epsilon(end, std::exchange(edge.target, end));
      if (end != start) out.add_epsilon(end, start);
    }
    for (const NodeId child : out.tree().children(edge.node))
      parts.push_back({child, edge.source, edge.target});
  });
}

}  // namespace powerset::detail
