#include "determinize/plan/plan.hpp"

#include "determinize/without_subsets.hpp"
#include "subsets/encodings/tree_nodes.hpp"

namespace powerset::detail {

Plan::Plan(const Job& job, Use use, SymbolClasses classes, Choice choice)
    : classes_(std::move(classes)), choice_(std::move(choice)) {
  if (use == Use::kLent) choice_.review = {};
  if (choice_.made || has_one_state_dfa(graph())) return;
  choice_.made = kind() == EncodingChoice::kBitTrees
                     ? make_bit_trees(graph(), survey(), job.team,
                                      {job.tuning.most_tree_key_words,
                                       {job.tuning.hash_mask, job.governor, job.team.size()}})
                     : make_encoding(kind(), graph(), survey(), job.team);
}

bool Plan::has_dense_rows() const {
  const RowLayout layout = Switches::current().rows();
  if (layout != RowLayout::kBest) return layout == RowLayout::kDense;
  // Such a dense row is smaller than any sparse one.
  return encoding()->dense_rows() ||
         (kind() == EncodingChoice::kWalkedLists && classes_.count <= 4);
}

}  // namespace powerset::detail
