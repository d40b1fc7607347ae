#include "symbolic/form.hpp"

#include <fmt/format.h>

#include "automata/canonical.hpp"
#include "automata/nfa_data.hpp"
#include "powerset/language.hpp"
#include "symbolic/listing.hpp"
#include "symbolic/walk.hpp"
#include "symbols/assignments.hpp"
#include "symbols/minterms.hpp"

namespace powerset::detail::symbolic {
namespace {

// A recipe holds its operands, and so on. A long chain of them would overflow the stack.
std::optional<Recipe> bounded(std::optional<Recipe> recipe) {
  constexpr int kMostOperations = 256;
  if (!recipe || recipe->ancestry.has_too_many_minterms()) return std::nullopt;
  if (recipe->ancestry.operations <= kMostOperations) return recipe;
  try {
    recipe->make = [listed = recipe->make()] { return listed; };
    recipe->ancestry.operations = 0;
    return recipe;
  } catch (const TooManyMinterms&) {
    return std::nullopt;
  }
}

}  // namespace

Ancestry Ancestry::joined(const Ancestry& other) const {
  Ancestry both{0, doublings + other.doublings};
  std::ranges::set_union(variables, other.variables, std::back_inserter(both.variables));
  if (both.variables.size() != variables.size() + other.variables.size())
    both = doublings >= other.doublings ? *this : other;
  both.operations = 1 + std::max(operations, other.operations);
  return both;
}

bool Ancestry::has_too_many_minterms() const {
  return doublings >= static_cast<int>(std::bit_width(kMostMinterms));
}

Form::Form(SharedDiagram diagram, bool is_dfa, std::optional<Recipe> recipe)
    : diagram_(std::move(diagram)),
      is_dfa_(is_dfa),
      recipe_(bounded(std::move(recipe))),
      fingerprint_(is_dfa ? fingerprint_of(*diagram_) : 0) {}

const Recipe* Form::recipe() const {
  return recipe_ && (!by_recipe_.is_made() || shows_listing()) ? &*recipe_ : nullptr;
}

Listed Form::own_listing() const {
  const Nfa nfa = listing_of(*diagram_, kMostMinterms);
  return is_dfa_ ? Listed(as_dfa(nfa)) : Listed(nfa);
}

Form::Listing Form::try_listing(const std::function<Listed()>& make) {
  try {
    return {make(), ""};
  } catch (const TooManyMinterms& error) {
    return {std::nullopt, error.cause};
  }
}

const Listed& Form::listed() const {
  const auto& [listed, why_not] = (shows_listing() ? by_recipe_ : by_diagram_).get();
  if (listed) return *listed;
  throw TooManyMinterms(
      why_not, fmt::format("this needs the automaton's symbols as a list, but {}. Without one, an "
                           "automaton over variables can be determinized, minimized, combined, "
                           "projected, compared, and written as mata-bits or mona",
                           why_not));
}

const Nfa& Form::listed_nfa() const {
  return is_dfa_ ? dfa_as_nfa_.get() : std::get<Nfa>(listed());
}

std::vector<std::string> Form::variables() const { return names_of(diagram_->variables); }

State Form::states() const {
  if ((recipe_ && recipe_->keeps_size) || !shows_listing()) return diagram_->states();
  return std::visit([](const auto& own) { return own.num_states(); }, listed());
}

std::uint64_t Form::transitions() const {
  if (!shows_listing()) return edges_.get();
  return std::visit([](const auto& own) { return own.num_transitions(); }, listed());
}

std::span<const State> Form::initial_states() const {
  return !is_dfa_ && shows_listing() ? listed_nfa().initial_states() : diagram_->initial;
}

bool Form::is_final(State state) const {
  if (!shows_listing()) return diagram_->finals[state] != 0;
  return std::visit([&](const auto& own) { return own.is_final(state); }, listed());
}

bool Form::is_deterministic() const {
  if (diagram_->initial.size() > 1) return false;
  if (!has_choices(*diagram_)) return true;
  EdgeFinder finder(*diagram_);
  for (State state = 0; state < diagram_->states(); ++state) {
    Ref taken = kNowhere;
    for (const GuardedEdge& edge : finder.edges_of(state)) {
      if (finder.guards().both(taken, edge.guard) != kNowhere) return false;
      taken = finder.guards().either(taken, edge.guard);
    }
  }
  return true;
}

std::uint64_t Form::fingerprint() const {
  return shows_listing() ? listed_dfa().data().fingerprint : fingerprint_;
}

bool Form::accepts(std::span<const std::string_view> word) const {
  if (std::ranges::any_of(word, is_minterm))
    return std::visit([&](const auto& own) { return own.accepts_named(word); }, listed());
  Walk walk(*diagram_);
  Pacer pacer;
  for (const std::string_view letter : word) {
    walk.read(letter);
    pacer.step(letter.size());
  }
  return walk.accepts();
}

Nfa nfa_of(Diagram diagram, std::optional<Recipe> recipe) {
  return nfa_with(std::make_shared<Form>(std::make_shared<Diagram>(std::move(diagram)), false,
                                         std::move(recipe)));
}

Dfa dfa_of(Diagram canonical, std::optional<Recipe> recipe) {
  return dfa_with(std::make_shared<Form>(std::make_shared<Diagram>(std::move(canonical)), true,
                                         std::move(recipe)));
}

void require_variables(const Alphabet& alphabet) {
  if (has_known_minterms(alphabet)) return;
  throw InputError(
      alphabet.size() != 0 && is_minterm(alphabet.name(0))
          ? "the names of the automaton's minterms do not say what they stand for; write it with "
            "--to mata-bits, or as .npz, in the step before"
          : "the automaton's symbols are not assignments to Boolean variables");
}

SharedDiagram diagram_of(const Nfa& nfa) {
  if (const Form* form = form_of(nfa)) return form->diagram();
  require_variables(ranged(nfa).alphabet());
  refuse_outputs(nfa, "an automaton over variables");
  const Nfa plain = nfa.graph().epsilon_edges == 0 ? nfa : remove_epsilon(nfa);
  return std::make_shared<Diagram>(diagram_of_listing(plain));
}

SharedDiagram diagram_of(const Dfa& dfa) {
  if (const Form* form = form_of(dfa)) return form->diagram();
  require_variables(dfa.alphabet());
  return std::make_shared<Diagram>(diagram_of_listing(dfa, threads_for(UINT32_MAX)));
}

}  // namespace powerset::detail::symbolic
