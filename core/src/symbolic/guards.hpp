// An automaton as edges with guards, which is how files of formulas give it.
#pragma once

#include "symbolic/node_maker.hpp"

namespace powerset::detail::symbolic {

struct GuardedEdge {
  auto operator<=>(const GuardedEdge&) const = default;

  State source;
  State target;
  Ref guard;
};

struct Guarded {
  Nodes guards;
  Buffer<GuardedEdge> edges;  // sorted
};

// Gives the diagram its nodes and rows. It has its finals already.
void set_rows(Diagram& diagram, const Guarded& guarded);

// Takes rows apart.
class EdgeFinder {
 public:
  explicit EdgeFinder(const Diagram& diagram) : diagram_(diagram) {}

  // One for each target, in their order. They are valid until the next call.
  std::span<const GuardedEdge> edges_of(State state);
  NodeMaker& guards() { return guards_; }
  [[nodiscard]] const NodeMaker& guards() const { return guards_; }

 private:
  // Returns the number of a list.
  Ref list_of(Ref ref, State source);
  Ref close_list();

  const Diagram& diagram_;
  NodeMaker guards_;
  PairMap list_numbers_;
  Buffer<GuardedEdge> lists_;
  Buffer<std::size_t> starts_;
};

Guarded guarded_edges(const Diagram& diagram);
bool has_one_target_a_letter(const Diagram& diagram);

// Makes the guards anew, for the order of these variables, which include their own.
std::vector<Ref> copied_guards(const Letters& letters, const Variables& variables,
                               NodeMaker& maker);

// As EdgeFinder, for the rows of a graph over minterms. They have no ε-edges.
class EdgeJoiner {
 public:
  EdgeJoiner(const Letters& letters, const Variables& variables)
      : of_symbol_(copied_guards(letters, variables, guards_)) {}

  std::span<const GuardedEdge> edges_of(State state, std::span<const Edge> row);
  NodeMaker& guards() { return guards_; }

 private:
  NodeMaker guards_;
  std::vector<Ref> of_symbol_;
  Buffer<GuardedEdge> edges_;
  Buffer<Ref> parts_;
};

}  // namespace powerset::detail::symbolic
