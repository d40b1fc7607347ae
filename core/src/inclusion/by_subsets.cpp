// Each side's final states get an edge on a marker symbol of their own. So a DFA state's row shows
// which sides accept, and the engine needs to know nothing about sides.
#include "inclusion/by_subsets.hpp"

#include "automata/breadth_first.hpp"
#include "determinize/job.hpp"
#include "language/shapes.hpp"

namespace powerset::detail {
namespace {

// The markers are two further symbols.
Nfa marked_union(const Nfa& first, const Nfa& second) {
  const Symbol marker = first.alphabet().size();
  Assembly assembly(numbered_alphabet(marker + 2));
  const State end = first.num_states() + second.num_states();
  auto initial = assembly.add_part(first, {{{marker, end}}, false});
  for (const State state : assembly.add_part(second, {{{marker + 1, end}}, false}))
    initial.push_back(state);
  assembly.add_state({}, false);
  return std::move(assembly).finish(std::move(initial));
}

struct Markers {
  Markers(const SymbolClasses& classes, std::array<bool, 2> open_sides)
      : first(classes.of_symbol[classes.of_symbol.size() - 2]),
        second(classes.of_symbol.back()),
        is_open(open_sides) {}

  [[nodiscard]] std::optional<Side> only_accepting_side(const DfaRows& rows, State state) const {
    const bool by_first = rows.next(state, first) != kNoState;
    if (by_first == (rows.next(state, second) != kNoState) || !is_open.at(by_first ? 0 : 1))
      return std::nullopt;
    return by_first ? Side::kFirst : Side::kSecond;
  }

  Symbol first;
  Symbol second;
  std::array<bool, 2> is_open;
};

// Searches in canonical order, so it meets a difference before any state that has no row yet.
std::optional<Counterexample> first_difference(const RawDfa& dfa, const Markers& markers,
                                               Governor& governor) {
  const auto members = dfa.classes.members();
  BreadthFirstNumbering order(dfa.rows.size(), dfa.start);
  Buffer<Edge> reached_from(1);  // by number: the class, and the parent's number
  Pacer pacer(governor);
  for (State next = 0; next < order.size(); ++next) {
    if (const auto side = markers.only_accepting_side(dfa.rows, order[next])) {
      Counterexample found{{}, *side};
      for (State step = next; step != 0; step = reached_from[step].target)
        found.word.push_back(members[reached_from[step].symbol].front());
      std::ranges::reverse(found.word);
      return found;
    }
    dfa.rows.for_each_arc(order[next], [&](Symbol symbol_class, State target) {
      if (symbol_class == markers.first || symbol_class == markers.second) return;
      if (order.number(target) == reached_from.size()) reached_from.push_back({symbol_class, next});
    });
    pacer.step();
  }
  return std::nullopt;
}

}  // namespace

std::optional<Counterexample> first_by_subsets(const Nfa& first, const Nfa& second,
                                               const Inquiry& inquiry, const Options& options,
                                               Governor& governor) {
  // Another method may settle a side meanwhile, but the layers have been watched for these.
  const std::array is_open{inquiry.is_open(Side::kFirst), inquiry.is_open(Side::kSecond)};
  const auto watch = [&](const SymbolClasses& classes, const DfaRows& rows, IdRange layer) {
    const Markers markers(classes, is_open);
    for (State state = layer.begin; state < layer.end; ++state) {
      if (markers.only_accepting_side(rows, state)) return true;
    }
    return false;
  };
  const RawDfa dfa = build_raw_dfa(marked_union(first, second), options, governor, {}, {watch}).dfa;
  return first_difference(dfa, Markers(dfa.classes, is_open), governor);
}

}  // namespace powerset::detail
