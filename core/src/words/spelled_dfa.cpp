#include "words/spelled_dfa.hpp"

#include <fmt/format.h>

#include <map>

#include "inclusion/questions.hpp"
#include "symbolic/minterm_names.hpp"
#include "symbols/alphabet.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

constexpr std::size_t kMostSpelledVariables = 20;

Dfa minimal_dfa_of(Nfa nfa, Options options) {
  options.complete = false;
  if (nfa.has_outputs()) nfa = select_output(nfa, std::nullopt, options);
  if (nfa.variables().size() > kMostSpelledVariables) {
    throw LimitError(fmt::format("words are spelled over at most {} variables, but there are {}",
                                 kMostSpelledVariables, nfa.variables().size()));
  }
  if (!nfa.is_symbolic() && nfa.alphabet().find(kIdentitySymbol))
    nfa = extend_alphabet(nfa, Alphabet({range_name(kAllCharacters)}));
  return minimize(nfa, "auto", options);
}

// The first variable is the highest digit.
bool is_true_in(std::uint32_t assignment, std::size_t variable, std::size_t variables) {
  return (assignment >> (variables - 1 - variable) & 1) != 0;
}

}  // namespace

SpelledDfa::SpelledDfa(const Nfa& nfa, const Options& options)
    : dfa_(minimal_dfa_of(nfa, options)) {
  const Alphabet& alphabet = dfa_.alphabet();
  if (dfa_.is_symbolic()) add_assignments();
  for (Symbol symbol = 0; symbol < alphabet.size() && !dfa_.is_symbolic(); ++symbol) {
    const Range range = range_named(alphabet.name(symbol)).value_or(Range{0, 0});
    if (alphabet.name(symbol) != kIdentitySymbol)
      runs_.push_back({symbol, range.first, range.size()});
  }
  std::erase_if(runs_,
                [&](Run run) { return dfa_.symbol_classes()[run.symbol] == Table::kNoClass; });
  link_backward();
}

void SpelledDfa::add_assignments() {
  const symbolic::Letters& letters = *dfa_.alphabet().data().letters;
  const std::size_t variables = letters.variables.size();
  Pacer pacer;
  Symbol symbol = 0;
  for (std::uint32_t assignment = 0; assignment < 1U << variables; ++assignment) {
    const auto holds = [&](symbolic::Ref guard) {
      for (; !symbolic::is_leaf(guard); pacer.step()) {
        const auto [variable, low, high] = letters.nodes[guard];
        guard = is_true_in(assignment, variable, variables) ? high : low;
      }
      return guard == symbolic::kHolds;
    };
    while (!holds(letters.guards[symbol])) symbol = (symbol + 1) % letters.guards.size();
    if (runs_.empty() || runs_.back().symbol != symbol) runs_.push_back({symbol, assignment, 0});
    ++runs_.back().size;
  }
}

void SpelledDfa::link_backward() {
  // One symbol of each class, with the letters of them all.
  std::map<Symbol, std::pair<Symbol, std::uint32_t>> classes;
  for (const Run run : runs_) {
    auto& [symbol, letters] = classes[dfa_.symbol_classes()[run.symbol]];
    symbol = run.symbol;
    letters += run.size;
  }
  Graph forward(kEpsilon);
  Pacer pacer;
  for (State state = 0; state < dfa_.num_states(); ++state, pacer.step(classes.size())) {
    std::map<State, std::uint32_t> letters_to;
    for (const auto& [number, own] : classes) letters_to[dfa_.next(state, own.first)] += own.second;
    letters_to.erase(kNoState);
    for (const auto& [target, letters] : letters_to) forward.edges.push_back({letters, target});
    forward.close_row(false);
  }
  backward_ = reversed(forward);
}

std::string SpelledDfa::text_of(std::span<const Letter> word) const {
  const AlphabetData& alphabet = dfa_.alphabet().data();
  std::vector<std::string> names;
  reserve_more(names, word.size());
  for (const Letter letter : word) {
    const Run run = runs_[letter.run];
    const std::uint32_t number = run.first + letter.offset;
    if (alphabet.letters) {
      const symbolic::Variables& variables = alphabet.letters->variables;
      std::vector<std::uint32_t> true_variables;
      for (std::uint32_t place = 0; place < variables.size(); ++place) {
        if (is_true_in(number, place, variables.size())) true_variables.push_back(place);
      }
      names.push_back(assignment_of(variables, true_variables));
    } else if (run.size > 1) {
      const bool skips_surrogates = run.first < kFirstSurrogate && number >= kFirstSurrogate;
      names.push_back(
          to_utf8(number + (skips_surrogates ? kLastSurrogate + 1 - kFirstSurrogate : 0)));
    } else {
      names.push_back(alphabet.names[run.symbol]);
    }
  }
  return text_of_word(names, alphabet.has_long_names, alphabet.reads == Reads::kBytes);
}

}  // namespace powerset::detail
