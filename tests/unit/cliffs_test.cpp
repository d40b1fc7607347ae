// Kinds of input whose cost would grow much faster than they do, without a step that is there for
// them. Each test counts work or asks which step ran, and none looks at a clock.
#include "automata/components.hpp"
#include "bisimulation/bundles.hpp"
#include "inclusion/antichains.hpp"
#include "inclusion/questions.hpp"
#include "inclusion/unshared.hpp"
#include "minimize/minimize.hpp"
#include "operations/row.hpp"
#include "prepare/prepared_graph.hpp"
#include "prepare/twins.hpp"
#include "subsets/encodings/patched_kernel.hpp"
#include "support/variants.hpp"
#include "text/unicode.hpp"

namespace powerset::test {
namespace {

// One alternative for each of so many words, with `before` and `after` around it.
std::string alternatives(int count, const std::string& before = "", const std::string& after = "",
                         int first = 0) {
  std::string pattern;
  for (int word = first; word < first + count; ++word) {
    pattern += (pattern.empty() ? "" : "|") + before;
    for (int place = 0; place < 6; ++place)
      pattern += static_cast<char>('a' + detail::mix(8 * word + place + 1) % 26);
    pattern += after;
  }
  return pattern;
}

RC_GTEST_PROP(Twins, MergingThoseOnLoopsKeepsTheSubsetDfa, ()) {
  const Nfa part = pick(2) == 0 ? pick_nfa() : pick_busy_nfa(8);
  const Nfa nfa = union_of(concatenate(part, pick_nfa()), concatenate(part, pick_nfa()));
  detail::Governor governor;
  detail::Team alone(1);
  auto merged = merge_looping_twins(nfa.graph(), alone, governor);
  RC_PRE(merged.has_value());
  const Nfa smaller = make_nfa(nfa.alphabet(), std::move(merged).value_or(detail::Graph()));
  RC_ASSERT(smaller.num_states() < nfa.num_states());
  RC_ASSERT(written_by(smaller, "textbook") == written_by(nfa, "textbook"));
}

TEST(LookArounds, OneWithAGapHasTheSizeOfItsMinimalDfa) {
  const PatternOptions search{.search = true};
  const auto with_gap = [](std::size_t gap) {
    Names word{"k", "e", "y"};
    word.resize(3 + gap, "-");
    word.emplace_back("=");
    return word;
  };
  const Nfa behind = compile_pattern("(?<=key.{0,40})=", search, sequential());
  EXPECT_TRUE(equivalent(behind, compile_pattern("key.{0,40}=", search)));
  const Nfa not_behind = compile_pattern("(?<!key.{0,40})=", search, sequential());
  EXPECT_LT(std::max(behind.num_states(), not_behind.num_states()), 2000U);
  EXPECT_FALSE(accepts_names(not_behind, with_gap(40)));
  EXPECT_TRUE(accepts_names(not_behind, with_gap(41)));
}

TEST(LookArounds, RulesWithTheSameOneShareItsLoop) {
  const auto edges_with = [](const std::string& before) {
    Names rules;
    for (int word = 0; word < 100; ++word) rules.push_back(alternatives(1, before, "", word));
    const Nfa nfa = compile_patterns(rules, {.search = true, .report = "all"});
    return nfa.graph().edges.size();
  };
  // A loop has an edge for each of the class's ranges.
  EXPECT_LT(edges_with("(?<![\\pL\\pN_])"), edges_with("[^\\pL\\pN_]") / 3);
}

TEST(Validity, ManyTracksNeedNoDfaOfTheirValidWords) {
  std::string header;
  std::string any;
  std::string zeros;
  for (int track = 0; track < 14; ++track) {
    header += "msd_fib ";
    any += "* ";
    zeros += "0 ";
  }
  const auto loop_on = [&](const std::string& digits) {
    return parse_automaton(header + "\n0 1\n" + digits + "-> 0\n", "file");
  };
  // That DFA has 16,384 states.
  const Options few{.limits = {.max_states = 100}};
  const Nfa all = loop_on(any);
  EXPECT_TRUE(universal(all, few));
  EXPECT_TRUE(equivalent(all, all, few));
  EXPECT_FALSE(empty(all, few));
  EXPECT_EQ(universal(loop_on(zeros), few).word.size(), 1U);
}

TEST(Twins, RulesThatShareALoopHaveSmallSubsets) {
  for (const std::string before : {".*", "([a-z0-9-]+\\.)*", "[a-z]?[a-z]?[a-z]?"}) {
    for (const int rules : {200, 2000}) {
      const Nfa nfa = compile_pattern(alternatives(rules, before));
      const detail::Statistics run = written_by(nfa, "sequential").statistics;
      EXPECT_TRUE(took(run, "looping-twins:done")) << before << rules;
      EXPECT_LT(run.mean_subset, 8) << before << rules;
    }
    EXPECT_EQ(language_of(alternatives(200, before)),
              language_of(before + "(" + alternatives(200) + ")"));
  }
}

// The pilot sees a huge start that does not come back, as it would in a plain list of words.
TEST(Twins, LoopsBehindAHugeStartAreFound) {
  const Nfa nfa = compile_pattern(alternatives(2000, "/usr/.*/"));
  const detail::Statistics run = written_by(nfa, "sequential").statistics;
  EXPECT_TRUE(took(run, "looping-twins:done"));
  EXPECT_LT(run.mean_subset, 8);
  const Nfa small = compile_pattern("abc(de)*fg", {.construction = "gnfa"});
  EXPECT_EQ(small.num_states() - detail::states_before_cycles(small.graph()).size(), 5U);
}

TEST(Twins, CaselessWordsInUtf8ShareTheirTrie) {
  Names rules(3000, "(?i)");
  for (std::size_t place = 0; place < 8 * rules.size(); ++place)
    rules[place / 8] += detail::to_utf8(static_cast<char32_t>(U'а' + detail::mix(place + 1) % 32));
  const Nfa nfa = compile_patterns(rules, {.utf8 = true, .search = true, .report = "all"});
  const detail::Statistics run = determinize_measured(nfa, sequential()).statistics;
  EXPECT_TRUE(took(run, "twins:done"));
  EXPECT_LT(run.mean_subset, 40);
}

TEST(Twins, AProductPairsTriesAndNotWords) {
  Options options = sequential();
  options.limits.max_states = 100'000;
  const Nfa both = intersect(compile_pattern(alternatives(2000)),
                             compile_pattern(alternatives(2000, "", "", 1500)), options);
  EXPECT_EQ(language_of(both), language_of(alternatives(500, "", "", 1500)));
}

TEST(Bundles, EqualSetsOfSymbolsGetOneNumber) {
  const Nfa nfa = remove_epsilon(compile_pattern("[abc][ac][abc]b"));
  const detail::Graph graph = detail::bundled({&nfa.graph(), &nfa.graph()});
  ASSERT_EQ(graph.edges.size(), 8U);
  std::set<Symbol> sets;
  for (const Edge edge : graph.edges) sets.insert(edge.symbol);
  EXPECT_EQ(sets.size(), 3U);
}

std::string chinese_words(int count, int characters) {
  std::string pattern;
  for (int place = 0; place < 3 * count; ++place) {
    if (place != 0 && place % 3 == 0) pattern += '|';
    pattern += detail::to_utf8(static_cast<char32_t>(0x4E00 + detail::mix(place + 1) % characters));
  }
  return pattern;
}

TEST(FullRows, TheSharedPartIsLookedUpOnceForManyStates) {
  const Nfa nfa = compile_pattern("(?s).*(" + chinese_words(300, 400) + ")", {.unicode = true});
  const Written walked = written_with(sets("walked-lists"), nfa);
  for (const char* variant : {"sequential", "relay", "pipelined", "sharded", "concurrent"}) {
    const Written run = written_by(nfa, variant, 3, {.parallel_work = 0});
    EXPECT_TRUE(run == walked) << variant;
    EXPECT_TRUE(took(run.statistics, "sets:patched-lists") && took(run.statistics, "rows:dense"));
    EXPECT_LT(8 * run.statistics.lookups, walked.statistics.lookups) << variant;
  }
}

TEST(FullRows, RandomRowsShareNoBase) {
  for (const char* source :
       {"tabakov-vardi:states=20000,symbols=100,r=0.3", "random-regex:leaves=3000,symbols=70"}) {
    detail::Team alone(1);
    EXPECT_FALSE(
        has_few_wide_states(detail::group_symbols(load_source(source), alone).prepared.graph()))
        << source;
  }
}

// The pilot never gets past the full rows at the start.
TEST(FullRows, RowsThatTurnOutSparseStartTheSearchAgain) {
  const Nfa nfa =
      compile_pattern("(?s).{120}(" + chinese_words(3000, 400) + ")", {.unicode = true});
  const Written run = written_by(nfa, "pipelined", 2);
  EXPECT_TRUE(took(run.statistics, "sets:patched-lists"));
  EXPECT_TRUE(took(run.statistics, "search:restarted") && took(run.statistics, "rows:sparse"));
  EXPECT_TRUE(run == written_by(nfa, "textbook"));
}

TEST(FullRows, RowsThatTurnOutFullStartTheSearchAgain) {
  const Nfa nfa = compile_pattern("(?s)x.*(" + chinese_words(3000, 400) + ")", {.unicode = true});
  const Written run = written_by(nfa, "pipelined", 2);
  EXPECT_TRUE(took(run.statistics, "search:restarted") &&
              took(run.statistics, "sets:patched-lists"));
  EXPECT_TRUE(run == written_with(sets("walked-lists"), nfa));
}

TEST(SecondHalf, TilesGiveTheBytesOfTheEngine) {
  const Nfa nfa = reverse(load_source("regex:[ab]*a[ab]{11}|[abc]*cc[abc]{2}"));
  const std::string expected = format_automaton(minimize(nfa, "hopcroft", sequential()));
  const auto takes_tiles = [&](const SwitchValues& switches, detail::Word mask = ~detail::Word{0}) {
    detail::MinimizeCounts counts;
    const detail::MinimizeTuning tuning{.search = {.hash_mask = mask}, .fewest_tiled_states = 4097};
    const Dfa dfa =
        minimize_by(nfa, "brzozowski", options_for("auto", 3, switches), tuning, counts).dfa;
    EXPECT_EQ(format_automaton(dfa), expected);
    return counts.tiled_batches != 0;
  };
  for (const std::string& vectors : values_of_switch("vectors"))
    EXPECT_TRUE(takes_tiles({{"vectors", vectors}})) << vectors;
  EXPECT_TRUE(takes_tiles({{"rows", "sparse"}}));
  EXPECT_TRUE(takes_tiles({}, 0xfff0'0000'0000'000f));
  EXPECT_FALSE(takes_tiles({{"slicing", "no"}}));
}

TEST(SecondHalf, SparseSubsetsGoBackToTheEngine) {
  detail::MinimizeCounts counts;
  const Dfa dfa =
      minimize_by(compile_pattern("a{9000}"), "brzozowski", sequential(), {}, counts).dfa;
  EXPECT_EQ(dfa.num_states(), 9001U);
  EXPECT_GT(counts.tiled_batches, 0U);
  EXPECT_LT(counts.tiled_batches, 50U);
}

TEST(Auto, NoOtherMethodStartsWhileTheDfaIsSmallerThanTheNfa) {
  const detail::MinimizeTuning hasty{
      .head_start_seconds = 0, .head_start_for_each_edge = 0, .turn_seconds = 0};
  for (const auto& [source, races] :
       {std::pair{"regex:(a?){500}a{500}", false}, {"blowup:n=12", true}}) {
    detail::MinimizeCounts counts;
    minimize_by(load_source(source), "auto", sequential(), hasty, counts);
    EXPECT_EQ(counts.hand_overs != 0, races) << source;
  }
}

TEST(Auto, ARaceWithinARunnerWaitsForThatRunnersTurnsAndEndsWithIt) {
  detail::RaceCounts counts;
  detail::Race outer(sequential(), 1, 0, counts, {});
  std::array<int, 2> steps{};
  outer.enter("nested", 1, [&](detail::Governor& /*governor*/) {
    detail::Race inner(sequential(), 1, 0, counts, {});
    for (int& own : steps) {
      inner.enter("endless", 1, [&own](detail::Governor& governor) -> bool {
        for (;; ++own) governor.offer_turn();
      });
    }
    inner.run(0);
    return true;
  });
  outer.enter("patient", 1, [&](detail::Governor& governor) {
    while (std::ranges::min(steps) < 3) governor.offer_turn();
    return true;
  });
  outer.run(0);
  EXPECT_EQ(outer.winner(), "patient");
}

TEST(Reduce, AChainIsSimulatedInOnePass) {
  constexpr std::uint64_t kStates = 4000;
  const Nfa nfa = compile_pattern("a{3999}", {.construction = "gnfa"});
  detail::Governor governor;
  detail::Team alone(1);
  std::uint64_t budget = kStates * kStates / 4;
  EXPECT_TRUE(find_simulation(nfa.graph(), budget, alone, governor)
                  .value_or(detail::Simulation{})
                  .is_complete);
}

// Its index would copy each of the wide subsets for each of the states.
TEST(Antichains, AnIndexThatCostsMoreThanItSavesLagsBehind) {
  constexpr State kStates = 1 << 12;
  const detail::InclusionTuning tuning;
  detail::InclusionCounts counts;
  detail::Antichains antichains(kStates, tuning, counts);
  const auto wide = [](std::uint64_t seed) {
    std::vector<detail::RowWord> words(kStates / 64);
    for (std::size_t index = 0; index < words.size(); ++index)
      words[index] = {detail::mix(seed * kStates + index), index};
    return words;
  };
  for (std::uint64_t seed = 1; seed <= 2000; ++seed) antichains.add(wide(0), wide(seed));
  std::vector<detail::Word> cover;
  for (const detail::RowWord word : wide(2000)) cover.push_back(word.bits);
  detail::Buffer<detail::RowWord> own;
  own.push_back({wide(0)[1].bits & 0xFF, 1});
  antichains.drop_subsumed(own, cover.data(), ~detail::Word{0});
  EXPECT_TRUE(own.empty());
  EXPECT_LT(antichains.work(), 1'000'000U);
}

TEST(Unshared, WhatIsLeftOfASideHasAllItsCounterexamples) {
  int smaller = 0;
  EXPECT_TRUE(rc::check([&] {
    const auto part = [] { return extend_alphabet(pick_nfa(), Alphabet({"a", "b", "c"})); };
    const Nfa common = union_of(part(), star(part()));
    const Nfa one = union_of(part(), common);
    const Nfa other = union_of(common, part());
    detail::Governor governor;
    detail::Team alone(1);
    const detail::SharedStates shared(one, other, alone, governor);
    const Nfa rest = shared.rest_of(detail::Side::kFirst);
    RC_ASSERT(language_of(difference(rest, other)) == language_of(difference(one, other)));
    RC_ASSERT(language_of(difference(shared.rest_of(detail::Side::kSecond), one)) ==
              language_of(difference(other, one)));
    smaller += rest.num_states() < trim(one).num_states() ? 1 : 0;
  }));
  EXPECT_GT(smaller, 20);
}

TEST(Unshared, TwoVersionsOfARuleSetAreComparedByTheRulesThatDiffer) {
  const auto version = [](const std::string& changed) {
    return compile_pattern(alternatives(8, "", "=[^;]{40}") + changed, {.search = true});
  };
  const auto answer = [](detail::Question question, const Nfa& first, const Nfa& second) {
    detail::InclusionCounts counts;
    const auto [one, other] = detail::over_one_alphabet(first, second);
    return ask(question, one, other, Witness::kShortest, {sequential(), {"unshared"}, counts});
  };
  const Verdict same = answer(detail::Question::kEquivalent, version(""), version(""));
  EXPECT_TRUE(same.answer && same.method == "bisimulation");
  EXPECT_EQ(answer(detail::Question::kIncluded, version(""), version("|x=y{3}")).method,
            "bisimulation");
  const Verdict apart =
      answer(detail::Question::kEquivalent, version("|x=y{4}"), version("|x=y{3}"));
  EXPECT_EQ(joined(apart.word), "x=yyy");
  EXPECT_EQ(apart.method, "unshared");
}

}  // namespace
}  // namespace powerset::test
