#include "formats/edge_formulas.hpp"

#include <fmt/format.h>

#include "automata/canonical.hpp"
#include "formats/mata_tokens.hpp"
#include "powerset/errors.hpp"
#include "symbolic/formula_text.hpp"

namespace powerset {
namespace detail {
namespace {

// A quote counts only at the start of a token, so a quoted name stands between blanks.
std::string variable_spelling(const std::string& name) {
  const std::string spelling = mata_spelling(name);
  if (spelling.starts_with('"')) return ' ' + spelling + ' ';
  const bool is_bare =
      name != "true" && name != "false" && name.find_first_of("&|!()\\^~=<>@") == std::string::npos;
  return is_bare ? name : fmt::format(" \"{}\" ", name);
}

template <class Kind>
std::vector<Guard> guards_from(const Kind& own, State state) {
  if (!own.is_symbolic())
    throw InputError("only an automaton over Boolean variables has formulas on its edges");
  const Governor governor;
  const EdgeFormulas all(own);
  EdgeFormulas::Rows rows(all, "true");
  std::vector<Guard> guards;
  for (const auto& [formula, target] : rows.of(state)) {
    ask_for_memory(sizeof(Guard) + formula.size());
    guards.push_back({std::string(formula), target});
  }
  return guards;
}

}  // namespace

EdgeFormulas::EdgeFormulas(Automaton automaton) : automaton_(std::move(automaton)) {
  std::visit(
      [&](const auto& own) {
        if (is_diagram(own)) {
          diagram_ = symbolic::diagram_of(own);
          variables_ = diagram_->variables;
        } else {
          letters_ = own.alphabet().data().letters.get();
          variables_ = tested_as_shown(letters_->variables);
        }
      },
      automaton_);
  places_ = places_by_level(variables_);
  for (const auto& variable : variables_) spellings_.push_back(variable_spelling(variable.name));
}

std::span<const Edge> EdgeFormulas::listed_edges(State state, Buffer<Edge>& room) const {
  const Dfa* dfa = std::get_if<Dfa>(&automaton_);
  if (dfa == nullptr) return std::get<Nfa>(automaton_).edges(state);
  room.clear();
  for (Symbol symbol = 0; symbol < letters_->guards.size(); ++symbol) {
    if (const State target = dfa->next(state, symbol); target != kNoState)
      room.push_back({symbol, target});
  }
  return room;
}

EdgeFormulas::Rows::Rows(const EdgeFormulas& all, const char* for_true)
    : all_(all), formulas_{{symbolic::kHolds, for_true}} {
  if (all.diagram_) finder_.emplace(*all.diagram_);
  if (!all.diagram_) joiner_.emplace(*all.letters_, all.variables_);
}

// NOLINTBEGIN(bugprone-unchecked-optional-access): it has one of the two
std::span<const std::pair<std::string_view, State>> EdgeFormulas::Rows::of(State state) {
  row_.clear();
  const auto edges = finder_ ? finder_->edges_of(state)
                             : joiner_->edges_of(state, all_.listed_edges(state, room_));
  const symbolic::Nodes& nodes = (finder_ ? finder_->guards() : joiner_->guards()).nodes();
  for (const auto [source, target, guard] : edges) {
    std::string& formula = formulas_[guard];
    if (formula.empty()) formula = formula_of(nodes, guard, all_.places_, all_.spellings_);
    row_.emplace_back(formula, target);
  }
  return row_;
}
// NOLINTEND(bugprone-unchecked-optional-access)

}  // namespace detail

std::vector<Guard> Nfa::guards(State state) const { return detail::guards_from(*this, state); }
std::vector<Guard> Dfa::guards(State state) const { return detail::guards_from(*this, state); }

}  // namespace powerset
