// Random automata, and an oracle that shares no code with the library.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <random>
#include <set>
#include <string>
#include <vector>

#include "powerset/language.hpp"
#include "powerset/source.hpp"

namespace powerset::test {

using Names = std::vector<std::string>;

// In a RapidCheck property: a number below `bound`, which shrinks towards 0.
inline unsigned pick(unsigned bound) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0U, bound));
}

// Any shape: ε-cycles, no initial or no final state, unused symbols, no state at all.
inline Nfa pick_nfa(const Names& symbols = {"a", "b", "c"}, unsigned most_states = 6) {
  NfaBuilder builder;
  for (const auto& name : symbols) builder.symbol(name);
  const unsigned states = pick(most_states + 1);
  builder.add_states(states);
  for (State state = 0; state < states; ++state) {
    if (pick(8) < (state == 0 ? 7U : 1U)) builder.set_initial(state);
    if (pick(3) == 0) builder.set_final(state);
    for (unsigned edges = pick(5); edges > 0; --edges) {
      const Symbol symbol = pick(symbols.size() + 1);
      builder.add_edge(state, symbol == symbols.size() ? kEpsilon : symbol, pick(states));
    }
  }
  return std::move(builder).build();
}

// Larger and denser than pick_nfa()'s, so that subsets overlap and states simulate one another.
inline Nfa pick_busy_nfa(unsigned most_states) {
  std::mt19937 random(pick(1'000'000));
  const auto below = [&](unsigned bound) { return static_cast<unsigned>(random() % bound); };
  NfaBuilder builder;
  const unsigned symbols = 2 + below(2);
  for (unsigned symbol = 0; symbol < symbols; ++symbol) builder.symbol(std::to_string(symbol));
  const unsigned states = 2 + pick(most_states - 1);
  builder.add_states(states);
  for (int initial = 0; initial < 2; ++initial) builder.set_initial(below(states));
  const unsigned one_final_in = 1 + below(4);
  const unsigned edges = (3 + below(3)) * symbols * states / 2;
  for (State state = 0; state < states; ++state) {
    if (below(one_final_in) == 0) builder.set_final(state);
  }
  for (unsigned edge = 0; edge < edges; ++edge) {
    const Symbol symbol = below(25) == 0 ? kEpsilon : below(symbols);
    const State source = below(states);
    builder.add_edge(source, symbol, below(states));
  }
  return std::move(builder).build();
}

inline bool simulate(const Nfa& nfa, const Names& word) {
  std::set<std::pair<State, std::size_t>> seen;
  std::vector<std::pair<State, std::size_t>> pending;
  for (const State state : nfa.initial_states()) pending.emplace_back(state, 0);
  while (!pending.empty()) {
    const auto [state, read] = pending.back();
    pending.pop_back();
    if (!seen.emplace(state, read).second) continue;
    if (read == word.size() && nfa.is_final(state)) return true;
    for (const Edge edge : nfa.edges(state)) {
      if (edge.symbol == kEpsilon) {
        pending.emplace_back(edge.target, read);
      } else if (read < word.size() && nfa.alphabet().name(edge.symbol) == word[read]) {
        pending.emplace_back(edge.target, read + 1);
      }
    }
  }
  return false;
}

template <class Automaton>
bool accepts_names(const Automaton& automaton, const Names& word) {
  std::vector<Symbol> symbols;
  symbols.reserve(word.size());
  for (const auto& name : word)
    symbols.push_back(automaton.alphabet().find(name).value_or(kEpsilon));
  return automaton.accepts(symbols);
}

// Shortest first, and in the symbols' order.
inline std::vector<Names> all_words(const Names& symbols, std::size_t longest) {
  std::vector<Names> words(1);
  for (std::size_t next = 0; next < words.size() && words[next].size() < longest; ++next) {
    for (const auto& symbol : symbols) {
      Names word = words[next];
      word.push_back(symbol);
      words.push_back(std::move(word));
    }
  }
  return words;
}

inline std::string joined(const Names& word) {
  std::string text;
  for (const auto& name : word) text += name;
  return text;
}

inline Options sequential() { return {"sequential", 1, false, {0, std::uint64_t{6} << 30, 120}}; }
inline Dfa dfa_of(const std::string& source) {
  return determinize(load_source(source), sequential()).dfa;
}

// Equal for equal languages, whatever unused symbols the alphabets have.
inline std::string language_of(const Nfa& nfa) {
  return minimize(nfa, "hopcroft", sequential()).fingerprint();
}
inline std::string language_of(std::string_view pattern) {
  return language_of(compile_pattern(pattern, {}, sequential()));
}

// The message of the Exception that the action throws.
template <class Exception = InputError, class Action>
std::string failure_of(Action action) {
  try {
    action();
  } catch (const Exception& error) {
    return error.what();
  }
  return "nothing was thrown";
}

}  // namespace powerset::test
