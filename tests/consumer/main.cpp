#include <iostream>
#include <powerset/language.hpp>
#include <powerset/source.hpp>

int main() try {
  const powerset::Nfa nfa = powerset::load_source("regex:(a|b)*abb");

  powerset::Options options;
  options.threads = 2;
  options.limits.max_states = 1'000'000;
  const powerset::Dfa dfa = powerset::determinize(nfa, options).dfa;
  const powerset::Dfa minimal = powerset::minimize(dfa);

  std::cout << dfa.num_states() << " states, " << minimal.num_states() << " when minimal\n";
  powerset::write_automaton(minimal, "abb.dot");
  return powerset::find_difference(nfa, minimal.to_nfa()) ? 1 : 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
