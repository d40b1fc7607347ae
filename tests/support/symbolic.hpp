// Random automata over variables, and words and options for them.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/reading.hpp"
#include "support/variants.hpp"
#include "symbolic/determinizing.hpp"
#include "symbolic/form.hpp"

namespace powerset::test {

// Bit i of an assignment is the value of the variable xi.
inline std::string wire(unsigned index) { return fmt::format("x{}", index); }

struct PickedFormula {
  std::string text;
  std::vector<bool> holds;
};

// NOLINTNEXTLINE(misc-no-recursion)
inline PickedFormula pick_formula(const std::vector<unsigned>& wires, unsigned letters, int depth) {
  if (depth == 0 || pick(4) == 0) {
    if (pick(8) == 0) return {"\\true", std::vector(letters, true)};
    const unsigned own = wires[pick(wires.size())];
    const bool value = pick(2) == 0;
    PickedFormula literal{std::string(value ? "" : "!").append(wire(own)), {}};
    for (unsigned letter = 0; letter < letters; ++letter)
      literal.holds.push_back(((letter >> own & 1) != 0) == value);
    return literal;
  }
  const bool is_and = pick(2) == 0;
  PickedFormula left = pick_formula(wires, letters, depth - 1);
  const PickedFormula right = pick_formula(wires, letters, depth - 1);
  left.text = fmt::format("({} {} {})", left.text, is_and ? '&' : '|', right.text);
  for (unsigned letter = 0; letter < letters; ++letter) {
    left.holds[letter] = is_and ? left.holds[letter] && right.holds[letter]
                                : left.holds[letter] || right.holds[letter];
  }
  return left;
}

inline NfaBuilder builder_over(unsigned variables, State states) {
  NfaBuilder builder;
  for (unsigned letter = 0; letter < 1U << variables; ++letter)
    builder.symbol(std::to_string(letter));
  builder.add_states(states);
  return builder;
}

// One automaton three times.
struct Picked {
  Nfa by_assignments;
  Nfa by_minterms;  // as a plain file gives it
  Nfa by_diagrams;  // with some of the variables, in any order
};

inline Picked pick_over(unsigned variables) {
  std::vector<unsigned> wires(variables);
  std::iota(wires.begin(), wires.end(), 0);
  for (unsigned place = variables; place > 1; --place)
    std::swap(wires[place - 1], wires[pick(place)]);
  if (pick(2) == 0) wires.resize(1 + pick(variables));
  const State states = 1 + pick(5);
  NfaBuilder builder = builder_over(variables, states);
  std::string body;
  for (State state = 0; state < states; ++state) {
    const bool is_initial = state == 0 ? pick(12) != 0 : pick(5) == 0;
    const bool is_final = pick(3) == 0;
    if (is_initial) builder.set_initial(state);
    if (is_final) builder.set_final(state);
    body += fmt::format("%States q{0}\n{1}{2}", state,
                        is_initial ? fmt::format("%Initial q{}\n", state) : "",
                        is_final ? fmt::format("%Final q{}\n", state) : "");
  }
  for (unsigned edges = 1 + pick(3 * states); edges > 0; --edges) {
    const State source = pick(states);
    const State target = pick(states);
    const PickedFormula label = pick_formula(wires, 1U << variables, 3);
    body += fmt::format("q{} {} q{}\n", source, label.text, target);
    for (Symbol letter = 0; letter < label.holds.size(); ++letter) {
      if (label.holds[letter]) builder.add_edge(source, letter, target);
    }
  }
  Names names(wires.size());
  std::ranges::transform(wires, names.begin(), wire);
  return {std::move(builder).build(), parsed(fmt::format("@NFA-bits\n{}", body)),
          parsed(fmt::format("@NFA-bits\n%Variables {}\n{}", fmt::join(names, " "), body))};
}

inline bool accepts_word(const Nfa& nfa, const Names& word) {
  return nfa.accepts_named(std::vector<std::string_view>(word.begin(), word.end()));
}

inline Options on_diagrams(int threads, const std::string& variant = "auto") {
  return options_for(variant, threads, {{"symbolic", "yes"}});
}
inline Options on_minterms() { return options_for("auto", 1, {{"symbolic", "no"}}); }

// The search on diagrams alone.
inline Dfa by_diagrams(const Nfa& nfa, const Options& options, const Tuning& tuning,
                       bool minimizes = false) {
  namespace symbolic = detail::symbolic;
  const detail::Governor governor(options);
  symbolic::Budget budget(INT64_MAX);
  detail::Statistics statistics;
  return symbolic::dfa_of(symbolic::determinize_diagram(
      *symbolic::diagram_of(nfa), {options, tuning, budget, statistics, minimizes}));
}

}  // namespace powerset::test
