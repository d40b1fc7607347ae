// Looks for a word that one side accepts and the other does not, by antichains (De Wulf, Doyen,
// Henzinger and Raskin, 2006), with simulation where the sides have one (Abdulla et al., 2010).
//
// A node is a word, with the other side's subset after it, and those of the own side's states that
// no earlier node subsumes. For a shortest word, nodes are made in canonical order. Whatever
// completes a subsumed state to a counterexample then completes an earlier word too, so the first
// counterexample is never lost. Otherwise the smallest subsets go first, since they subsume most.
#pragma once

#include <queue>

#include "inclusion/antichains.hpp"
#include "inclusion/effort.hpp"
#include "inclusion/sides.hpp"
#include "inclusion/successors.hpp"
#include "powerset/language.hpp"

namespace powerset::detail {

class PairSearch {
 public:
  PairSearch(const Sides& sides, Side own, Witness witness, const InclusionTuning& tuning,
             SubsumptionCounts& counts);

  // Expands a batch. False, with nothing done, once it has a counterexample, or knows that none has
  // `most_symbols` or fewer.
  bool step(std::size_t most_symbols, Governor& governor);
  [[nodiscard]] std::size_t nodes() const { return nodes_.size(); }
  [[nodiscard]] double work() const { return work_ + static_cast<double>(antichains_.work()); }
  // The nodes that have not had their turn.
  [[nodiscard]] std::size_t waiting() const {
    return is_in_order_ ? nodes_.size() - next_ : waiting_.size();
  }

  // The counterexample, in the symbols of the alphabet. If the sides have been reversed, it is a
  // word of the original ones. A shortest one is the first of its length either way.
  [[nodiscard]] std::optional<std::vector<Symbol>> word(bool is_backwards,
                                                        Governor& governor) const;

 private:
  struct Node {
    std::size_t end;  // of its members in words_; they begin where those of the node before end
    std::uint32_t parent;
    Symbol symbol;
    std::uint32_t length;  // of its word
  };
  struct Waiting {
    std::size_t members;
    std::uint32_t node;
    bool operator<(const Waiting& other) const {
      return std::pair(other.members, node) < std::pair(members, other.node);
    }
  };

  [[nodiscard]] SparseSet members_of(std::size_t node) const {
    return {words_.data() + (node == 0 ? 0 : nodes_[node - 1].end),
            words_.data() + nodes_[node].end};
  }
  void take_next_in_order(std::size_t most_symbols);
  void take_smallest();
  void visit(SparseSet members, Node node);
  void keep_what_matters(Pair pair);
  void drop_simulated(SparseSet members, Buffer<RowWord>& kept);
  [[nodiscard]] std::vector<Symbol> first_word_forwards(std::size_t length,
                                                        Governor& governor) const;

  const Sides& sides_;
  Side own_side_;
  bool is_in_order_;
  SubsumptionCounts& counts_;
  Successors successors_;
  Antichains antichains_;
  Buffer<Node> nodes_;
  Buffer<RowWord> words_;
  std::optional<Node> found_;
  double work_ = 0;
  std::size_t next_ = 0;  // in order: the first node that has not been expanded
  std::priority_queue<Waiting> waiting_;
  std::vector<std::uint32_t> taken_;
  std::vector<SparseSet> taken_members_;
  // What keep_what_matters() leaves.
  Buffer<RowWord> own_;
  Buffer<RowWord> other_;
  Buffer<Word> cover_;  // all zero between nodes
};

}  // namespace powerset::detail
