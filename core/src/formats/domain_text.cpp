#include "formats/domain_text.hpp"

#include "formats/format.hpp"
#include "formats/mata_tokens.hpp"
#include "symbolic/domain.hpp"
#include "symbolic/form.hpp"
#include "symbolic/order.hpp"
#include "symbolic/variables.hpp"

namespace powerset::detail {
namespace {

// MONA's format cannot hold every name, so the variables are named after their places.
symbolic::Variables numbered_variables(std::size_t count) {
  symbolic::Variables numbered;
  for (const std::string& name : numbered_names(count)) numbered.push_back({name});
  return numbered;
}

}  // namespace

std::string text_of_domain(const Domain& domain) {
  const Nfa& words = domain.words();
  if (!words.is_symbolic()) return format_automaton(words, {"walnut"});
  if (domain.has_all_words()) return "all";
  symbolic::Diagram numbered = copy_of(*symbolic::diagram_of(words));
  for (std::size_t place = 0; place < numbered.variables.size(); ++place)
    numbered.variables[place] = {std::to_string(place), 2, numbered.variables[place].depth};
  return format_automaton(nfa_of(std::move(numbered)), {"mona"});
}

void write_domain_key(const SharedDomain& domain, Output& out) {
  if (domain) out << "%Domain " << mata_spelling(text_of_domain(*domain)) << '\n';
}

// NOLINTNEXTLINE(misc-no-recursion): a domain or a base is read with neither of its own
SharedDomain domain_in(const Text& text, const Nfa& nfa) {
  if (!nfa.is_symbolic()) {
    // Without a comment, it can have no key in turn.
    if (text.content.find('#') != std::string::npos) text.fail(0, "it may have no comment");
    const Nfa words = read_walnut(text, {});
    if (words.alphabet().names() != nfa.alphabet().names() || words.has_outputs())
      text.fail(0, "it must have the automaton's digits, and only the outputs 0 and 1");
    return domain_of(words);
  }
  if (text.content == "all") return all_words_like(nfa);
  const Nfa words = read_mona(text, {});
  if (variables_of(words)->size() != variables_of(nfa)->size())
    text.fail(0, "it must have as many variables as the automaton");
  const std::size_t count = variables_of(nfa)->size();
  symbolic::Places places = places_among(numbered_variables(count), *variables_of(words));
  if (std::ranges::count(places, symbolic::kNoVariable) != 0) places = symbolic::all_places(count);
  return domain_of(nfa_of(over(*symbolic::diagram_of(words), *variables_of(nfa), places)));
}

}  // namespace powerset::detail
