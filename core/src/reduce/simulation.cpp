// Each row starts with all states that being final allows, and loses those whose edges it cannot
// answer. What a state can answer on a symbol is the union of its successors' rows. When a row
// changes, those of its predecessors are due again. A row waits until those of all components that
// it leads to are settled, or a chain would take as many rounds as it is long.
#include "reduce/simulation.hpp"

#include <numeric>

#include "automata/components.hpp"
#include "automata/graph.hpp"
#include "reduce/bit_matrix.hpp"
#include "reduce/shifted_edges.hpp"

namespace powerset::detail {
namespace {

// One step of computing a simulation: takes the states out of a row that its own cannot answer.
//
// Rows are refined 64 at a time. Full rows are transposed, so that one step checks an edge against
// all 64. Rows with few states left are checked state by state, and those of a graph with
// regular edges by shifts.

inline constexpr std::size_t kGroupRows = 64;

// Transposes each square of 64 rows and one word. The inner loop runs along the rows, as vectors.
inline void transpose_squares(Word* rows, std::size_t words) {
  for (unsigned shift = 32; shift != 0; shift /= 2) {
    const Word even = ~Word{0} / ((Word{1} << shift) + 1);
    for (unsigned row = 0; row < kGroupRows; row = (row + shift + 1) & ~shift) {
      Word* __restrict low = rows + row * words;
      Word* __restrict high = low + shift * words;
      for (std::size_t word = 0; word < words; ++word) {
        const Word difference = ((low[word] >> shift) ^ high[word]) & even;
        high[word] ^= difference;
        low[word] ^= difference << shift;
      }
    }
  }
}

// Where a state's bits for all 64 rows lie after transposing.
struct SlicedEdge {
  std::uint32_t source;
  std::uint32_t target;
};

struct SlicedGraph {
  SlicedGraph(const Graph& graph, std::size_t words)
      : edges_on(graph.symbols + 1), dead_ends(words), shifted(graph) {
    const auto place = [&](State state) {
      return static_cast<std::uint32_t>(state % 64 * words + state / 64);
    };
    for (State state = 0; state < graph.size(); ++state) {
      if (graph.row(state).empty()) set_bit(dead_ends.data(), state);
      for (const Edge edge : graph.row(state))
        edges_on[std::min(edge.symbol, graph.symbols)].push_back(
            {place(state), place(edge.target)});
    }
  }

  std::vector<Vector<SlicedEdge>> edges_on;  // each symbol, and then ε
  Buffer<Word> dead_ends;                    // the states without edges
  ShiftedEdges shifted;
};

// Computes the next rows of up to 64 states. It only reads the matrix.
class GroupRefiner {
 public:
  GroupRefiner(const Graph& graph, const Graph& backward, const SlicedGraph& sliced,
               const BitMatrix& below)
      : graph_(graph),
        backward_(backward),
        sliced_(sliced),
        below_(below),
        words_(below.words()),
        rows_(kGroupRows * words_),
        answer_of_(graph.symbols + 1) {}

  // Does one of several parts of the work. A state stays in a row if the old row and those of all
  // parts have it. Returns the steps of all parts.
  std::uint64_t refine(std::span<const State> states, std::size_t part, std::size_t parts) {
    std::uint64_t left = 0;
    std::uint64_t edges = 0;
    for (std::size_t index = 0; index < states.size(); ++index) {
      std::copy_n(below_.row(states[index]), words_, row(index));
      if (states.size() < kGroupRows / 8) keep_predecessors(states[index], row(index));
      left += count_bits(row(index), words_);
      edges += 2 + graph_.row(states[index]).size();
    }
    const std::uint64_t by_states = left * (4 + 2 * graph_.edges.size() / graph_.size());
    const std::uint64_t by_shifts = states.size() * sliced_.shifted.steps();
    const bool shifts = by_shifts != 0 && by_shifts < by_states;
    const std::uint64_t one_by_one = shifts ? by_shifts : by_states;
    const std::uint64_t sliced =
        graph_.edges.size() +
        2 * (std::min<std::uint64_t>(graph_.symbols, edges) + 2) * graph_.size();
    if (sliced < one_by_one) {
      refine_sliced(states, part, parts);
    } else {
      for (std::size_t index = part; index < states.size(); index += parts)
        refine_one(states[index], row(index), shifts);
    }
    return std::min(sliced, one_by_one) + edges * words_ / 2;
  }

  Word* row(std::size_t index) { return rows_.data() + index * words_; }

 private:
  [[nodiscard]] Symbol index_of(Symbol symbol) const { return std::min(symbol, graph_.symbols); }

  // A state that it simulates has no edges, or one into a successor's row. Where those rows have
  // few states, that rules out nearly all others at once.
  void keep_predecessors(State state, Word* own) {
    std::uint64_t answering = 0;
    for (const Edge edge : graph_.row(state)) {
      answering += count_bits(below_.row(edge.target), words_);
      if (answering > words_) return;
    }
    answers_.resize(std::max(answers_.size(), words_));
    std::ranges::copy(sliced_.dead_ends, answers_.begin());
    for (const Edge edge : graph_.row(state)) {
      for_each_bit(below_.row(edge.target), words_, [&](State answer) {
        for (const Edge into : backward_.row_on(answer, edge.symbol))
          set_bit(answers_.data(), into.target);
      });
    }
    for (std::size_t word = 0; word < words_; ++word) own[word] &= answers_[word];
  }

  void refine_sliced(std::span<const State> states, std::size_t part, std::size_t parts) {
    answers_.resize(std::max(answers_.size(), kGroupRows * words_));
    std::ranges::fill(rows_, ~Word{0});
    for (Symbol index = 0, used = 0; index <= graph_.symbols; ++index) {
      if (sliced_.edges_on[index].empty() || used++ % parts != part) continue;
      const bool any = gather_answers(states, index == graph_.symbols ? kEpsilon : index);
      Word* rows = rows_.data();
      const Word* answers = answers_.data();
      for (const auto [source, target] : sliced_.edges_on[index])
        rows[source] &= any ? answers[target] : 0;
    }
    transpose_squares(rows_.data(), words_);
  }

  // False, with nothing done, if none of the states has an edge on the symbol.
  bool gather_answers(std::span<const State> states, Symbol symbol) {
    if (std::ranges::all_of(states,
                            [&](State state) { return graph_.row_on(state, symbol).empty(); }))
      return false;
    std::fill_n(answers_.data(), kGroupRows * words_, 0);
    for (std::size_t index = 0; index < states.size(); ++index) {
      for (const Edge edge : graph_.row_on(states[index], symbol))
        unite_into(answers_.data() + index * words_, below_.row(edge.target), words_);
    }
    transpose_squares(answers_.data(), words_);
    return true;
  }

  void refine_one(State state, Word* own, bool shifts) {
    const auto edges = graph_.row(state);
    answers_.reserve(edges.size() / 2 * words_);
    Word* spare = answers_.data();
    for (const Edge edge : edges) {
      const Word*& answer = answer_of_[index_of(edge.symbol)];
      if (answer == nullptr) {
        answer = below_.row(edge.target);
        continue;
      }
      if (spare == answers_.data() || answer != spare - words_) {
        spare = std::copy_n(answer, words_, spare);
        answer = spare - words_;
      }
      unite_into(spare - words_, below_.row(edge.target), words_);
    }
    if (shifts) {
      sliced_.shifted.keep_answered(answer_of_.data(), words_, own);
    } else {
      keep_answered_states(own);
    }
    for (const Edge edge : edges) answer_of_[index_of(edge.symbol)] = nullptr;
  }

  void keep_answered_states(Word* own) const {
    for_each_bit(own, words_, [&](State other) {
      const bool is_answered = std::ranges::all_of(graph_.row(other), [&](Edge edge) {
        const Word* answer = answer_of_[index_of(edge.symbol)];
        return answer != nullptr && test_bit(answer, edge.target);
      });
      if (!is_answered) own[other / 64] &= ~bit_mask(other);
    });
  }

  const Graph& graph_;
  const Graph& backward_;
  const SlicedGraph& sliced_;
  const BitMatrix& below_;
  std::size_t words_;
  Buffer<Word> rows_;
  Buffer<Word> answers_;
  std::vector<const Word*> answer_of_;  // each symbol; all null between states
};

// The states by the longest path of components that starts at theirs. Within a level, higher
// numbers come first, since most edges lead upwards.
struct Levels {
  explicit Levels(const Graph& graph) : of_state(graph.size()), order(graph.size()) {
    const Components components(graph, Components::kOfAllEdges);
    for (std::size_t index = 0; index < components.size(); ++index) {
      State highest = 0;  // its own states are still at 0
      for (const State state : components[index]) {
        for (const Edge edge : graph.row(state)) highest = std::max(highest, of_state[edge.target]);
      }
      for (const State state : components[index]) of_state[state] = highest + 1;
    }
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](State state) { return std::pair(of_state[state], ~state); });
  }

  [[nodiscard]] std::span<const State> after(std::span<const State> level) const {
    const State* begin = level.empty() ? order.begin() : level.data() + level.size();
    return {begin, std::find_if(begin, order.end(),
                                [&](State state) { return of_state[state] != of_state[*begin]; })};
  }

  Buffer<State> of_state;
  Buffer<State> order;
};

class SimulationSearch {
 public:
  SimulationSearch(const Graph& graph, Team& team, Governor& governor)
      : graph_(graph),
        backward_(reversed(graph, team)),
        team_(team),
        governor_(governor),
        below_(graph.size()),
        sliced_(graph, below_.words()),
        levels_(graph),
        is_due_(graph.size(), 1),
        has_changed_(kGroupsAtOnce * kGroupRows) {
    std::vector<Word> all(below_.words());
    std::vector<Word> not_final(below_.words());
    for (State state = 0; state < graph.size(); ++state) {
      set_bit(all.data(), state);
      if (!graph.is_final(state)) set_bit(not_final.data(), state);
    }
    const std::size_t rows_in_page = 1 + Pages::kHugePage / sizeof(Word) / (1 + below_.words());
    team.run_pieces(graph.size(), rows_in_page, [&](std::size_t begin, std::size_t end) {
      for (auto state = static_cast<State>(begin); state < end; ++state)
        std::ranges::copy(graph.is_final(state) ? all : not_final, below_.row(state));
    });
  }

  Simulation run(std::uint64_t& budget) && {
    while (budget != 0 && take_due_states()) {
      budget -= std::min(budget, refine_taken());
      governor_.poll();
      governor_.offer_turn();
    }
    const bool is_complete = std::ranges::count(is_due_, 1) == 0;
    forget_unsettled_rows();
    return {std::move(below_), is_complete};
  }

 private:
  // The rows of so many groups are computed before any is stored, whatever the number of threads.
  static constexpr std::size_t kGroupsAtOnce = 16;

  // It goes round a level until none of its states is due.
  bool take_due_states() {
    for (taken_.clear();; cursor_ = 0) {
      for (State step = 0; step < level_.size() && taken_.size() < kGroupsAtOnce * kGroupRows;
           ++step, cursor_ = (cursor_ + 1) % level_.size()) {
        if (std::exchange(is_due_[level_[cursor_]], 0) != 0) taken_.push_back(level_[cursor_]);
      }
      if (!taken_.empty()) return true;
      level_ = levels_.after(level_);
      if (level_.empty()) return false;
    }
  }

  // More groups would waste work on rows that are about to change. So further cores take parts of
  // a group.
  [[nodiscard]] std::size_t parts_for(std::size_t groups) const {
    constexpr std::size_t kMostParts = 8;
    constexpr State kFewestStates = 1024;
    if (taken_.size() < kGroupRows || graph_.size() < kFewestStates) return 1;
    const std::size_t most = std::clamp<std::size_t>(graph_.symbols, 1, kMostParts);
    return std::clamp<std::size_t>(team_.cores() / groups, 1, most);
  }

  // Says whether the state's row has changed.
  bool keep_only(State state, const Word* kept) {
    Word* row = below_.row(state);
    Word lost = 0;
    for (std::size_t word = 0, words = below_.words(); word < words; ++word)
      lost |= row[word] & ~kept[word];
    for (std::size_t word = 0, words = below_.words(); lost != 0 && word < words; ++word)
      row[word] &= kept[word];
    return lost != 0;
  }

  std::uint64_t refine_taken() {
    const std::size_t groups = (taken_.size() + kGroupRows - 1) / kGroupRows;
    const std::size_t parts = parts_for(groups);
    refiners_.resize(std::max(refiners_.size(), groups * parts));
    const auto for_each_part = [&](auto work) {
      const auto task = [&](std::size_t index) {
        const auto rest = std::span(taken_).subspan(index / parts * kGroupRows);
        work(index / parts, index % parts, rest.first(std::min(kGroupRows, rest.size())));
      };
      if (groups * parts == 1) return task(0);
      team_.run_each(groups * parts, task);
    };
    Shared<std::uint64_t> steps = level_.size();
    for_each_part([&](std::size_t group, std::size_t part, std::span<const State> states) {
      auto& refiner = refiners_[group * parts + part];
      if (!refiner) refiner = std::make_unique<GroupRefiner>(graph_, backward_, sliced_, below_);
      const std::uint64_t own = refiner->refine(states, part, parts);
      if (part == 0) steps += own;
    });
    for_each_part([&](std::size_t group, std::size_t part, std::span<const State> states) {
      for (std::size_t index = part; index < states.size(); index += parts) {
        bool has_changed = false;
        for (const auto& refiner : std::span(refiners_).subspan(group * parts, parts))
          has_changed = keep_only(states[index], refiner->row(index)) || has_changed;
        has_changed_[group * kGroupRows + index] = has_changed ? 1 : 0;
      }
    });
    for (std::size_t index = 0; index < taken_.size(); ++index) {
      if (has_changed_[index] == 0) continue;
      for (const Edge edge : backward_.row(taken_[index])) is_due_[edge.target] = 1;
    }
    return steps;
  }

  // A row is settled if no due state can be reached from it.
  void forget_unsettled_rows() {
    std::vector<State> pending;
    for (State state = 0; state < graph_.size(); ++state) {
      if (is_due_[state] != 0) pending.push_back(state);
    }
    while (!pending.empty()) {
      const State state = pending.back();
      pending.pop_back();
      std::fill_n(below_.row(state), below_.words(), 0);
      set_bit(below_.row(state), state);
      for (const Edge edge : backward_.row(state)) {
        if (std::exchange(is_due_[edge.target], 1) == 0) pending.push_back(edge.target);
      }
    }
  }

  const Graph& graph_;
  Graph backward_;
  Team& team_;
  Governor& governor_;
  BitMatrix below_;
  SlicedGraph sliced_;
  Levels levels_;
  std::vector<std::uint8_t> is_due_;
  std::span<const State> level_;
  std::size_t cursor_ = 0;  // in the level
  std::vector<State> taken_;
  std::vector<std::uint8_t> has_changed_;  // of those
  std::vector<std::unique_ptr<GroupRefiner>> refiners_;
};

}  // namespace

std::optional<Simulation> find_simulation(const Graph& graph, std::uint64_t& budget, Team& team,
                                          Governor& governor) {
  const std::uint64_t bytes = BitMatrix::bytes_for(graph.size());
  // Every row is read and written at least once.
  if (bytes > governor.max_memory_bytes() / 4 || bytes > budget) return std::nullopt;
  governor.require(bytes);
  std::optional<Simulation> result;
  const auto search = [&] { result = SimulationSearch(graph, team, governor).run(budget); };
  graph.size() <= kGroupRows ? search() : team.with_threads(search);
  return result;
}

}  // namespace powerset::detail
