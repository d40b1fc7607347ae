// Every variant, encoding and vector target against `textbook`. ThreadSanitizer runs these too.
#include <map>

#include "support/variants.hpp"

namespace powerset::test {
namespace {

// A random core of nine states, spread over the whole range, whose edges run through the others.
Nfa spread_nfa(State states, bool with_epsilon, unsigned seed) {
  std::mt19937 random(seed);
  const auto below = [&](State bound) { return static_cast<State>(random() % bound); };
  constexpr State kCore = 9;
  const auto core = [&](State index) { return index * (states - 1) / (kCore - 1); };
  NfaBuilder builder;
  for (const char* name : {"a", "b", "c"}) builder.symbol(name);
  builder.add_states(states);
  builder.set_initial(0);
  builder.set_final(states - 1);
  builder.add_edge(0, 0, 0);
  builder.add_edge(0, 1, 0);
  for (State index = 1; index < kCore; ++index) {
    builder.add_edge(core(index - 1), 1, core(index));
    if (index > 1) builder.add_edge(core(index - 1), 0, core(index));
  }
  for (State state = 0; state < states; ++state) {
    builder.add_edge(core(below(kCore)), below(3), state);
    if (with_epsilon && below(4) == 0 && state % (core(1) + 1) != 0)
      builder.add_edge(state, kEpsilon, below(states));
  }
  return std::move(builder).build();
}

RC_GTEST_PROP(Variants, TextbookAcceptsWhatTheNfaAccepts, ()) {
  const Nfa nfa = pick_nfa();
  const Dfa dfa = determinize(nfa, options_for("textbook", 1)).dfa;
  for (const Names& word : all_words({"a", "b", "c"}, 4)) {
    RC_ASSERT(accepts_names(dfa, word) == simulate(nfa, word));
    RC_ASSERT(accepts_names(nfa, word) == simulate(nfa, word));
  }
}

// A small NFA of any shape, joined to many short chains from one state. With those, lists have a
// chance against bit sets, and the chains that start alike are twins.
Nfa pick_nfa_with_chains() {
  const Nfa core = pick_nfa({"a", "b", "c"}, 5);
  NfaBuilder builder;
  for (const auto& name : core.alphabet().names()) builder.symbol(name);
  builder.add_states(core.num_states());
  for (const State state : core.initial_states()) builder.set_initial(state);
  for (State state = 0; state < core.num_states(); ++state) {
    if (core.is_final(state)) builder.set_final(state);
    for (const Edge edge : core.edges(state)) builder.add_edge(state, edge.symbol, edge.target);
  }
  const State hub = builder.add_state();
  builder.set_initial(hub);
  for (Symbol symbol = pick(3); symbol < 3; ++symbol) builder.add_edge(hub, symbol, hub);
  std::mt19937 random(pick(1000));
  const State longest = 3 + pick(30);
  const bool has_epsilon = pick(2) == 0;
  for (const State states = 300 + pick(500); builder.num_states() < states;) {
    State last = hub;
    for (State step = 0, length = 2 + random() % longest; step < length; ++step) {
      const State next = builder.add_state();
      builder.add_edge(std::exchange(last, next),
                       step == 0 && has_epsilon ? kEpsilon : random() % 3, next);
    }
    builder.set_final(last);
    if (random() % 8 == 0) builder.add_edge(last, random() % 3, hub);
  }
  return std::move(builder).build();
}

// Checks the property, and returns how each run came about, by variant.
std::multimap<std::string, detail::Statistics> check_against_textbook(Nfa (*pick_one)(),
                                                                      std::vector<int> threads) {
  std::multimap<std::string, detail::Statistics> runs;
  EXPECT_TRUE(rc::check([&] {
    const Nfa nfa = pick_one();
    const Written expected = written_by(nfa, "textbook");
    const auto check = [&](const std::string& encoding, const char* variant, int count) {
      // Without the threshold even two states are shared between threads.
      const Written result = written_with(sets(encoding), nfa, variant, count,
                                          {.parallel_work = 0, .alternates = true});
      RC_ASSERT(result == expected);
      runs.emplace(variant, result.statistics);
    };
    const std::vector<std::string> encodings = encodings_for(nfa);
    for (const std::string& encoding : encodings) check(encoding, "sequential", 1);
    const std::string& picked = encodings.at(pick(encodings.size()));
    for (const char* variant : kParallelVariants) {
      for (const int count : threads) check(picked, variant, count);
    }
  }));
  return runs;
}

template <class Predicate>
bool any_run(const std::multimap<std::string, detail::Statistics>& runs, const char* variant,
             Predicate holds) {
  const auto [begin, end] = runs.equal_range(variant);
  return std::any_of(begin, end, [&](const auto& run) { return holds(run.second); });
}

TEST(Variants, AllWriteTheBytesOfTextbook) {
  const auto runs =
      check_against_textbook([] { return pick_nfa({"a", "b", "c"}, 10); }, {1, 2, 3, 8});
  for (const char* variant : kParallelVariants) {
    EXPECT_TRUE(any_run(runs, variant, [](const auto& run) { return run.serial < run.seconds; }))
        << variant << " never gave its threads a task";
  }
  EXPECT_TRUE(any_run(runs, "auto", [](const auto& run) { return run.shared_states > 0; }));
}

TEST(Variants, AllWriteTheBytesOfTextbookAfterThePilotAndTheTwins) {
  const auto runs = check_against_textbook(pick_nfa_with_chains, {2});
  for (const char* encoding : {"bit-sets", "masked-lists"}) {
    EXPECT_TRUE(any_run(runs, "sequential", [&](const auto& run) {
      return took(run, "pilot:done") && run.encoding == encoding;
    })) << encoding;
  }
  for (const char* variant : {"sequential", "auto"})
    EXPECT_TRUE(any_run(runs, variant, [](const auto& run) { return took(run, "twins:done"); }));
}

TEST(Variants, EveryVectorTargetAtEveryWordBoundary) {
  for (const State states : {63, 64, 65, 127, 128, 129, 192, 255, 256, 257, 600}) {
    for (const bool with_epsilon : {false, true}) {
      const Nfa nfa = spread_nfa(states, with_epsilon, states);
      const Written expected = written_by(nfa, "textbook");
      for (const std::string& encoding : encodings_for(nfa))
        EXPECT_TRUE(written_with(sets(encoding), nfa) == expected) << states;
      for (const std::string& target : values_of_switch("vectors")) {
        for (const char* encoding : {"bit-sets", "bit-trees"}) {
          EXPECT_TRUE(written_with({{"sets", encoding}, {"vectors", target}}, nfa) == expected)
              << states << target;
        }
      }
    }
  }
}

TEST(Variants, KindsOfAutomata) {
  for (const char* source :
       {"regex:(a|b)*a(a|b){9}", "regex:((a*|b?)*c?)*a(a|b|){6}c", "regex:(a?b?){30}a{30}",
        "regex:(?s).*(abc|bcd|cde|[a-c]x).{3}", "ladder:states=70,symbols=5",
        "density:states=80,symbols=3,p=0.3", "corridor:length=2000,width=4",
        "tabakov-vardi:states=40,seed=2", "tabakov-vardi:states=60,symbols=200,r=0.03",
        "random-regex:leaves=150,seed=4", "random-dfa:states=3000,symbols=3",
        "dictionary:file=" POWERSET_SAMPLES "/words.txt",
        "dictionary:search=1,file=" POWERSET_SAMPLES "/words.txt"}) {
    for (const char* construction : {"thompson", "gnfa"}) {
      if (construction[0] == 'g' &&
          std::string_view(source).find("regex") == std::string_view::npos)
        continue;
      const Nfa nfa = load_source(source, {{}, {"standard", construction}});
      const Written expected = written_by(nfa, "textbook");
      for (const std::string& encoding : encodings_for(nfa)) {
        EXPECT_TRUE(written_with(sets(encoding), nfa) == expected) << source;
        for (const char* variant : {"layered", "sharded", "concurrent", "relay", "pipelined"}) {
          EXPECT_TRUE(written_with(sets(encoding), nfa, variant, 3, {.parallel_work = 64}) ==
                      expected)
              << source << variant;
        }
      }
    }
  }
}

TEST(Variants, AMisjudgedEncodingIsReplacedAtTheSameStateByEverySchedule) {
  // The pilot never gets past the long first word.
  const Nfa nfa = load_source("regex:c{300}(a|b)*a(a|b){8}|c{300}(a|b)*(a|b|c){1,40}d");
  const Written expected = written_by(nfa, "textbook");
  Options options = sequential();
  options.limits.max_states = determinize(nfa).dfa.num_states();
  const auto alone = determinize_measured(nfa, options).statistics;
  EXPECT_EQ(alone.encoding, "bit-sets");
  EXPECT_GT(alone.restarted_after, 512U);
  for (const char* variant : kParallelVariants) {
    const Written result = written_by(nfa, variant, 3, {.parallel_work = 0});
    EXPECT_TRUE(result == expected) << variant;
    EXPECT_EQ(result.statistics.restarted_after, alone.restarted_after) << variant;
  }
}

TEST(Variants, BitSetsAreGivenUpWhereOnlyTheFirstSubsetsAreLarge) {
  const Nfa nfa = load_source("substrings:length=3000,symbols=26");
  const Written expected = written_by(nfa, "textbook");
  const auto alone = written_with({{"direct", "no"}}, nfa).statistics;
  EXPECT_TRUE(took(alone, "sets:bit-trees"));
  EXPECT_THAT(alone.encoding, testing::EndsWith("lists"));
  for (const char* variant : kParallelVariants) {
    const Written result = written_with({{"direct", "no"}}, nfa, variant, 3, {.parallel_work = 0});
    EXPECT_TRUE(result == expected) << variant;
    EXPECT_EQ(result.statistics.restarted_after, alone.restarted_after) << variant;
  }
}

TEST(Variants, EveryVectorTargetFingerprintsShortAndLongRows) {
  for (const char* source : {"tabakov-vardi:states=12,symbols=3,r=1,seed=2",
                             "tabakov-vardi:states=12,symbols=37,r=0.8"}) {
    const Nfa nfa = load_source(source);
    const Written expected = written_by(nfa, "textbook");  // its rows are sparse
    for (const std::string& target : values_of_switch("vectors")) {
      EXPECT_TRUE(written_with({{"sets", "bit-sets"}, {"vectors", target}}, nfa) == expected)
          << source << target;
    }
  }
}

TEST(Variants, TheTableGrowsUnderContention) {
  const Nfa nfa = load_source("tabakov-vardi:states=100,seed=5");
  const std::string expected = determinize(nfa, sequential()).dfa.fingerprint();
  for (const char* variant :
       {"layered-hashed", "sharded", "concurrent", "relay", "pipelined", "auto"}) {
    for (const int threads : {2, 3, 8}) {
      const auto [dfa, run] = determinize_measured(nfa, options_for(variant, threads),
                                                   {.oversubscribes = true, .alternates = true});
      EXPECT_EQ(dfa.num_states(), 124651U);
      EXPECT_EQ(dfa.fingerprint(), expected) << variant << threads;
      EXPECT_EQ(run.threads, threads);
      EXPECT_LT(run.serial, run.seconds) << variant << " never gave its threads a task";
    }
  }
}

TEST(Variants, ALargeTableGrowsOnAllThreads) {
  const Nfa nfa = load_source("blowup:n=19");
  const auto alone = determinize_measured(nfa, sequential());
  EXPECT_EQ(alone.statistics.shared_growths, 0U);
  for (const char* variant : {"concurrent", "pipelined"}) {
    const auto [dfa, run] = determinize_measured(nfa, options_for(variant, 3));
    EXPECT_GT(run.shared_growths, 0U) << variant;
    EXPECT_EQ(dfa.fingerprint(), alone.dfa.fingerprint()) << variant;
  }
}

TEST(Variants, AWeakHashOnlyCostsTime) {
  // All alike; four homes at the table's end, so that probes wrap; four homes far apart.
  for (const detail::Word mask : {detail::Word{0}, detail::Word{3} << 32, detail::Word{3} << 62}) {
    for (const char* source : {"blowup:n=11", "regex:(a?b?){20}a{20}"}) {
      const Nfa nfa = load_source(source);
      const Written expected = written_by(nfa, "textbook");
      for (const char* encoding : {"bit-sets", "bit-trees", "walked-lists"}) {
        for (const char* variant : {"sequential", "sharded", "concurrent", "relay", "pipelined"}) {
          EXPECT_TRUE(written_with(sets(encoding), nfa, variant, 3, {mask, 16}) == expected)
              << source << variant;
        }
      }
    }
  }
}

TEST(Variants, ALongEpsilonChainAndCycleNeedNoRecursion) {
  constexpr State kLength = 200'000;
  NfaBuilder builder;
  const Symbol symbol = builder.symbol("a");
  builder.add_states(kLength);
  for (State state = 0; state < kLength; ++state)
    builder.add_edge(state, kEpsilon, (state + 1) % kLength);
  builder.add_edge(kLength - 1, symbol, 7);
  builder.set_initial(0);
  builder.set_final(kLength / 2);
  const Nfa nfa = std::move(builder).build();
  for (const std::string& encoding : encodings_for(nfa)) {
    EXPECT_EQ(written_with(sets(encoding), nfa).bytes,
              "@NFA-explicit\n%Alphabet-enum a\n%Initial q0\n%Final q0\nq0 a q0\n");
  }
}

TEST(Variants, LimitsEndEveryVariant) {
  const Nfa small = load_source("blowup:n=9");
  const Nfa huge = load_source("blowup:n=40");
  for (const std::string& variant : variant_names()) {
    Options options = options_for(variant, 3);
    options.limits.max_states = 512;
    EXPECT_EQ(determinize(small, options).dfa.num_states(), 512U) << variant;
    options.limits.max_states = 511;
    EXPECT_THROW(determinize(small, options), LimitError) << variant;
    options.limits.max_states = 20'000;
    EXPECT_THAT(failure_of<LimitError>([&] { determinize(huge, options); }),
                testing::HasSubstr("20000 states was passed after"));
    options.limits = {0, 0, 0.05};
    EXPECT_THROW(determinize(huge, options), TimeoutError) << variant;
  }
}

TEST(Variants, TheProgressCallbackCanCancel) {
  Options options = options_for("concurrent", 3);
  options.on_progress = [](const Progress& progress) {
    if (progress.states > 0) throw std::logic_error("cancelled");
  };
  EXPECT_THROW(determinize(load_source("blowup:n=40"), options), std::logic_error);
}

TEST(Variants, CompletingAddsASinkOnlyWhereNeeded) {
  Options options = sequential();
  options.complete = true;
  const auto states = [&](const std::string& source) {
    return determinize(load_source(source), options).dfa.num_states();
  };
  EXPECT_EQ(states("blowup:n=3"), 8U);
  EXPECT_EQ(states("regex:ab"), 4U);
  EXPECT_EQ(states("density:states=3,symbols=2,initial=0"),
            1U);  // the start is the empty set already
  options.limits.max_states = 3;
  EXPECT_THROW(states("regex:ab"), LimitError);
}

}  // namespace
}  // namespace powerset::test
