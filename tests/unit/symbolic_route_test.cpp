// When automata over many variables keep their diagrams, what that costs, and where it ends.
#include <fmt/format.h>

#include "powerset/operations.hpp"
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

TEST(Symbolic, ManyMintermsAreListedOnRequestAndGiveTheSame) {
  const Nfa nfa = parsed(waiting_chain(10));
  ASSERT_TRUE(detail::is_diagram(nfa));
  EXPECT_EQ(nfa.alphabet().size(), 1024U);
  const Dfa listed = determinize(nfa, on_minterms()).dfa;
  EXPECT_EQ(determinize(nfa).dfa.fingerprint(), listed.fingerprint());
  EXPECT_EQ(format_automaton(determinize(nfa).dfa), format_automaton(listed));
}

Result determinized(const Nfa& nfa, const Options& options) {
  return perform("determinize", std::array{Automaton(nfa)}, {}, options);
}
std::string_view outcome_of_diagrams(const Result& result) {
  const auto step = std::ranges::find(result.route, "symbolic", &RouteStep::step);
  return step == result.route.end() ? "none" : step->outcome;
}
const Dfa& dfa_in(const Result& result) {
  return std::get<Dfa>(result.automaton.value());  // NOLINT(*-optional-access)
}

TEST(Symbolic, TheWorkFollowsTheDiagrams) {
  const Result run = determinized(parsed(waiting_chain(600)), sequential());
  EXPECT_EQ(dfa_in(run).num_states(), 601U);
  EXPECT_LT(run.statistics->lookups, 2000U);
  EXPECT_TRUE(equivalent(reverse(reverse(dfa_in(run).to_nfa())), dfa_in(run).to_nfa()));

  Nfa chain = parsed("@NFA-bits\n%Initial q\n%Final q\nq \\true q\n");
  for (int index = 1; index < 300; ++index) {
    chain = intersect(chain, parsed(fmt::format("@NFA-bits\n%Initial q\n%Final q\nq !a{}|a{} q\n",
                                                index, index + 1)));
    EXPECT_EQ(chain.num_states(), 1U);
  }
  EXPECT_TRUE(detail::is_diagram(chain));
  EXPECT_EQ(detail::symbolic::diagram_of(chain)->nodes.size(), 2 * 299U);
}

TEST(Symbolic, AResultListsItsOwnMinterms) {
  const Nfa nfa =
      intersect(parsed(waiting_chain(20)), parsed("@NFA-bits\n%Initial p\n%Final q\np a0 q\n"));
  EXPECT_TRUE(detail::is_diagram(nfa));
  EXPECT_EQ(nfa.alphabet().names(), (Names{"bits:!a0", "bits:a0"}));
}

TEST(Symbolic, CollidingHashesAreNoticed) {
  const Nfa nfa = load_source("monitor:pairs=3,n=4");
  // There are more states than hashes.
  EXPECT_EQ(by_diagrams(nfa, on_diagrams(1), {.hash_mask = 3}, true).num_states(), 48U);
}

TEST(Symbolic, LargeLevelsAreSharedAndTheRouteLooksAtTheMinterms) {
  const Nfa few = load_source("monitor:pairs=2,n=15");
  const auto listed = determinized(few, options_for("auto", 2));
  EXPECT_EQ(outcome_of_diagrams(listed), "declined");
  for (const int threads : {1, 2, 3}) {
    EXPECT_EQ(determinize(few, on_diagrams(threads)).dfa.fingerprint(),
              dfa_in(listed).fingerprint());
    EXPECT_EQ(minimize(few, "auto", on_diagrams(threads)).fingerprint(),
              minimize(few).fingerprint());
  }
  const auto many = determinized(load_source("monitor:pairs=20,n=11"), options_for("auto", 2));
  EXPECT_EQ(outcome_of_diagrams(many), "done");
  EXPECT_EQ(dfa_in(many).num_states(), 20U << 11);
}

TEST(Symbolic, MinimizingPrunesTheSubsetsOfAChainOfGoals) {
  std::string text = "@NFA-bits\n%Initial q0\n%Final q80\n";
  for (int goal = 0; goal <= 40; ++goal) {
    text += fmt::format("q{0} true q{0}\n", 2 * goal);
    if (goal == 40) continue;
    text += fmt::format("q{} at{} q{}\n", 2 * goal, goal, 2 * goal + 1);
    text +=
        fmt::format("q{} {} q{}\n", 2 * goal + 1, goal % 2 == 0 ? "take" : "drop", 2 * goal + 2);
  }
  for (const int threads : {1, 3}) {
    Options options = options_for("auto", threads);
    options.limits.max_memory_bytes = std::uint64_t{6} << 30;
    const auto run = perform("minimize", std::array{Automaton(parsed(text))}, {}, options);
    EXPECT_EQ(dfa_in(run).num_states(), 81U);
    EXPECT_LT(run.statistics->lookups, 2000U);
  }
}

TEST(Symbolic, ALongChainIsMinimizedWithoutARoundForEachState) {
  // Moore's rounds would visit some 10^11 nodes.
  constexpr State kLength = 200'000;
  NfaBuilder builder;
  builder.add_states(2 * std::uint64_t{kLength});
  builder.set_initial(0);
  for (State state = 0; state < 2 * kLength; ++state) {
    builder.add_edge(state, builder.symbol("tick"), (state + 1) % (2 * kLength));
    builder.add_edge(state, builder.symbol("!tick"), state);
    if (state % kLength == 0) builder.set_final(state);
  }
  EXPECT_EQ(
      minimize(with_formulas(std::move(builder).build()), "auto", on_diagrams(2)).num_states(),
      kLength);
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
