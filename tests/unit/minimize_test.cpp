// Every method of minimizing against Hopcroft's. ThreadSanitizer runs these too.
#include "minimize/minimize.hpp"

#include <map>

#include "language/moore.hpp"
#include "subsets/families/subset_family.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

using detail::MinimizeCounts;
using detail::MinimizeTuning;
using testing::HasSubstr;

// Every step that can happen often does.
MinimizeTuning restless() {
  return {.search = {.parallel_work = 0, .oversubscribes = true, .alternates = true},
          .batch_states = 2,
          .fewest_between_minimizations = 1,
          .search_for_each_minimizing = 0,
          .fewest_indexed = 2,
          .fewest_tiled_states = 1,
          .head_start_seconds = 0,
          .head_start_for_each_edge = 0,
          .head_start_for_each_state = 0,
          .turn_seconds = 0};
}

TEST(Minimize, EveryMethodWritesTheBytesOfHopcroft) {
  std::map<std::string_view, MinimizeCounts> counts;
  std::set<std::string> winners;
  EXPECT_TRUE(rc::check([&] {
    const Nfa nfa = pick(5) == 0 ? pick_nfa() : pick_busy_nfa(24);
    const std::string expected =
        format_automaton(minimize(nfa, "hopcroft", options_for("textbook", 1)));
    MinimizeTuning tuning = restless();
    const SwitchValues encoding = sets(std::array{"auto", "bit-sets", "walked-lists"}.at(pick(3)));
    tuning.fewest_indexed += pick(2);
    tuning.share_of_expanding = pick(2) * 0.1;
    tuning.passes = {pick(2) * 1000 + 1, static_cast<int>(pick(5)),
                     pick(4) == 0 ? 0x7 : ~detail::Word{0}};
    if (pick(4) == 0) tuning.simulation_budget = 200 + pick(2000);
    for (const std::string_view algorithm : detail::minimizer_names()) {
      for (const int threads : {1, 2, 3}) {
        const auto [dfa, winner] =
            minimize_by(nfa, std::string(algorithm), options_for("auto", threads, encoding), tuning,
                        counts[algorithm]);
        RC_ASSERT(format_automaton(dfa) == expected);
        if (algorithm == "auto") winners.insert(winner);
      }
    }
  }));
  for (const char* algorithm : {"on-the-fly", "brzozowski-on-the-fly"}) {
    EXPECT_GT(counts[algorithm].merged_states, 500U) << algorithm;
    EXPECT_GT(counts[algorithm].recognized_subsets, 100U) << algorithm;
    EXPECT_GT(counts[algorithm].shared_batches, 500U) << algorithm;
  }
  for (const char* algorithm : {"hopcroft", "on-the-fly"}) {
    EXPECT_GT(counts[algorithm].finished_by_passes, 20U) << algorithm;
    EXPECT_GT(counts[algorithm].finished_by_splitting, 20U) << algorithm;
  }
  EXPECT_GT(counts["on-the-fly"].pruned_subsets, 500U);
  EXPECT_GT(counts["pruned-hopcroft"].pruned_subsets, 500U);
  EXPECT_GT(counts["auto"].hand_overs, 300U);
  EXPECT_EQ(counts["auto"].joint_turns > 0, detail::usable_cores() > 1);
  EXPECT_GT(counts["auto"].shifts_to_on_the_fly, 0U);
  EXPECT_GT(winners.size(), 1U);
}

// As where a DFA has billions of states, the table has hardly more places than there are states.
TEST(Minimize, PassesMakeDoWithFewLabels) {
  const Dfa dfa = dfa_of("random-dfa:states=30000");
  const detail::DfaRows& rows = dfa.data().rows;
  detail::Governor governor;
  detail::Team team(2);
  const auto usual = alike_by_passes(rows, rows.size(), {}, team, governor);
  const auto tight =
      alike_by_passes(rows, rows.size(), {.most_labels = rows.size() * 10 / 7}, team, governor);
  EXPECT_TRUE(usual.is_exact && tight.is_exact);
  EXPECT_TRUE(std::ranges::equal(usual.first, tight.first));
}

// Large enough that threads share the passes, and that their table has to grow.
TEST(Minimize, PassesFinishAShallowDfaAndHandADeepOneOver) {
  for (const auto& [source, is_shallow] : {std::pair{"blowup:n=16", true},
                                           {"random-dfa:states=60000,symbols=20", true},
                                           {"corridor:length=9000,width=3", false}}) {
    const Nfa nfa = load_source(source);
    MinimizeCounts counts;
    const Dfa expected =
        minimize_by(nfa, "hopcroft", sequential(), {.passes = {kNoState}}, counts).dfa;
    EXPECT_EQ(minimize_by(nfa, "hopcroft", options_for("auto", 3), {}, counts).dfa.fingerprint(),
              expected.fingerprint());
    EXPECT_EQ(counts.finished_by_passes, is_shallow ? 1U : 0U) << source;
    EXPECT_EQ(counts.finished_by_splitting, is_shallow ? 0U : 1U) << source;
  }
}

// The language is that of the words with an odd number of ones, wherever the targets lie.
TEST(Minimize, PassesRequestOnlyScatteredLabelsAhead) {
  constexpr State kPairs = 530'000;
  for (const bool is_scattered : {false, true}) {
    detail::DfaRows rows(2, true);
    rows.resize(std::size_t{2} * kPairs);
    std::vector<State> parities;
    for (State state = 0; state < rows.size(); ++state) {
      const auto pair =
          static_cast<State>((is_scattered ? detail::mix(state) : state / 2 + 1) % kPairs);
      *rows.accepting_from(state) = state % 2;
      for (const Symbol symbol : {0U, 1U})
        rows.dense_row(state)[symbol] = 2 * pair + (state + symbol) % 2;
      parities.push_back(state % 2);
    }
    EXPECT_EQ(has_scattered_short_rows(rows, rows.size()), is_scattered);
    detail::Team team(2);
    detail::Governor governor;
    const detail::AlikeStates alike = alike_by_passes(rows, rows.size(), {}, team, governor);
    EXPECT_TRUE(alike.is_exact);
    EXPECT_TRUE(std::ranges::equal(alike.first, parities));
  }
}

// Its classes grow past one block of subsets, and its keys past one word.
TEST(Minimize, LargeClassesAreRecognizedRightly) {
  for (const char* source :
       {"tabakov-vardi:states=70,r=1.75,f=0.5,seed=1", "tabakov-vardi:states=90,r=2,f=0.1,seed=2",
        "tabakov-vardi:states=66,r=1.4,f=0.9,seed=3"}) {
    const Nfa nfa = load_source(source);
    for (const char* encoding : {"bit-sets", "walked-lists"}) {
      MinimizeCounts counts;
      const MinimizeTuning tuning{.fewest_between_minimizations = 100};
      EXPECT_EQ(
          minimize_by(nfa, "on-the-fly", options_for("auto", 2, sets(encoding)), tuning, counts)
              .dfa.fingerprint(),
          language_of(nfa))
          << source;
      EXPECT_GT(counts.merged_states, 200U) << source;
      EXPECT_GT(counts.recognized_subsets, 0U) << source;
    }
  }
}

RC_GTEST_PROP(Minimize, AFamilyFindsASubsetWithinASetIfItHasOne, ()) {
  std::mt19937_64 random(pick(1000));
  std::array<detail::SubsetFamily, 2> families;
  std::vector<std::array<detail::RowWord, 2>> subsets(pick(300));
  for (auto& subset : subsets) {
    subset = {{{(random() & (random() >> 48)) | 1, random() % 2}, {detail::bit_mask(random()), 2}}};
    families.at(random() % 2).add(subset);
  }
  families[0].take_over(std::move(families[1]));
  std::uint64_t steps = 0;
  for (int trial = 0; trial < 50; ++trial) {
    const std::array<detail::Word, 3> states{random(), random(), random()};
    RC_ASSERT(families[0].has_one_within(states.data(), steps) ==
              std::ranges::any_of(subsets, [&](const auto& subset) {
                return detail::lies_within(subset, states.data());
              }));
  }
}

TEST(Minimize, AFamilyOfWideSubsetsFindsEachAndNoNearMiss) {
  constexpr std::size_t kWords = 20;
  std::mt19937_64 random(1);  // NOLINT(cert-msc*): the same subsets on every run
  detail::SubsetFamily family;
  std::vector<std::array<detail::Word, kWords>> subsets(2000);
  for (auto& subset : subsets) {
    std::vector<detail::RowWord> members(kWords);
    for (std::size_t index = 0; index < kWords; ++index)
      members[index] = {subset.at(index) = random() | 1, index};
    family.add(members);
  }
  std::uint64_t steps = 0;
  for (auto subset : subsets) {
    EXPECT_TRUE(family.has_one_within(subset.data(), steps));
    detail::Word& word = subset.at(random() % kWords);
    word &= word - 1;
    EXPECT_FALSE(family.has_one_within(subset.data(), steps));
  }
  // Two scans for each subset would take this many twice over.
  EXPECT_LT(steps, subsets.size() * subsets.size() * 3 / 4);
}

// Its subset DFA has 2^40 states, and its minimal DFA one.
Nfa huge_and_universal() {
  return union_of(load_source("blowup:n=40"), compile_pattern("[01]*", {.alphabet = "01"}));
}

TEST(Auto, ATinyCallHasNoRace) {
  MinimizeCounts counts;
  const MinimizeTuning patient{.head_start_seconds = 100};
  EXPECT_EQ(minimize_by(load_source("blowup:n=5"), "auto", {}, patient, counts).winner, "hopcroft");
  EXPECT_EQ(counts.hand_overs, 0U);
}

TEST(Auto, AMethodThatReachesALimitOnlyDropsOut) {
  MinimizeCounts counts;
  Options options = options_for("auto", 2);
  options.limits.max_states = 1000;
  const auto [dfa, winner] =
      minimize_by(huge_and_universal(), "auto", options, {.head_start_seconds = 100}, counts);
  EXPECT_EQ(dfa.num_states(), 1U);
  EXPECT_NE(winner, "hopcroft");
  EXPECT_GT(counts.drop_outs, 0U);

  const std::string all =
      failure_of<LimitError>([&] { minimize(load_source("blowup:n=40"), "auto", options); });
  EXPECT_THAT(all, testing::ContainsRegex("hopcroft: the limit of 1000 states was passed after "
                                          "[0-9]{4,} DFA states[^\n]*, while determinizing"));
  EXPECT_THAT(all, HasSubstr("while determinizing the reversal of a DFA of 41 states"));
}

TEST(Auto, ARunnersOwnClockLeavesOutTheTurnsOfOthers) {
  detail::RaceCounts counts;
  detail::Race race(sequential(), 1, 0, counts, {});
  bool has_slept = false;
  double left_out = 0;
  race.enter("waiting", 1, [&](detail::Governor& governor) {
    while (!has_slept) governor.offer_turn();
    const double own = governor.own_time();
    left_out = detail::now() - own;
    return true;
  });
  race.enter("sleeping", 1, [&](detail::Governor& /*governor*/) {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    has_slept = true;
    return false;
  });
  race.run(0);
  EXPECT_GE(left_out, 0.02);
}

TEST(Auto, TheGreediestMethodGivesUpItsMemory) {
  constexpr std::size_t kBytes = 200 << 20;
  Options options = sequential();
  options.limits.max_memory_bytes = detail::resident_bytes() + kBytes * 3 / 2;
  detail::RaceCounts counts;
  detail::Race race(options, 1, 0, counts, {});
  bool has_filled = false;
  race.enter("greedy", 1, [&](detail::Governor& governor) -> bool {
    governor.offer_turn();
    detail::Buffer<char> memory(kBytes);
    std::ranges::fill(memory, 1);
    for (has_filled = true;;) governor.offer_turn();
  });
  race.enter("modest", 1, [&](detail::Governor& governor) {
    while (!has_filled) governor.offer_turn();
    governor.require(kBytes);
    return true;
  });
  race.run(0);
  EXPECT_EQ(race.winner(), "modest");
  EXPECT_EQ(counts.drop_outs, 1U);
}

TEST(Auto, TheTimeLimitAndACancelEndEveryMethod) {
  const Nfa nfa = load_source("blowup:n=40");
  Options options = options_for("auto", 2);
  options.limits.timeout_seconds = 1.5;
  std::string status;
  options.on_status = [&](const std::string& line) { status = line; };
  MinimizeCounts counts;
  const std::string message =
      failure_of<TimeoutError>([&] { minimize_by(nfa, "auto", options, {}, counts); });
  EXPECT_THAT(message,
              testing::ContainsRegex(
                  "time limit of 1.5 s[^\n]*\n  hopcroft: determinizing[^\n]*\n  brzozowski: "));
  EXPECT_THAT(message, testing::ContainsRegex(" at [1-9][0-9]* DFA states"));
  EXPECT_THAT(status, testing::ContainsRegex("^hopcroft [0-9a-zM]+, brzozowski [0-9a-zM]+"));
  options.limits.timeout_seconds = 100;
  options.on_progress = [](const Progress& /*progress*/) { throw std::logic_error("cancelled"); };
  EXPECT_THROW(minimize(nfa, "auto", options), std::logic_error);
}

}  // namespace
}  // namespace powerset::test
