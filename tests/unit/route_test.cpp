// What a determinization says about the steps that it tried.
#include "determinize/route.hpp"

#include <gmock/gmock.h>

#include "support/variants.hpp"

namespace powerset::test {
namespace {

using testing::ElementsAre;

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
  const detail::Statistics run = written_by(nfa, "sequential").statistics;
  const auto route = route_of(run);
  EXPECT_THAT(std::vector(std::ranges::find(route, "search:restarted"), route.end()),
              ElementsAre("search:restarted", "sets:bit-sets", "rows:dense", "slicing:done",
                          "search:done"));
  double before_the_last = -run.route.steps().back().seconds;
  for (const RouteStep& step : run.route.steps()) before_the_last += step.seconds;
  EXPECT_NEAR(run.prepare, before_the_last, 1e-6);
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
