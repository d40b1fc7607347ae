// The order in which a diagram tests its variables: nothing shows it, and a bad one is mended.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/symbolic.hpp"
#include "symbolic/domain.hpp"
#include "symbolic/order.hpp"

namespace powerset::test {
namespace {

namespace symbolic = detail::symbolic;
using testing::HasSubstr;

Nfa in_any_order(const Nfa& nfa) {
  const auto diagram = symbolic::diagram_of(nfa);
  symbolic::Variables variables = diagram->variables;
  for (symbolic::Variable& variable : variables) variable.depth = pick(16);
  return nfa_of(over(*diagram, variables, symbolic::all_places(variables.size())));
}

Nfa as_shown(const Nfa& nfa) { return nfa_of(as_shown_if_small(*symbolic::diagram_of(nfa))); }

std::size_t nodes_of(const Nfa& nfa) { return symbolic::diagram_of(nfa)->nodes.size(); }

Names all_results(const Nfa& one, const Nfa& other, const Options& options) {
  Names results;
  const auto add_dfa = [&](const Dfa& dfa) {
    results.insert(results.end(),
                   {format_automaton(dfa), dfa.fingerprint(), format_automaton(dfa, {"mona"}),
                    format_automaton(dfa, {"dot"}), format_automaton(dfa, {"vtf"})});
  };
  const Names names = one.variables();
  Names other_names(names.rbegin(), names.rend());
  if (!names.empty()) other_names.back() = other_names.front();
  for (const Nfa& nfa :
       {one, intersect(one, other, options), union_of(one, other, options),
        difference(one, other, options), concatenate(one, other, options), star(one, options),
        reverse(one, options), trim(one, options), complete(one, options),
        reduce(one, "simulation", options), with_tracks(one, other_names),
        project(one, names.empty() ? names : Names{"1"}, "msd", options)}) {
    results.push_back(format_automaton(nfa));
    add_dfa(minimize(nfa, "auto", options));
  }
  add_dfa(determinize(one, options).dfa);
  add_dfa(complement(one, options));
  for (const Verdict& verdict : {included(one, other, options), equivalent(one, other, options),
                                 universal(one, options), empty(one, options)})
    results.push_back(verdict ? "yes" : verdict.text);
  return results;
}

TEST(VariableOrder, NoResultDependsOnIt) {
  int reordered = 0;
  EXPECT_TRUE(rc::check([&] {
    const Nfa one = pick_over(1 + pick(6)).by_diagrams;
    const Nfa other = pick_over(1 + pick(6)).by_minterms;
    const Nfa shuffled = in_any_order(one);
    reordered += is_tested_as_shown(symbolic::diagram_of(shuffled)->variables) ? 0 : 1;
    RC_ASSERT(all_results(shuffled, in_any_order(other), on_diagrams(1)) ==
              all_results(as_shown(one), as_shown(other), on_diagrams(1)));
    RC_ASSERT(format_automaton(determinize(shuffled, on_diagrams(2)).dfa) ==
              format_automaton(determinize(shuffled, on_minterms()).dfa));
    RC_ASSERT(included(shuffled, other, on_diagrams(1)).word ==
              included(shuffled, other, on_minterms()).word);
  }));
  EXPECT_GT(reordered, 30);
}

// As many clauses, each of an early and a late name.
Names clauses(int count, std::string_view form = "(!req{0} | ack{0})") {
  Names all;
  for (int index = 0; index < count; ++index) all.push_back(fmt::format(fmt::runtime(form), index));
  return all;
}

Nfa loop_on(const Names& conjuncts, const std::string& head = "") {
  return parsed(fmt::format("@NFA-bits\n{}%Initial q\n%Final q\nq {} q\n", head,
                            fmt::join(conjuncts, " & ")));
}

TEST(VariableOrder, AFileGetsOneInWhichItsFormulasAreSmall) {
  const Nfa plain = loop_on(clauses(70));
  EXPECT_EQ(nodes_of(plain), 140U);
  EXPECT_EQ(plain.variables().at(1), "ack1");
  // Neither the order that it declares nor that of its first clause will do.
  Names misled = clauses(70);
  misled.insert(misled.begin(), fmt::format("(true | {})", fmt::join(clauses(70, "req{}"), " | ")));
  const std::string text = format_automaton(minimize(plain));
  EXPECT_LT(text.size(), 5000U);
  for (const Nfa& nfa :
       {parsed(text),
        loop_on(misled, fmt::format("%Variables {}\n", fmt::join(plain.variables(), " ")))}) {
    EXPECT_EQ(nodes_of(nfa), 140U);
    EXPECT_EQ(format_automaton(minimize(nfa)), text);
  }
  const Nfa from_mona = parsed(format_automaton(plain, {"mona"}));
  EXPECT_EQ(nodes_of(from_mona), 140U);
  EXPECT_TRUE(equivalent(from_mona, plain));
  const Verdict verdict = universal(plain);
  EXPECT_THAT(verdict.text, testing::AllOf(HasSubstr("&!req68&"), testing::EndsWith("&req69")));
}

TEST(VariableOrder, AProductKeepsItOrMendsIt) {
  const Nfa expected = loop_on(clauses(40));
  const Nfa all_requests = loop_on(clauses(40, "(req{0} | !req{0})"));
  const Nfa apart = intersect(all_requests, loop_on(clauses(40, "(ack{0} | !ack{0})")));
  for (Nfa so_far : {loop_on({"true"}), all_requests, apart}) {
    std::size_t most_nodes = 0;
    for (const std::string& clause : clauses(40)) {
      so_far = intersect(so_far, loop_on({clause}));
      most_nodes = std::max(most_nodes, nodes_of(so_far));
    }
    EXPECT_LT(most_nodes, 2000U);
    EXPECT_EQ(minimize(so_far).fingerprint(), minimize(expected).fingerprint());
  }
  // The larger operand has the order in which the other would explode.
  const Nfa chain = concatenate(loop_on(clauses(40, "req{}")), loop_on(clauses(40, "ack{}")));
  EXPECT_LT(nodes_of(intersect(union_of(chain, chain), expected)), 2000U);
}

TEST(VariableOrder, ADomainSurvivesIt) {
  const Nfa words = loop_on(clauses(30));
  const Nfa nfa = intersect(words, loop_on({"req7"})).with_domain(detail::domain_of(words));
  EXPECT_TRUE(equivalent(complement(parsed(format_automaton(nfa))).to_nfa().with_domain(nullptr),
                         difference(words, loop_on({"req7"}))));
}

TEST(VariableOrder, TooManyMintermsAreNoticedInTheGoodOne) {
  std::string text = "@NFA-bits\n%Initial q\n%Final q\n";
  for (const std::string& edge : clauses(32, "q x{0} & y{0} p{0}\n")) text += edge;
  EXPECT_THAT(failure_of<LimitError>([&] { return parsed(text).alphabet(); }),
              HasSubstr("65536 minterms"));
}

}  // namespace
}  // namespace powerset::test
