#include "automata/row_hashes.hpp"

#include <array>

#include "system/fixed_count.hpp"

#include "system/vector_dispatch.hpp"

// Highway compiles this file once for each instruction set, and the compiler vectorizes its loops.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "automata/row_hashes.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace powerset::detail::HWY_NAMESPACE {
namespace {

constexpr State kBlock = 256;
constexpr Symbol kFewClasses = 16;
constexpr State kFewRows = 8;

// A missing transition adds nothing, since kNoState + 1 wraps to 0.
static_assert(mix(State{kNoState + 1}) == 0);
HWY_INLINE Word hash_of_cell(State target, Word weight) { return weight * mix(State{target + 1}); }

HWY_INLINE void add_cell(State target, Word weight, Word symbols, Word& hash, Word& transitions) {
  hash += hash_of_cell(target, weight);
  transitions += symbols & -Word{target != kNoState};
}

// Each function fills `hashes` for a block of rows, and returns their transitions.
Word hash_long_rows(const State* HWY_RESTRICT cells, const ClassWeights& weights, State count,
                    Word* HWY_RESTRICT hashes) {
  const std::size_t classes = weights.hashes.size();
  Word transitions = 0;
  for (State row = 0; row < count; ++row, cells += classes) {
    Word hash = 0;
    for (std::size_t symbol_class = 0; symbol_class < classes; ++symbol_class)
      add_cell(cells[symbol_class], weights.hashes[symbol_class], weights.symbols[symbol_class],
               hash, transitions);
    hashes[row] = hash;
  }
  return transitions;
}

// A row would not fill a vector, so this goes column by column.
template <class Count>
Word hash_short_rows(const State* HWY_RESTRICT cells, Count classes, const ClassWeights& weights,
                     State count, bool has_next_block, Word* HWY_RESTRICT hashes) {
  std::array<State, kBlock> column;  // NOLINT(*-member-init): written before it is read
  Word transitions = 0;
  // Whole vectors spare a tiny DFA the scalar end of each loop.
  const std::size_t padded = (std::size_t{count} + 7) / 8 * 8;
  std::fill(column.begin() + count, column.begin() + padded, kNoState);
  std::fill_n(hashes, padded, 0);
  for (std::size_t symbol_class = 0; symbol_class < classes; ++symbol_class) {
#pragma GCC unroll 4
    for (std::size_t row = 0; row < count; ++row) column[row] = cells[row * classes + symbol_class];
    // Only the first column misses the cache, so the hardware would not look ahead meanwhile.
    if (has_next_block) prefetch_lines(cells + (classes + symbol_class) * kBlock, kBlock);
    const Word weight = weights.hashes[symbol_class];
    State present = 0;
    for (std::size_t row = 0; row < padded; ++row) {
      hashes[row] += hash_of_cell(column[row], weight);
      present += column[row] != kNoState ? 1 : 0;
    }
    transitions += present * weights.symbols[symbol_class];
  }
  return transitions;
}

Word hash_sparse_rows(const DfaRows& rows, const ClassWeights& weights, State first, State count,
                      Word* HWY_RESTRICT hashes) {
  Word transitions = 0;
  for (State row = 0; row < count; ++row) {
    Word hash = 0;
    for (const Edge arc : rows.sparse_row(first + row))
      add_cell(arc.target, weights.hashes[arc.symbol], weights.symbols[arc.symbol], hash,
               transitions);
    hashes[row] = hash;
  }
  return transitions;
}

}  // namespace

RowSums sum_blocks(const DfaRows& rows, const ClassWeights& weights, State begin, State end,
                   State number) {
  std::array<Word, kBlock> hashes;  // NOLINT(*-member-init): written before it is read
  RowSums sums;
  for (State first = begin, count = 0; first < end; first += count, number += count) {
    count = std::min(kBlock, end - first);
    if (!rows.dense()) {
      sums.transitions += hash_sparse_rows(rows, weights, first, count, hashes.data());
    } else if (rows.classes() < kFewClasses && count >= kFewRows) {
      sums.transitions += with_fixed_count(rows.classes(), [&](auto classes) HWY_ATTR {
        return hash_short_rows(rows.dense_row(first), classes, weights, count,
                               end - first >= 2 * kBlock, hashes.data());
      });
    } else {
      sums.transitions += hash_long_rows(rows.dense_row(first), weights, count, hashes.data());
    }
    const std::uint8_t* accepting = rows.accepting_from(first);
    for (std::size_t row = 0; row < count; ++row)
      sums.hash += mix(hashes[row] ^ mix(~((number + row) * 2 + (accepting[row] != 0 ? 1 : 0))));
  }
  return sums;
}

}  // namespace powerset::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace powerset::detail {

POWERSET_EXPORT(sum_blocks);

RowSums sum_rows(const DfaRows& rows, const ClassWeights& weights, State begin, State end,
                 State number) {
  return POWERSET_DISPATCH(sum_blocks)(rows, weights, begin, end, number);
}

}  // namespace powerset::detail
#endif
