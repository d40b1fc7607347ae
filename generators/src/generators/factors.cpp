// A prover's NFA for "the factors of length l at i and at j differ", in an automatic sequence T.
//
// It is the minimal DFA of "t < l and T[i+t] ≠ T[j+t]" without the track of t. Numbers are read
// from their most significant digit, with any number of leading zeros.
#include <fmt/format.h>

#include <array>

#include "formats/walnut_tracks.hpp"
#include "generators/families.hpp"
#include "generators/random.hpp"
#include "powerset/language.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

constexpr std::string_view kLetters = "0123456789abcdefghijklmnopqrstuvwxyz";
// Up to here all symbols have names of one length, and so stand in the order of their digits.
constexpr State kLargestBase = 10;

// T[n] is the code of the letter that the digits of n lead to, from letter 0.
struct Sequence {
  [[nodiscard]] State letters() const { return static_cast<State>(coding.size()); }
  [[nodiscard]] State after(State letter, State digit) const {
    return images[letter * base + digit];
  }

  State base = 0;
  std::vector<State> images;
  std::string coding;
};

bool has_every_letter(const Sequence& sequence) {
  std::vector<State> found{0};
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (State digit = 0; digit < sequence.base; ++digit) {
      const State letter = sequence.after(found[next], digit);
      if (std::ranges::count(found, letter) == 0) found.push_back(letter);
    }
  }
  return found.size() * sequence.base == sequence.images.size();
}

Sequence drawn_sequence(const Parameters& parameters) {
  const auto letters = parameters.integer("letters", 7, 2, kLetters.size());
  Sequence sequence{static_cast<State>(parameters.integer("base", 2, 2, kLargestBase)), {0}, ""};
  Random random(parameters.seed());
  sequence.images.resize(letters * sequence.base);
  while (!has_every_letter(sequence)) {
    for (State& letter : std::span(sequence.images).subspan(1))
      letter = static_cast<State>(random.below(letters));
  }
  // Neither all zeros nor all ones.
  const Word codes = 1 + random.below((Word{1} << letters) - 2);
  for (std::size_t letter = 0; letter < letters; ++letter)
    sequence.coding += test_bit(&codes, letter) ? '1' : '0';
  return sequence;
}

Sequence given_sequence(const Parameters& parameters) {
  for (const char* key : {"letters", "base", "seed"}) {
    if (parameters.text(key))
      parameters.fail(fmt::format("{} is for a random sequence, without images and coding", key));
  }
  const std::string text = parameters.text("images").value_or("");
  Sequence sequence{0, {}, parameters.text("coding").value_or("")};
  std::vector<std::string_view> images;
  split_fields(text, "/", images);
  if (images.empty() || images.size() > kLetters.size() ||
      std::cmp_not_equal(std::ranges::count(text, '/') + 1, images.size())) {
    parameters.fail(
        fmt::format("images must be 1 to {} words between slashes, as in 01/10", kLetters.size()));
  }
  if (sequence.coding.size() != images.size() ||
      sequence.coding.find_first_not_of(kLetters) != std::string::npos) {
    parameters.fail(fmt::format(
        "coding must have a digit or a small letter for each of the {} images", images.size()));
  }
  sequence.base = static_cast<State>(images[0].size());
  for (const std::string_view image : images) {
    if (image.size() != sequence.base || image.size() < 2 || image.size() > kLargestBase)
      parameters.fail(fmt::format("all images must have one length, from 2 to {}", kLargestBase));
    if (image.find_first_not_of(kLetters.substr(0, images.size())) != std::string_view::npos) {
      parameters.fail(fmt::format("the image {} may only have the letters 0 to {}", excerpt(image),
                                  kLetters[images.size() - 1]));
    }
    for (const char letter : image)
      sequence.images.push_back(static_cast<State>(kLetters.find(letter)));
  }
  if (sequence.images[0] != 0) parameters.fail("the first image must start with 0");
  return sequence;
}

// A state of a sum is twice the letter that its digits have led to, plus the carry that it expects
// from the digits to come. kNoState if these two digits cannot give the carry that was expected.
State sum_after(const Sequence& sequence, State sum, State digits, State next_carry) {
  const State total = digits + next_carry;
  if (total / sequence.base != sum % 2) return kNoState;
  return 2 * sequence.after(sum / 2, total % sequence.base) + next_carry;
}

// Its symbols are the digits of (i, j, l, t), read as one number. Its states are the two sums, and
// whether t is known to be less than l.
Nfa witnesses(const Sequence& sequence) {
  const State base = sequence.base;
  const State sums = 2 * sequence.letters();
  const auto state_of = [&](State first, State second, bool is_less) {
    return 2 * (first * sums + second) + (is_less ? 1 : 0);
  };
  Graph graph(base * base * base * base);
  // A sum may have one more digit than its terms.
  const std::array starts{State{0}, 2 * sequence.after(0, 1) + 1};
  for (const State first : starts) {
    for (const State second : starts) graph.initial.push_back(state_of(first, second, false));
  }
  for (State state = 0; state < 2 * sums * sums; ++state) {
    const State first = state / 2 / sums;
    const State second = state / 2 % sums;
    const bool is_less = state % 2 != 0;
    for (Symbol symbol = 0; symbol < graph.symbols; ++symbol) {
      const State t = symbol % base;
      const State l = symbol / base % base;
      const State j = symbol / base / base % base;
      const State i = symbol / base / base / base;
      for (State carries = 0; carries < 4 && (is_less || t <= l); ++carries) {
        const State one = sum_after(sequence, first, i + t, carries / 2);
        const State other = sum_after(sequence, second, j + t, carries % 2);
        if (one != kNoState && other != kNoState)
          graph.edges.push_back({symbol, state_of(one, other, is_less || t < l)});
      }
    }
    graph.close_row(is_less && first % 2 == 0 && second % 2 == 0 &&
                    sequence.coding[first / 2] != sequence.coding[second / 2]);
  }
  Alphabet alphabet = numbered_alphabet(graph.symbols);
  return make_nfa(std::move(alphabet), std::move(graph));
}

Alphabet triples(State base) {
  const auto digits = static_cast<std::int32_t>(base);
  std::vector<std::string> names;
  names.reserve(std::size_t{base} * base * base);
  for (std::int32_t symbol = 0; symbol < digits * digits * digits; ++symbol) {
    names.push_back(tuple_name(
        std::array{symbol / digits / digits, symbol / digits % digits, symbol % digits}));
  }
  return {std::move(names), fmt::format("msd_{0} msd_{0} msd_{0}", base)};
}

Graph without_last_track(const Dfa& dfa, State base) {
  Graph graph(base * base * base);
  for (State state = 0; state < dfa.num_states(); ++state) {
    for (Symbol symbol = 0; symbol < dfa.alphabet().size(); ++symbol) {
      if (const State target = dfa.next(state, symbol); target != kNoState)
        graph.edges.push_back({symbol / base, target});
    }
    graph.close_row(dfa.is_final(state));
  }
  // The dropped number may be longer than the others, whose first digits are then zeros.
  Buffer<Word> is_initial(words_for(graph.size()));
  set_bit(is_initial.data(), 0);
  graph.initial = {0};
  for (std::size_t next = 0; next < graph.initial.size(); ++next) {
    for (const Edge edge : graph.row_on(graph.initial[next], 0)) {
      if (claim_bit(is_initial.data(), edge.target)) graph.initial.push_back(edge.target);
    }
  }
  sort_unique(graph.initial);
  return graph;
}

}  // namespace

Nfa generate_factors(const Parameters& parameters, const SourceOptions& options) {
  const Sequence sequence = parameters.text("images") || parameters.text("coding")
                                ? given_sequence(parameters)
                                : drawn_sequence(parameters);
  // The current governor keeps the limits on time and memory. That on states is for the caller's
  // DFA.
  Options run;
  run.threads = options.run.threads;
  const Dfa dfa = minimize(witnesses(sequence), "hopcroft", run);
  return make_nfa(triples(sequence.base), without_last_track(dfa, sequence.base));
}

}  // namespace powerset::detail
