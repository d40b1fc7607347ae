// Operations on regular languages. Symbols are matched by name, and two operands work over the
// union of their alphabets. Where bytes meet characters, those are encoded as UTF-8. The limits of
// the Options cover the whole operation. One that cannot keep the outputs of its operand throws
// InputError. operations.hpp has the same by name.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "powerset/determinize.hpp"

namespace powerset {

// The minimal DFA has live states only, or a single state for the empty language.
Dfa minimize(const Dfa& dfa, const Options& options = {});
// `algorithm` is auto, hopcroft, pruned-hopcroft, on-the-fly, brzozowski or brzozowski-on-the-fly.
Dfa minimize(const Nfa& nfa, const std::string& algorithm = "auto", const Options& options = {});

// An NFA with the same language and no more states. `by` is bisimulation or simulation.
Nfa reduce(const Nfa& nfa, const std::string& by = "simulation", const Options& options = {});

// Which counterexample is wanted: the first of the shortest, or whichever is found first.
enum class Witness : std::uint8_t { kShortest, kAny };

struct Verdict {
  explicit operator bool() const { return answer; }

  bool answer = false;
  std::vector<std::string> word;  // if the answer is no: a counterexample, as its symbols' names
  std::string method;             // what settled the question
  std::string text{};             // the counterexample as which_text() reads it
  bool accepted_by_first = false;
  std::optional<std::int32_t> output{};  // if that side only gives the word one more output
};

// Is every word of the first in the second?
Verdict included(const Nfa& first, const Nfa& second, const Options& options = {},
                 Witness witness = Witness::kShortest);
Verdict equivalent(const Nfa& first, const Nfa& second, const Options& options = {},
                   Witness witness = Witness::kShortest);
// Does it accept every word over its alphabet?
Verdict universal(const Nfa& nfa, const Options& options = {},
                  Witness witness = Witness::kShortest);
Verdict empty(const Nfa& nfa, const Options& options = {});

struct Difference {
  std::vector<std::string> word;  // the names of its symbols
  bool accepted_by_first = false;
};

// The first of the shortest words that only one side accepts. Nothing if the languages are equal.
std::optional<Difference> find_difference(const Nfa& first, const Nfa& second,
                                          const Options& options = {});

Nfa reverse(const Nfa& nfa, const Options& options = {});
// Keeps the states that lie on a path from an initial state to a final one.
Nfa trim(const Nfa& nfa, const Options& options = {});
Nfa remove_epsilon(const Nfa& nfa, const Options& options = {});
// Gives every state an edge on every symbol, through a new sink state. It does not determinize.
Nfa complete(const Nfa& nfa, const Options& options = {});
Dfa complement(const Nfa& nfa, const Options& options = {});
Nfa star(const Nfa& nfa, const Options& options = {});
Nfa union_of(const Nfa& first, const Nfa& second, const Options& options = {});
Nfa concatenate(const Nfa& first, const Nfa& second, const Options& options = {});
Nfa intersect(const Nfa& first, const Nfa& second, const Options& options = {});
// The words of the first that are not in the second.
Nfa difference(const Nfa& first, const Nfa& second, const Options& options = {});
// The words that have this output, or without a value all that are accepted. The result has no
// outputs. In an automaton without any, an accepted word has the 1, and any other the 0.
Nfa select_output(const Nfa& nfa, std::optional<std::int32_t> value, const Options& options = {});
// The same automaton over an alphabet that has these symbols too. One over variables stays as it
// is.
Nfa extend_alphabet(const Nfa& nfa, const Alphabet& more);

// Tracks, which docs/tracks.md describes. Two automata whose tracks have names are aligned by
// those.

// Names the tracks, and puts them into the order of their names. Tracks of one name must be equal.
Nfa with_tracks(const Nfa& nfa, const std::vector<std::string>& names);
// Each track that only lists its digits gets this system, such as "msd_fib". A pattern keeps its
// words over the digits of the system.
Nfa with_system(const Nfa& nfa, const std::string& system);
// Drops tracks, given by name or by place from 1. `pad` is msd, lsd, none, or empty for the
// header's. An automaton from a MONA file needs it: lsd for WS1S, and none for M2L-str.
Nfa project(const Nfa& nfa, const std::vector<std::string>& tracks, const std::string& pad = "",
            const Options& options = {});
// The quantifiers, as minimal DFAs. Without any track left, such a DFA is true unless it is empty.
Dfa exists(const Nfa& nfa, const std::vector<std::string>& tracks, const Options& options = {},
           const std::string& pad = "");
Dfa for_all(const Nfa& nfa, const std::vector<std::string>& tracks, const Options& options = {},
            const std::string& pad = "");
// Whether it has no track at all, as Walnut's `true` and `false`.
bool is_sentence(const Alphabet& alphabet);
// "<" or "=" on two tracks, or "+" on three, of which the last is the sum.
Nfa relation(const std::string& name, const std::string& system = "msd_2");

// For each state of the NFA's DFA, its subset as "{q0, q2}".
std::vector<std::string> subset_labels(const Nfa& nfa, const Dfa& dfa, const Options& options = {});

// Thompson form: one initial state without an edge in, and another, final state without an edge
// out.
Nfa to_thompson_form(const Nfa& nfa);
bool is_thompson_form(const Nfa& nfa);

}  // namespace powerset
