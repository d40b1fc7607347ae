// Bit trees, and the filter for successors that repeat. ThreadSanitizer runs these too.
#include "subsets/encodings/planes.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

Nfa copies_of(Nfa nfa, int doublings) {
  for (; doublings > 0; --doublings) nfa = union_of(nfa, nfa);
  return nfa;
}

RC_GTEST_PROP(Repeats, NameAnEarlierEqualSet, ()) {
  const std::size_t words = 1 + pick(6);
  const std::size_t count = 1 + pick(detail::Repeats::kMostSets);
  std::mt19937 random(pick(1000));
  std::vector<detail::Word> memory(words * detail::Repeats::kMostSets);
  for (detail::Word& word : memory) word = detail::Word{random() % 2} << 32 * (random() % 2);
  const detail::Planes sets{memory.data(), detail::Repeats::kMostSets, count};
  const auto set_at = [&](std::size_t index) {
    std::vector<detail::Word> set(words);
    for (std::size_t word = 0; word < words; ++word) set[word] = sets.plane(word)[index];
    return set;
  };
  detail::Repeats repeats;
  repeats.find(sets, words);
  std::size_t repeated = 0;
  for (std::size_t index = 0; index < count; ++index) {
    const std::size_t first = repeats.firsts.at(index);
    RC_ASSERT(detail::test_bit(repeats.fresh.data(), index) == (first == index));
    RC_ASSERT((first == detail::Repeats::kEmpty) ==
              (set_at(index) == std::vector<detail::Word>(words)));
    if (first == detail::Repeats::kEmpty) continue;
    RC_ASSERT(first <= index && repeats.firsts.at(first) == first);
    RC_ASSERT(set_at(first) == set_at(index));
    repeated += first != index ? 1 : 0;
  }
  RC_ASSERT(repeats.repeated == repeated);
  RC_ASSERT(count < 200 || repeated > 0);
}

TEST(RepeatFilter, SavesLookupsOnEveryVectorTarget) {
  // Each letter from c on forgets most of the subset, and leads to states of its own.
  const Nfa nfa = load_source("regex:(?:[ab]*a[ab]{11}|[ab]*(?:cc|dd|ee|ff|gg|hh|ii|jj|kk))*");
  const Written expected = written_by(nfa, "textbook");
  for (const std::string& target : values_of_switch("vectors")) {
    for (const char* encoding : {"bit-sets", "bit-trees"}) {
      for (const char* variant : {"sequential", "pipelined", "sharded"}) {
        const Written result = written_with({{"sets", encoding}, {"vectors", target}}, nfa, variant,
                                            2, {.parallel_work = 64});
        EXPECT_TRUE(took(result.statistics, "repeats:done")) << variant;
        EXPECT_TRUE(result == expected) << variant << target;
        EXPECT_LT(result.statistics.lookups, expected.transitions / 2) << variant;
      }
    }
  }
}

TEST(BitTrees, OfOneLevelAndOfSeveralWithEverySchedule) {
  const Nfa nfa = copies_of(load_source("blowup:n=11"), 8);
  const Written expected = written_with(sets("bit-sets"), nfa);
  for (const std::size_t key_words : {1, 12}) {
    for (const char* variant : kParallelVariants) {
      const Written result =
          written_with(sets("bit-trees"), nfa, variant, 3,
                       {.parallel_work = 0, .alternates = true, .most_tree_key_words = key_words});
      EXPECT_EQ(result.statistics.encoding, "bit-trees");
      EXPECT_TRUE(result == expected) << variant << key_words;
    }
  }
}

TEST(BitTrees, AreKeptWhereNodesRecurAndGivenUpElsewhere) {
  // Each of the many small automata has few subsets, but together they have many.
  Nfa recurring = load_source("blowup:n=12");
  for (int seed = 0; seed < 8; ++seed)
    recurring = union_of(
        recurring, load_source("density:states=300,symbols=2,p=0.05,seed=" + std::to_string(seed)));
  const Written kept = written_by(recurring, "sequential");
  EXPECT_EQ(kept.statistics.encoding, "bit-trees");
  EXPECT_TRUE(kept == written_with(sets("bit-sets"), recurring));

  const Nfa scattered = load_source("tabakov-vardi:states=2500,r=3");
  const Written expected = written_with(sets("bit-sets"), scattered);
  const Written alone = written_by(scattered, "sequential");
  EXPECT_EQ(alone.statistics.encoding, "bit-sets");
  EXPECT_GT(alone.statistics.restarted_after, 2048U);
  for (const char* variant : {"sequential", "concurrent", "auto"}) {
    const Written result = written_by(scattered, variant, 3, {.parallel_work = 0});
    EXPECT_TRUE(result == expected) << variant;
    EXPECT_EQ(result.statistics.restarted_after, alone.statistics.restarted_after) << variant;
  }
}

}  // namespace
}  // namespace powerset::test
