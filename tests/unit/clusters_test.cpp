// Packed rows, and the encoding that is made of them.
#include "automata/components.hpp"
#include "subsets/encodings/packed_rows.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

detail::Survey survey_of(const Nfa& nfa) {
  detail::Team alone(1);
  return detail::survey_graph(nfa.graph(), alone);
}

detail::PackedRows packed_rows_of(const Nfa& nfa) {
  const auto order = detail::EntryOrder::by_symbol(nfa.graph(), survey_of(nfa));
  return detail::PackedRows::of(nfa.graph(), order).value_or(detail::PackedRows());
}

RC_GTEST_PROP(Clusters, ComponentsAreThoseThatReachEachOtherAndComeAfterTheirTargets, ()) {
  const auto states = static_cast<State>(1 + pick(20));
  NfaBuilder builder;
  const Symbol symbol = builder.symbol("a");
  builder.add_states(states);
  for (auto edges = pick(3 * states); edges > 0; --edges)
    builder.add_edge(pick(states), pick(4) == 0 ? symbol : kEpsilon, pick(states));
  const Nfa nfa = std::move(builder).build();
  const detail::Components components(nfa.graph(), detail::Components::kOfEpsilonEdges);
  std::map<State, std::size_t> component_of;
  for (std::size_t index = 0; index < components.size(); ++index) {
    for (const State state : components[index])
      RC_ASSERT(component_of.emplace(state, index).second);
  }
  RC_ASSERT(component_of.size() == states);
  detail::Closure closure(nfa.graph());
  const auto reaches = [&](State from, State to) {
    return std::ranges::count(closure.of({&from, 1}), to) != 0;
  };
  for (State from = 0; from < states; ++from) {
    for (State to = 0; to < states; ++to) {
      RC_ASSERT((component_of[from] == component_of[to]) ==
                (reaches(from, to) && reaches(to, from)));
      RC_ASSERT(!reaches(from, to) || component_of[to] <= component_of[from]);
    }
  }
}

TEST(Clusters, EntriesAreSortedBySymbolAndThenByTheirShortestWord) {
  NfaBuilder builder;
  const Symbol a = builder.symbol("a");
  const Symbol b = builder.symbol("b");
  builder.add_states(10);
  builder.set_initial(9);
  // State 3 has the longer path but the shorter word than state 2. Nothing reaches 0 or 1.
  for (const auto& [source, edge] : {std::pair{9, Edge{b, 5}},
                                     {5, {a, 2}},
                                     {9, {kEpsilon, 8}},
                                     {8, {kEpsilon, 7}},
                                     {7, {a, 3}},
                                     {9, {a, 4}},
                                     {2, {b, 4}},
                                     {0, {a, 1}},
                                     {3, {kEpsilon, 6}}})
    builder.add_edge(source, edge.symbol, edge.target);
  const Nfa nfa = std::move(builder).build();
  const auto order = detail::EntryOrder::by_symbol(nfa.graph(), survey_of(nfa));
  EXPECT_EQ(std::vector(order.states.begin(), order.states.end()),
            (std::vector<State>{9, 3, 2, 1, 5, 4}));
  for (State number = 0; number < order.size(); ++number)
    EXPECT_EQ(order.number_of[order.states[number]], number);
  EXPECT_TRUE(detail::is_mostly_entered_on_one_symbol(nfa.graph()));
  EXPECT_FALSE(
      detail::is_mostly_entered_on_one_symbol(load_source("density:states=9,p=0.9").graph()));
}

// Entries have ε-edges to a tangle of other states, whose edges on symbols lead back to entries.
Nfa pick_tangle(bool epsilon_reaches_entries) {
  const auto entries = static_cast<State>(2 + pick(8));
  const auto others = static_cast<State>(1 + pick(10));
  const auto any = [&] { return static_cast<State>(pick(entries + others)); };
  NfaBuilder builder;
  for (const char* name : {"a", "b", "c"}) builder.symbol(name);
  builder.add_states(entries + others);
  for (int count = 0; count < 2; ++count) builder.set_initial(pick(entries));
  builder.set_final(any());
  for (auto edges = 2 * (entries + others); edges > 0; --edges) {
    builder.add_edge(any(), pick(3), pick(entries));
    if (pick(3) != 0) builder.add_edge(any(), kEpsilon, entries + pick(others));
  }
  if (epsilon_reaches_entries) builder.add_edge(any(), kEpsilon, pick(entries));
  return std::move(builder).build();
}

TEST(Clusters, RowsAreUnitedAlongAnyEpsilonEdges) {
  for (const bool epsilon_reaches_entries : {false, true}) {
    int clustered = 0;
    EXPECT_TRUE(rc::check([&] {
      const Nfa nfa = pick_tangle(epsilon_reaches_entries);
      if (encodings_for(nfa).back() != "clustered-lists") return;
      const Written result = written_with(sets("clustered-lists"), nfa);
      RC_ASSERT(result == written_by(nfa, "textbook"));
      clustered += result.statistics.encoding == "clustered-lists" ? 1 : 0;
    }));
    EXPECT_GT(clustered, 50);
  }
}

TEST(Clusters, ListsOnEitherSideOfTheKeysSizeInDenseAndSparseRows) {
  constexpr State kBlocks = 7;
  for (const Symbol symbols : {32, 33}) {
    // The start leads to all states, so they keep their order. Other edges reach 1 to 7 blocks.
    NfaBuilder builder;
    for (Symbol symbol = 0; symbol < symbols; ++symbol) builder.symbol(std::to_string(symbol));
    builder.add_states(kBlocks * detail::kClusterStates);
    builder.set_initial(0);
    builder.set_final(4 * detail::kClusterStates + 1);
    for (State state = 1; state < kBlocks * detail::kClusterStates; ++state) {
      for (const Symbol symbol : {0, 1, 2, 3}) builder.add_edge(0, symbol, state);
    }
    for (Symbol symbol = 0; symbol < symbols; ++symbol) {
      for (State block = 0; block <= symbol % kBlocks; ++block) {
        for (const State offset : {1U, 2 + symbol})
          builder.add_edge(1 + symbol % 2, symbol, block * detail::kClusterStates + offset);
      }
    }
    const Nfa nfa = std::move(builder).build();
    const auto [dfa, statistics] =
        determinize_measured(nfa, options_for("sequential", 1, sets("clustered-lists")));
    EXPECT_EQ(statistics.encoding, "clustered-lists");
    EXPECT_EQ(dfa.data().rows.dense(), symbols == 32);
    EXPECT_EQ(dfa.fingerprint(), determinize(nfa, options_for("textbook", 1)).dfa.fingerprint());
  }
}

TEST(Clusters, UnitingGivesUpWhereRowsGrowWithTheSquareOfAChain) {
  const auto can_cluster = [](const char* source) {
    const Nfa nfa = load_source(source);
    const detail::Survey survey = survey_of(nfa);
    EXPECT_FALSE(survey.epsilon_reaches_entries);
    EXPECT_TRUE(detail::PackedRows::fits(nfa.graph(), survey.entries(nfa.graph())));
    return detail::cluster_entries(nfa.graph(), survey).has_value();
  };
  EXPECT_TRUE(can_cluster("regex:(a?b?){1000}"));
  EXPECT_FALSE(can_cluster("regex:((a?b?){1000}){10}"));
}

TEST(Clusters, PackedRowsWithNoTopSummaryWithOneAndWithMany) {
  std::set<std::size_t> top_words;
  for (const char* source :
       {"random-regex:leaves=200,symbols=4,seed=2", "tabakov-vardi:states=200,symbols=150,r=0.04",
        "tabakov-vardi:states=200,symbols=1000,r=0.04"}) {
    const Nfa nfa = remove_epsilon(load_source(source));
    const auto rows = packed_rows_of(nfa);
    top_words.insert(
        rows.has_tops() ? std::min<std::size_t>(2, rows.level_ends[2] - rows.level_ends[1]) : 0);
    const Written result =
        written_with({{"sets", "clustered-lists"}, {"twins", "no"}}, nfa, "concurrent", 2);
    EXPECT_TRUE(result == written_by(nfa, "textbook")) << source;
  }
  EXPECT_EQ(top_words.size(), 3U);
}

TEST(Clusters, PackedRowsWithTheLargestBitmap) {
  constexpr State kBlocks = 250;
  constexpr Symbol kSymbols = 1000;
  NfaBuilder builder;
  for (Symbol symbol = 0; symbol < kSymbols; ++symbol) builder.symbol(std::to_string(symbol));
  builder.add_states(kBlocks * detail::kClusterStates - 1);
  builder.set_initial(0);
  builder.set_final(kBlocks * detail::kClusterStates - 2);
  // Two symbols lead to all states, so these keep their order.
  for (State state = 1; state < builder.num_states(); ++state) {
    for (const Symbol symbol : {0, 1}) builder.add_edge(0, symbol, state);
  }
  for (Symbol symbol = 2; symbol < kSymbols; ++symbol) {
    for (State block = 0; block < kBlocks; ++block) {
      for (const State offset : {1 + symbol % 20, 21 + (symbol / 20 + block * (symbol / 480)) % 24})
        builder.add_edge(0, symbol, block * detail::kClusterStates + offset);
    }
  }
  const Nfa nfa = std::move(builder).build();
  EXPECT_EQ(packed_rows_of(nfa).level_ends[0], kBlocks * kSymbols);
  const Written result = written_with(sets("clustered-lists"), nfa);
  EXPECT_EQ(result.statistics.encoding, "clustered-lists");
  EXPECT_TRUE(result == written_by(nfa, "textbook"));
}

TEST(Clusters, TheStatesOfALargePatternAreGroupedAndClustered) {
  const Nfa nfa = load_source("random-regex:leaves=3000,symbols=16,seed=2");
  const Written expected = written_by(nfa, "textbook");
  for (const char* variant : kParallelVariants) {
    const Written result = written_by(nfa, variant, 3, {.parallel_work = 0, .alternates = true});
    EXPECT_EQ(result.statistics.encoding, "clustered-lists") << variant;
    EXPECT_TRUE(result == expected) << variant;
  }
}

TEST(Clusters, ClustersReplaceWideBitSetsUnlessTheyTakeMuchMoreMemory) {
  const auto encoding_of = [](const Nfa& nfa) {
    const Written result = written_with({{"twins", "no"}}, nfa);
    EXPECT_EQ(result.statistics.restarted_after, 0U);
    EXPECT_TRUE(result == written_with(sets("walked-lists"), nfa));
    return result.statistics.encoding;
  };
  const Nfa few_members = load_source("random-regex:leaves=3000,symbols=16");
  EXPECT_EQ(encoding_of(few_members), "clustered-lists");
  EXPECT_EQ(encoding_of(remove_epsilon(few_members)), "clustered-lists");
  EXPECT_EQ(encoding_of(remove_epsilon(load_source("random-regex:leaves=3000,symbols=8"))),
            "bit-trees");
}

TEST(Clusters, APatternWithLargeSubsetsGetsBitSetsWithoutARestart) {
  for (const char* seed : {"1", "2", "3"}) {
    const Nfa nfa = load_source(std::string("random-regex:leaves=400,symbols=2,seed=") + seed);
    const Written result = written_by(nfa, "sequential");
    EXPECT_TRUE(took(result.statistics, "sets:bit-sets")) << seed;
    EXPECT_FALSE(took(result.statistics, "search:restarted")) << seed;
  }
}

}  // namespace
}  // namespace powerset::test
