// Edges that are still labelled with a whole subpattern. Thompson's and the GNFA construction both
// start from one such edge and replace edges until only leaves remain; they differ in the rules.
#pragma once

#include <algorithm>
#include <vector>

#include "regex/nfa_writer.hpp"
#include "system/governed.hpp"

namespace powerset::detail {

struct PendingEdge {
  NodeId node;
  State source;
  State target;
};

// replace(edge, parts) gets each union and repeat, and appends the edges that replace it.
template <class Replace>
State replace_pending_edges(NodeId root, NfaWriter& out, Replace replace) {
  const State start = out.add_state();
  const State end = out.add_state();
  out.set_final(end);
  Vector<PendingEdge> pending{{root, start, end}};
  while (!pending.empty()) {
    const PendingEdge edge = pending.back();
    pending.pop_back();
    const auto first_new = static_cast<std::ptrdiff_t>(pending.size());
    const NodeKind kind = out.tree()[edge.node].kind;
    if (kind == NodeKind::kConcat) {
      State source = edge.source;
      const auto children = out.tree().children(edge.node);
      for (const NodeId& child : children) {
        pending.push_back(
            {child, source, &child == &children.back() ? edge.target : out.add_state()});
        source = pending.back().target;
      }
    } else if (kind >= NodeKind::kUnion && kind <= NodeKind::kOptional) {
      replace(edge, pending);
    } else {
      out.add_leaf(edge.node, edge.source, edge.target);
    }
    std::reverse(pending.begin() + first_new, pending.end());  // so that states run left to right
  }
  return start;
}

}  // namespace powerset::detail
