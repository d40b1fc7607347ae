// The parts that let threads share a search and still number it canonically. ThreadSanitizer runs
// these too.
#include <map>
#include <numeric>

#include "automata/renumber.hpp"
#include "determinize/schedules/sharing_judge.hpp"
#include "subsets/table/claims.hpp"
#include "subsets/table/intern.hpp"
#include "support/variants.hpp"
#include "system/thread_supply.hpp"

namespace powerset::test {
namespace {

using detail::SharingJudge;
using detail::Word;

TEST(Sharing, AllButConcurrentFindTheCanonicalOrderThemselves) {
  for (const char* source :
       {"tabakov-vardi:states=100,seed=5", "random-regex:leaves=1000,seed=2"}) {
    const Nfa nfa = load_source(source);
    const Dfa expected = determinize(nfa, sequential()).dfa;
    for (const std::string variant : {"layered-hashed", "sharded", "relay", "pipelined"}) {
      detail::Governor governor;
      auto [raw, statistics] = build_raw_dfa(nfa, options_for(variant, 3), governor,
                                             {.parallel_work = 64, .oversubscribes = true});
      EXPECT_TRUE(raw.in_order) << variant;
      EXPECT_GT(statistics.shared_states, expected.num_states() / 2) << variant;
      EXPECT_EQ(finish_dfa(nfa, std::move(raw), sequential(), governor).fingerprint(),
                expected.fingerprint())
          << source << variant;
    }
  }
}

// One thread plays all, so that every order of the lists comes up.
TEST(Sharing, ClaimsInAnyOrderGiveTheNumbersOfOneThread) {
  constexpr std::size_t kLists = 5;
  constexpr Word kCandidates = 700;
  std::mt19937 random(1);  // NOLINT(cert-msc*): the same keys on every run
  std::vector<std::size_t> order(kLists);
  std::iota(order.begin(), order.end(), 0);
  const auto reload = [&](detail::Candidates& list) {
    list.clear();
    list.size = kCandidates;
    hash_candidates(list);
  };
  std::uint64_t taken_over = 0;
  std::size_t growths = 0;
  do {
    detail::Team alone(1);
    detail::SlotTable table;
    detail::KeyStore store({1, false});
    const auto grow = [&] {
      table.grow(table.usual_growth_bytes(), alone,
                 [](int /*thread*/, const auto& work) { work(); });
      store.grow(table.capacity());
    };
    grow();
    std::map<Word, State> oracle;
    std::vector<detail::Candidates> lists;
    for (std::size_t list = 0; list < kLists; ++list) {
      lists.emplace_back(store.shape());
      for (Word count = 0; count < kCandidates; ++count)
        oracle.emplace(*lists.back().add() = 1 + random() % 2500, oracle.size());
      hash_candidates(lists.back());
    }

    detail::Claims claims(store, table);
    detail::Inserter inserter;
    detail::Arena log;
    claims.reset(kLists, kCandidates);
    for (const std::size_t list : order) {
      for (; !claims.claim(list, lists[list], inserter, log); ++growths) grow();
    }
    // The last two are given up, and come again.
    for (const std::size_t list : {kLists - 2, kLists - 1}) claims.withdraw(list);
    for (const std::size_t list : {kLists - 1, kLists - 2}) {
      reload(lists[list]);
      while (!claims.claim(list, lists[list], inserter, log)) grow();
    }
    for (State list = 0, first = 0; list < kLists; first += claims.held(list++))
      claims.number(list, first, lists[list].ids.data());
    taken_over += inserter.taken_over;

    const auto check = [&](detail::Candidates& list) {
      for (std::size_t index = 0; index < list.size; ++index)
        ASSERT_EQ(list.ids[index], oracle.at(*list.key(index)));
    };
    for (detail::Candidates& list : lists) {
      claims.resolve(list.ids);
      check(list);
      // The table has the numbers too.
      reload(list);
      ASSERT_TRUE(intern_candidates(list, store, table, inserter, detail::Access::kExclusive));
      check(list);
    }
    ASSERT_EQ(inserter.added, 0U);
  } while (std::ranges::next_permutation(order).found);
  EXPECT_GT(taken_over, 0U);
  EXPECT_GT(growths, 0U);
}

TEST(Sharing, ThreadsRenumberAShuffledDfa) {
  for (const char* source :
       {"random-dfa:states=3000,symbols=3", "random-regex:leaves=300,symbols=20", "blowup:n=12"}) {
    const Dfa dfa = dfa_of(source);
    const detail::DfaRows& rows = dfa.data().rows;
    // With gaps, as a parallel search leaves them.
    std::vector<State> place(2 * std::size_t{rows.size()});
    std::iota(place.begin(), place.end(), 0);
    std::shuffle(place.begin(), place.end(), std::mt19937(7));  // NOLINT(cert-msc*)
    for (const bool dense : {true, false}) {
      detail::DfaRows shuffled(rows.classes(), dense);
      shuffled.resize(place.size());
      for (State state = 0; state < rows.size(); ++state) {
        std::vector<Edge> arcs;
        rows.for_each_arc(state, [&](Symbol symbol_class, State target) {
          arcs.push_back({symbol_class, place[target]});
        });
        shuffled.set_row(place[state], arcs, rows.accepting(state));
      }
      for (const int threads : {1, 2, 5}) {
        detail::Governor governor;
        detail::Team team(threads);
        detail::RawDfa raw{dfa.data().classes, renumbered(shuffled, place[0], governor, team, 16),
                           0, true};
        EXPECT_EQ(team.has_opened(), threads > 1);
        EXPECT_EQ(format_automaton(canonical_dfa(dfa.alphabet(), std::move(raw), governor, team)),
                  format_automaton(dfa))
            << source << dense << threads;
      }
    }
  }
}

TEST(Sharing, ThreadsFingerprintALargeDfa) {
  const Dfa dfa = dfa_of("blowup:n=19");
  const detail::DfaRows& rows = dfa.data().rows;
  detail::RawDfa copy{dfa.data().classes, detail::DfaRows(2, true), 0, true};
  copy.rows.resize(rows.size());
  std::copy_n(rows.dense_row(0), 2 * std::size_t{rows.size()}, copy.rows.dense_row(0));
  std::copy_n(rows.accepting_from(0), rows.size(), copy.rows.accepting_from(0));
  detail::Governor governor;
  detail::Team team(3);
  const Dfa shared = canonical_dfa(dfa.alphabet(), std::move(copy), governor, team);
  EXPECT_TRUE(team.has_opened());
  EXPECT_EQ(shared.fingerprint(), dfa.fingerprint());
  EXPECT_EQ(shared.num_transitions(), 1U << 20);
}

TEST(Sharing, BatchesShrinkWhereStatesSuddenlyNeedMuchMore) {
  // A wide layer of cheap states. In it, one state in a few hundred has 3,000 successors.
  constexpr State kWide = 6000;
  constexpr State kFan = 3000;
  NfaBuilder builder;
  for (State symbol = 0; symbol < kWide; ++symbol) builder.symbol(std::to_string(symbol));
  builder.add_states(3 * kWide + 1);
  builder.set_initial(0);
  builder.set_initial(3 * kWide);
  for (State state = 1; state <= kWide; ++state) {
    builder.add_edge(0, state - 1, state);
    builder.add_edge(state, 0, kWide + state);
    builder.add_edge(kWide + state, 0, 2 * kWide + state);
    builder.set_final(2 * kWide + state / 2 * 2);
    for (State symbol = 1; state % 1500 > 1490 && symbol < kFan; ++symbol)
      builder.add_edge(kWide + state, symbol, 1 + (symbol + state) % kWide);
  }
  const Nfa nfa = std::move(builder).build();
  const Written expected = written_by(nfa, "textbook");
  for (const char* variant : {"layered-hashed", "sharded", "relay", "pipelined"}) {
    for (const int threads : {2, 5}) {
      const Written result = written_with(sets("walked-lists"), nfa, variant, threads,
                                          {.largest_batch_bytes = 1 << 16});
      EXPECT_GT(result.statistics.oversized_batches, 0U) << variant;
      EXPECT_TRUE(result == expected) << variant;
      EXPECT_EQ(result.statistics.mean_subset,
                written_with(sets("walked-lists"), nfa).statistics.mean_subset);
    }
  }
  const Written crowded =
      written_with(sets("walked-lists"), nfa, "pipelined", 3, {.spare_candidates = 0});
  EXPECT_GT(crowded.statistics.oversized_batches, 0U);
  EXPECT_TRUE(crowded == expected);
}

// What the judge makes of a wide layer depends on the clock, so it has tests of its own below.
TEST(Sharing, AutoOffersTheJudgeWideLayersOnly) {
  const auto run_of = [](const char* source) {
    const detail::Statistics run =
        written_with({{"direct", "no"}}, load_source(source), "auto", 2, {.alternates = true})
            .statistics;
    EXPECT_EQ(route_of(run).back(), "search:done") << source;
    return run;
  };
  EXPECT_EQ(run_of("blowup:n=6").shared_states, 0U);
  EXPECT_EQ(run_of("corridor:length=20000,width=3").shared_states, 0U);
  EXPECT_GT(run_of("blowup:n=15").shared_states, 0U);
}

SharingJudge::Step step_of(double milliseconds, double nanoseconds_a_lookup) {
  const double lookups = 1e6 * milliseconds / nanoseconds_a_lookup;
  return {milliseconds / 1000, lookups / 2, lookups, lookups};
}

constexpr SharingJudge::Outlook kLargeSearch{1'000'000, 1'000'000, 64 << 20, 0.1, 2, 1, 0, 16384};

TEST(Judge, WeighsTheTableTheCostOfAStateAndTheWorkInSight) {
  const auto verdict = [](double nanoseconds_a_lookup, auto change) {
    SharingJudge judge;
    judge.note_alone(step_of(1, nanoseconds_a_lookup));
    SharingJudge::Outlook outlook = kLargeSearch;
    change(outlook);
    return judge.should_share(outlook);
  };
  const auto small_table = [](auto& outlook) { outlook.table_bytes = 256 << 10; };
  EXPECT_TRUE(verdict(10, [](auto& /*outlook*/) {}));
  EXPECT_FALSE(verdict(10, small_table));
  EXPECT_TRUE(verdict(100, small_table));
  EXPECT_FALSE(verdict(100, [](auto& outlook) { outlook.layer_states = 10; }));
  EXPECT_FALSE(verdict(100, [](auto& outlook) { outlook.elapsed_seconds = 1e-3; }));
  EXPECT_TRUE(verdict(100, [](auto& outlook) { outlook = {1000, 1000, 0, 1e-3}; }));
  EXPECT_TRUE(verdict(10, [&](auto& outlook) {
    small_table(outlook);
    outlook.threads = 16;
  }));
  // Threads that exist already pay off in a shorter run.
  const auto early = [](int to_create) {
    return [=](auto& outlook) {
      outlook = {100'000, 100'000, 0, 1e-3, 64, to_create, 63 - to_create};
    };
  };
  EXPECT_FALSE(verdict(100, early(63)));
  EXPECT_TRUE(verdict(100, early(0)));
}

TEST(Judge, LearnsWhichThreadsAnEarlierRegionHasLeft) {
  std::thread([] {
    EXPECT_EQ(detail::threads_to_create(3), 3);
    detail::Team(3).run([](int /*thread*/) {});
    EXPECT_EQ(detail::threads_to_create(1), 0);
    EXPECT_EQ(detail::threads_to_create(3), 1);
  }).join();
}

TEST(Judge, PausesForLongerEachTimeThatSharingLoses) {
  SharingJudge judge;
  judge.note_alone(step_of(1, 20));
  const auto paused_steps = [&](double shared_nanoseconds) {
    judge.note_shared(step_of(3, shared_nanoseconds));
    int steps = 0;
    for (; !judge.should_share(kLargeSearch); ++steps) judge.note_alone(step_of(0.3, 20));
    return steps;
  };
  EXPECT_EQ(paused_steps(12), 0);
  EXPECT_EQ(paused_steps(25), 2);
  EXPECT_EQ(paused_steps(25), 7);
  EXPECT_EQ(paused_steps(12), 0);
  EXPECT_EQ(paused_steps(25), 2);
}

TEST(WholeCall, SecondsHoldTheSearchAndTheNumbering) {
  const Nfa nfa = load_source("blowup:n=15");
  for (const std::string& variant : variant_names()) {
    const double start = detail::now();
    const Determinization result = determinize(nfa, options_for(variant, 2));
    EXPECT_LE(result.seconds, detail::now() - start);
    EXPECT_GT(result.search_seconds, 0) << variant;
    EXPECT_GT(result.numbering_seconds, 0) << variant;
    EXPECT_LE(result.search_seconds + result.numbering_seconds, result.seconds + 1e-9) << variant;
  }
}

}  // namespace
}  // namespace powerset::test
