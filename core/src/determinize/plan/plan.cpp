#include "determinize/plan/plan.hpp"

#include "determinize/direct_search.hpp"
#include "determinize/plan/cost_model.hpp"

namespace powerset::detail {

Plan::Plan(const Job& job, Use use)
    : team_(job.team), prepared_(job.nfa, job.team, job.tuning.hash_mask) {
  job.governor.poll();
  if (graph().initial.empty() || classes().count == 0) return;
  Choice choice{job.tuning.encoding};
  if (choice.encoding == EncodingChoice::kBest) {
    if (survey().deterministic && use == Use::kOneProcess && !job.hooks.make_rewriter) return;
    if (job.may_search_directly && !job.hooks.watch && !job.hooks.make_rewriter)
      direct_rows_ = search_directly(graph(), survey());
    if (direct_rows_) return;
    choice = choose_encoding(prepared_, job.statistics);
  }
  if (use == Use::kOneProcess) review_ = choice.review;
  encode(choice.encoding);
  job.governor.poll();
}

// Bit slices follow ε-edges almost for free, and folding them multiplied the edges.
void Plan::switch_to_bit_sets() {
  encoding_.reset();
  review_ = {};
  prepared_.undo_folding();
  encode(EncodingChoice::kBitSets);
}

void Plan::encode(EncodingChoice choice) {
  if (choice == EncodingChoice::kMaskedLists) prepared_.fold_epsilon(cost::folding_budget(graph()));
  encoding_ = make_encoding(choice, graph(), survey(), team_);
}

}  // namespace powerset::detail
