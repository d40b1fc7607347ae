// The search takes the newest states first, so that parts of the DFA close early. Now and then the
// partial DFA is minimized. What that merges becomes a class in ConvexClasses, and a subset that
// such a class holds is never stored or expanded.
//
// Threads expand and prune a batch, and add its new subsets to the table, while the classes do not
// change. One thread then appends the rows.
#include "minimize/on_the_fly.hpp"

#include "determinize/plan/choice.hpp"
#include "minimize/convex_classes.hpp"
#include "minimize/partial_dfa.hpp"
#include "minimize/pruning.hpp"
#include "subsets/table/intern_all.hpp"
#include "subsets/table/router.hpp"
#include "subsets/table/screen.hpp"

namespace powerset::detail {
namespace {

// One thread's data.
struct Explorer {
  Explorer(const OrderedGraph& ordered, const Encoding& encoding, MinimizeCounts& counts)
      : kernel(encoding.make_kernel()), pruner(ordered, encoding, counts) {}

  std::unique_ptr<Kernel> kernel;
  Pruner pruner;
  ConvexClasses::Scratch scratch;
  WordReader reader;
  Buffer<Word> keys;
  Inserter inserter;
  double expanding_seconds = 0;  // since the last minimizing
};

// The states that one thread takes at a time, and what became of them.
struct alignas(64) Portion {
  explicit Portion(KeyShape shape) : batch(shape), fresh(shape) {}

  // Once the fresh candidates have their numbers.
  void list_arcs(Symbol classes) {
    Buffer<State>& ids = batch.candidates.ids;
    for (std::size_t index = 0; index < fresh.size; ++index)
      ids[fresh_places[index]] = fresh.ids[index];
    arcs.clear();
    for (std::size_t index = 0; index < batch.symbols.size(); ++index)
      arcs.push_back({batch.symbols[index], ids[index]});
    for (const auto* choice = batch.choices.begin(); batch.degrees.size() < states.size();) {
      const std::size_t before = arcs.size();
      for (Symbol symbol = 0; symbol < classes; ++symbol, ++choice) {
        if (*choice != Batch::kNoCandidate) arcs.push_back({symbol, ids[*choice]});
      }
      batch.degrees.push_back(static_cast<std::uint32_t>(arcs.size() - before));
    }
  }

  std::vector<State> states;
  std::size_t old_states = 0;  // the first of them were found before the classes last changed
  std::vector<std::pair<State, State>> recognized;  // with their classes; they were not expanded
  Batch batch;
  Candidates fresh;  // the candidates that neither the table nor a class has
  Buffer<std::uint32_t> fresh_places;
  std::vector<IdRange> found;
  Buffer<Edge> arcs;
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
    Portion first(encoding_->shape());
    encoding_->write_key(ordered_.graph.initial, first.fresh.add(), first.fresh.long_lists);
    hash_candidates(first.fresh, effort_.tuning.search.hash_mask);
    add_alone(first);
    wait_for_rows(first);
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
    return dfa_.finish(team_);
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
    effort_.rivals_plain_search(keeps_pace || recognized_ > found_);
  }

  void explore_batch(int cores) {
    const std::size_t count = take_newest_states(cores);
    const auto work = [&](int thread, std::size_t index) {
      expand(explorer_of(thread), *portions_[index]);
      look_up(explorer_of(thread), *portions_[index]);
    };
    if (count > 1 && cores > 1) {
      // The last task is for a thread that would otherwise wait.
      team_.run_each_by_thread(count + 1, [&](int thread, std::size_t index) {
        index < count ? work(thread, index) : effort_.governor.poll();
      });
      ++effort_.counts.shared_batches;
    } else {
      for (std::size_t index = 0; index < count; ++index) work(0, index);
      effort_.governor.poll();
    }
    for (std::size_t index = 0; index < count; ++index) record(*portions_[index]);
  }

  Explorer& explorer_of(int thread) {
    auto& explorer = explorers_[thread];
    if (!explorer) explorer = std::make_unique<Explorer>(ordered_, *encoding_, effort_.counts);
    return *explorer;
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
    const std::size_t rest = waiting_.size() - states;
    for (std::size_t index = 0; index < count; ++index) {
      const std::size_t begin = rest + states * index / count;
      portions_[index]->states.assign(waiting_.data() + begin,
                                      waiting_.data() + rest + states * (index + 1) / count);
      portions_[index]->old_states = old_waiting_ - std::min(old_waiting_, begin);
    }
    waiting_.resize(rest);
    old_waiting_ = std::min(old_waiting_, rest);
    return count;
  }

  // A class may have come to hold a state since that was found.
  void expand(Explorer& explorer, Portion& portion) {
    const std::size_t words = store_.shape().words;
    portion.recognized.clear();
    portion.batch.clear();
    explorer.keys.clear();
    std::size_t kept = 0;
    for (std::size_t index = 0; index < portion.states.size(); ++index) {
      const State state = portion.states[index];
      const State known =
          index < portion.old_states ? class_of(explorer, store_.key(state)) : kNoState;
      if (known != kNoState) {
        portion.recognized.emplace_back(state, known);
      } else {
        portion.states[kept++] = state;
        explorer.keys.append({store_.key(state), words});
      }
    }
    portion.states.resize(kept);
    const double start = now();
    const auto count = static_cast<State>(portion.states.size());
    for (State done = 0; done < count;)
      done +=
          explorer.kernel->expand(explorer.keys.data() + done * words, count - done, portion.batch);
    explorer.pruner.rewrite(portion.batch.candidates, 0);
    hash_candidates(portion.batch.candidates, effort_.tuning.search.hash_mask);
    explorer.expanding_seconds += now() - start;
  }

  void look_up(Explorer& explorer, Portion& portion) {
    Candidates& candidates = portion.batch.candidates;
    Inserter uncounted;
    screen_candidates(candidates, candidates.size, store_, table_, uncounted, Adder::kOtherThreads);
    portion.fresh_places.clear();
    for (const std::uint32_t index : candidates.unknown) {
      candidates.ids[index] = class_of(explorer, candidates.key(index));
      if (candidates.ids[index] == kNoState) portion.fresh_places.push_back(index);
    }
    copy_candidates(candidates, portion.fresh_places, portion.fresh);
    if (intern_candidates(portion.fresh, store_, table_, explorer.inserter, Access::kShared))
      portion.list_arcs(ordered_.graph.symbols);
    explorer.inserter.hand_over(portion.found);
  }

  State class_of(Explorer& explorer, const Word* key) const {
    return classes_.find(explorer.reader.read(*encoding_, key), explorer.scratch);
  }

  void record(Portion& portion) {
    for (const auto& [state, known] : portion.recognized) dfa_.merge(state, known);
    const Batch& batch = portion.batch;
    recognized_ += portion.recognized.size() + batch.candidates.unknown.size() - portion.fresh.size;
    if (!portion.fresh.is_interned()) {
      add_alone(portion);
      portion.list_arcs(ordered_.graph.symbols);
    }
    wait_for_rows(portion);
    const Edge* arcs = portion.arcs.data();
    for (std::size_t index = 0; index < portion.states.size(); arcs += batch.degrees[index++])
      dfa_.set_row(portion.states[index], {arcs, batch.degrees[index]},
                   batch.accepting[index] != 0);
  }

  // It grows the table as needed.
  void add_alone(Portion& portion) {
    Inserter& inserter = explorer_of(0).inserter;
    intern_all(portion.fresh, store_, table_, inserter, team_, effort_.governor);
    inserter.hand_over(portion.found);
  }

  void wait_for_rows(Portion& portion) {
    const std::size_t before = waiting_.size();
    for (const IdRange range : portion.found) {
      for (State state = range.begin; state < range.end; ++state) waiting_.push_back(state);
      dfa_.add_states_up_to(range.end);
    }
    portion.found.clear();
    found_ += waiting_.size() - before;
    effort_.governor.count_states(waiting_.size() - before);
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
    old_waiting_ = waiting_.size();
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
  std::vector<std::unique_ptr<Explorer>> explorers_;
  std::vector<std::unique_ptr<Portion>> portions_;
  ConvexClasses classes_;
  PartialDfa dfa_;
  Buffer<State> waiting_;        // without a row, newest last
  std::size_t old_waiting_ = 0;  // so many of them were found before the classes last changed
  std::uint64_t found_ = 0;
  State explored_after_minimizing_ = 0;
  std::uint64_t recognized_ = 0;
  std::size_t widest_batch_ = narrow_batch();
  double multiple_ = 1;
  double patience_ = 0;  // the seconds of search before the next minimizing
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
