#include "language/moore.hpp"

#include <array>
#include <atomic>

#include "automata/graph.hpp"
#include "system/sharing.hpp"

namespace powerset::detail {
namespace {

// A label is a place in the pass's table of hashes, plus one. Label 0 is that of a missing arc's
// target, and of the states that no pass has told from it. Unexplored states count down from the
// top.
class Labeller {
 public:
  Labeller(const DfaRows& rows, State explored, const PassTuning& tuning, Team& team,
           Governor& governor)
      : rows_(rows),
        explored_(explored),
        hash_mask_(tuning.hash_mask),
        most_slots_(std::min<std::size_t>(std::bit_ceil(2 * std::size_t{explored}),
                                          tuning.most_labels - (rows.size() - explored))),
        team_(team),
        governor_(governor),
        piece_(piece_for(rows, explored, team)),
        looks_ahead_(has_scattered_short_rows(rows, explored)) {
    governor.require(3 * sizeof(State) * std::uint64_t{rows.size()});
    labels_.resize(std::size_t{rows.size()} + 1);
    next_labels_.resize(labels_.size());
    for (Symbol symbol_class = 0; symbol_class < rows.classes(); ++symbol_class)
      weights_.push_back(mix(symbol_class + 1) | 1);
    fault_in(team, labels_, next_labels_);
    team.run_pieces(rows.size(), kStreamedPiece, [&](std::size_t begin, std::size_t end) {
      for (auto state = static_cast<State>(begin); state < end; ++state) {
        if (state < explored) {
          labels_[state + 1] = rows.kind(state);
        } else {
          labels_[state + 1] = next_labels_[state + 1] = ~(state - explored);
        }
      }
    });
  }

  // A small DFA is cut finer, so that each thread gets some of it.
  static std::size_t piece_for(const DfaRows& rows, State explored, const Team& team) {
    const std::size_t usual = rows_per_piece(rows) / 2;
    return 1 + std::clamp<std::size_t>(explored / 2 / team.size(), usual / 8,
                                       std::max<std::size_t>(kBlock, usual));
  }

  // Returns the number of labels, without 0.
  std::size_t pass() {
    slots_ = std::min(most_slots_, std::max(slots_, std::bit_ceil(4 * count_)));
    while (!try_pass(slots_ == most_slots_)) slots_ = std::min(most_slots_, 16 * slots_);
    std::swap(labels_, next_labels_);
    return count_;
  }

  // The table of hashes is done with, and its place for each label holds the first state instead.
  [[nodiscard]] Buffer<State> first_states() {
    Buffer<State> firsts(explored_);
    fault_in(team_, firsts);
    clear_table();
    const auto complement_of_first = [&](State state) {
      return std::atomic_ref(table_[label_of(state) - 1]);
    };
    const auto for_each_live = [&](auto visit) {
      team_.run_pieces(explored_, kStreamedPiece, [&](std::size_t begin, std::size_t end) {
        for (auto state = static_cast<State>(begin); state < end; ++state) {
          if (state + kAhead < end) prefetch_line(table_.data() + label_of(state + kAhead));
          if (label_of(state) != 0)
            visit(state);
          else
            firsts[state] = kNoState;
        }
        note_traffic({.reads = end - begin, .table_bytes = slots_ * sizeof(Word)});
      });
    };
    for_each_live([&](State state) {
      const auto first = complement_of_first(state);
      Word seen = first.load(std::memory_order_relaxed);
      while (seen < ~state && !first.compare_exchange_weak(seen, ~state, std::memory_order_relaxed))
        continue;
    });
    for_each_live(
        [&](State state) { firsts[state] = ~static_cast<State>(table_[label_of(state) - 1]); });
    return firsts;
  }

  // Whether each state's row has the labels of its first state's row.
  bool holds(const Buffer<State>& firsts) {
    Shared<bool> all_agree = true;
    team_.run_pieces(explored_, piece_, [&](std::size_t begin, std::size_t end) {
      for (auto state = static_cast<State>(begin); state < end; ++state) {
        request_labels_beyond(state);
        if (firsts[state] != state && !agrees(state, firsts[state])) all_agree = false;
      }
      governor_.poll();
    });
    return all_agree;
  }

 private:
  static constexpr State kBlock = 128;
  static constexpr State kAhead = 24;
  static constexpr std::size_t kStreamedPiece = 1 << 14;

  void clear_table() {
    team_.run_pieces(slots_, 4 * kStreamedPiece, [&](std::size_t begin, std::size_t end) {
      std::fill(table_.data() + begin, table_.data() + end, 0);
    });
  }

  [[nodiscard]] std::size_t home_of(Word hash) const {
    return static_cast<std::size_t>(static_cast<__uint128_t>(hash) * slots_ >> 64);
  }

  [[nodiscard]] State label_of(State state) const {
    return labels_.data()[static_cast<State>(state + 1)];
  }

  // The work between two short rows would keep their cache misses from overlapping.
  [[gnu::always_inline]] void request_labels_beyond(State state) const {
    constexpr State kRowsAhead = 16;
    if (!looks_ahead_ || state + kRowsAhead >= explored_) return;
    for (const State target : std::span(rows_.dense_row(state + kRowsAhead), rows_.classes()))
      prefetch_line(labels_.data() + static_cast<State>(target + 1));
  }

  [[nodiscard]] bool agrees(State state, State first) const {
    if (rows_.kind(state) != (first == kNoState ? 0 : rows_.kind(first))) return false;
    State difference = 0;
    if (first == kNoState) {
      rows_.for_each_arc(state, [&](Symbol, State target) { difference |= label_of(target); });
    } else if (rows_.dense()) {
      const State* own = rows_.dense_row(state);
      const State* other = rows_.dense_row(first);
      for (Symbol index = 0; index < rows_.classes(); ++index)
        difference |= label_of(own[index]) ^ label_of(other[index]);
    } else {
      for (const auto& [one, other] : {std::pair(state, first), std::pair(first, state)}) {
        for (const Edge arc : rows_.sparse_row(one))
          difference |= label_of(arc.target) ^ label_of(rows_.next(other, arc.symbol));
      }
    }
    return difference == 0;
  }

  // It is 0 where all the labels are.
  [[nodiscard]] Word hash_of(State state) const {
    const Word* weights = weights_.data();
    Word sum = Word{label_of(state)} * 0x9e3779b97f4a7c15;
    if (rows_.dense()) {
      const State* row = rows_.dense_row(state);
      for (std::size_t index = 0; index < weights_.size(); ++index)
        sum += weights[index] * label_of(row[index]);
    } else {
      for (const Edge arc : rows_.sparse_row(state))
        sum += weights[arc.symbol] * label_of(arc.target);
    }
    return mix(sum) & hash_mask_;
  }

  // False if the table turns out too small.
  bool try_pass(bool has_room_for_all) {
    if (table_.size() != slots_) {
      table_ = {};
      governor_.require(slots_ * sizeof(Word));
      table_.resize(slots_);
      fault_in(team_, table_);
    } else {
      clear_table();
    }
    const std::size_t most_probes = has_room_for_all ? SIZE_MAX : 48;
    alignas(64) Shared<std::size_t> count;
    alignas(64) Shared<bool> fits = true;
    team_.run_pieces(explored_, piece_, [&](std::size_t begin, std::size_t end) {
      std::size_t added = 0;
      const std::size_t states = end - begin;
      if (!fits) return;
      for (; begin < end; begin += kBlock) {
        if (!label_block(static_cast<State>(begin),
                         static_cast<State>(std::min(end, begin + kBlock)), most_probes, added)) {
          fits = false;
          return;
        }
      }
      note_traffic({.streamed_bytes = states * (rows_.bytes_per_state() + 3 * sizeof(State)),
                    .reads = states,
                    .writes = added,
                    .table_bytes = slots_ * sizeof(Word)});
      count.fetch_add(added);
      governor_.poll();
    });
    count_ = count;
    return fits;
  }

  bool label_block(State begin, State end, std::size_t most_probes, std::size_t& added) {
    Word* table = table_.data();
    std::array<Word, kBlock> hashes;  // NOLINT(*-member-init): written before it is read
    for (State state = begin; state < end; ++state) {
      request_labels_beyond(state);
      prefetch_line(table + home_of(hashes[state - begin] = hash_of(state)));
    }
    for (State state = begin; state < end; ++state) {
      const Word hash = hashes[state - begin];
      std::size_t place = home_of(hash);
      for (std::size_t probes = 0; hash != 0; place = place + 1 == slots_ ? 0 : place + 1) {
        const std::atomic_ref slot(table[place]);
        Word held = slot.load(std::memory_order_relaxed);
        if (held == 0 && slot.compare_exchange_strong(held, hash, std::memory_order_relaxed)) {
          ++added;
          break;
        }
        if (held == hash) break;
        if (++probes == most_probes) return false;
      }
      next_labels_[state + 1] = hash == 0 ? 0 : static_cast<State>(place + 1);
    }
    return true;
  }

  const DfaRows& rows_;
  State explored_;
  Word hash_mask_;
  std::size_t most_slots_;  // more than there are states
  Team& team_;
  Governor& governor_;
  std::size_t piece_;
  bool looks_ahead_;
  std::vector<Word> weights_;  // of the classes
  Buffer<State> labels_;       // by state plus one, so that kNoState comes first
  Buffer<State> next_labels_;
  Buffer<Word> table_;
  std::size_t slots_ = 1 << 14;
  std::size_t count_ = 0;
};

// Each pass that is not slow adds a quarter to the labels, so there are O(log n) passes in all.
AlikeStates alike_within(Labeller& labeller, std::size_t most_slow_passes, bool is_dense,
                         Governor& governor) {
  std::size_t labels = labeller.pass();
  for (std::size_t slow_passes = 0; slow_passes < most_slow_passes;) {
    governor.offer_turn();
    const std::size_t before = std::exchange(labels, labeller.pass());
    if (labels <= before) {
      AlikeStates alike{labeller.first_states()};
      alike.is_exact = labeller.holds(alike.first);
      return alike;
    }
    // Hopcroft's method needs less for sparse rows, where a pass gains nothing from streaming.
    if (labels < before + before / 4 + 4) slow_passes += is_dense ? 1 : 2;
  }
  return {labeller.first_states()};
}

}  // namespace

// A few stretches of rows stand for all.
bool has_scattered_short_rows(const DfaRows& rows, State explored) {
  constexpr State kMostCachedLabels = 1 << 20;
  constexpr Symbol kMostClasses = 8;  // the misses within a longer row overlap by themselves
  constexpr std::size_t kStretches = 16;
  constexpr std::size_t kCells = 1024;
  constexpr State kLabelsPerLine = 64 / sizeof(State);
  if (explored <= kMostCachedLabels || !rows.dense() || rows.classes() == 0 ||
      rows.classes() > kMostClasses)
    return false;
  std::size_t distinct = 0;
  for (State stretch = 0; stretch < kStretches; ++stretch) {
    const State* cells = rows.dense_row(explored / kStretches * stretch);
    std::vector<State> lines(cells, cells + kCells);
    for (State& line : lines) line /= kLabelsPerLine;
    sort_unique(lines);
    distinct += lines.size();
  }
  // Twice as many lines as rows that name one state after another.
  return distinct > 2 * kStretches * kCells / kLabelsPerLine;
}

// Hopcroft's method has one thread, so a team can afford more passes, and for smaller DFAs.
AlikeStates alike_by_passes(const DfaRows& rows, State explored, const PassTuning& tuning,
                            Team& team, Governor& governor) {
  const std::size_t pieces =
      team.size() == 1 ? 1 : explored / Labeller::piece_for(rows, explored, team);
  const std::size_t gain =
      team.would_share(pieces)
          ? std::max<std::size_t>(2, std::min<std::size_t>(pieces, team.cores())) / 2
          : 1;
  if (explored * gain < tuning.fewest_states) return {};
  AlikeStates alike;
  team.with_threads_for(pieces, [&] {
    Labeller labeller(rows, explored, tuning, team, governor);
    alike = alike_within(labeller, gain * tuning.most_slow_passes, rows.dense(), governor);
  });
  return alike;
}

}  // namespace powerset::detail
