// What a determinization says about the steps that it tried.
#include "determinize/route.hpp"

#include <gmock/gmock.h>

#include "support/variants.hpp"

namespace powerset::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsSupersetOf;
using testing::Not;

std::vector<std::string> route_for(const char* source, const char* variant = "sequential") {
  return route_of(written_by(load_source(source), variant).statistics);
}

TEST(Route, ListsTheAttemptsInOrder) {
  EXPECT_THAT(route_for("random-dfa:states=100"), ElementsAre("copy:done"));
  EXPECT_THAT(route_for("blowup:n=4"),
              ElementsAre("copy:declined", "one-word:done", "direct:done"));
  EXPECT_THAT(route_for("blowup:n=13"),
              ElementsAre("copy:declined", "direct:declined", "classes:done", "sets:bit-sets",
                          "rows:dense", "slicing:done", "search:done"));
  EXPECT_THAT(
      route_for("blowup:n=4", "pipelined"),
      ElementsAre("copy:declined", "classes:done", "sets:bit-sets", "rows:dense", "search:done"));
  EXPECT_THAT(route_for("blowup:n=4", "textbook"), ElementsAre("search:done"));
}

TEST(Route, ShowsARestartAndBooksItAsPreparation) {
  const Nfa nfa = load_source("regex:c{300}(a|b)*a(a|b){8}|c{300}(a|b)*(a|b|c){1,40}d");
  const detail::Statistics run = written_with({{"twins", "no"}, {"ahead", "no"}}, nfa).statistics;
  const auto route = route_of(run);
  EXPECT_THAT(std::vector(std::ranges::find(route, "search:restarted"), route.end()),
              ElementsAre("search:restarted", "sets:bit-sets", "rows:dense", "slicing:done",
                          "search:done"));
  double before_the_last = -run.route.steps().back().seconds;
  for (const RouteStep& step : run.route.steps()) before_the_last += step.seconds;
  EXPECT_NEAR(run.prepare, before_the_last, 1e-6);
}

TEST(Route, ANarrowSearchRegretsLongListsToo) {
  const Nfa nfa = compile_pattern("c{300}(a|b)*a{3000}");
  const Written run = written_with({{"twins", "no"}}, nfa);
  EXPECT_TRUE(took(run.statistics, "search:restarted"));
  EXPECT_LE(run.statistics.widest_layer, 2U);
  EXPECT_TRUE(run == written_with(sets("walked-lists"), nfa));
}

TEST(Route, AStepThatTheSearchNeverEarnsIsLeftOut) {
  // A DFA beside a loop has subsets of two, and each of its states is met once.
  const Nfa nfa = union_of(load_source("random-dfa:states=20000,symbols=2"),
                           parse_automaton("0 0 0\n0 0 1\n", "file"));
  const Written plain = written_by(nfa, "sequential");
  EXPECT_THAT(route_of(plain.statistics), Not(Contains(HasSubstr("looping-twins"))));
  const Written forced = written_with({{"twins", "yes"}}, nfa);
  EXPECT_THAT(route_of(forced.statistics), Contains(HasSubstr("looping-twins")));
  EXPECT_TRUE(plain == forced);
}

TEST(Route, EveryScheduleEarnsAStepAtTheSameState) {
  // The pilot never gets to the loops.
  std::string rules;
  for (int word = 1000; word < 1300; ++word) rules += "|.*" + std::to_string(word);
  const Nfa nfa = compile_pattern("x{300}(y" + rules + ")");
  const Written expected = written_with({{"direct", "no"}}, nfa);
  const auto route = route_of(expected.statistics);
  const auto after_a_while = std::ranges::find(route, "early-search:done");
  EXPECT_THAT(std::vector(after_a_while, route.end()),
              IsSupersetOf({"looping-twins:done", "search:restarted"}));
  EXPECT_TRUE(expected == written_by(nfa, "textbook"));
  for (const char* variant : kParallelVariants) {
    const Written run = written_with({{"direct", "no"}}, nfa, variant, 3, {.parallel_work = 0});
    EXPECT_TRUE(run == expected) << variant;
    EXPECT_EQ(run.statistics.restarted_after, expected.statistics.restarted_after) << variant;
  }
}

TEST(Route, NarrowLayersAreExpandedAheadWhileTheirStatesAreNew) {
  const Nfa cycles = compile_pattern("(a{5})*|(a{7})*|(a{11})*|(a{13})*");
  const Written run = written_by(cycles, "sequential");
  EXPECT_TRUE(took(run.statistics, "ahead:done"));
  EXPECT_TRUE(run == written_by(cycles, "textbook"));
  EXPECT_EQ(run.statistics.layers, 5006U);
  EXPECT_NO_THROW(determinize(cycles, {.limits = {.max_states = 5006}}));
  EXPECT_THROW(determinize(cycles, {.limits = {.max_states = 5005}}), LimitError);
  EXPECT_FALSE(took(written_by(load_source("corridor:"), "pipelined").statistics, "ahead:done"));
}

TEST(Route, AKnownStateThatIsExpandedAheadCountsOnce) {
  int with_repeats = 0;
  EXPECT_TRUE(rc::check([&] {
    const Nfa nfa = pick(2) == 0 ? pick_nfa({"a", "b"}, 12) : pick_busy_nfa(12);
    const std::string kind = kEncodings.at(pick(2) == 0 ? 1 : 3);
    const Written plain = written_with({{"sets", kind}, {"ahead", "no"}}, nfa);
    RC_PRE(plain.statistics.layers > 1U);
    const Written ahead = written_with({{"sets", kind}, {"ahead", "yes"}}, nfa);
    const auto counts = [](const detail::Statistics& run) {
      return std::tuple(run.states, run.layers, run.widest_layer, run.mean_subset);
    };
    RC_ASSERT(ahead == plain);
    RC_ASSERT(counts(ahead.statistics) == counts(plain.statistics));
    with_repeats += ahead.statistics.lookups > plain.statistics.lookups ? 1 : 0;
  }));
  EXPECT_GT(with_repeats, 20);
}

RC_GTEST_PROP(Route, EndsWithTheDfaAndGivesAReasonForAllElse, ()) {
  const Nfa nfa = pick(2) == 0 ? pick_nfa({"a", "b", "c"}, 12) : pick_busy_nfa(40);
  const auto variants = variant_names();
  const Determinization result =
      determinize(nfa, options_for(variants.at(pick(variants.size())), 2));
  double sum = 0;
  for (const auto& [step, outcome, reason, seconds] : result.route) {
    RC_ASSERT(reason.empty() == (outcome == "done"));
    RC_ASSERT(seconds >= 0);
    sum += seconds;
  }
  RC_ASSERT(!result.route.empty() && result.route.back().outcome == "done");
  RC_ASSERT(sum <= result.search_seconds + 1e-9);
}

TEST(Route, AStepLeavesTheGraphThatItWasGivenAsItIs) {
  const Nfa nfa = load_source("regex:(abc|abd|a?b?e)*");
  detail::Team alone(1);
  const detail::PreparedGraph prepared = group_symbols(nfa, alone).prepared;
  const detail::Graph before = prepared.graph().copy();
  for (const auto& after : {prepared.without_twins(alone), prepared.folded(1000, alone)})
    EXPECT_LT(after.value_or(prepared).graph().size(), before.size());
  EXPECT_TRUE(std::ranges::equal(prepared.graph().edges, before.edges));
}

}  // namespace
}  // namespace powerset::test
