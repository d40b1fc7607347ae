#include "to_regex/to_regex.hpp"

#include <array>

#include "automata/nfa_data.hpp"
#include "powerset/language.hpp"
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

std::string to_regex(const Nfa& nfa, const ToRegexOptions& regex_options, const Options& options) {
  struct Method {
    std::string_view name;
    detail::Term (*run)(detail::RegexJob&);
  };
  constexpr std::array kMethods = {Method{"elimination", detail::by_elimination},
                                   Method{"kleene", detail::by_kleene}};
  const Method& method = detail::choose(kMethods, "method", regex_options.method);
  detail::refuse_outputs(nfa, "a pattern");
  detail::Governor governor(options);
  const Nfa trimmed = trim(detail::widest_form(nfa));
  detail::RegexJob job{trimmed, regex_options.max_length, detail::Pacer(governor)};
  const detail::Term term = trimmed.num_states() == 0 ? detail::Terms::kNothing : method.run(job);
  return print_term(job.terms, term, trimmed.alphabet(), regex_options.max_length);
}

}  // namespace powerset
