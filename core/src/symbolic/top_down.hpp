// Builds some diagrams anew in another order, from the top. The *cut* is what is left of them once
// the variables so far have values.
//
// For a guard, the result and its size depend only on the formula that it stands for, and not on
// the order in which it was given.
#pragma once

#include "symbolic/node_maker.hpp"
#include "system/governed.hpp"

namespace powerset::detail::symbolic {

class TopDown {
 public:
  // The second always takes the variable that leaves the smallest cut, and then the lowest rank.
  enum class Order : std::uint8_t { kByRank, kNarrowest };
  struct Result {
    Places levels;  // the old one for each new one
    Nodes nodes;
    Ref root;  // the first one's, if there are no choices
  };

  // There is a rank for each level.
  TopDown(const Nodes& nodes, std::span<const Ref> roots, const Places& ranks);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t tested_variables() const { return tested_.size(); }
  // Nothing if it would have more nodes.
  std::optional<Result> rebuilt(Order order, std::size_t most_nodes, Budget& budget);

 private:
  Ref imported(const Nodes& nodes, Ref ref);
  Ref given(Ref ref, std::uint32_t level, bool value);
  std::optional<std::size_t> narrowest(std::span<const Ref> cut, const Places& levels,
                                       Budget& budget);
  void find_slopes(Ref root);
  void list_below(Ref ref);
  [[nodiscard]] Word weight_of(Ref ref) const;
  [[nodiscard]] Word share_of(std::uint32_t level) const;

  Places ranks_;
  NodeMaker maker_;
  PairMap known_;
  std::vector<Ref> roots_;
  std::size_t size_;
  Places tested_;  // levels, by rank
  Vector<Word> leaves_weights_;
  Vector<Word> weights_;
  Vector<Word> reach_;  // from a root; all zero between roots
  Vector<std::uint8_t> is_listed_;
  Vector<Ref> below_;
  Vector<Word> slopes_;  // by level
  Pacer pacer_;
};

}  // namespace powerset::detail::symbolic
