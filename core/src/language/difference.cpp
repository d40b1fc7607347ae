// The reachable pairs of a state of the first NFA and a subset of the second. A subset is expanded
// only once a pair holds it, and the first NFA is never determinized.
#include "automata/nfa_data.hpp"
#include "determinize/plan/choice.hpp"
#include "language/boolean.hpp"
#include "language/numeration.hpp"
#include "language/product.hpp"
#include "subsets/encodings/encoding.hpp"
#include "subsets/table/intern_all.hpp"
#include "subsets/table/write_rows.hpp"

namespace powerset {
namespace detail {
namespace {

GroupedNfa grouped_without_twins(const Nfa& nfa, Team& team) {
  GroupedNfa grouped = group_symbols(nfa, team);
  if (!Switches::current().forbids(Step::kTwins) && !doubt_about_twins(grouped.prepared, {}))
    grouped.prepared = grouped.prepared.without_twins(team).value_or(grouped.prepared);
  return grouped;
}

// The complement of an NFA, as a DFA whose rows are made on demand. kNoState stands for the empty
// subset. NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): each member is made from those
// before
class LazyComplement {
 public:
  LazyComplement(const Nfa& nfa, Governor& governor)
      : governor_(governor),
        grouped_(grouped_without_twins(nfa, alone_)),
        encoding_(make_encoding(choice_for_single_rows(grouped_.prepared), graph(),
                                grouped_.prepared.survey(), alone_)),
        kernel_(encoding_->make_kernel()),
        store_(encoding_->shape()),
        batch_(encoding_->shape()),
        rows_(grouped_.classes.count, encoding_->dense_rows()) {
    require_no_route();
    if (graph().initial.empty()) return;
    Closure closure(graph());
    Buffer<State> members;
    grouped_.prepared.survey().key_members(closure, graph().initial, members);
    encoding_->write_key(members, batch_.candidates.add(), batch_.candidates.long_lists);
    intern();
  }

  [[nodiscard]] std::array<State, 1> initial() const {
    return {inserter_.added == 0 ? kNoState : 0};
  }
  bool accepts(State state) { return state == kNoState || !rows_.accepting(row_of(state)); }
  template <class Visit>
  void for_each_next(State state, Symbol symbol, Visit visit) {
    if (symbol == kEpsilon) return;
    const Symbol own = grouped_.classes.of_symbol[symbol];
    visit(state == kNoState || own == kNoClass ? kNoState : rows_.next(row_of(state), own));
  }

 private:
  [[nodiscard]] const Graph& graph() const { return grouped_.prepared.graph(); }

  State row_of(State state) {
    if (row_plus_one_[state] != 0) return row_plus_one_[state] - 1;
    const State row = rows_.size();
    batch_.clear();
    kernel_->expand(store_.key(state), 1, batch_);
    batch_.sources = {{row, row + 1}};
    intern();
    rows_.resize(row + 1);
    write_rows(batch_, batch_.candidates.ids.data(), rows_, 0);
    row_plus_one_[state] = row + 1;
    return row;
  }

  void intern() {
    hash_candidates(batch_.candidates);
    intern_all(batch_.candidates, store_, table_, inserter_, alone_, governor_);
    row_plus_one_.resize(inserter_.added);
  }

  Governor& governor_;
  Team alone_{1};
  GroupedNfa grouped_;
  std::unique_ptr<Encoding> encoding_;
  std::unique_ptr<Kernel> kernel_;
  KeyStore store_;
  SlotTable table_;
  Inserter inserter_;
  Batch batch_;
  DfaRows rows_;
  Buffer<State> row_plus_one_;
};

}  // namespace

Nfa difference_under(const Nfa& first, const Nfa& second, Governor& governor) {
  auto product = reachable_pairs(first.graph(), LazyComplement(second, governor), governor);
  return only_valid(make_nfa(first.alphabet(), std::move(product).value_or(Graph())));
}

}  // namespace detail
}  // namespace powerset
