#include "measuring/answering.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <random>

#include "powerset/words.hpp"
#include "symbolic/minterm_names.hpp"
#include "symbols/alphabet.hpp"
#include "text/output.hpp"
#include "text/unicode.hpp"

namespace powerset::bench {
namespace {

// As it stands in a line of words. Empty if it cannot.
std::string typed_symbol(const Alphabet& alphabet, Symbol symbol) {
  if (const auto& letters = alphabet.data().letters)
    return lowest_assignment(*letters, symbol) + ' ';
  const auto range = detail::characters_named(alphabet.name(symbol));
  if (range && range->last < ' ') return "";
  const char32_t character = range ? std::max(range->first, std::min(range->last, U'!')) : 0;
  if (alphabet.reads() == Reads::kBytes) return {static_cast<char>(character)};
  return (range ? detail::to_utf8(character) : alphabet.name(symbol)) +
         (alphabet.data().has_long_names ? " " : "");
}

// Words of random symbols would mostly be rejected at their first one.
std::string random_walks(const Nfa& nfa) {
  constexpr int kWords = 100'000;
  constexpr int kMostSteps = 64;
  std::vector<std::string> typed;
  typed.reserve(nfa.alphabet().size());
  for (Symbol symbol = 0; symbol < nfa.alphabet().size(); ++symbol)
    typed.push_back(typed_symbol(nfa.alphabet(), symbol));
  std::mt19937_64 random(1);  // NOLINT(cert-msc*): every cell must get the same words
  const auto initial = nfa.initial_states();
  std::string text;
  for (int word = 0; word < kWords; ++word, text += '\n') {
    State state = initial.empty() ? kNoState : initial[random() % initial.size()];
    for (int step = 0; step < kMostSteps && state != kNoState && !nfa.edges(state).empty();
         ++step) {
      const Edge edge = nfa.edges(state)[random() % nfa.edges(state).size()];
      if (edge.symbol != kEpsilon) text += typed[edge.symbol];
      state = edge.target;
    }
  }
  return text;
}

}  // namespace

std::string file_of_words(const CellRequest& request) {
  if (!request.flag("words").empty()) return request.path_of(request.flag("words"));
  const std::string path = request.scratch + "/words";
  detail::write_whole_file(path, random_walks(request.load()));
  return path;
}

std::string answer_all(const Nfa& nfa, const std::string& words, const Options& options) {
  XXH3_state_t state;
  XXH3_64bits_reset(&state);
  const auto print = [&](std::string_view part) {
    XXH3_64bits_update(&state, part.data(), part.size());
  };
  answer_lines(nfa, words, {print, true}, options);
  return fmt::format("{:016x}", XXH3_64bits_digest(&state));
}

std::string fingerprint_of_text(std::string_view text) {
  return fmt::format("{:016x}", XXH3_64bits(text.data(), text.size()));
}

}  // namespace powerset::bench
