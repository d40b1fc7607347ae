#include "symbolic/subsets.hpp"

#include "automata/renumber.hpp"
#include "language/numeration.hpp"
#include "subsets/encodings/list_emitter.hpp"
#include "symbolic/node_sets.hpp"
#include "symbols/alphabet.hpp"
#include "system/sharing.hpp"

namespace powerset::detail::symbolic {
namespace {

// What the engine takes for a symbol. A subset of the states is also the first node of its row.
struct Test {
  static Test of(Symbol symbol) { return {symbol / 4, (symbol & 2) != 0, (symbol & 1) != 0}; }
  [[nodiscard]] Symbol symbol() const {
    return 4 * variable + (is_of_state ? 2 : 0) + (value ? 1 : 0);
  }

  std::uint32_t variable;  // past the last one for a row that tests none
  bool is_of_state;
  bool value;
};

class SetsOfNodes final : public Encoding {
 public:
  // `spend` is told the work and the states of each batch.
  SetsOfNodes(const Diagram& diagram, const BitMatrix* above,
              std::function<void(std::uint64_t, State)> spend)
      : diagram_(diagram), steps_(diagram, above), spend_(std::move(spend)) {}

  [[nodiscard]] std::string_view name() const override { return "sets of nodes"; }
  [[nodiscard]] KeyShape shape() const override { return {}; }
  [[nodiscard]] bool dense_rows() const override { return false; }
  [[nodiscard]] std::unique_ptr<Kernel> make_kernel() const override {
    return std::make_unique<Expander>(*this);
  }
  // To the engine, every set is the one state of the NFA that it was given.
  void read_members(const Word* /*key*/, Buffer<State>& members) const override {
    members.clear();
    members.push_back(0);
  }
  void write_key(std::span<const State> /*members*/, Word* key, Arena& long_lists) const override {
    Vector<Ref> leaves(diagram_.initial.size());
    std::ranges::transform(diagram_.initial, leaves.rbegin(), leaf_of);
    write_list<Ref>(leaves, key, long_lists);
  }

 private:
  class Expander final : public Kernel {
   public:
    explicit Expander(const SetsOfNodes& all) : all_(all), sets_(all.steps_) {}

    State expand(const Word* keys, State count, Batch& batch) override {
      constexpr std::uint64_t kEnoughWork = 1 << 16;
      State done = 0;
      State states = 0;
      for (work_ = 0; done < std::min(count, kMostStates) && work_ < kEnoughWork; ++done) {
        read_list<Ref>(keys + std::size_t{done} * kListWords, members_);
        batch.sizes.add(members_.size());
        const bool is_state = NodeSets::is_subset_of_states(members_);
        const auto is_final = [&](Ref leaf) { return all_.diagram_.is_final(leaf); };
        batch.accepting.push_back(is_state && std::ranges::any_of(members_, is_final) ? 1 : 0);
        if (is_state) sets_.unite_rows(members_, row_);
        ListEmitter emitter(batch, 2);
        split(is_state ? row_ : members_, is_state, emitter);
        emitter.finish();
        states += is_state ? 1 : 0;
      }
      all_.spend_(work_, states);
      return done;
    }

   private:
    void split(std::span<const Ref> set, bool is_state, ListEmitter& emitter) {
      const std::uint32_t variable = sets_.first_variable(set);
      if (variable == kNoVariable)
        return emit(set, {static_cast<Symbol>(all_.diagram_.variables.size()), true, false},
                    emitter);
      for (const bool value : {false, true}) {
        sets_.follow(set, variable, value, next_);
        emit(next_, {variable, is_state, value}, emitter);
      }
    }

    void emit(std::span<const Ref> set, Test test, ListEmitter& emitter) {
      work_ += 1 + set.size();
      if (set.empty()) return;
      emitter.emit(test.symbol(), set);
    }

    const SetsOfNodes& all_;
    NodeSets sets_;
    Buffer<Ref> members_;
    Buffer<Ref> row_;
    Buffer<Ref> next_;
    std::uint64_t work_ = 0;
  };

  const Diagram& diagram_;
  Steps steps_;
  std::function<void(std::uint64_t, State)> spend_;
};

// Sorts the engine's rows into levels, by counting.
class Leveller {
 public:
  Leveller(const DfaRows& rows, const Variables& variables, Team& team)
      : rows_(rows),
        team_(team),
        levels_(static_cast<std::uint32_t>(variables.size())),
        piece_(Levelled::kPiece + 64 * std::size_t{levels_}),
        places_((rows.size() / piece_ + 1) * (levels_ + 1)),
        result_{{variables, {}, {}, {}, {0}}, {}} {
    require_refs(rows.size());
  }

  Levelled run() && {
    for_each_set([&](State /*id*/, const Set& set, Ref* counts) {
      if (set.variable < levels_) ++counts[set.variable];
      if (set.is_state) ++counts[levels_];
    });
    make_room();
    Diagram& diagram = result_.diagram;
    for_each_set([&](State id, const Set& set, Ref* next) {
      const Ref node = set.variable < levels_ ? next[set.variable]++ : kNowhere;
      refs_[id] = {set.is_state ? leaf_of(next[levels_]++) : node, node};
    });
    for_each_set([&](State id, const Set& set, Ref* /*places*/) {
      const auto child = [&](State own) {
        return own == kNoState ? kNowhere : refs_[own].as_target;
      };
      const auto [as_target, node] = refs_[id];
      if (node != kNowhere) diagram.nodes[node] = {set.variable, child(set.low), child(set.high)};
      if (!set.is_state) return;
      diagram.rows[state_of(as_target)] = node != kNowhere ? node : child(set.low);
      diagram.finals[state_of(as_target)] = rows_.accepting(id) ? 1 : 0;
    });
    return std::move(result_);
  }

 private:
  struct Set {
    std::uint32_t variable;
    bool is_state = true;  // only a state can be without a successor
    State low = kNoState;
    State high = kNoState;
  };
  struct Refs {
    Ref as_target;
    Ref node;
  };

  template <class Visit>
  void for_each_set(Visit visit) {
    team_.run_pieces(rows_.size(), piece_, [&](std::size_t begin, std::size_t end) {
      Ref* const shared = &places_[begin / piece_ * (levels_ + 1)];
      std::vector<Ref> own(shared, shared + levels_ + 1);  // neighbours would share a cache line
      for (auto id = static_cast<State>(begin); id < end; ++id) {
        Set set{levels_};
        rows_.for_each_arc(id, [&](Symbol symbol, State target) {
          const Test test = Test::of(symbol);
          set.variable = test.variable;
          set.is_state = test.is_of_state;
          (test.value ? set.high : set.low) = target;
        });
        visit(id, set, own.data());
      }
      std::ranges::copy(own, shared);
    });
  }

  // Turns the pieces' counts into their first places.
  void make_room() {
    const auto place = [&](std::uint32_t level, Ref next) {
      for (std::size_t cell = level; cell < places_.size(); cell += levels_ + 1)
        next += std::exchange(places_[cell], next);
      return next;
    };
    Ref nodes = 0;
    for (std::uint32_t level = levels_; level-- > 0;) {
      const Ref before = std::exchange(nodes, place(level, nodes));
      if (nodes != before) result_.level_ends.push_back(nodes);
    }
    Diagram& diagram = result_.diagram;
    diagram.nodes.resize(nodes);
    diagram.rows.resize(place(levels_, 0));
    diagram.finals.resize(diagram.rows.size());
    refs_.resize(rows_.size());
    fault_in(team_, diagram.nodes, diagram.rows, refs_);
  }

  const DfaRows& rows_;
  Team& team_;
  std::uint32_t levels_;
  std::size_t piece_;
  Buffer<Ref> places_;  // for each piece: a number for each level, and one for the states
  Buffer<Refs> refs_;
  Levelled result_;
};

}  // namespace

Levelled subsets_of(const Diagram& diagram, const DiagramJob& job, Budget& budget,
                    const BitMatrix* above) {
  const Options& options = job.options;
  Governor of_states(options);
  of_states.begin_stage("");
  Options of_engine = options;
  of_engine.limits.max_states = 0;
  Governor governor(of_engine);
  // The engine may expand a set twice. So this only stops a search that is far past the limit.
  const auto spend = [&](std::uint64_t work, State states) {
    job.budget.spend(work);
    budget.spend(work);
    if (options.limits.max_states != 0) of_states.count_states(states / 2);
  };
  Hooks hooks;
  hooks.make_encoding = [&] { return std::make_unique<SetsOfNodes>(diagram, above, spend); };
  hooks.unit = "nodes of diagrams";
  RawResult found =
      build_raw_dfa(all_words_over(numbered_alphabet(4 * (diagram.variables.size() + 1)), false),
                    of_engine, governor, job.tuning, hooks);
  job.statistics = std::move(found.statistics);
  Team team(team_size(options));
  RawDfa& raw = found.dfa;
  if (!raw.in_order) raw.rows = renumbered(raw.rows, raw.start, governor, team);
  Levelled result = Leveller(raw.rows, diagram.variables, team).run();
  of_states.begin_count();
  of_states.count_states(result.diagram.states());
  return result;
}

}  // namespace powerset::detail::symbolic
