// When automata over many variables keep their diagrams, what that costs, and where it ends.
#include <fmt/format.h>

#include "automata/symbolic_rows.hpp"
#include "minimize/minimize.hpp"
#include "support/symbolic.hpp"
#include "symbolic/form.hpp"

namespace powerset::test {
namespace {

using testing::HasSubstr;

// State i loops on everything, and goes on with the variable ai.
std::string waiting_chain(int length) {
  std::string text = fmt::format("@NFA-bits\n%Initial q0\n%Final q{0}\nq{0} \\true q{0}\n", length);
  for (int state = 0; state < length; ++state)
    text += fmt::format("q{0} \\true q{0}\nq{0} a{0} q{1}\n", state, state + 1);
  return text;
}

TEST(Symbolic, ManyMintermsAreListedOnRequestAsIfTheyWereFew) {
  const Nfa nfa = parsed(waiting_chain(10));
  ASSERT_TRUE(nfa.is_symbolic());
  EXPECT_EQ(nfa.alphabet().size(), 1024U);
  // As the release gave them that always listed its minterms.
  EXPECT_EQ(determinize(nfa).dfa.fingerprint(), "7187b3c3926b9340");
  EXPECT_EQ(nfa.num_transitions(), 16'384U);
}

TEST(Symbolic, TheWorkFollowsTheDiagrams) {
  const auto run = detail::determinize_measured(parsed(waiting_chain(600)), sequential());
  EXPECT_EQ(run.dfa.num_states(), 601U);
  EXPECT_LT(run.statistics.lookups, 2000U);
  EXPECT_THAT(failure_of<LimitError>([&] { return reverse(run.dfa.to_nfa()); }),
              HasSubstr("65536 minterms"));

  Nfa chain = parsed("@NFA-bits\n%Initial q\n%Final q\nq \\true q\n");
  for (int index = 1; index < 300; ++index) {
    chain = intersect(chain, parsed(fmt::format("@NFA-bits\n%Initial q\n%Final q\nq !a{}|a{} q\n",
                                                index, index + 1)));
    EXPECT_EQ(chain.num_states(), 1U);
    ASSERT_FALSE(chain.is_symbolic() && detail::symbolic::form_of(chain)->is_listed_already());
  }
  EXPECT_EQ(detail::symbolic::diagram_of(chain)->nodes.size(), 2 * 299U);
}

TEST(Symbolic, WhatHasTooManyMintermsToKeepListsItsOwn) {
  const Nfa nfa =
      intersect(parsed(waiting_chain(20)), parsed("@NFA-bits\n%Initial p\n%Final q\np a0 q\n"));
  EXPECT_TRUE(detail::hides_symbols(nfa));
  EXPECT_EQ(nfa.alphabet().names(), (Names{"bits:a0", "bits:!a0"}));
}

TEST(Symbolic, CollidingHashesAreNoticed) {
  const Nfa nfa = load_source("monitor:pairs=3,n=4");
  detail::MinimizeTuning tuning;
  tuning.search.hash_mask = 3;  // for more states than that
  detail::MinimizeCounts counts;
  const auto [dfa, winner] = minimize_by(nfa, "auto", on_diagrams(1), tuning, counts);
  EXPECT_EQ(winner, "diagrams");
  EXPECT_EQ(dfa.num_states(), 48U);
}

TEST(Symbolic, LargeLevelsAreSharedAndTheRouteLooksAtTheMinterms) {
  const Nfa few = load_source("monitor:pairs=2,n=15");
  const auto listed = detail::determinize_measured(few, options_for("auto", 2));
  EXPECT_TRUE(took(listed.statistics, "symbolic:declined"));
  for (const int threads : {1, 2, 3}) {
    EXPECT_EQ(determinize(few, on_diagrams(threads)).dfa.fingerprint(), listed.dfa.fingerprint());
    EXPECT_EQ(minimize(few, "auto", on_diagrams(threads)).fingerprint(),
              minimize(few).fingerprint());
  }
  const auto many =
      detail::determinize_measured(load_source("monitor:pairs=20,n=11"), options_for("auto", 2));
  EXPECT_TRUE(took(many.statistics, "symbolic:done"));
  EXPECT_EQ(many.dfa.num_states(), 20U << 11);
  EXPECT_EQ(many.dfa.fingerprint(), "54ab619961a765f1");
}

TEST(Symbolic, TheLimitOnStatesCountsStatesAndNotNodes) {
  Options options = on_diagrams(2);
  options.limits.max_states = 20 << 6;
  EXPECT_EQ(determinize(load_source("monitor:pairs=20,n=6"), options).dfa.num_states(), 20U << 6);
  --options.limits.max_states;
  EXPECT_THROW(determinize(load_source("monitor:pairs=20,n=6"), options), LimitError);
  EXPECT_THROW(determinize(load_source("monitor:pairs=20,n=60"), options), LimitError);
}

}  // namespace
}  // namespace powerset::test
