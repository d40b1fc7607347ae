// A diagram as the rows of an Nfa or a Dfa, with its listing by minterms made on demand.
//
// What comes from a plain @NFA-bits file is known by that file's minterms: they give its symbols,
// counts, fingerprint and written bytes, whichever route it takes. So such an automaton keeps a
// recipe for its listing, which repeats the operations on minterms. Any other, and one whose
// minterms are too many, is known by its diagram.
#pragma once

#include <variant>

#include "automata/symbolic_rows.hpp"
#include "symbolic/diagram.hpp"
#include "system/lazy.hpp"

namespace powerset::detail::symbolic {

using SharedDiagram = std::shared_ptr<const Diagram>;
using Listed = std::variant<Nfa, Dfa>;

// What is known of the minterms without listing them.
struct Ancestry {
  // For an operation's result.
  [[nodiscard]] Ancestry joined(const Ancestry& other) const;
  [[nodiscard]] bool has_too_many_minterms() const;

  int operations = 0;                    // that the recipe would repeat, one within the other
  int doublings = 0;                     // there are at least 2 to this many minterms,
  std::vector<std::string> variables{};  // already on these, which are sorted
};

struct Recipe {
  std::function<Listed()> make{};
  Ancestry ancestry{};
  bool keeps_size = false;  // the listing has as many states as the diagram
};

class Form final : public SymbolicRows {
 public:
  // A DFA must be in canonical form.
  Form(SharedDiagram diagram, bool is_dfa, std::optional<Recipe> recipe);

  [[nodiscard]] const SharedDiagram& diagram() const { return diagram_; }
  // Null if it is known by its diagram, as far as that is clear without listing.
  [[nodiscard]] const Recipe* recipe() const;
  [[nodiscard]] bool is_listed_already() const { return by_recipe_.is_made() && shows_listing(); }

  [[nodiscard]] const Nfa& listed_nfa() const override;
  [[nodiscard]] const Dfa& listed_dfa() const override { return std::get<Dfa>(listed()); }
  [[nodiscard]] bool shows_listing() const override { return recipe_ && by_recipe_.get().listed; }
  [[nodiscard]] std::vector<std::string> variables() const override;
  [[nodiscard]] State states() const override;
  [[nodiscard]] std::uint64_t transitions() const override;
  [[nodiscard]] std::span<const State> initial_states() const override;
  [[nodiscard]] bool is_final(State state) const override;
  [[nodiscard]] bool is_deterministic() const override;
  [[nodiscard]] std::uint64_t fingerprint() const override;
  [[nodiscard]] bool accepts(std::span<const std::string_view> word) const override;

 private:
  struct Listing {
    std::optional<Listed> listed;
    std::string why_not;
  };

  static Listing try_listing(const std::function<Listed()>& make);
  [[nodiscard]] Listed own_listing() const;
  [[nodiscard]] const Listed& listed() const;

  SharedDiagram diagram_;
  bool is_dfa_;
  std::optional<Recipe> recipe_;
  std::uint64_t fingerprint_;
  Lazy<Listing> by_recipe_{[this] { return try_listing(recipe_.value_or(Recipe()).make); }};
  Lazy<Listing> by_diagram_{[this] { return try_listing([this] { return own_listing(); }); }};
  Lazy<Nfa> dfa_as_nfa_{[this] { return listed_dfa().to_nfa(); }};
  Lazy<std::uint64_t> edges_{[this] { return count_edges(*diagram_); }};
};

Nfa nfa_of(Diagram diagram, std::optional<Recipe> recipe = {});
Dfa dfa_of(Diagram canonical, std::optional<Recipe> recipe = {});

// Null for an automaton that is kept by symbols.
template <class Automaton>
const Form* form_of(const Automaton& automaton) {
  return static_cast<const Form*>(symbolic_rows(automaton).get());
}

// Throws InputError unless the symbols are minterms whose sets are known.
void require_variables(const Alphabet& alphabet);
// Its own, or one made from such minterms.
SharedDiagram diagram_of(const Nfa& nfa);
// In canonical form.
SharedDiagram diagram_of(const Dfa& dfa);

}  // namespace powerset::detail::symbolic
