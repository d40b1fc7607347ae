#include "symbolic/calls.hpp"

#include "language/boolean.hpp"
#include "powerset/language.hpp"
#include "symbolic/combine.hpp"
#include "symbolic/listing.hpp"
#include "symbolic/merging.hpp"
#include "symbolic/numbering.hpp"
#include "symbolic/route.hpp"
#include "symbolic/subsets.hpp"
#include "symbolic/variables.hpp"
#include "symbolic/witness.hpp"
#include "symbols/assignments.hpp"

namespace powerset::detail::symbolic {
namespace {

Diagram dfa_on_diagrams(const Diagram& nfa, const Options& options, const DfaRequest& request,
                        Budget& budget) {
  const bool completes = options.complete || request.goal == Goal::kComplement;
  const Tuning tuning = request.tuning != nullptr ? *request.tuning : Tuning();
  Statistics own;
  Statistics& statistics = request.statistics != nullptr ? *request.statistics : own;
  std::optional<Ref> start;
  if (nfa.initial.empty()) start = kNowhere;
  Levelled dfa{{nfa.variables}, {}};
  for (Word attempt = 0; !start; ++attempt) {
    dfa = subsets_of(nfa, options, tuning, budget, statistics);
    Governor::current()->begin_stage("reducing the diagrams");
    Team team(team_size(options));
    const auto merge = [&] {
      const Word mask = attempt == 0 ? tuning.hash_mask : ~Word{0};
      start = request.goal == Goal::kMinimal
                  ? merge_equivalent_states(dfa, mix(attempt + 1), mask, team, budget)
                  : merge_equal_nodes(dfa, team);
    };
    dfa.diagram.size() > 16 * Levelled::kPiece ? team.with_threads(merge) : merge();
  }
  Diagram result = numbered(dfa.diagram, *start, completes);
  Governor::current()->begin_count();
  Governor::current()->count_states(result.states());
  if (request.goal == Goal::kComplement)
    std::ranges::transform(result.finals, result.finals.begin(), std::logical_not());
  return result;
}

Dfa dfa_by_symbols(Goal goal, const Nfa& nfa, const Options& options) {
  if (goal == Goal::kSubsets) return determinize(nfa, options).dfa;
  return goal == Goal::kMinimal ? minimize(nfa, "auto", options) : complement(nfa, options);
}

Nfa connect_by_symbols(Connective connective, const Nfa& first, const Nfa& second,
                       const Options& options) {
  if (connective == Connective::kBoth) return intersect(first, second, options);
  return (connective == Connective::kEither ? union_of : difference)(first, second, options);
}

Diagram trivial(bool accepts_all) {
  Diagram diagram;
  if (accepts_all) diagram.initial.push_back(diagram.add_state(leaf_of(0), true));
  return diagram;
}

}  // namespace

Dfa build_dfa(const Nfa& nfa, const Options& options, const DfaRequest& request) {
  Route route({nfa}, options, request.needs_symbols);
  const Goal goal = request.goal;
  if (auto found = route.on_diagrams([&](Budget& budget) {
        return dfa_on_diagrams(route.diagram(0), options, request, budget);
      })) {
    const auto again = [goal](const std::vector<Nfa>& listed, const Options& later) {
      return dfa_by_symbols(goal, listed[0], later);
    };
    return dfa_of(std::move(*found), route.recipe(again, goal == Goal::kMinimal));
  }
  Dfa dfa = request.by_symbols ? request.by_symbols(route.listed(0), route.listed_options())
                               : dfa_by_symbols(goal, route.listed(0), route.listed_options());
  if (route.keeps_minterms()) return dfa;
  Governor::current()->begin_stage("building the diagrams");
  Diagram rows = diagram_of_listing(dfa, team_size(options));
  rows.variables = route.diagram(0).variables;
  return dfa_of(std::move(rows));
}

Nfa connect(Connective connective, const Nfa& first, const Nfa& second, const Options& options) {
  Route route({first, second}, options);
  auto found = route.on_diagrams([&](Budget& budget) {
    if (connective == Connective::kEither) return united(route.diagram(0), route.diagram(1));
    // On minterms, the result would have other states. Only a recipe may hide that.
    Budget endless;
    Budget& own = route.keeps_minterms() ? budget : endless;
    if (connective == Connective::kBoth) return product(route.diagram(0), route.diagram(1), own);
    return product(route.diagram(0),
                   dfa_on_diagrams(route.diagram(1), options, {Goal::kComplement}, own), own);
  });
  if (found) {
    const auto again = [connective](const std::vector<Nfa>& listed, const Options& later) {
      return connect_by_symbols(connective, listed[0], listed[1], later);
    };
    const bool keeps_size = route.operands_keep_size() &&
                            (connective == Connective::kEither ||
                             (connective == Connective::kBoth && found->states() <= kFewPairs));
    return nfa_of(std::move(*found), route.recipe(again, keeps_size));
  }
  Nfa nfa =
      connect_by_symbols(connective, route.listed(0), route.listed(1), route.listed_options());
  if (route.keeps_minterms()) return nfa;
  const SharedDiagram rows = diagram_of(nfa);
  return nfa_of(over(*rows, joint_variables(route.diagram(0).variables, route.diagram(1).variables),
                     names_of(rows->variables)));
}

Nfa with_variables(const Nfa& nfa, const std::vector<std::string>& names) {
  return nfa_of(renamed(*diagram_of(nfa), names));
}

Nfa project_variables(const Nfa& nfa, const std::vector<std::string>& variables,
                      const std::string& pad) {
  Diagram result = without(*diagram_of(nfa), variables);
  if (pad == "msd") close_under_leading_zeros(result);
  if (pad == "lsd") close_under_trailing_zeros(result);
  return nfa_of(std::move(result));
}

std::optional<Finding> find_word(
    const Nfa& first, const Nfa& second, Against against, const Options& options,
    const std::function<std::vector<std::string>&(const Nfa&, const Nfa&, const Options&)>&
        by_symbols) {
  const bool has_second = against == Against::kSecond || against == Against::kSecondEitherWay;
  Route route(has_second ? std::vector{first, second} : std::vector{first}, options);
  const auto found = route.on_diagrams([&](Budget& budget) {
    if (against == Against::kAllWords)
      return find_witness(trivial(true), route.diagram(0), false, budget);
    if (against == Against::kNoWord)
      return find_witness(route.diagram(0), trivial(false), false, budget);
    return find_witness(route.diagram(0), route.diagram(1), against != Against::kSecond, budget);
  });
  if (found && !*found) return Finding();
  // Where minterms are shown, so is the first word in their order.
  if (found && !route.shows_minterms())
    return Finding{true, (*found)->word, (*found)->accepted_by_first};
  const Nfa& one = route.listed(0);
  const Nfa& other = route.listed(has_second ? 1 : 0);
  std::vector<std::string>& word = by_symbols(one, other, route.listed_options());
  if (route.keeps_minterms()) return std::nullopt;
  const Alphabet variables = variables_of(one.alphabet(), other.alphabet());
  for (std::string& letter : word) letter = assignment_in(letter, variables);
  return std::nullopt;
}

}  // namespace powerset::detail::symbolic
