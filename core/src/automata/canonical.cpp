#include "automata/canonical.hpp"

#include <algorithm>
#include <array>
#include <memory_resource>

#include "automata/renumber.hpp"
#include "automata/row_hashes.hpp"
#include "symbols/alphabet.hpp"

namespace powerset::detail {
namespace {

// See kWeightModulus. A missing transition adds nothing, since kNoState + 1 wraps to 0.
RowSums sum_rows_over_variables(const DfaRows& rows, const ClassWeights& weights, State begin,
                                State end, State number) {
  RowSums sums;
  for (State state = begin; state < end; ++state) {
    symbolic::WideWord weight = 0;
    const auto add = [&](Symbol own, State target) {
      weight += symbolic::WideWord{weights.hashes[own]} * State{target + 1};
      sums.transitions += weights.symbols[own] & -Word{target != kNoState};
    };
    if (rows.dense()) {
      for (Symbol own = 0; own < rows.classes(); ++own) add(own, rows.dense_row(state)[own]);
    } else {
      rows.for_each_arc(state, add);
    }
    sums.hash += symbolic::hash_of_weighed_row(number++, rows.accepting(state),
                                               symbolic::reduced_weight(weight));
  }
  return sums;
}

void count_and_fingerprint(DfaData& dfa, Team& team) {
  // A tiny DFA would notice an allocation.
  std::array<Word, 128> room;  // NOLINT(*-member-init): the vector clears what it takes
  std::pmr::monotonic_buffer_resource resource(room.data(), sizeof room,
                                               std::pmr::new_delete_resource());
  std::pmr::vector<Word> memory(2 * std::size_t{dfa.classes.count}, &resource);
  const auto hashes = std::span(memory).first(dfa.classes.count);
  const auto symbols = std::span(memory).last(dfa.classes.count);
  const symbolic::Letters* const letters = dfa.alphabet.data().letters.get();
  weigh_classes(dfa.alphabet, dfa.classes, hashes, symbols);
  const auto sum = letters != nullptr ? sum_rows_over_variables : sum_rows;
  dfa.fingerprint = letters != nullptr ? hash_of_variables(letters->variables) : 0;
  const ClassWeights weights{hashes, symbols};
  if (dfa.rows.size() <= rows_per_piece(dfa.rows)) {
    const RowSums sums = sum(dfa.rows, weights, 0, dfa.rows.size(), 0);
    dfa.fingerprint += sums.hash;
    dfa.transitions = sums.transitions;
    return;
  }
  Shared<Word> fingerprint = 0;
  Shared<std::uint64_t> transitions = 0;
  team.run_pieces(dfa.rows.size(), rows_per_piece(dfa.rows),
                  [&](std::size_t begin, std::size_t end) {
                    const RowSums sums = sum(dfa.rows, weights, static_cast<State>(begin),
                                             static_cast<State>(end), static_cast<State>(begin));
                    note_traffic({.streamed_bytes = (end - begin) * dfa.rows.bytes_per_state()});
                    fingerprint.fetch_add(sums.hash);
                    transitions.fetch_add(sums.transitions);
                  });
  dfa.fingerprint += fingerprint;
  dfa.transitions = transitions;
}

// Puts the symbols that are on no edge into a class of their own. `origin` gets the old number of
// each new class.
SymbolClasses classes_for_every_symbol(const SymbolClasses& old, std::vector<Symbol>& origin) {
  SymbolClasses classes;
  std::vector<Symbol> renamed(old.count + 1, kNoClass);
  for (const Symbol symbol_class : old.of_symbol) {
    Symbol& name = renamed[std::min(symbol_class, old.count)];
    if (name == kNoClass) {
      name = classes.count++;
      origin.push_back(symbol_class);
    }
    classes.of_symbol.push_back(name);
  }
  return classes;
}

}  // namespace

Dfa canonical_dfa(const Alphabet& alphabet, RawDfa raw, Governor& governor, Team& team) {
  auto data = std::make_shared<DfaData>(
      alphabet, std::move(raw.classes),
      raw.in_order ? std::move(raw.rows) : renumbered(raw.rows, raw.start, governor, team));
  count_and_fingerprint(*data, team);
  if (data->rows.outputs()) data->fingerprint += make_canonical(data->rows.outputs(), team);
  return Dfa(std::move(data));
}

void weigh_classes(const Alphabet& given, const SymbolClasses& classes, std::span<Word> hashes,
                   std::span<Word> symbols) {
  const AlphabetData& alphabet = given.data();
  const symbolic::Letters* const letters = alphabet.letters.get();
  auto range = alphabet.ranges.begin();
  for (Symbol symbol = 0; symbol < alphabet.names.size(); ++symbol) {
    const bool is_range = range != alphabet.ranges.end() && range->symbol == symbol;
    // A set weighs as much as its members, so it does not matter how they were grouped.
    if (const Symbol own = classes.of_symbol[symbol]; own != kNoClass) {
      hashes[own] = letters != nullptr
                        ? symbolic::reduced_weight(hashes[own] + letters->weights.at(symbol))
                        : hashes[own] + (is_range ? range_hash(range->range)
                                                  : name_hash(alphabet.names[symbol]));
      symbols[own] += is_range ? range->range.size() : 1;
    }
    range += is_range ? 1 : 0;
  }
}

DfaRows copied_table(const DfaData& dfa, Governor& governor) {
  const Columns& columns = dfa.columns.get();
  DfaRows rows(columns.classes().count, true);
  governor.require(rows.bytes_per_state() * dfa.rows.size());
  rows.resize(dfa.rows.size());
  Pacer pacer(governor);
  for (State state = 0; state < rows.size(); ++state) {
    *rows.accepting_from(state) = *dfa.rows.accepting_from(state);
    columns.copy_row(state, rows.dense_row(state));
    pacer.step(1 + rows.classes());
  }
  return rows;
}

Dfa with_fewest_classes(const Dfa& dfa, Governor& governor) {
  const DfaData& old = dfa.data();
  if (!old.rows.dense() || old.columns.get().match_rows()) return dfa;
  DfaRows rows = copied_table(old, governor);
  rows.outputs() = old.rows.outputs().copy(rows.size());
  return Dfa(std::make_shared<DfaData>(old.alphabet, old.columns.get().classes(), std::move(rows),
                                       old.transitions, old.fingerprint));
}

Dfa with_sink(const Dfa& dfa, bool start_is_sink, Governor& governor, Team& team) {
  if (dfa.data().transitions == dfa.num_states() * counted_symbols(dfa.alphabet())) return dfa;
  const DfaRows& rows = dfa.data().rows;
  const State sink = start_is_sink ? 0 : rows.size();
  governor.begin_count();
  governor.add_states(std::uint64_t{sink} + 1);

  std::vector<Symbol> origin;
  RawDfa raw{classes_for_every_symbol(dfa.data().classes, origin), {}};
  raw.rows = DfaRows(raw.classes.count, true);
  governor.require(raw.rows.bytes_per_state() * sink);
  raw.rows.resize(std::size_t{sink} + 1);
  team.run_pieces(sink, rows_per_piece(raw.rows), [&](std::size_t begin, std::size_t end) {
    for (auto state = static_cast<State>(begin); state < end; ++state) {
      *raw.rows.accepting_from(state) = rows.accepting(state) ? 1 : 0;
      for (Symbol symbol_class = 0; symbol_class < raw.classes.count; ++symbol_class) {
        raw.rows.dense_row(state)[symbol_class] =
            std::min(rows.next(state, origin[symbol_class]), sink);
      }
    }
  });
  std::fill_n(raw.rows.dense_row(sink), raw.classes.count, sink);
  raw.rows.outputs() = rows.outputs().copy(raw.rows.size());
  return canonical_dfa(dfa.alphabet(), std::move(raw), governor, team);
}

}  // namespace powerset::detail
