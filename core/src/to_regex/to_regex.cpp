#include "to_regex/to_regex.hpp"

#include <array>

#include "automata/nfa_data.hpp"
#include "language/shapes.hpp"
#include "powerset/regex.hpp"
#include "text/choice.hpp"
#include "to_regex/printer.hpp"

namespace powerset {

std::map<State, detail::Term> detail::RegexJob::direct_terms(State state) {
  std::map<State, std::vector<Symbol>> symbols_to;
  for (const Edge edge : nfa.edges(state)) symbols_to[edge.target].push_back(edge.symbol);
  std::map<State, Term> direct;
  for (auto& [target, symbols] : symbols_to) {
    const Term empty = std::erase(symbols, kEpsilon) != 0 ? Terms::kEmptyWord : Terms::kNothing;
    direct[target] = terms.unite({empty, terms.symbols(std::move(symbols))});
  }
  pacer.step(1 + nfa.edges(state).size());
  return direct;
}

std::string detail::pattern_of(const Nfa& nfa, const ToRegexOptions& options, Governor& governor) {
  struct Method {
    std::string_view name;
    Term (*run)(RegexJob&);
  };
  constexpr std::array kMethods = {Method{"elimination", by_elimination},
                                   Method{"kleene", by_kleene}};
  const Method& method = choose(kMethods, "method", options.method);
  const Nfa trimmed = trimmed_nfa(nfa);
  RegexJob job{trimmed, options.max_length, Pacer(governor)};
  const Term term = trimmed.num_states() == 0 ? Terms::kNothing : method.run(job);
  return print_term(job.terms, term, trimmed.alphabet(), options.max_length);
}

}  // namespace powerset
