// Subsets are lists in any order. The members of a successor are stamped, so its hash is a sum, and
// comparing it with a stored subset needs no sorting. The first subsets with the same highest
// member are kept beside that state, which is in the cache, and only the others in a table.
#include "determinize/direct_search.hpp"

#include <array>
#include "automata/subset_outputs.hpp"

#include "automata/dfa_rows.hpp"
#include "automata/graph.hpp"
#include "determinize/plan/cost_model.hpp"
#include "determinize/route_log.hpp"

namespace powerset::detail {
namespace {

// The direct search for a graph so small that a subset is one machine word, and so is a set of
// symbols. It needs no survey, and gives up by the same rules.

inline constexpr Declined kOutgrowsNfa{"the DFA outgrows the NFA"};
inline constexpr Declined kSubsetsTooLarge{"the subsets are too large"};

inline bool fits_words(const Graph& graph) {
  return graph.size() <= 64 && graph.symbols <= 64 && graph.symbols > 0 && !graph.initial.empty();
}

class WordSearch {
 public:
  // NOLINTNEXTLINE(*-member-init): the other arrays are written before they are read
  WordSearch(const Graph& graph, Word hash_mask)
      : graph_(graph), multiplier_(0x9e3779b97f4a7c15 & hash_mask), rows_(graph.symbols, true) {
    std::fill_n(successors_.begin(), graph.symbols, 0);
    for (State state = 0; state < graph.size(); ++state) closures_[state] = bit_mask(state);
    if (graph.epsilon_edges != 0) close_transitively();
  }

  Attempt<DfaRows> run() && {
    Word start = 0;
    for (const State state : graph_.initial) start |= closures_[state];
    number_of(start);
    const std::size_t most = cost::kDirectStates + cost::kDirectStatesPerNfaState * graph_.size();
    const double of_bit_sets = cost::of_bit_sets(graph_, 1);
    double allowance = cost::of_engine_set_up(graph_);
    for (State state = 0; state < found_; ++state) {
      if (state == rows_.size()) rows_.resize(2 * std::max(graph_.size(), state));
      allowance += of_bit_sets - cost::kWordSearchPerEdge * static_cast<double>(expand(state));
      if (found_ > most) return kOutgrowsNfa;
      if (allowance < 0) return kSubsetsTooLarge;
    }
    rows_.resize(found_);
    return std::move(rows_);
  }

 private:
  static constexpr std::size_t kMostSubsets =
      cost::kDirectStates + (cost::kDirectStatesPerNfaState + 1) * 64;
  static constexpr int kSlotBits = std::bit_width(2 * kMostSubsets);

  // Warshall's method.
  void close_transitively() {
    const std::span closures(closures_.data(), graph_.size());
    for (State state = 0; state < graph_.size(); ++state) {
      for (const Edge edge : graph_.epsilon_row(state)) closures[state] |= bit_mask(edge.target);
    }
    for (State middle = 0; middle < graph_.size(); ++middle) {
      const Word beyond = closures[middle];
      if (beyond == bit_mask(middle)) continue;
      for (Word& closure : closures) closure |= beyond & -(closure >> middle & 1);
    }
  }

  // Returns the number of edges that it looked at.
  std::size_t expand(State state) {
    const Word subset = subsets_[state];
    Word symbols = 0;
    std::size_t work = 0;
    for (Word members = subset; members != 0; members &= members - 1) {
      const auto row = graph_.symbol_row(std::countr_zero(members));
      for (const Edge edge : row) {
        successors_[edge.symbol] |= closures_[edge.target];
        symbols |= bit_mask(edge.symbol);
      }
      work += 1 + row.size();
    }
    *rows_.accepting_from(state) = (subset & graph_.finals[0]) != 0 ? 1 : 0;
    State* targets = rows_.dense_row(state);
    std::fill_n(targets, graph_.symbols, kNoState);
    for (; symbols != 0; symbols &= symbols - 1) {
      const int symbol = std::countr_zero(symbols);
      targets[symbol] = number_of(std::exchange(successors_[symbol], 0));
    }
    return work;
  }

  State number_of(Word subset) {
    for (std::size_t place = subset * multiplier_ >> (64 - kSlotBits);; ++place) {
      std::uint16_t& slot = table_[place % table_.size()];
      if (slot == 0) {
        subsets_[found_] = subset;
        slot = static_cast<std::uint16_t>(++found_);
      }
      if (subsets_[slot - 1] == subset) return slot - 1;
    }
  }

  const Graph& graph_;
  Word multiplier_;  // of the hash
  DfaRows rows_;
  State found_ = 0;
  std::array<Word, 64> closures_;
  std::array<Word, 64> successors_;  // by symbol; all zero between subsets
  std::array<Word, kMostSubsets> subsets_;
  std::array<std::uint16_t, 1 << kSlotBits> table_{};  // of numbers plus one
};

// In canonical order. The caller has to count the states.
Attempt<DfaRows> search_in_words(const Graph& graph, Word hash_mask) {
  assert(fits_words(graph));
  return WordSearch(graph, hash_mask).run();
}

class DirectSearch {
 public:
  DirectSearch(const Graph& graph, const Survey& survey, Word hash_mask)
      : graph_(graph),
        survey_(survey),
        hash_mask_(hash_mask),
        closure_(graph),
        nfa_states_(graph.size()),
        bucket_ends_(graph.symbols),
        used_symbols_(words_for(graph.symbols)) {}

  Attempt<DfaRows> run_while_cheaper() {
    subsets_.expect(graph_.size() + 16);
    members_.expect(2 * std::size_t{graph_.size()} + 64);
    arcs_.expect(graph_.edges.size() + 64);
    const double per_state = cost::direct_allowance_per_state(graph_);
    double allowance = cost::of_engine_set_up(graph_);
    number_of(graph_.initial);
    for (State state = 0; state < subsets_.size(); ++state) {
      allowance += per_state - cost::kDirectPerEdge * static_cast<double>(expand(state));
      if (outgrows_nfa()) return kOutgrowsNfa;
      if (allowance < 0) return kSubsetsTooLarge;
    }
    return rows();
  }

  Attempt<DfaRows> run_while_narrow(Governor& governor) {
    constexpr std::size_t kMostEntries = 1 << 30;  // of what a Subset points into
    const bool is_forced = governor.switches().forces(Step::kDirect);
    Pacer pacer(governor);
    number_of(graph_.initial);
    for (State state = 0, counted = 0; state < subsets_.size(); ++state) {
      const std::size_t work = expand(state);
      if (arcs_.size() + members_.size() > kMostEntries) return Declined{"the DFA is too large"};
      if (!is_forced) {
        if (work > cost::kMostNarrowWork) return kSubsetsTooLarge;
        if (subsets_.size() > state + cost::kNarrowLayer) return Declined{"the layers are wide"};
        if (outgrows_nfa()) return kOutgrowsNfa;
      }
      if (pacer.step(work)) governor.count_states(state - std::exchange(counted, state));
    }
    return rows();
  }

 private:
  static constexpr std::size_t kFewEdges = 48;

  struct NfaState {
    std::uint32_t stamp;   // of the latest successor that held it
    State alone_plus_one;  // the subset that holds only this state
    std::array<State, 2> highest_in_plus_one;
  };
  struct Subset {
    std::uint32_t begin;  // in members_
    std::uint32_t size;
    std::uint32_t hash;
    std::uint32_t arcs_end : 31;
    std::uint32_t accepts : 1;
  };

  [[nodiscard]] bool outgrows_nfa() const {
    return subsets_.size() > cost::kDirectStates + cost::kDirectStatesPerNfaState * met_;
  }

  // Returns the number of members and edges that it looked at.
  std::size_t expand(State state) {
    std::span<const State> members(members_.data() + subsets_[state].begin, subsets_[state].size);
    if (graph_.epsilon_edges != 0 && !survey_.epsilon_reaches_entries)
      members = closure_.of(members);
    subsets_[state].accepts = any_final(graph_, members) ? 1 : 0;
    const std::size_t work = members.size() + add_arcs(members);
    subsets_[state].arcs_end = static_cast<std::uint32_t>(arcs_.size());
    return work;
  }

  std::size_t add_arcs(std::span<const State> members) {
    if (members.size() == 1) return add_arcs_of_row(graph_.symbol_row(members[0]));
    return has_few_edges(members) ? add_arcs_of_few(members) : add_arcs_of_all(members);
  }

  std::size_t add_arcs_of_row(std::span<const Edge> row) {
    targets_.reserve(row.size());
    for (std::size_t next = 0; next < row.size();) {
      const Symbol symbol = row[next].symbol;
      State* end = targets_.data();
      for (; next < row.size() && row[next].symbol == symbol; ++next) *end++ = row[next].target;
      arcs_.push_back({symbol, number_of({targets_.data(), end})});
    }
    return row.size();
  }

  [[nodiscard]] bool has_few_edges(std::span<const State> members) const {
    if (graph_.symbols > 64 || members.size() > kFewEdges) return false;
    std::size_t edges = 0;
    for (const State member : members) edges += graph_.row(member).size();
    return edges <= kFewEdges;
  }

  // Each symbol has room for all the edges, so they need not be counted first.
  std::size_t add_arcs_of_few(std::span<const State> members) {
    std::array<State, 64 * kFewEdges> targets;  // NOLINT(*-member-init): written before it is read
    std::uint32_t* sizes = bucket_ends_.data();
    Word used = 0;
    for (const State member : members) {
      for (const Edge edge : graph_.symbol_row(member)) {
        targets[edge.symbol * kFewEdges + sizes[edge.symbol]++] = edge.target;
        used |= bit_mask(edge.symbol);
      }
    }
    std::size_t total = 0;
    for_each_bit(&used, 1, [&](Symbol symbol) {
      const std::uint32_t size = std::exchange(sizes[symbol], 0);
      arcs_.push_back({symbol, number_of({&targets[symbol * kFewEdges], size})});
      total += size;
    });
    return total;
  }

  // A counting sort by symbol.
  std::size_t add_arcs_of_all(std::span<const State> members) {
    std::uint32_t* ends = bucket_ends_.data();
    for (const State member : members) {
      for (const Edge edge : graph_.symbol_row(member)) {
        ++ends[edge.symbol];
        set_bit(used_symbols_.data(), edge.symbol);
      }
    }
    std::uint32_t total = 0;
    for_each_bit(used_symbols_.data(), used_symbols_.size(),
                 [&](Symbol symbol) { total += std::exchange(ends[symbol], total); });
    targets_.reserve(total);
    State* targets = targets_.data();
    for (const State member : members) {
      for (const Edge edge : graph_.symbol_row(member)) targets[ends[edge.symbol]++] = edge.target;
    }
    std::uint32_t begin = 0;
    for_each_bit(used_symbols_.data(), used_symbols_.size(), [&](Symbol symbol) {
      const std::uint32_t end = std::exchange(ends[symbol], 0);
      arcs_.push_back({symbol, number_of({targets + std::exchange(begin, end), targets + end})});
    });
    std::ranges::fill(used_symbols_, 0);
    return total;
  }

  // The targets may repeat.
  State number_of(std::span<const State> targets) {
    if (survey_.epsilon_reaches_entries) targets = closure_.of(targets);
    if (targets.size() == 1 && nfa_states_[targets[0]].alone_plus_one != 0)
      return nfa_states_[targets[0]].alone_plus_one - 1;
    members_.reserve(members_.size() + targets.size());
    State* out = members_.end();
    Word sum = 0;
    State highest = 0;
    const std::uint32_t stamp = ++stamp_;
    for (const State target : targets) {
      const std::uint32_t before = std::exchange(nfa_states_[target].stamp, stamp);
      const Word hash = hash_of_member(target);
      *out = target;
      out += before != stamp ? 1 : 0;
      sum += before != stamp ? hash : 0;
      met_ += before == 0 ? 1 : 0;
      highest = std::max(highest, target);
    }
    const Subset subset{static_cast<std::uint32_t>(members_.size()),
                        static_cast<std::uint32_t>(out - members_.end()),
                        static_cast<std::uint32_t>(mix(sum) & hash_mask_), 0, 0};
    State& known =
        subset.size == 1 ? nfa_states_[highest].alone_plus_one : slot_for(subset, highest);
    if (known == 0) {
      members_.extend(subset.size);
      subsets_.push_back(subset);
      known = static_cast<State>(subsets_.size());
    }
    return known - 1;
  }

  // The slot that has the stamped subset's number plus one, or the empty one where it belongs.
  State& slot_for(const Subset& wanted, State highest) {
    const auto is_stamped = [&](State member) { return nfa_states_[member].stamp == stamp_; };
    const auto holds_it = [&](State slot) {
      const Subset& other = subsets_[slot - 1];
      return other.hash == wanted.hash && other.size == wanted.size &&
             std::ranges::all_of(std::span(members_.data() + other.begin, other.size), is_stamped);
    };
    for (State& slot : nfa_states_[highest].highest_in_plus_one) {
      if (slot == 0 || holds_it(slot)) return slot;
    }
    if (2 * in_table_ >= table_.size()) grow_table();
    for (std::size_t place = wanted.hash;; ++place) {
      State& slot = table_[place & (table_.size() - 1)];
      in_table_ += slot == 0 ? 1 : 0;
      if (slot == 0 || holds_it(slot)) return slot;
    }
  }

  void grow_table() {
    const auto old = std::exchange(table_, Buffer<State>(std::bit_ceil(8 * in_table_ + 128)));
    for (const State slot : old) {
      if (slot == 0) continue;
      std::size_t place = subsets_[slot - 1].hash;
      while (table_[place & (table_.size() - 1)] != 0) ++place;
      table_[place & (table_.size() - 1)] = slot;
    }
  }

  [[nodiscard]] DfaRows rows() const {
    DfaRows rows = DfaRows::sized_for(graph_.symbols, subsets_.size(), arcs_.size());
    for (State state = 0, begin = 0; state < subsets_.size(); ++state) {
      const Subset& subset = subsets_[state];
      rows.set_row(state, {arcs_.data() + begin, arcs_.data() + subset.arcs_end},
                   subset.accepts != 0);
      begin = subset.arcs_end;
    }
    if (graph_.has_outputs()) rows.outputs() = outputs();
    return rows;
  }

  [[nodiscard]] StateOutputs outputs() const {
    SubsetOutputs known(graph_);
    Buffer<std::uint32_t> numbers;
    for (const Subset& subset : subsets_) {
      numbers.push_back(
          subset.accepts != 0 ? known.number({members_.data() + subset.begin, subset.size}) : 0);
    }
    return {std::make_shared<OutputSets>(std::move(known).take_sets()), std::move(numbers)};
  }

  const Graph& graph_;
  const Survey& survey_;  // unless ε-edges reach entries, a subset is kept as its entries
  Word hash_mask_;
  Closure closure_;
  Buffer<NfaState> nfa_states_;
  std::size_t met_ = 0;  // of those
  std::uint32_t stamp_ = 0;
  Buffer<Subset> subsets_;
  Buffer<State> members_;
  Buffer<State> table_;
  std::size_t in_table_ = 0;
  Buffer<Edge> arcs_;
  Buffer<std::uint32_t> bucket_ends_;  // all zero between subsets, like the next
  Buffer<Word> used_symbols_;
  Buffer<State> targets_;
};

}  // namespace

bool needs_no_preparation(const Graph& graph) {
  if (graph.edges.size() > std::min(cost::kMostDirectEdges, cost::most_edges_of_short_rows(graph)))
    return false;
  return (fits_words(graph) && !Switches::current().forces(Step::kDirect) &&
          !Switches::current().forbids(Step::kOneWord)) ||
         (graph.epsilon_edges == 0 && !graph.initial.empty() && graph.symbols != 0 &&
          graph.symbols <= cost::kMostUngroupedSymbols && graph.size() <= cost::kLargeGraph);
}

Attempt<DfaRows> search_directly(const Graph& graph, const Survey& survey, Word hash_mask,
                                 Governor& governor) {
  const Switches& switches = governor.switches();
  const bool is_small = graph.size() <= cost::kLargeGraph &&
                        graph.edges.size() <= cost::kMostDirectEdges &&
                        !switches.forces(Step::kDirect);
  if (switches.takes(Step::kOneWord, is_small && fits_words(graph))) {
    if (!fits_words(graph)) return Declined{"the NFA has more than 64 states or classes"};
    return search_in_words(graph, hash_mask);
  }
  if (is_small) return DirectSearch(graph, survey, hash_mask).run_while_cheaper();
  const std::size_t first_work = graph.initial.size() + graph.row(graph.initial.front()).size();
  if (first_work > cost::kMostNarrowWork && !switches.forces(Step::kDirect))
    return kSubsetsTooLarge;
  auto rows = DirectSearch(graph, survey, hash_mask).run_while_narrow(governor);
  governor.begin_count();
  return rows;
}

}  // namespace powerset::detail
