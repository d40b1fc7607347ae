// The search takes the newest states first, so that parts of the DFA close early. Now and then the
// partial DFA is minimized. What that merges becomes a class in ConvexClasses, and a subset that
// such a class holds is never stored or expanded.
//
// Threads expand, prune and look up a batch while nothing changes. One thread then adds what is
// new.
#include "minimize/on_the_fly.hpp"

#include <functional>
#include "determinize/plan/choice.hpp"
#include "language/minimal_dfa.hpp"
#include "minimize/convex_classes.hpp"
#include "minimize/pruning.hpp"
#include "subsets/table/intern_all.hpp"
#include "subsets/table/router.hpp"
#include "subsets/table/screen.hpp"
#include "subsets/table/write_rows.hpp"

namespace powerset::detail {
namespace {

// A DFA that is still being built, in which states that turn out to be equivalent are merged.

class PartialDfa {
 public:
  explicit PartialDfa(Symbol classes) : classes_(classes) { ends_.push_back(0); }

  // States are numbered as they are added, and have no row at first.
  void add_states_up_to(State count) {
    while (merged_into_.size() < count)
      merged_into_.push_back(static_cast<State>(merged_into_.size()));
  }
  void set_row(State state, std::span<const Edge> arcs, bool accepting);
  // For a state without a row.
  void merge(State state, State into) { merged_into_[state] = into; }
  [[nodiscard]] State explored() const { return static_cast<State>(explored_.size()); }

  // Merges the states that are equivalent whatever the rows still to come are. Tells of each merge.
  void minimize(const RefinementEffort& effort,
                const std::function<void(State kept, State gone)>& on_merge);
  // Once every state has a row or has been merged.
  RawDfa finish();

 private:
  State leader_of(State state);
  // The explored states in their order, and then those that their arcs lead to.
  DfaRows numbered_rows();

  Symbol classes_;
  Buffer<State> merged_into_;
  // The states that have rows and are not merged, with their rows.
  Buffer<State> explored_;
  Buffer<std::uint8_t> accepting_;
  Buffer<std::size_t> ends_;
  Buffer<Edge> arcs_;
  Buffer<State> number_plus_one_;  // all zero between calls
};

void PartialDfa::set_row(State state, std::span<const Edge> arcs, bool accepting) {
  explored_.push_back(state);
  accepting_.push_back(accepting ? 1 : 0);
  arcs_.append(arcs);
  ends_.push_back(arcs_.size());
}

State PartialDfa::leader_of(State state) {
  while (merged_into_[state] != state)
    state = merged_into_[state] = merged_into_[merged_into_[state]];
  return state;
}

DfaRows PartialDfa::numbered_rows() {
  number_plus_one_.resize(merged_into_.size());
  Buffer<State> states;
  const auto number = [&](State state) {
    if (number_plus_one_[state] == 0) {
      states.push_back(state);
      number_plus_one_[state] = static_cast<State>(states.size());
    }
    return number_plus_one_[state] - 1;
  };
  for (const State state : explored_) number(state);
  DfaRows rows(classes_, 2 * arcs_.size() >= std::uint64_t{classes_} * explored());
  Buffer<Edge> row;
  for (State index = 0; index < explored(); ++index) {
    row.clear();
    for (Edge& arc : std::span(arcs_.data() + ends_[index], arcs_.data() + ends_[index + 1])) {
      arc.target = leader_of(arc.target);
      row.push_back({arc.symbol, number(arc.target)});
    }
    rows.append(row, accepting_[index] != 0);
  }
  while (rows.size() < states.size()) rows.append({}, false);
  for (const State state : states) number_plus_one_[state] = 0;
  return rows;
}

void PartialDfa::minimize(const RefinementEffort& effort,
                          const std::function<void(State, State)>& on_merge) {
  const Buffer<State> first = first_equivalent_states(numbered_rows(), explored(), effort);
  Pacer pacer(effort.governor);
  for (State index = 0; index < explored(); ++index) {
    if (first[index] == index) continue;
    merged_into_[explored_[index]] = explored_[first[index]];
    on_merge(explored_[first[index]], explored_[index]);
    pacer.step();
  }
  // The rows that stay move down in place.
  State kept = 0;
  for (std::size_t index = 0, begin = 0, end = 0; index < explored(); ++index, begin = end) {
    end = ends_[index + 1];
    if (first[index] != index) continue;
    explored_[kept] = explored_[index];
    accepting_[kept] = accepting_[index];
    if (ends_[kept] != begin)
      std::copy(arcs_.data() + begin, arcs_.data() + end, arcs_.data() + ends_[kept]);
    ends_[kept + 1] = ends_[kept] + (end - begin);
    ++kept;
  }
  explored_.resize(kept);
  accepting_.resize(kept);
  ends_.resize(std::size_t{kept} + 1);
  arcs_.resize(ends_[kept]);
}

// The start was explored first, and the first of equivalent states is the one that stays.
RawDfa PartialDfa::finish() {
  RawDfa dfa{SymbolClasses::singletons(classes_), numbered_rows()};
  assert(dfa.rows.size() == explored() && explored_[0] == 0);
  return dfa;
}

// One thread's data.
struct Explorer {
  Explorer(const OrderedGraph& ordered, const Encoding& encoding, MinimizeCounts& counts)
      : kernel(encoding.make_kernel()), pruner(ordered, encoding, counts) {}

  std::unique_ptr<Kernel> kernel;
  Pruner pruner;
  ConvexClasses::Scratch scratch;
  WordReader reader;
  Buffer<Word> keys;
  double expanding_seconds = 0;  // since the last minimizing
};

// The states that one thread takes at a time, and what became of them.
struct Portion {
  explicit Portion(KeyShape shape) : batch(shape) {}

  std::vector<State> states;
  std::vector<std::pair<State, State>> recognized;  // with their classes; they were not expanded
  Batch batch;
  Buffer<std::uint32_t> new_candidates;
};

class OnTheFly {  // NOLINT(*.Padding): there is one, and its members need this order
 public:
  OnTheFly(const OrderedGraph& ordered, const Effort& effort, Team& team)
      : ordered_(ordered),
        effort_(effort),
        team_(team),
        survey_(survey_graph(ordered.graph, team)),
        encoding_(make_encoding(encoding_for_pruned(ordered), ordered.graph, survey_, team)),
        store_(encoding_->shape()),
        fresh_(encoding_->shape()),
        explorers_(team.size()),
        classes_(
            ordered,
            [this](State state, WordReader& reader) {
              return reader.read(*encoding_, store_.key(state));
            },
            effort.tuning.fewest_indexed),
        dfa_(ordered.graph.symbols) {}

  RawDfa run() {
    require_no_route();
    encoding_->write_key(ordered_.graph.initial, fresh_.add(), fresh_.long_lists);
    hash_candidates(fresh_, effort_.tuning.search.hash_mask);
    add_fresh();
    while (!waiting_.empty()) {
      const State stop = dfa_.explored() + effort_.tuning.fewest_between_minimizations;
      double seconds = 0;
      double core_seconds = 0;
      while (!waiting_.empty() && (dfa_.explored() < stop || seconds < patience_)) {
        const double start = now();
        const int cores = team_.cores();
        explore_batch(cores);
        const double batch_seconds = now() - start;
        seconds += batch_seconds;
        core_seconds += batch_seconds * cores;
        effort_.governor.offer_turn();
      }
      report_outlook(core_seconds);
      minimize();
    }
    return dfa_.finish();
  }

 private:
  // A plain search takes as long to expand a list, and has at least as many to expand. So if that
  // is most of the work here, it cannot be much faster. Bit sets it expands in far larger batches.
  void report_outlook(double core_seconds) {
    double expanding = 0;
    for (const auto& explorer : explorers_)
      expanding += explorer ? std::exchange(explorer->expanding_seconds, 0) : 0;
    const bool keeps_pace =
        store_.shape().lists && expanding >= effort_.tuning.share_of_expanding * core_seconds;
    effort_.rivals_plain_search(keeps_pace || recognized_ > inserter_.added);
  }

  void explore_batch(int cores) {
    const std::size_t count = take_newest_states(cores);
    Shared<std::size_t> next = 0;
    const auto work = [&](int thread) {
      for (std::size_t index = 0; (index = next.fetch_add(1)) < count; note_task()) {
        auto& explorer = explorers_[thread];
        if (!explorer) explorer = std::make_unique<Explorer>(ordered_, *encoding_, effort_.counts);
        expand(*explorer, *portions_[index]);
        look_up(*explorer, *portions_[index]);
      }
    };
    if (count > 1 && cores > 1) {
      team_.run(work);
      ++effort_.counts.shared_batches;
    } else {
      work(0);
    }
    for (std::size_t index = 0; index < count; ++index) record(*portions_[index]);
    effort_.governor.poll();
  }

  // A wide batch expands states that a narrow one would have recognized. So it grows with the team
  // only while minimizing merges little.
  [[nodiscard]] std::size_t narrow_batch() const {
    return 2 * std::size_t{effort_.tuning.batch_states};
  }

  // Returns the number of portions.
  std::size_t take_newest_states(int cores) {
    const std::size_t portions = 2 * std::size_t{static_cast<unsigned>(cores)};
    const std::size_t states = std::min<std::size_t>(
        {waiting_.size(), std::size_t{effort_.tuning.batch_states} * std::max(1, cores / 2),
         widest_batch_});
    const std::size_t count = std::min(portions, states);
    while (portions_.size() < count)
      portions_.push_back(std::make_unique<Portion>(encoding_->shape()));
    const State* taken = waiting_.end() - states;
    for (std::size_t index = 0; index < count; ++index)
      portions_[index]->states.assign(taken + states * index / count,
                                      taken + states * (index + 1) / count);
    waiting_.resize(waiting_.size() - states);
    return count;
  }

  // A class may have come to hold a state since that was found.
  void expand(Explorer& explorer, Portion& portion) {
    const std::size_t words = store_.shape().words;
    portion.recognized.clear();
    portion.batch.clear();
    explorer.keys.clear();
    std::erase_if(portion.states, [&](State state) {
      const State known = state < classified_ ? class_of(explorer, store_.key(state)) : kNoState;
      if (known != kNoState) portion.recognized.emplace_back(state, known);
      if (known == kNoState) explorer.keys.append({store_.key(state), words});
      return known != kNoState;
    });
    const double start = now();
    const auto count = static_cast<State>(portion.states.size());
    for (State done = 0; done < count;)
      done +=
          explorer.kernel->expand(explorer.keys.data() + done * words, count - done, portion.batch);
    portion.batch.sources = {{0, count}};
    explorer.pruner.rewrite(portion.batch.candidates, 0);
    hash_candidates(portion.batch.candidates, effort_.tuning.search.hash_mask);
    explorer.expanding_seconds += now() - start;
  }

  void look_up(Explorer& explorer, Portion& portion) {
    Candidates& candidates = portion.batch.candidates;
    Inserter uncounted;
    screen_candidates(candidates, candidates.size, store_, table_, uncounted, Adder::kOtherThreads);
    portion.new_candidates.clear();
    for (const std::uint32_t index : candidates.unknown) {
      candidates.ids[index] = class_of(explorer, candidates.key(index));
      if (candidates.ids[index] == kNoState) portion.new_candidates.push_back(index);
    }
  }

  State class_of(Explorer& explorer, const Word* key) const {
    return classes_.find(explorer.reader.read(*encoding_, key), explorer.scratch);
  }

  void record(Portion& portion) {
    for (const auto& [state, known] : portion.recognized) dfa_.merge(state, known);
    Candidates& candidates = portion.batch.candidates;
    recognized_ +=
        portion.recognized.size() + candidates.unknown.size() - portion.new_candidates.size();
    if (portion.states.empty()) return;
    copy_candidates(candidates, portion.new_candidates, fresh_);
    add_fresh();
    for (std::size_t index = 0; index < fresh_.size; ++index)
      candidates.ids[portion.new_candidates[index]] = fresh_.ids[index];
    DfaRows rows(ordered_.graph.symbols, encoding_->dense_rows());
    rows.resize(portion.states.size());
    write_rows(portion.batch, candidates.ids.data(), rows, 0);
    for (State index = 0; index < rows.size(); ++index) {
      arcs_.clear();
      rows.for_each_arc(index,
                        [&](Symbol symbol, State target) { arcs_.push_back({symbol, target}); });
      dfa_.set_row(portion.states[index], arcs_, rows.accepting(index));
    }
  }

  void add_fresh() {
    const auto before = static_cast<State>(inserter_.added);
    intern_all(fresh_, store_, table_, inserter_, team_, effort_.governor);
    dfa_.add_states_up_to(static_cast<State>(inserter_.added));
    for (State state = before; state < inserter_.added; ++state) waiting_.push_back(state);
    effort_.governor.add_states(inserter_.added - before);
  }

  // Minimizing takes time in proportion to the whole DFA, so the search goes on for a multiple of
  // that time. The multiple grows while little is merged.
  void minimize() {
    const double start = effort_.governor.own_time();
    const State before = dfa_.explored();
    effort_.clock.enter(Phase::kRefine);
    dfa_.minimize(effort_.refining(team_), [&](State kept, State gone) {
      if (!waiting_.empty()) classes_.merge(kept, gone);
    });
    Pacer pacer(effort_.governor);
    classes_.index(team_, pacer);
    effort_.clock.enter(Phase::kExplore);
    const State merged = before - dfa_.explored();
    effort_.counts.merged_states += merged;
    if (waiting_.empty()) effort_.counts.recognized_subsets += recognized_;
    classified_ = static_cast<State>(inserter_.added);
    const bool has_paid = 4 * merged >= before - explored_after_minimizing_;
    widest_batch_ =
        has_paid ? narrow_batch() : std::min(2 * widest_batch_, waiting_.size() + narrow_batch());
    multiple_ = has_paid ? 1 : std::min(3.0, 2 * multiple_);
    explored_after_minimizing_ = dfa_.explored();
    patience_ = multiple_ * effort_.tuning.search_for_each_minimizing *
                (effort_.governor.own_time() - start) * dfa_.explored() / before;
  }

  const OrderedGraph& ordered_;
  const Effort& effort_;
  Team& team_;
  Survey survey_;
  std::unique_ptr<Encoding> encoding_;
  KeyStore store_;
  SlotTable table_;
  Inserter inserter_;
  Candidates fresh_;
  std::vector<std::unique_ptr<Explorer>> explorers_;
  std::vector<std::unique_ptr<Portion>> portions_;
  ConvexClasses classes_;
  PartialDfa dfa_;
  Buffer<State> waiting_;  // without a row, newest last
  State classified_ = 0;   // the states from here on were found after the classes last changed
  State explored_after_minimizing_ = 0;
  std::uint64_t recognized_ = 0;
  std::size_t widest_batch_ = narrow_batch();
  double multiple_ = 1;
  double patience_ = 0;  // the seconds of search before the next minimizing
  Buffer<Edge> arcs_;
};

}  // namespace

RawDfa minimal_on_the_fly(const OrderedGraph& ordered, const Effort& effort) {
  effort.governor.begin_count();
  Team team(team_size(effort.options));
  RawDfa dfa;
  team.with_threads([&] { dfa = OnTheFly(ordered, effort, team).run(); });
  effort.counts.note_threads(team.threads_given());
  return dfa;
}

}  // namespace powerset::detail
