// Sipser's construction: there is no single end. Every final state of a part gets an ε-edge to the
// start of what follows it, and to the start of each repeat that it ends.
//
// It runs from the root down, so each part is told what its final states must do.
#include <algorithm>

#include "regex/nfa_writer.hpp"
#include "system/governed.hpp"

namespace powerset::detail {
namespace {

class SipserBuilder {
 public:
  explicit SipserBuilder(NfaWriter& out) : out_(out) {}

  State build(NodeId root) {
    const State start = out_.add_state();
    parts_.push_back({root, start, kAccept});
    while (!parts_.empty()) {
      const Part part = parts_.back();
      parts_.pop_back();
      const auto first_new = static_cast<std::ptrdiff_t>(parts_.size());
      expand(part);
      std::reverse(parts_.begin() + first_new, parts_.end());
    }
    return start;
  }

 private:
  // A list of ε-targets, which ends in one of these.
  using Exit = std::size_t;
  static constexpr Exit kAccept = SIZE_MAX;
  static constexpr Exit kStop = SIZE_MAX - 1;

  struct Part {
    NodeId node;
    State start;
    Exit exit;
  };

  Exit exit_to(State target, Exit rest) {
    exits_.emplace_back(target, rest);
    return exits_.size() - 1;
  }

  void make_final(State state, Exit exit) {
    for (; exit < kStop; exit = exits_[exit].second) out_.add_epsilon(state, exits_[exit].first);
    if (exit == kAccept) out_.set_final(state);
  }

  void expand(Part part) {
    const NodeKind kind = out_.tree()[part.node].kind;
    const auto children = out_.tree().children(part.node);
    if (kind == NodeKind::kStar || kind == NodeKind::kOptional || kind == NodeKind::kEmptyWord) {
      make_final(part.start, part.exit);
    }
    if (kind == NodeKind::kConcat) {
      for (const NodeId child : children.first(children.size() - 1)) {
        const State next = out_.add_state();
        parts_.push_back({child, std::exchange(part.start, next), exit_to(next, kStop)});
      }
      parts_.push_back({children.back(), part.start, part.exit});
    } else if (kind >= NodeKind::kUnion && kind <= NodeKind::kOptional) {
      for (const NodeId child : children) {
        const State start = out_.add_state();
        out_.add_epsilon(part.start, start);
        const bool loops = kind == NodeKind::kStar || kind == NodeKind::kPlus;
        parts_.push_back({child, start, loops ? exit_to(start, part.exit) : part.exit});
      }
    } else if (kind != NodeKind::kEmptyWord && kind != NodeKind::kNothing) {
      const State end = out_.add_state();
      out_.add_leaf(part.node, part.start, end);
      make_final(end, part.exit);
    }
  }

  NfaWriter& out_;
  Vector<Part> parts_;
  Vector<std::pair<State, Exit>> exits_;
};

}  // namespace

State build_sipser(NodeId root, NfaWriter& out) { return SipserBuilder(out).build(root); }

}  // namespace powerset::detail
