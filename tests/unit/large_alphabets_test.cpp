// Narrow rows, and rows that are copied from an earlier subset. ThreadSanitizer runs these too.
#include <hwy/targets.h>

#include <set>

#include "automata/nfa_data.hpp"
#include "minimize/minimize.hpp"
#include "subsets/encodings/equal_rows.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

// Only eleven states have rows of their own. Each of the others is a dead end or repeats one of
// those rows, so many subsets have the same successors, and not all of them agree on accepting.
Nfa nfa_with_equal_rows(Symbol symbols, State states, unsigned seed) {
  constexpr State kRows = 11;
  std::mt19937 random(seed);
  const auto below = [&](State bound) { return static_cast<State>(random() % bound); };
  std::vector<std::vector<Edge>> rows(kRows);
  NfaBuilder builder;
  for (Symbol symbol = 0; symbol < symbols; ++symbol) {
    builder.symbol("s" + std::to_string(symbol));
    for (State edge = 0; edge < kRows; ++edge)
      rows[below(kRows)].push_back({symbol, below(below(3) == 0 ? states : kRows)});
  }
  builder.add_states(states);
  for (State state = 0; state < states; ++state) {
    if (state < kRows) builder.set_initial(state);
    if (below(5) == 0) builder.set_final(state);
    if (state >= kRows && below(2) == 0) continue;
    for (const Edge edge : rows[state % kRows]) builder.add_edge(state, edge.symbol, edge.target);
  }
  return std::move(builder).build();
}

Tuning with_equal_rows() {
  return {.encoding = EncodingChoice::kBitSets,
          .parallel_work = 0,
          .alternates = true,
          .seeks_equal_rows_at_once = true};
}

Tuning with_narrow_rows(EncodingChoice encoding, State most_states = detail::kMostNarrowStates) {
  return {.encoding = encoding,
          .parallel_work = 0,
          .oversubscribes = true,
          .alternates = true,
          .fewest_narrow_classes = 1,
          .fewest_narrow_bytes = 0,
          .most_narrow_states = most_states};
}

TEST(EqualRows, AreCopiedByEverySchedule) {
  for (const State states : {20, 64, 65, 200}) {
    const Nfa nfa = nfa_with_equal_rows(20, states, states);
    const Written expected = written_by(nfa, "textbook");
    for (const char* variant : kParallelVariants) {
      for (const int threads : {1, 3}) {
        const Written result = written_by(nfa, variant, threads, with_equal_rows());
        EXPECT_TRUE(result == expected) << states << variant << threads;
        if (threads == 1) {
          EXPECT_GT(result.statistics.copied_rows, 0U) << states << variant;
        }
      }
    }
  }
}

TEST(EqualRows, AreFoundOnEveryVectorTargetAndWithAWeakHash) {
  const Nfa nfa = nfa_with_equal_rows(16, 130, 1);
  const Written expected = written_by(nfa, "textbook");
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (const detail::Word mask : {~detail::Word{0}, detail::Word{31} << 59}) {
      Tuning tuning = with_equal_rows();
      tuning.hash_mask = mask;
      const Written result = written_by(nfa, "sequential", 1, tuning);
      EXPECT_TRUE(result == expected) << hwy::TargetName(target);
      EXPECT_GT(result.statistics.copied_rows, 0U) << hwy::TargetName(target);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(EqualRows, AreCopiedWhileThreadsShareTheSearch) {
  const Nfa nfa = nfa_with_equal_rows(100, 24, 2);
  const Written expected = written_by(nfa, "textbook");
  for (const char* variant : kParallelVariants) {
    const Written result = written_by(nfa, variant, 3, with_equal_rows());
    EXPECT_TRUE(result == expected) << variant;
    EXPECT_GT(result.statistics.copied_rows, 0U) << variant;
    EXPECT_LT(result.statistics.serial, result.statistics.seconds) << variant;
  }
}

TEST(EqualRows, SkipTheSameStatesAfterBatchesThatWereGivenUp) {
  constexpr State kSubsets = 500;
  const Nfa nfa = nfa_with_equal_rows(20, 20, 20);
  detail::KeyStore store({1, false});
  store.grow(kSubsets);
  std::set<std::set<Edge>> rows;
  std::vector<State> expected;
  for (State subset = 0; subset < kSubsets; ++subset) {
    const detail::Word members = *store.key(subset) = detail::mix(subset + 1) >> 44;
    std::set<Edge> row;
    detail::for_each_bit(&members, 1, [&](State state) {
      for (const Edge edge : nfa.edges(state)) row.insert(edge);
    });
    if (!rows.insert(row).second) expected.push_back(subset);
  }
  ASSERT_GT(expected.size(), 20U);

  detail::Governor governor;
  detail::EqualRows equal_rows(nfa.data().graph, {~detail::Word{0}, governor, 1}, true);
  detail::EqualRows::Scratch scratch(store.shape());
  const auto skipped_from = [&](State first) {
    detail::Batch batch(store.shape());
    for (detail::IdRange rest{first, kSubsets}; !rest.empty();)
      equal_rows.sift(store, rest, scratch, batch);
    std::vector<State> states;
    for (const auto [state, row] : batch.skipped) states.push_back(state);
    return states;
  };
  skipped_from(kSubsets / 2);
  EXPECT_EQ(skipped_from(0), expected);
  EXPECT_EQ(skipped_from(0), expected);
}

TEST(EqualRows, AreNotSoughtInASmallDfa) {
  const Nfa nfa = nfa_with_equal_rows(20, 20, 20);
  EXPECT_EQ(written_by(nfa, "sequential", 1, {EncodingChoice::kBitSets}).statistics.copied_rows,
            0U);
}

RC_GTEST_PROP(NarrowRows, KeepEveryTargetBothWays, ()) {
  const Symbol classes = 1 + pick(70);
  const std::array<State, 6> targets = {kNoState, 0, 0xfffe, 0xffff, 0x10000, 0xfffffe};
  std::vector<State> cells(std::size_t{classes} * pick(6));
  for (State& cell : cells) cell = targets.at(pick(targets.size()));
  detail::DfaRows rows(classes, true);
  rows.resize(cells.size() / classes);
  if (!cells.empty()) std::ranges::copy(cells, rows.dense_row(0));
  for (const bool narrow : {true, false}) {
    rows.set_narrow(narrow, rows.size());
    RC_ASSERT(rows.narrow() == narrow);
    for (std::size_t cell = 0; cell < cells.size(); ++cell)
      RC_ASSERT(rows.next(cell / classes, cell % classes) == cells[cell]);
  }
}

TEST(NarrowRows, AreWrittenByEveryScheduleAndWidenedWhenStatesOutgrowThem) {
  const Nfa nfa = load_source("tabakov-vardi:states=32,symbols=5,r=1.1,seed=2");
  const Written expected = written_by(nfa, "textbook");
  const State states = determinize(nfa).dfa.num_states();
  ASSERT_GT(states, 10'000U);
  for (const auto encoding : {EncodingChoice::kBitSets, EncodingChoice::kMaskedLists}) {
    for (const char* variant : kParallelVariants) {
      for (const State most_states : {detail::kMostNarrowStates, states - 1}) {
        detail::Governor governor;
        auto raw = build_raw_dfa(nfa, options_for(variant, 3), governor,
                                 with_narrow_rows(encoding, most_states))
                       .dfa;
        EXPECT_EQ(raw.rows.narrow(), most_states >= states) << variant;
        const Dfa dfa = finish_dfa(nfa, std::move(raw), options_for(variant, 3), governor);
        EXPECT_EQ(dfa.fingerprint(), expected.fingerprint) << variant;
        EXPECT_EQ(dfa.num_transitions(), expected.transitions) << variant;
      }
    }
  }
}

TEST(NarrowRows, ServeEveryUseOfADfa) {
  const Nfa nfa = nfa_with_equal_rows(21, 40, 3);
  Tuning tuning = with_narrow_rows(EncodingChoice::kBitSets);
  tuning.seeks_equal_rows_at_once = true;
  const auto [narrow, statistics] = determinize_measured(nfa, sequential(), tuning);
  ASSERT_TRUE(narrow.data().rows.narrow());
  ASSERT_GT(statistics.copied_rows, 0U);
  const Dfa expected = determinize(nfa, options_for("textbook", 1)).dfa;

  for (const char* format : {"mata", "att", "npz"})
    EXPECT_TRUE(format_automaton(narrow, {format}) == format_automaton(expected, {format}))
        << format;
  EXPECT_TRUE(std::ranges::equal(narrow.table().targets, expected.table().targets));
  EXPECT_TRUE(format_automaton(narrow.to_nfa()) == format_automaton(expected.to_nfa()));
  EXPECT_EQ(minimize(narrow).fingerprint(), minimize(expected).fingerprint());
  for (const Names& word : all_words({"s0", "s7", "s20"}, 4))
    EXPECT_EQ(accepts_names(narrow, word), simulate(nfa, word));

  Options completing = sequential();
  completing.complete = true;
  EXPECT_EQ(determinize_measured(nfa, completing, tuning).dfa.fingerprint(),
            determinize(nfa, completing).dfa.fingerprint());
  for (const std::string_view algorithm : detail::minimizer_names()) {
    detail::MinimizeCounts counts;
    const auto [minimal, winner] = minimize_by(nfa, std::string(algorithm), options_for("auto", 2),
                                               {.search = tuning}, counts);
    EXPECT_EQ(minimal.fingerprint(), minimize(expected).fingerprint()) << algorithm;
  }
}

}  // namespace
}  // namespace powerset::test
