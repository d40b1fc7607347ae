#include "symbolic/determinizing.hpp"

#include "symbolic/merging.hpp"
#include "symbolic/numbering.hpp"
#include "symbolic/order.hpp"
#include "symbolic/reducing.hpp"

namespace powerset::detail::symbolic {
namespace {

// A DFA needs no search. Its nodes are only sorted, by counting.
Levelled levelled_copy(const Diagram& dfa) {
  Levelled result{{dfa.variables, {}, {}, {}, dfa.initial}, {}};
  std::vector<Ref> next(dfa.variables.size());
  for (const Node node : dfa.nodes) ++next[node.variable];
  for (Ref end = 0, level = next.size(); level-- > 0;) {
    const Ref begin = std::exchange(end, end + next[level]);
    if (std::exchange(next[level], begin) != 0) result.level_ends.push_back(end);
  }
  Buffer<Ref> places(dfa.nodes.size());
  const auto moved = [&](Ref ref) { return is_leaf(ref) ? ref : places[ref]; };
  result.diagram.nodes.resize(dfa.nodes.size());
  Pacer pacer;
  for (Ref ref = 0; ref < dfa.nodes.size(); ++ref, pacer.step()) {
    const auto [variable, low, high] = dfa.nodes[ref];
    result.diagram.nodes[places[ref] = next[variable]++] = {variable, moved(low), moved(high)};
  }
  std::ranges::transform(dfa.rows, result.diagram.rows.extend(dfa.states()), moved);
  result.diagram.finals.append(dfa.finals);
  return result;
}

// For the minimal DFA, any DFA of the language will do. Reducing the NFA may save nothing, so as on
// graphs, the search has to earn it. If it does gain, the search starts again.
class PrunedSearch {
 public:
  PrunedSearch(const Diagram& nfa, const DiagramJob& job)
      : nfa_(&nfa), job_(job), spent_(2 * usual_work(nfa.size())) {}

  Levelled run() && {
    struct Gained {};
    const auto review = [&] {
      const bool gains = reduce();
      const std::int64_t more = (kGrowth - 1) * spent_;
      spent_ += more;
      if (gains) throw Gained();
      return is_finished_ ? Budget::kEndless : more;
    };
    while (true) {
      Budget budget(is_finished_ ? Budget::kEndless : spent_, review);
      try {
        return subsets_of(*nfa_, job_, budget, above_ ? &*above_ : nullptr);
      } catch (const Gained&) {
        nfa_ = &reduced_.emplace(std::move(next_));
        above_ = std::move(next_above_);
      }
    }
  }

 private:
  static constexpr std::int64_t kGrowth = 4;
  // A step of reducing costs several of the search, and gets only a share of its time.
  static constexpr std::int64_t kStepsToEarnOne = 32;

  // Other threads may be searching meanwhile. Says whether the search should start again.
  bool reduce() {
    Budget budget(spent_ / kStepsToEarnOne);
    std::optional<Reducer> reducer;
    try {
      reducer.emplace(*nfa_, budget);
      reducer->merge_bisimilar_states();
      if (auto above = reducer->simulation()) {
        reducer->merge_by(*above);
        if (has_pairs(*above, reducer->graph().size())) next_above_ = std::move(above);
      }
      is_finished_ = true;
    } catch (const OverBudget&) {
      if (!reducer) return false;
    }
    if (!next_above_ && reducer->graph().size() >= nfa_->states() - nfa_->states() / 4)
      return false;
    next_ = reducer->diagram();
    if (next_.initial.empty()) next_.initial = {next_.add_state(kNowhere, false)};
    return true;
  }

  static bool has_pairs(const BitMatrix& above, State states) {
    std::uint64_t pairs = 0;
    for (const Word word : std::span(above.row(0), above.row(states))) pairs += std::popcount(word);
    return pairs > states;
  }

  const Diagram* nfa_;
  const DiagramJob& job_;
  std::int64_t spent_;  // by the next review
  bool is_finished_ = false;
  std::optional<Diagram> reduced_;
  std::optional<BitMatrix> above_;
  Diagram next_;
  std::optional<BitMatrix> next_above_;
};

Levelled some_dfa_of(const Diagram& nfa, const DiagramJob& job) {
  const Switches& switches = Switches::current();
  if (nfa.initial.size() == 1 && !switches.forbids(Step::kCopy) && !has_choices(nfa))
    return levelled_copy(nfa);
  if (job.minimizes) return PrunedSearch(nfa, job).run();
  Budget endless;
  return subsets_of(nfa, job, endless, nullptr);
}

}  // namespace

Diagram determinize_diagram(const Diagram& nfa, const DiagramJob& job) {
  std::optional<Ref> start;
  if (nfa.initial.empty()) start = kNowhere;
  Levelled dfa{{nfa.variables}, {}};
  for (Word attempt = 0; !start; ++attempt) {
    dfa = some_dfa_of(nfa, job);
    Governor::current()->begin_stage("reducing the diagrams");
    Team team(team_size(job.options));
    const auto merge = [&] {
      const Word mask = attempt == 0 ? job.tuning.hash_mask : ~Word{0};
      start = job.minimizes ? merge_equivalent_states(dfa, mix(attempt + 1), mask, team)
                            : merge_equal_nodes(dfa, team);
    };
    dfa.diagram.size() > 16 * Levelled::kPiece ? team.with_threads(merge) : merge();
  }
  Diagram result = numbered(dfa.diagram, *start, job.completes);
  Governor::current()->begin_count();
  Governor::current()->count_states(result.states());
  mend_order(result, nodes_a_state(nfa));
  return result;
}

}  // namespace powerset::detail::symbolic
