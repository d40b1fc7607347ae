#include "language/minimal_dfa.hpp"

#include <algorithm>
#include "automata/dfa_rows.hpp"
#include "system/governor.hpp"
#include "system/sharing.hpp"

namespace powerset::detail {
namespace {

// Hopcroft's partition refinement, for partial DFAs.
//
// Dead states are left out, so a missing arc and an arc to a dead state look alike. Each block is
// a splitter once, for all classes together. When a block splits, its smaller part becomes the new
// block and waits for its turn; so a state is in a splitter at most log n times.

// The arcs into each state, as (class, source).
class IncomingArcs {
 public:
  IncomingArcs(const DfaRows& rows, Governor& governor) : ends_(std::size_t{rows.size()} + 2) {
    for (State state = 0; state < rows.size(); ++state) {
      rows.for_each_arc(state, [&](Symbol, State target) { ++ends_[target + 2]; });
    }
    for (std::size_t index = 1; index < ends_.size(); ++index) ends_[index] += ends_[index - 1];
    governor.require(ends_[ends_.size() - 1] * sizeof(Edge));
    arcs_.resize(ends_[ends_.size() - 1]);
    for (State state = 0; state < rows.size(); ++state) {
      rows.for_each_arc(state, [&](Symbol symbol_class, State target) {
        arcs_[ends_[target + 1]++] = {symbol_class, state};
      });
    }
  }

  [[nodiscard]] std::span<const Edge> into(State state) const {
    return {arcs_.data() + ends_[state], arcs_.data() + ends_[state + 1]};
  }
  void prefetch_bounds(State state) const { prefetch_line(&ends_[state]); }

 private:
  Buffer<std::uint64_t> ends_;
  Buffer<Edge> arcs_;
};

Buffer<State> first_of_each_kind(const DfaRows& rows) {
  Vector<State> firsts(std::size_t{rows.outputs().sets->size()} + 1, kNoState);
  Buffer<State> result(rows.size());
  for (State state = 0; state < rows.size(); ++state) {
    State& first = firsts[rows.kind(state)];
    result[state] = first = std::min(first, state);
  }
  return result;
}

class BlockRefiner {
 public:
  BlockRefiner(const DfaRows& rows, State explored, std::span<const State> first_alike,
               Governor& governor)
      : rows_(rows),
        pacer_(governor),
        incoming_(rows, governor),
        places_(rows.size()),
        bucket_ends_(rows.classes()) {
    find_live_states(explored);
    if (rows.outputs()) split_as(first_of_each_kind(rows));
    if (!first_alike.empty()) split_as(first_alike);
    Buffer<State> splitters;
    while (!waiting_.empty() && blocks_.size() < elements_.size()) {
      splitters.clear();
      while (!waiting_.empty() && splitters.size() < kSplittersAtOnce)
        splitters.push_back(waiting_.pop_back());
      if (splitters.size() > 1) request_first_sources(splitters);
      for (const State splitter : splitters) split_by(blocks_[splitter]);
    }
  }

  [[nodiscard]] Buffer<State> first_equivalents() const {
    Buffer<State> first_plus_one(blocks_.size());
    Buffer<State> firsts(rows_.size());
    for (State state = 0; state < rows_.size(); ++state) {
      firsts[state] = kNoState;
      if (places_[state].block == kNoState) continue;
      State& first = first_plus_one[places_[state].block];
      if (first == 0) first = state + 1;
      firsts[state] = first - 1;
    }
    return firsts;
  }

 private:
  struct Place {
    State block;  // kNoState for a dead state
    State position;
  };
  // Its states are elements_[begin, end), and the marked ones stand before `marked_end`.
  struct Block {
    State begin;
    State marked_end;
    State end;
  };

  // Each state from `explored` on is live, and a block of its own.
  void find_live_states(State explored) {
    const auto add = [&](State state) {
      places_[state] = {static_cast<State>(blocks_.size()), static_cast<State>(elements_.size())};
      elements_.push_back(state);
    };
    const auto close_block = [&] {
      const State begin = blocks_.empty() ? 0 : blocks_[blocks_.size() - 1].end;
      if (begin < elements_.size()) add_block(begin, static_cast<State>(elements_.size()));
    };
    // With arcs missing, one block's predecessors say nothing about another's: all must wait.
    for (State state = 0; state < explored; ++state) {
      places_[state].block = kNoState;
      if (rows_.accepting(state)) add(state);
    }
    close_block();
    for (State state = explored; state < rows_.size(); ++state) {
      add(state);
      close_block();
    }
    for (std::size_t next = 0; next < elements_.size() && elements_.size() < rows_.size(); ++next) {
      for (const Edge arc : incoming_.into(elements_[next])) {
        if (places_[arc.target].block == kNoState) add(arc.target);
      }
    }
    close_block();
  }

  // All blocks wait afterwards, as they did before.
  void split_as(std::span<const State> first_alike) {
    const auto count = static_cast<State>(first_alike.size());
    Buffer<State> next(count);  // each group is a list, from its first state on
    Buffer<State> last(count);
    for (State state = 0; state < count; ++state) {
      if (first_alike[state] == kNoState) continue;
      if (first_alike[state] != state) next[last[first_alike[state]]] = state;
      last[first_alike[state]] = state;
    }
    for (State first = 0; first < count; ++first) {
      if (first_alike[first] != first) continue;
      for (State state = first;; state = next[state]) {
        if (places_[state].block != kNoState) mark(state);
        pacer_.step();
        if (next[state] == 0) break;
      }
      while (!touched_.empty()) split(touched_.pop_back());
    }
  }

  void add_block(State begin, State end) {
    waiting_.push_back(static_cast<State>(blocks_.size()));
    blocks_.push_back({begin, begin, end});
  }

  // Most splitters are small, and each step from one to the blocks that it splits is a cache miss.
  // Those of several splitters can overlap.
  void request_first_sources(std::span<const State> splitters) {
    requested_.clear();
    for (const State splitter : splitters) {
      const Block block = blocks_[splitter];
      requested_.append({&elements_[block.begin], std::min(block.end - block.begin, 2 * kAhead)});
    }
    for (const State state : requested_) incoming_.prefetch_bounds(state);
    for (const State state : requested_) prefetch_line(incoming_.into(state).data());
    sources_.clear();
    for (const State state : requested_) {
      const auto arcs = incoming_.into(state);
      for (const Edge arc : arcs.first(std::min<std::size_t>(arcs.size(), kAhead))) {
        prefetch_line(&places_[arc.target]);
        sources_.push_back(arc.target);
      }
    }
    for (const State source : sources_) request_block_of(source);
  }

  void request_block_of(State state) const {
    prefetch_line(&blocks_[places_[state].block]);
    prefetch_line(&elements_[places_[state].position]);
  }

  void split_by(Block splitter) {
    group_sources_by_class(splitter);
    pacer_.step(1 + sources_.size());
    std::size_t begin = 0;
    for (const Symbol symbol_class : used_classes_) {
      const std::size_t end = std::exchange(bucket_ends_[symbol_class], 0);
      for (; begin < end; ++begin) {
        if (begin + 2 * kAhead < sources_.size()) {
          prefetch_line(&places_[sources_[begin + 2 * kAhead]]);
          request_block_of(sources_[begin + kAhead]);
        }
        mark(sources_[begin]);
      }
      while (!touched_.empty()) split(touched_.pop_back());
    }
  }

  void group_sources_by_class(Block splitter) {
    used_classes_.clear();
    for (State position = splitter.begin; position < splitter.end; ++position) {
      if (position + 2 * kAhead < splitter.end) {
        incoming_.prefetch_bounds(elements_[position + 2 * kAhead]);
        prefetch_line(incoming_.into(elements_[position + kAhead]).data());
      }
      for (const Edge arc : incoming_.into(elements_[position])) {
        if (bucket_ends_[arc.symbol]++ == 0) used_classes_.push_back(arc.symbol);
      }
    }
    std::size_t total = 0;
    for (const Symbol symbol_class : used_classes_)
      total += std::exchange(bucket_ends_[symbol_class], total);
    sources_.resize(total);
    for (State position = splitter.begin; position < splitter.end; ++position) {
      for (const Edge arc : incoming_.into(elements_[position]))
        sources_[bucket_ends_[arc.symbol]++] = arc.target;
    }
  }

  // A state has one arc for each class, so it is never marked twice.
  void mark(State state) {
    Place& place = places_[state];
    Block& block = blocks_[place.block];
    if (block.end - block.begin == 1) return;
    if (block.marked_end == block.begin) touched_.push_back(place.block);
    const State displaced = elements_[block.marked_end];
    elements_[place.position] = displaced;
    places_[displaced].position = place.position;
    elements_[block.marked_end] = state;
    place.position = block.marked_end++;
  }

  void split(State index) {
    const Block old = blocks_[index];
    blocks_[index].marked_end = old.begin;
    if (old.marked_end == old.end) return;
    Block smaller{old.begin, old.begin, old.marked_end};
    Block larger{old.marked_end, old.marked_end, old.end};
    if (smaller.end - smaller.begin > larger.end - larger.begin) std::swap(smaller, larger);
    blocks_[index] = larger;
    for (State position = smaller.begin; position < smaller.end; ++position) {
      places_[elements_[position]].block = static_cast<State>(blocks_.size());
    }
    add_block(smaller.begin, smaller.end);
  }

  static constexpr State kAhead = 8;
  static constexpr std::size_t kSplittersAtOnce = 32;

  const DfaRows& rows_;
  Pacer pacer_;
  IncomingArcs incoming_;
  Buffer<Place> places_;
  Buffer<State> elements_;
  Buffer<Block> blocks_;
  Buffer<State> waiting_;
  Buffer<State> touched_;
  Buffer<std::size_t> bucket_ends_;  // all zero between splitters
  Buffer<Symbol> used_classes_;
  Buffer<State> sources_;
  Buffer<State> requested_;
};

// Each state's first equivalent one, or kNoState if it is dead, in O(m log n) for m arcs. The
// states from `explored` on have empty rows, and are live and like no other. `first_alike` is
// empty, or says the same of a coarser partition of the explored states, to start from.
Buffer<State> first_equivalents_by_splitting(const DfaRows& rows, State explored,
                                             std::span<const State> first_alike,
                                             Governor& governor) {
  governor.require(std::uint64_t{28} * rows.size());
  return BlockRefiner(rows, explored, first_alike, governor).first_equivalents();
}

// The first states meet their blocks in canonical order, since all states are in it.
DfaRows quotient_rows(const DfaRows& rows, const Buffer<State>& first_of, Team& team) {
  constexpr std::size_t kPiece = 1 << 15;
  DfaRows result(rows.classes(), rows.dense(), team.size());
  if (first_of[0] == kNoState) {
    result.append({}, false);
    return result;
  }
  const auto before =
      sums_before_pieces(team, rows.size(), kPiece, [&](std::size_t begin, std::size_t end) {
        std::uint64_t count = 0;
        for (std::size_t state = begin; state < end; ++state)
          count += first_of[state] == state ? 1 : 0;
        return count;
      });
  Buffer<State> firsts(before.back());
  Buffer<State> numbers(rows.size());
  fault_in(team, firsts, numbers);
  team.run_pieces(rows.size(), kPiece, [&](std::size_t begin, std::size_t end) {
    auto number = static_cast<State>(before[begin / kPiece]);
    for (auto state = static_cast<State>(begin); state < end; ++state) {
      if (first_of[state] == state) firsts[numbers[state] = number++] = state;
    }
  });
  team.run_pieces(rows.size(), kPiece, [&](std::size_t begin, std::size_t end) {
    for (std::size_t state = begin; state < end; ++state) {
      const State first = first_of[state];
      if (first != state) numbers[state] = first == kNoState ? kNoState : numbers[first];
    }
  });
  result.resize(firsts.size());
  fault_in(team, result);
  team.run_pieces_by_thread(
      firsts.size(), rows_per_piece(rows), [&](int thread, std::size_t begin, std::size_t end) {
        Buffer<Edge> arcs;
        for (auto state = static_cast<State>(begin); state < end; ++state) {
          arcs.clear();
          rows.for_each_arc(firsts[state], [&](Symbol symbol_class, State target) {
            if (numbers[target] != kNoState) arcs.push_back({symbol_class, numbers[target]});
          });
          result.set_row(state, arcs, rows.accepting(firsts[state]), thread);
        }
      });
  result.outputs() = outputs_of_states(rows.outputs(), firsts, team);
  return result;
}

}  // namespace

Buffer<State> first_equivalent_states(const DfaRows& rows, State explored,
                                      const RefinementEffort& effort) {
  AlikeStates alike = alike_by_passes(rows, explored, effort.tuning, effort.team, effort.governor);
  if (alike.is_exact) {
    ++effort.counts.finished_by_passes;
    return std::move(alike.first);
  }
  effort.counts.finished_by_splitting += alike.first.empty() ? 0 : 1;
  return first_equivalents_by_splitting(rows, explored, alike.first, effort.governor);
}

DfaRows minimal_rows(const DfaRows& rows, const RefinementEffort& effort) {
  return quotient_rows(rows, first_equivalent_states(rows, rows.size(), effort), effort.team);
}

Dfa minimize_by_refinement(const Dfa& dfa, int threads, Governor& governor) {
  Team team(threads);
  RefinementCounts counts;
  const DfaData& data = dfa.data();
  return canonical_dfa(
      data.alphabet, {data.classes, minimal_rows(data.rows, {{}, counts, team, governor}), 0, true},
      governor, team);
}

}  // namespace powerset::detail
