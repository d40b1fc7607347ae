// A prover's NFA for "the factors of length l at i and at j differ", in an automatic sequence T.
//
// It is the minimal DFA of "t < l and T[i+t] ≠ T[j+t]" without the track of t. Numbers are read
// from their most significant digit, with any number of leading zeros.
#include <fmt/format.h>

#include <set>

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

// The places n at which T[n] is the code.
Nfa places_of(const Sequence& sequence, char code, const std::string& system) {
  NfaBuilder builder;
  builder.set_tracks(system);
  builder.set_initial(builder.add_states(sequence.letters()));
  for (State letter = 0; letter < sequence.letters(); ++letter) {
    if (sequence.coding[letter] == code) builder.set_final(letter);
    for (State digit = 0; digit < sequence.base; ++digit)
      builder.add_edge(letter, builder.symbol(std::to_string(digit)),
                       sequence.after(letter, digit));
  }
  return std::move(builder).build();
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
  const auto minimal = [&](const Nfa& nfa) { return minimize(nfa, "hopcroft", run).to_nfa(); };
  const std::string system = fmt::format("msd_{}", sequence.base);
  const Nfa sum = with_tracks(relation("+", system), {"i", "t", "u"});
  std::optional<Nfa> differ;
  for (const char code : std::set(sequence.coding.begin(), sequence.coding.end())) {
    const Nfa at_sum = intersect(sum, with_tracks(places_of(sequence, code, system), {"u"}), run);
    const Nfa at_i = minimal(project(at_sum, {"u"}));
    const Nfa not_at_j = with_tracks(complement(at_i, run).to_nfa(), {"j", "t"});
    const Nfa only_at_i = minimal(intersect(at_i, not_at_j, run));
    differ = differ ? minimal(union_of(*differ, only_at_i, run)) : only_at_i;
  }
  const Nfa within = with_tracks(relation("<", system), {"t", "l"});
  const Nfa nfa = project(minimal(intersect(within, differ.value_or(within), run)), {"t"});
  // Like a file's, its tracks have no names.
  return make_nfa({nfa.alphabet().names(), std::string(nfa.alphabet().tracks())},
                  nfa.graph().copy());
}

}  // namespace powerset::detail
