// Folding ε-edges into the other edges.
#include "prepare/epsilon_free.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

// Adds so many states after `from`, joined by ε-edges, and returns the last.
State add_chain(NfaBuilder& builder, State from, State length) {
  for (State step = 0; step < length; ++step) {
    const State next = builder.add_state();
    builder.add_edge(std::exchange(from, next), kEpsilon, next);
  }
  return from;
}

std::optional<detail::Graph> folded_within(const Nfa& nfa, std::uint64_t budget) {
  detail::Team team(1);
  return detail::fold_epsilon(nfa.graph(), detail::survey_graph(nfa.graph(), team), budget);
}

TEST(Folding, ChainsToOneStateShareTheWorkOnItsClosure) {
  constexpr State kChains = 50;
  constexpr State kClosure = 200;
  NfaBuilder builder;
  const Symbol a = builder.symbol("a");
  const State start = builder.add_state();
  const State joint = builder.add_state();
  builder.set_initial(start);
  builder.set_final(joint);
  builder.add_edge(add_chain(builder, joint, kClosure), a, start);
  for (State chain = 0; chain < kChains; ++chain) {
    const State entry = builder.add_state();
    builder.add_edge(start, a, entry);
    builder.add_edge(add_chain(builder, entry, chain % 5), kEpsilon, joint);
  }
  const Nfa nfa = std::move(builder).build();
  EXPECT_FALSE(folded_within(nfa, kClosure + kChains * 3 / 2));
  const detail::Graph folded = folded_within(nfa, 2 * kClosure).value_or(detail::Graph());
  ASSERT_EQ(folded.size(), kChains + 1);
  for (State state = 1; state <= kChains; ++state) {
    EXPECT_TRUE(folded.is_final(state));
    EXPECT_TRUE(std::ranges::equal(folded.row(state), std::array{Edge{a, 0}}));
  }
}

TEST(Folding, AChainMayBeLongOrRunInACycleOrPassAFinalState) {
  for (const State length : {1, 2, 31, 32, 33, 100}) {
    NfaBuilder builder;
    const State start = builder.add_state();
    builder.set_initial(start);
    for (const std::string kind : {"plain", "final", "cycle", "final-cycle"}) {
      const State entry = builder.add_state();
      const State last = add_chain(builder, entry, length);
      builder.add_edge(start, builder.symbol(kind), entry);
      builder.add_edge(last, kEpsilon, kind.ends_with("cycle") ? last - length / 2 : start);
      if (kind.starts_with("final")) builder.set_final(last);
    }
    const Nfa nfa = std::move(builder).build();
    const Written result = written_with(sets("masked-lists"), nfa);
    EXPECT_TRUE(folded_within(nfa, 10000)) << length;
    EXPECT_EQ(result.statistics.encoding, "masked-lists") << length;
    EXPECT_TRUE(result == written_by(nfa, "textbook")) << length;
  }
}

TEST(Folding, BitSetsKeepTheEpsilonEdgesAfterClustersWereTried) {
  const Nfa pattern = load_source("regex:[ab]*a([ab](c|d|)*(e|f|)*){7}x[ab]{800}");
  const Written result = written_by(pattern, "sequential");
  EXPECT_TRUE(took(result.statistics, "clusters:declined"));
  EXPECT_EQ(result.statistics.encoding, "bit-sets");
  EXPECT_TRUE(result == written_by(pattern, "textbook"));
}

TEST(Folding, TheDirectSearchLeavesWideClosuresToIt) {
  const auto encoding_of = [](State closure) {
    NfaBuilder builder;
    State last = builder.add_state();
    builder.set_initial(last);
    const State tail = builder.add_state();
    builder.set_final(add_chain(builder, tail, closure));
    for (int step = 0; step < 2000; ++step) {
      const State next = builder.add_state();
      builder.add_edge(std::exchange(last, next), builder.symbol(std::to_string(step % 30)), next);
      builder.add_edge(next, kEpsilon, tail);
    }
    return written_by(std::move(builder).build(), "sequential").statistics.encoding;
  };
  EXPECT_EQ(encoding_of(15), "direct");
  EXPECT_NE(encoding_of(60), "direct");
}

}  // namespace
}  // namespace powerset::test
