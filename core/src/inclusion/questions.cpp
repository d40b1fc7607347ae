#include "inclusion/questions.hpp"

#include <deque>
#include <optional>
#include "automata/graph.hpp"
#include "automata/nfa_data.hpp"
#include "language/marking.hpp"
#include "language/numeration.hpp"
#include "language/select.hpp"
#include "minimize/minimize.hpp"
#include "symbolic/minterm_names.hpp"
#include "system/governed.hpp"
#include "system/governor.hpp"
#include "text/unicode.hpp"

namespace powerset {
namespace detail {
namespace {

// The fewest symbols from each state to a final one, or kNoState.
Vector<State> distances_to_finals(const Graph& graph, Pacer& pacer) {
  const Graph backward = reversed(graph);
  Vector<State> distance(graph.size(), kNoState);
  std::deque<State> pending(backward.initial.begin(), backward.initial.end());
  for (const State state : pending) distance[state] = 0;
  while (!pending.empty()) {
    const State state = pending.front();
    pending.pop_front();
    for (const Edge edge : backward.row(state)) {
      const State further = distance[state] + (edge.symbol == kEpsilon ? 0 : 1);
      if (further >= distance[edge.target]) continue;
      distance[edge.target] = further;
      pending.insert(edge.symbol == kEpsilon ? pending.begin() : pending.end(), edge.target);
    }
    pacer.step(1 + backward.row(state).size());
  }
  return distance;
}

// It follows only the states that are as near to a final one as the rest of the word is long.
// The first of the shortest words that the graph accepts, in time linear in its edges.
std::optional<std::vector<Symbol>> first_word(const Graph& graph, Governor& governor) {
  Pacer pacer(governor);
  const Vector<State> distance = distances_to_finals(graph, pacer);
  State rest = kNoState;
  for (const State state : graph.initial) rest = std::min(rest, distance[state]);
  if (rest == kNoState) return std::nullopt;
  std::vector<Symbol> word;
  std::vector<Word> seen(words_for(graph.size()));
  std::vector<State> states;
  const auto reach = [&](State state) {
    if (distance[state] == rest && claim_bit(seen.data(), state)) states.push_back(state);
  };
  for (const State state : graph.initial) reach(state);
  while (rest != 0) {
    Symbol first = kEpsilon;
    for (std::size_t next = 0; next < states.size(); ++next) {  // NOLINT(modernize-loop-convert)
      for (const Edge edge : graph.row(states[next])) {
        if (edge.symbol == kEpsilon) reach(edge.target);
        if (distance[edge.target] == rest - 1) first = std::min(first, edge.symbol);
      }
      pacer.step();
    }
    word.push_back(first);
    --rest;
    for (const State state : std::exchange(states, {})) {
      for (const Edge edge : graph.row_on(state, first)) reach(edge.target);
    }
  }
  return word;
}

// A witness shows a range as its first character, and the identity symbol as a character that
// neither side names.
std::string witness_name(const Alphabet& alphabet, Symbol symbol) {
  if (const auto& letters = alphabet.data().letters) return lowest_assignment(*letters, symbol);
  const std::string& name = alphabet.name(symbol);
  if (const auto range = range_named(name)) return to_utf8(range->first);
  if (name != kIdentitySymbol) return name;
  for (const Range range :
       {Range{U'a', U'z'}, Range{U'A', U'Z'}, Range{U'一', U'鿐'}, kAllCharacters}) {
    for (char32_t each = range.first; each <= range.last; each = character_after(each)) {
      if (!alphabet.find(to_utf8(each))) return to_utf8(each);
    }
  }
  return name;
}

Verdict verdict_on(const Alphabet& alphabet, const std::vector<Symbol>* word, std::string method) {
  Verdict verdict{word == nullptr, {}, std::move(method)};
  if (word == nullptr) return verdict;
  require_defined_tracks(alphabet);
  for (const Symbol symbol : *word) verdict.word.push_back(witness_name(alphabet, symbol));
  verdict.text =
      text_of_word(verdict.word, alphabet.data().has_long_names, alphabet.reads() == Reads::kBytes);
  return verdict;
}

// Where a subset keeps only some outputs of its members, it takes a DFA to show which.
Nfa with_true_outputs(const Nfa& nfa, const Options& options) {
  const Graph& graph = nfa.graph();
  const bool has_negative =
      std::ranges::any_of(graph.output_values, [](auto own) { return own < 0; });
  if (!graph.has_outputs() ||
      !(graph.reporting.keeps_first || (graph.reporting.is_anywhere && has_negative)))
    return nfa;
  return minimal_nfa(nfa, options);
}

struct Finding {
  std::optional<std::vector<Symbol>> word;  // the reason for a no
  std::string method;
  bool is_accepted_by_first = false;
  std::optional<OutputValue> output{};
};

enum class Among : std::uint8_t { kAllWords, kValidWords };

Finding find(Question question, const Nfa& first, const Nfa& second, Among among, Witness witness,
             const InclusionEffort& effort, Governor& governor) {
  // A yes for all words of an unknown system holds for its valid ones too. verdict_on() refuses a
  // no.
  const auto confined = [&](const Nfa& nfa) {
    return among == Among::kAllWords ? nfa : only_valid(nfa, defined_tracks(nfa.alphabet()));
  };
  if (question == Question::kEmpty) {
    const Nfa words = confined(first);
    governor.begin_stage("looking for a word");
    const auto word = first_word(words.graph(), governor);
    return {word, "reachability", word.has_value()};
  }
  const Options& options = effort.options;
  const bool is_of_all = question == Question::kUniversal;
  const Nfa left = is_of_all ? confined(all_words_over(first.alphabet()))
                             : with_true_outputs(confined(first), options);
  const Nfa right =
      is_of_all ? words_with_output(first, std::nullopt, options)
                : with_true_outputs(question == Question::kEquivalent ? confined(second) : second,
                                    options);
  Inquiry inquiry(question == Question::kEquivalent, witness);
  std::optional<Marking> marking;
  if (left.has_outputs() || right.has_outputs()) {
    marking = Marking({&left.graph(), &right.graph()});
    settle(inquiry, marking->marked(left), marking->marked(right), effort);
  } else {
    settle(inquiry, left, right, effort);
  }
  auto found = inquiry.counterexample();
  if (!found) return {std::nullopt, inquiry.method()};
  const auto output = marking ? marking->take_code(found->word) : std::nullopt;
  return {found->word, inquiry.method(), found->accepted_by == Side::kFirst, output};
}

}  // namespace

std::string text_of_word(const std::vector<std::string>& names, bool has_long_names,
                         bool are_bytes) {
  std::string word;
  std::string bytes;
  for (const auto& name : names) {
    word.append(has_long_names && !word.empty() ? " " : "").append(name);
    bytes += static_cast<char>(single_code_point(name).value_or(0xFF));
  }
  return are_bytes && first_invalid_utf8(bytes) == std::string::npos ? bytes : word;
}

// The valid words of n tracks can take a DFA of 2^n states. It is not needed if there is no
// counterexample at all, or if the first one is valid.
Verdict ask(Question question, const Nfa& first, const Nfa& second, Witness witness,
            const InclusionEffort& effort) {
  Governor governor(effort.options);
  const Alphabet& alphabet = first.alphabet();
  if (question == Question::kUniversal) require_known_digits(alphabet);
  Finding found = find(question, first, second, Among::kAllWords, witness, effort, governor);
  if (found.word && has_invalid_words(alphabet) && !is_valid_word(alphabet, *found.word))
    found = find(question, first, second, Among::kValidWords, witness, effort, governor);
  Verdict verdict = verdict_on(alphabet, found.word ? &*found.word : nullptr, found.method);
  verdict.accepted_by_first = found.is_accepted_by_first;
  verdict.output = found.output;
  return verdict;
}

}  // namespace detail
}  // namespace powerset
