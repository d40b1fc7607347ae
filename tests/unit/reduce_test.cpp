// The reductions that minimizing builds on, against naive fixpoints. ThreadSanitizer runs these
// too.
#include <set>

#include "automata/components.hpp"
#include "automata/nfa_data.hpp"
#include "bisimulation/bisimulation.hpp"
#include "minimize/minimize.hpp"
#include "minimize/pruning.hpp"
#include "reduce/ranking.hpp"
#include "reduce/reductions.hpp"
#include "reduce/shifted_edges.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

using Relation = std::vector<std::vector<bool>>;  // [upper][lower]

// Takes pairs out until every edge of the lower state is answered; if `is_mutual`, in both
// directions.
Relation naive_fixpoint(const Nfa& nfa, bool is_mutual) {
  const State size = nfa.num_states();
  Relation holds(size, std::vector<bool>(size, true));
  const auto answers = [&](State upper, State lower) {
    return (nfa.is_final(upper) || !nfa.is_final(lower)) &&
           std::ranges::all_of(nfa.edges(lower), [&](Edge move) {
             return std::ranges::any_of(nfa.edges(upper), [&](Edge answer) {
               return answer.symbol == move.symbol && holds[answer.target][move.target];
             });
           });
  };
  for (bool changed = true; std::exchange(changed, false);) {
    for (State upper = 0; upper < size; ++upper) {
      for (State lower = 0; lower < size; ++lower) {
        if (!holds[upper][lower] ||
            (answers(upper, lower) && (!is_mutual || answers(lower, upper))))
          continue;
        holds[upper][lower] = false;
        if (is_mutual) holds[lower][upper] = false;
        changed = true;
      }
    }
  }
  return holds;
}

TEST(Reduce, SimulationAndBisimulationEqualANaiveFixpoint) {
  std::size_t pairs = 0;
  int cut_short = 0;
  int shared = 0;
  int partly_cyclic = 0;
  EXPECT_TRUE(rc::check([&] {
    const Nfa part = pick(3) == 0 ? pick_nfa() : pick_busy_nfa(70);
    const Nfa nfa = union_of(part, pick(2) == 0 ? part : pick_nfa());
    detail::Governor governor;
    detail::Team team(static_cast<int>(1 + pick(3)));
    std::uint64_t budget = pick(3) == 0 ? nfa.num_states() * (30 + pick(100)) : UINT64_MAX;
    const auto simulation =
        find_simulation(nfa.graph(), budget, team, governor).value_or(detail::Simulation{});
    const auto groups = bisimilar_states(nfa.graph(), team, governor);
    const Relation simulates = naive_fixpoint(nfa, false);
    const Relation is_bisimilar = naive_fixpoint(nfa, true);
    for (State upper = 0; upper < nfa.num_states(); ++upper) {
      for (State lower = 0; lower < nfa.num_states(); ++lower) {
        const bool has = simulation.below.has(upper, lower);
        if (simulation.is_complete ? has != simulates[upper][lower]
                                   : has && !simulates[upper][lower])
          RC_FAIL("simulation");
        if ((groups.image[upper] == groups.image[lower]) != is_bisimilar[upper][lower])
          RC_FAIL("bisimulation");
        pairs += has && upper != lower ? 1 : 0;
      }
    }
    cut_short += simulation.is_complete ? 0 : 1;
    shared += team.has_opened() ? 1 : 0;
    const std::size_t postponed = states_before_cycles(nfa.graph()).size();
    partly_cyclic += postponed != 0 && postponed != nfa.num_states() ? 1 : 0;
  }));
  EXPECT_GT(pairs, 1000U);
  EXPECT_GT(std::min({cut_short, shared, partly_cyclic}), 3);
}

TEST(Reduce, TheSimulationOfACountedRepeatGoesByShifts) {
  for (const char* pattern : {"x[ab]{150}.*", "(a[bc]){80}.*", "([ab]{70}c)*[ab]{75}.*"}) {
    const Nfa nfa = compile_pattern(pattern, {.construction = "gnfa", .alphabet = "abcx"});
    ASSERT_NE(detail::ShiftedEdges(nfa.graph()).steps(), 0U) << pattern;
    detail::Governor governor;
    detail::Team alone(1);
    std::uint64_t budget = UINT64_MAX;
    const auto simulation =
        find_simulation(nfa.graph(), budget, alone, governor).value_or(detail::Simulation{});
    const Relation simulates = naive_fixpoint(nfa, false);
    for (State upper = 0; upper < nfa.num_states(); ++upper) {
      for (State lower = 0; lower < nfa.num_states(); ++lower)
        ASSERT_EQ(simulation.below.has(upper, lower), simulates[upper][lower]) << pattern;
    }
  }
}

RC_GTEST_PROP(Reduce, KeepsTheLanguage, ()) {
  const Nfa nfa = pick(2) == 0 ? pick_nfa() : pick_busy_nfa(20);
  for (const char* by : {"bisimulation", "simulation"}) {
    const Nfa smaller = reduce(nfa, by, sequential());
    RC_ASSERT(language_of(smaller) == language_of(nfa));
    RC_ASSERT(smaller.num_states() <= nfa.num_states());
    RC_ASSERT(smaller.alphabet().names() == nfa.alphabet().names());
  }
}

TEST(Reduce, EachRelationFindsItsOwnMerges) {
  const auto states = [](const char* pattern, const char* by) {
    return reduce(compile_pattern(pattern), by).num_states();
  };
  EXPECT_EQ(states("xab|yab", "bisimulation"), 4U);
  EXPECT_EQ(states("abx|aby", "bisimulation"), 4U);
  EXPECT_EQ(states("[ab][cd]|ac|bd", "simulation"), 3U);
  EXPECT_GT(states("[ab][cd]|ac|bd", "bisimulation"), 3U);
}

TEST(Reduce, AMatrixThatWouldNotFitIsSkipped) {
  const Nfa nfa = load_source("random-dfa:states=200000,symbols=2");
  detail::Governor governor({.limits = {.max_memory_bytes = std::uint64_t{8} << 30}});
  detail::Team alone(1);
  std::uint64_t budget = UINT64_MAX;
  EXPECT_FALSE(find_simulation(nfa.graph(), budget, alone, governor));
}

TEST(Reduce, AStateBeforeAllCyclesCanBeBisimilarToOneOnACycle) {
  NfaBuilder builder;
  builder.add_states(4);
  const Symbol symbol = builder.symbol("a");
  for (const auto& [source, target] : {std::pair(0, 1), {1, 2}, {2, 2}, {3, 0}})
    builder.add_edge(source, symbol, target);
  builder.set_final(3);
  const Nfa nfa = std::move(builder).build();
  detail::Governor governor;
  detail::Team alone(1);
  const detail::StateMap groups = bisimilar_states(nfa.graph(), alone, governor);
  EXPECT_THAT(std::vector(groups.image.begin(), groups.image.end()),
              testing::ElementsAre(0, 0, 0, 1));
}

TEST(Reduce, DeputiesLeadToAllThatALeaderSimulates) {
  std::size_t through_deputies = 0;
  EXPECT_TRUE(rc::check([&] {
    const Nfa part = pick_busy_nfa(70);
    const Nfa nfa = union_of(part, pick(2) == 0 ? part : pick_nfa());
    detail::Governor governor;
    detail::Team alone(1);
    std::uint64_t budget = UINT64_MAX;
    const auto simulation =
        find_simulation(nfa.graph(), budget, alone, governor).value_or(detail::Simulation{});
    const detail::Ranking ranking(simulation.below, nfa.num_states(), alone, governor);
    const Relation simulates = naive_fixpoint(nfa, false);
    for (State state = 0; state < nfa.num_states(); ++state) {
      State first = 0;
      while (!simulates[first][state] || !simulates[state][first]) ++first;
      RC_ASSERT(ranking.leader_of(state) == first);
    }
    detail::Pacer pacer;
    const std::vector<State> order = ranking.leaders_in_order();
    for (auto upper = order.begin(); upper != order.end(); ++upper) {
      std::vector<State> found;
      for (State from = *upper; from != kNoState; from = ranking.deputy_of(from)) {
        ranking.for_each_beside_deputy(from, pacer, [&](State lower) {
          found.push_back(lower);
          through_deputies += from != *upper ? 1 : 0;
        });
      }
      const auto is_lower = [&](State other) { return simulates[*upper][other]; };
      std::vector<State> expected;
      std::copy_if(upper + 1, order.end(), std::back_inserter(expected), is_lower);
      RC_ASSERT(std::none_of(order.begin(), upper, is_lower));
      RC_ASSERT(std::ranges::is_permutation(found, expected));
    }
  }));
  EXPECT_GT(through_deputies, 100U);
}

TEST(Reduce, TheOrderOfCountedRepeatsIsTheirWholeSimulation) {
  for (const char* pattern : {".*x[ab]{150}.*", "x[ab]{70}.*|c[abc]{90}.*", "[ab]{0,80}c"}) {
    const Nfa nfa = remove_epsilon(compile_pattern(pattern, {.alphabet = "abcx"}));
    detail::Governor governor;
    detail::Team alone(1);
    std::uint64_t budget = UINT64_MAX;
    const auto ordered = reduced_by_simulation(nfa.graph(), budget, alone, governor);
    const Relation simulates =
        naive_fixpoint(make_nfa(nfa.alphabet(), ordered.graph.copy()), false);
    std::size_t pairs = 0;
    for (State upper = 0; upper < ordered.graph.size(); ++upper) {
      std::vector<detail::Word> row(ordered.has_lower.size());
      for (const auto [bits, index] : ordered.lower(upper)) row[index] = bits;
      for (State lower = 0; lower < ordered.graph.size(); ++lower) {
        ASSERT_EQ(detail::test_bit(row.data(), lower), lower != upper && simulates[upper][lower])
            << pattern;
      }
      pairs += detail::count_bits(row.data(), row.size());
    }
    EXPECT_GT(pairs, 3000U) << pattern;
  }
}

TEST(Pruning, SlicesDropExactlyTheSimulatedMembers) {
  const Nfa nfa = remove_epsilon(compile_pattern("x[ab]{70}.*|[ab]{0,90}c", {.alphabet = "abcx"}));
  detail::Team alone(1);
  std::mt19937 random(1);  // NOLINT(cert-msc*): the same subsets on every run
  for (const std::string& vectors : values_of_switch("vectors")) {
    for (const std::string slicing : {"yes", "no"}) {
      detail::Governor governor({.switches = {{"vectors", vectors}, {"slicing", slicing}}});
      std::uint64_t budget = UINT64_MAX;
      const auto ordered = reduced_by_simulation(nfa.graph(), budget, alone, governor);
      const auto survey = survey_graph(ordered.graph, alone);
      const auto encoding = make_bit_sets(ordered.graph, survey, alone);
      ASSERT_GT(encoding->shape().words, 2U);
      detail::Candidates candidates(encoding->shape());
      std::vector<std::vector<State>> expected(700);
      std::uint64_t changed = 0;
      for (std::vector<State>& kept : expected) {
        std::set<State> drawn;
        for (std::size_t count = 1 + random() % 6; count > 0; --count)
          drawn.insert(random() % ordered.graph.size());
        encoding->write_key(std::vector(drawn.begin(), drawn.end()), candidates.add(),
                            candidates.long_lists);
        std::ranges::copy_if(drawn, std::back_inserter(kept), [&](State member) {
          return std::ranges::none_of(drawn, [&](State upper) {
            return std::ranges::any_of(ordered.lower(upper), [&](detail::RowWord word) {
              return word.index == member / 64 && (word.bits & detail::bit_mask(member)) != 0;
            });
          });
        });
        changed += kept.size() != drawn.size() ? 1 : 0;
      }
      detail::MinimizeCounts counts;
      detail::Pruner(ordered, *encoding, counts).rewrite(candidates, 0);
      EXPECT_EQ(counts.sliced_prunings != 0, slicing == "yes");
      EXPECT_EQ(counts.pruned_subsets, changed);
      EXPECT_GT(changed, 100U);
      detail::Buffer<State> members;
      for (std::size_t index = 0; index < expected.size(); ++index) {
        encoding->read_members(candidates.key(index), members);
        ASSERT_TRUE(std::ranges::equal(members, expected[index])) << vectors << index;
      }
    }
  }
}

TEST(Pruning, AWideSearchTakesSlicesByItself) {
  const Nfa nfa = load_source("tabakov-vardi:states=100,seed=5");
  detail::MinimizeCounts counts;
  EXPECT_EQ(minimize_by(nfa, "pruned-hopcroft", sequential(), {}, counts).dfa.fingerprint(),
            minimize(nfa, "hopcroft").fingerprint());
  EXPECT_GT(counts.sliced_prunings, 10U);
}

}  // namespace
}  // namespace powerset::test
