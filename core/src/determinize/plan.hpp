// Prepares an NFA for the engine, and chooses the encoding from what the NFA is like.
#pragma once

#include <memory>

#include "determinize/job.hpp"
#include "prepare/pilot.hpp"
#include "subsets/encoding.hpp"

namespace powerset::detail {

class Plan {
 public:
  // `may_copy`: a deterministic graph needs no encoding, since the caller will copy it.
  Plan(const Job& job, bool may_copy);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;
  ~Plan() = default;

  [[nodiscard]] const SymbolClasses& classes() const { return classes_; }
  // It has the NFA's DFA, with classes as labels.
  [[nodiscard]] const Graph& graph() const { return *graph_; }
  // Null if the DFA is a single state without transitions, or if the graph is to be copied.
  [[nodiscard]] const Encoding* encoding() const { return encoding_.get(); }

 private:
  void replace_graph(Graph graph);
  [[nodiscard]] std::size_t key_words() const;
  [[nodiscard]] bool fits_masks() const;
  [[nodiscard]] bool bit_sets_are_cheaper(const SubsetSample& sample) const;
  EncodingChoice reduce_and_choose();
  std::unique_ptr<Encoding> encode(EncodingChoice choice);

  Team& team_;
  SymbolClasses classes_;
  Graph own_graph_;
  const Graph* graph_;  // the NFA's own, until a step changes something
  Survey survey_;
  std::unique_ptr<Encoding> encoding_;
};

}  // namespace powerset::detail
