#include "automata/canonical.hpp"

#include <xxhash.h>

#include <algorithm>

#include "automata/breadth_first.hpp"
#include "system/bits.hpp"

namespace powerset::detail {
namespace {

// A breadth-first search whose queue tells it which rows and numbers it will need next.
DfaRows renumbered(const DfaRows& rows, State start, Governor& governor) {
  constexpr State kAhead = 16;
  Pacer pacer(governor);
  DfaRows result(rows.classes(), rows.dense());
  BreadthFirstNumbering order(rows.size(), start);
  result.resize(rows.size());
  for (State next = 0; next < order.size(); ++next) {
    if (next + 2 * kAhead < order.size()) prefetch_line(rows.row_address(order[next + 2 * kAhead]));
    if (next + kAhead < order.size() && rows.classes() <= kAhead) {
      rows.for_each_arc(order[next + kAhead],
                        [&](Symbol, State target) { order.prefetch(target); });
    }
    const State state = order[next];
    *result.accepting_from(next) = rows.accepting(state) ? 1 : 0;
    if (rows.dense()) {
      const State* row = rows.dense_row(state);
      State* out = result.dense_row(next);
      // Neighbouring classes often share a target.
      for (State label = 0, last = kNoState, last_number = kNoState; label < rows.classes();
           ++label) {
        if (row[label] != last) {
          last = row[label];
          last_number = last == kNoState ? kNoState : order.number(last);
        }
        out[label] = last_number;
      }
      pacer.step(rows.classes());
    } else {
      const auto row = rows.sparse_row(state);
      Edge* out = result.new_sparse_row(next, static_cast<std::uint32_t>(row.size()));
      for (const Edge arc : row) *out++ = {arc.symbol, order.number(arc.target)};
      pacer.step(1 + row.size());
    }
  }
  result.resize(order.size());
  return result;
}

// A row hashes to the sum of weight(symbol) * mix(target). A class weighs the sum of its symbols,
// so the result does not depend on how symbols were grouped, and costs one step for each class.
void count_and_fingerprint(DfaData& dfa) {
  struct ClassTotals {
    Word weight = 0;
    std::uint64_t symbols = 0;
  };
  std::vector<ClassTotals> totals(dfa.classes.count);
  for (Symbol symbol = 0; symbol < dfa.alphabet.size(); ++symbol) {
    if (dfa.classes.of_symbol[symbol] == kNoClass) continue;
    const std::string& name = dfa.alphabet.name(symbol);
    totals[dfa.classes.of_symbol[symbol]].weight += XXH64(name.data(), name.size(), 0) | 1;
    ++totals[dfa.classes.of_symbol[symbol]].symbols;
  }
  Word sum = 0;
  std::uint64_t transitions = 0;
  for (State state = 0; state < dfa.rows.size(); ++state) {
    Word row = 0;
    dfa.rows.for_each_arc(state, [&](Symbol label, State target) {
      row += totals[label].weight * mix(Word{target} + 1);
      transitions += totals[label].symbols;
    });
    sum += mix(row ^ mix(~(Word{state} * 2 + (dfa.rows.accepting(state) ? 1 : 0))));
  }
  dfa.fingerprint = sum;
  dfa.transitions = transitions;
}

// Puts the symbols that are on no edge into a class of their own. `origin` gets the old number of
// each new class.
SymbolClasses classes_for_every_symbol(const SymbolClasses& old, std::vector<Symbol>& origin) {
  SymbolClasses classes;
  std::vector<Symbol> renamed(old.count + 1, kNoClass);
  for (const Symbol label : old.of_symbol) {
    Symbol& name = renamed[std::min(label, old.count)];
    if (name == kNoClass) {
      name = classes.count++;
      origin.push_back(label);
    }
    classes.of_symbol.push_back(name);
  }
  return classes;
}

}  // namespace

Dfa canonical_dfa(const Alphabet& alphabet, RawDfa raw, Governor& governor) {
  auto data = std::make_shared<DfaData>(
      DfaData{alphabet, std::move(raw.classes),
              raw.in_order ? std::move(raw.rows) : renumbered(raw.rows, raw.start, governor)});
  count_and_fingerprint(*data);
  return Dfa(std::move(data));
}

Dfa with_sink(const Dfa& dfa, bool start_is_sink, Governor& governor) {
  if (dfa.num_transitions() == std::uint64_t{dfa.num_states()} * dfa.alphabet().size()) return dfa;
  const DfaRows& rows = dfa.data().rows;
  const State sink = start_is_sink ? 0 : rows.size();
  governor.begin_dfa();
  governor.add_states(std::uint64_t{sink} + 1);

  std::vector<Symbol> origin;
  RawDfa raw{classes_for_every_symbol(dfa.data().classes, origin), {}};
  raw.rows = DfaRows(raw.classes.count, true);
  governor.require(raw.rows.bytes_per_state() * sink);
  raw.rows.resize(std::size_t{sink} + 1);
  for (State state = 0; state < sink; ++state) {
    *raw.rows.accepting_from(state) = rows.accepting(state) ? 1 : 0;
    for (Symbol label = 0; label < raw.classes.count; ++label) {
      raw.rows.dense_row(state)[label] = std::min(rows.next(state, origin[label]), sink);
    }
  }
  std::fill_n(raw.rows.dense_row(sink), raw.classes.count, sink);
  return canonical_dfa(dfa.alphabet(), std::move(raw), governor);
}

}  // namespace powerset::detail
