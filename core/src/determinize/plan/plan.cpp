#include "determinize/plan/plan.hpp"

#include "determinize/direct_search.hpp"
#include "determinize/plan/cost_model.hpp"
#include "subsets/encodings/tree_nodes.hpp"

namespace powerset::detail {

Plan::Plan(const Job& job, Use use)
    : job_(job),
      is_for_one_process_(use == Use::kOneProcess),
      allows_trees_(use == Use::kOneProcess && !job.hooks.make_rewriter),
      prepared_(job.nfa, job.team, job.tuning.hash_mask) {
  job.governor.poll();
  if (graph().initial.empty() || classes().count == 0) return;
  Choice choice{job.tuning.encoding};
  if (choice.encoding == EncodingChoice::kBest) {
    if (survey().deterministic && use == Use::kOneProcess && !job.hooks.make_rewriter) return;
    if (job.may_search_directly && !job.hooks.watch && !job.hooks.make_rewriter)
      direct_rows_ = search_directly(graph(), survey(), job.governor);
    if (direct_rows_) return;
    choice = choose_encoding(prepared_, allows_trees_, is_for_one_process_, job.statistics);
  }
  adopt(std::move(choice));
  job.governor.poll();
}

void Plan::switch_encoding() {
  encoding_.reset();
  (choice_ == EncodingChoice::kBitTrees ? allows_trees_ : allows_lists_) = false;
  // Bit slices follow ε-edges almost for free, and folding them multiplied the edges.
  prepared_.undo_folding();
  adopt(allows_lists_
            ? choose_encoding(prepared_, allows_trees_, is_for_one_process_, job_.statistics)
            : choose_bits(prepared_, allows_trees_));
}

void Plan::adopt(Choice choice) {
  choice_ = choice.encoding;
  if (is_for_one_process_) review_ = choice.review;
  encoding_ = std::move(choice.made);
  if (encoding_) return;
  if (choice_ == EncodingChoice::kMaskedLists ||
      (choice_ == EncodingChoice::kClusteredLists && survey().epsilon_reaches_entries))
    prepared_.fold_epsilon(cost::folding_budget(graph()));
  encoding_ = choice_ == EncodingChoice::kBitTrees && allows_trees_
                  ? make_bit_trees(graph(), survey(), job_.team,
                                   {job_.tuning.most_tree_key_words, job_.shared_key_settings()})
                  : make_encoding(choice_, graph(), survey(), job_.team);
}

}  // namespace powerset::detail
