// Alphabets, NFAs and DFAs. All three are immutable, cheap to copy and safe to share between
// threads.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "powerset/options.hpp"

namespace powerset {

class Alphabet;

// Nothing in `detail` is part of the stable interface.
namespace detail {
struct AlphabetData;
Alphabet make_alphabet(AlphabetData data);
struct Graph;
struct NfaData;
struct NfaDraft;
struct DfaData;
class Domain;
using SharedDomain = std::shared_ptr<const Domain>;
}  // namespace detail

using State = std::uint32_t;
using Symbol = std::uint32_t;

inline constexpr Symbol kEpsilon = UINT32_MAX;
inline constexpr State kNoState = UINT32_MAX;

// The symbol of this name stands for every symbol that its automaton's alphabet lacks, as in foma.
inline constexpr std::string_view kIdentitySymbol = "@_IDENTITY_SYMBOL_@";

struct Edge {
  Symbol symbol;
  State target;
  friend auto operator<=>(const Edge&, const Edge&) = default;
};

// What the symbols of one character stand for. Byte n has the name of code point n.
enum class Reads : std::uint8_t { kNames, kCharacters, kBytes };

// Named symbols, numbered by the length of their name and then by its bytes. That puts "9" before
// "10" and single characters in code point order, however the input listed them. Symbols over
// Boolean variables are numbered by their lowest assignments instead.
//
// A name of the form U+0061..U+007A is a range: one symbol for all those characters. It is numbered
// as its first character would be. An automaton's ranges never overlap.
class Alphabet {
 public:
  Alphabet();
  explicit Alphabet(std::vector<std::string> names);
  Alphabet(std::vector<std::string> names, std::string tracks);

  [[nodiscard]] Symbol size() const;
  [[nodiscard]] const std::string& name(Symbol symbol) const;
  [[nodiscard]] const std::vector<std::string>& names() const;
  // The symbol of this name, or else the range that holds this character.
  [[nodiscard]] std::optional<Symbol> find(std::string_view name) const;
  // The same, or else the symbol that stands in for the name. That is the identity symbol, or for a
  // name that is no character, the symbol of U+10FFFF.
  [[nodiscard]] std::optional<Symbol> symbol_for(std::string_view name) const;
  [[nodiscard]] Reads reads() const;
  // For symbols that are tuples of digits: the header of a Walnut file, such as "msd_2 {0, 1}".
  [[nodiscard]] std::string_view tracks() const;
  // Empty unless the tracks have names.
  [[nodiscard]] std::vector<std::string> track_names() const;

  [[nodiscard]] const detail::AlphabetData& data() const { return *data_; }

 private:
  struct FromData {};
  Alphabet(std::shared_ptr<const detail::AlphabetData> data, FromData /*tag*/)
      : data_(std::move(data)) {}
  friend Alphabet detail::make_alphabet(detail::AlphabetData data);

  std::shared_ptr<const detail::AlphabetData> data_;
};

// For each symbol of one alphabet, those of another that together stand for the same.
using SymbolParts = std::vector<std::vector<Symbol>>;

// The symbols as files and Python show them. A pattern is kept over ranges, but code points up to
// 255 and the characters that it names are shown one by one.
struct Spelling {
  Alphabet alphabet;
  SymbolParts parts;
};
Spelling spelling_of(const Alphabet& alphabet);

// A state may have outputs: a set of integers, such as the rules that match there. It is then
// final. docs/outputs.md describes them.
using Outputs = std::vector<std::int32_t>;

// All the letters on which a state of an automaton over variables leads to one target.
struct Guard {
  bool operator==(const Guard&) const = default;

  std::string formula;  // as in an @NFA-bits file, such as "a & !b" or "true"
  State target;
};

// An automaton with any number of initial states and with ε-edges. NfaBuilder makes one.
class Nfa {
 public:
  explicit Nfa(std::shared_ptr<const detail::NfaData> data);

  [[nodiscard]] const Alphabet& alphabet() const;
  [[nodiscard]] State num_states() const;
  // ε-edges count too, and an edge on a range counts once for each character. Over variables, a
  // transition is a state and one of its targets.
  [[nodiscard]] std::uint64_t num_transitions() const;
  [[nodiscard]] std::span<const State> initial_states() const;
  [[nodiscard]] bool is_final(State state) const;
  // Sorted by symbol and then by target, so ε-edges come last.
  [[nodiscard]] std::span<const Edge> edges(State state) const;
  // The name from the input, or "q" and the number.
  [[nodiscard]] std::string state_name(State state) const;
  [[nodiscard]] bool accepts(std::span<const Symbol> word) const;
  // Each name is looked up by Alphabet::symbol_for. Over variables, it is an assignment.
  [[nodiscard]] bool accepts_named(std::span<const std::string_view> word) const;
  // The word's outputs in rising order, or nothing if it is rejected.
  [[nodiscard]] std::optional<Outputs> which(std::span<const std::string_view> word) const;
  [[nodiscard]] bool has_outputs() const;
  [[nodiscard]] std::span<const std::int32_t> outputs(State state) const;

  // Those of an automaton over Boolean variables, which docs/variables.md describes.
  [[nodiscard]] std::vector<std::string> variables() const;
  // Whether it is such an automaton. Its symbols are then minterms, which may have to be listed
  // first. That throws LimitError if they are too many.
  [[nodiscard]] bool is_symbolic() const;
  // In the order of the targets. It lists no minterms, and throws InputError without variables.
  [[nodiscard]] std::vector<Guard> guards(State state) const;

  [[nodiscard]] const detail::NfaData& data() const { return *data_; }
  [[nodiscard]] const detail::Graph& graph() const;
  [[nodiscard]] const detail::SharedDomain& domain() const { return domain_; }
  [[nodiscard]] Nfa with_domain(detail::SharedDomain domain) const;

 private:
  std::shared_ptr<const detail::NfaData> data_;
  detail::SharedDomain domain_;
};

// The same NFA over spelling_of() its alphabet.
Nfa spelled_out(const Nfa& nfa);

// Takes edges in any order and drops repeated ones.
class NfaBuilder {
 public:
  NfaBuilder();
  NfaBuilder(NfaBuilder&& other) noexcept;
  NfaBuilder& operator=(NfaBuilder&& other) noexcept;
  ~NfaBuilder();

  // Adds the symbol if it is new. The number holds for this builder only: build() sorts symbols.
  Symbol symbol(std::string_view name);
  // Returns the first of the new states.
  State add_states(std::uint64_t count);
  State add_state() { return add_states(1); }
  void add_edge(State source, Symbol symbol, State target);
  void set_initial(State state);
  void set_final(State state);
  // The state becomes final too.
  void add_output(State state, std::int32_t value);
  // A header such as "msd_2 msd_2". The alphabet gets all tuples of its digits, and may have no
  // others.
  void set_tracks(std::string header);
  // One distinct name for each state.
  void set_state_names(std::vector<std::string> names);
  [[nodiscard]] State num_states() const;
  [[nodiscard]] Nfa build() &&;

 private:
  std::unique_ptr<detail::NfaDraft> draft_;
};

// A DFA as plain arrays, which stay valid for as long as any copy of this does. A class is all the
// symbols that have the same successors, and classes are numbered by their first symbols.
struct Table {
  static constexpr Symbol kNoClass = UINT32_MAX;

  Symbol classes = 0;
  // State s leads on class c to targets[s * classes + c], which is kNoState if it leads nowhere.
  std::span<const State> targets;
  std::span<const Symbol> symbol_classes;  // for each symbol; kNoClass means that it leads nowhere
  std::span<const std::uint8_t> finals;    // for each state, 0 or 1
  std::shared_ptr<const void> owner;
  // All three are empty without outputs. State s has those of the set n = output_sets[s], which are
  // output_values from output_starts[n] up to output_starts[n + 1]. Set 0 is the empty one.
  std::span<const std::uint32_t> output_sets{};
  std::span<const std::uint32_t> output_starts{};
  std::span<const std::int32_t> output_values{};
};

// A partial DFA in canonical form: state 0 is the start, and states are numbered breadth-first
// with symbols in the alphabet's order.
class Dfa {
 public:
  explicit Dfa(std::shared_ptr<const detail::DfaData> data);

  [[nodiscard]] const Alphabet& alphabet() const;
  [[nodiscard]] State num_states() const;
  // The (state, symbol) pairs that have a successor, counted as for an Nfa.
  [[nodiscard]] std::uint64_t num_transitions() const;
  [[nodiscard]] bool is_final(State state) const;
  // kNoState where there is no successor.
  [[nodiscard]] State next(State state, Symbol symbol) const;
  [[nodiscard]] bool accepts(std::span<const Symbol> word) const;
  [[nodiscard]] bool accepts_named(std::span<const std::string_view> word) const;
  [[nodiscard]] std::optional<Outputs> which(std::span<const std::string_view> word) const;
  [[nodiscard]] bool has_outputs() const;
  [[nodiscard]] std::span<const std::int32_t> outputs(State state) const;
  // Where the DFA keeps a State for each class, this is its own memory. Otherwise it is a copy,
  // within the options' limits: where it keeps only the targets that exist, or some columns twice.
  [[nodiscard]] Table table(const Options& options = {}) const;
  // Two of those arrays, which never take a copy. They are valid while the DFA lives.
  [[nodiscard]] std::span<const Symbol> symbol_classes() const;
  [[nodiscard]] std::span<const std::uint8_t> finals() const;
  // A Table that has only the three arrays of outputs, and their owner. It takes no copy either.
  [[nodiscard]] Table output_table() const;
  // 16 hex digits, hashed from the canonical form.
  [[nodiscard]] std::string fingerprint() const;
  [[nodiscard]] Nfa to_nfa() const;
  // See Nfa.
  [[nodiscard]] std::vector<std::string> variables() const;
  [[nodiscard]] bool is_symbolic() const;
  [[nodiscard]] std::vector<Guard> guards(State state) const;

  // By symbols, and as it is kept.
  [[nodiscard]] const detail::DfaData& data() const;
  [[nodiscard]] const detail::DfaData& kept_data() const { return *data_; }
  [[nodiscard]] const detail::SharedDomain& domain() const { return domain_; }
  [[nodiscard]] Dfa with_domain(detail::SharedDomain domain) const;

 private:
  std::shared_ptr<const detail::DfaData> data_;
  detail::SharedDomain domain_;
};

using Automaton = std::variant<Nfa, Dfa>;

}  // namespace powerset
