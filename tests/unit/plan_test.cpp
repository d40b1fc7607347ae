// What is done to an NFA before the search, and the places where a caller can take part in it.
#include <numeric>

#include "determinize/plan/cost_model.hpp"
#include "determinize/route.hpp"
#include "prepare/symbol_classes.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

Nfa with_states_shuffled(const Nfa& nfa, unsigned seed) {
  std::vector<State> number(nfa.num_states());
  std::iota(number.begin(), number.end(), 0);
  std::shuffle(number.begin(), number.end(), std::mt19937(seed));
  NfaBuilder builder;
  for (const auto& name : nfa.alphabet().names()) builder.symbol(name);
  builder.add_states(nfa.num_states());
  for (const State state : nfa.initial_states()) builder.set_initial(number[state]);
  for (State state = 0; state < nfa.num_states(); ++state) {
    if (nfa.is_final(state)) builder.set_final(number[state]);
    for (const Edge edge : nfa.edges(state))
      builder.add_edge(number[state], edge.symbol, number[edge.target]);
  }
  return std::move(builder).build();
}

// The encoding, and what the steps before it left of the graph.
auto plan_of(const Nfa& nfa) {
  detail::Team alone(1);
  detail::Governor governor;
  detail::Statistics statistics;
  const Tuning tuning;
  detail::Job job{nfa, alone, governor, tuning, statistics};
  const detail::Plan plan = plan_search(job, detail::Plan::Use::kOwnSearch);
  // Numbers that only lead forward show that a large graph needs no review.
  const bool is_large = plan.graph().size() > detail::cost::kLargeGraph;
  return std::tuple(std::string(plan.encoding()->name()), plan.classes().count, plan.graph().size(),
                    plan.graph().edges.size(), is_large ? 0 : plan.review().next_checkpoint(0));
}

TEST(Plan, DoesNotDependOnHowStatesAreNumbered) {
  std::set<std::string> encodings;
  for (const char* source :
       {"corridor:length=9000,width=3", "corridor:length=900,width=3", "regex:(a?b?){400}a{30}",
        "random-regex:leaves=1000,seed=2", "random-regex:leaves=4000,symbols=30",
        "tabakov-vardi:states=1000,symbols=300,r=0.01", "density:states=300,symbols=20,p=0.2",
        "regex:(?s).*(abcd|abce|bcde|bcdf|cdef|cdeg){1,9}x{200}",
        "dictionary:file=" POWERSET_SAMPLES "/words.txt",
        "dictionary:search=1,file=" POWERSET_SAMPLES "/words.txt"}) {
    const Nfa nfa = load_source(source);
    const auto expected = plan_of(nfa);
    encodings.insert(std::get<0>(expected));
    for (const unsigned seed : {1, 2})
      EXPECT_EQ(plan_of(with_states_shuffled(nfa, seed)), expected) << source;
  }
  EXPECT_EQ(encodings.size(), 5U);
}

TEST(Plan, AHugeUnionIsWalkedAsItIsUnlessItsStatesAreMetOften) {
  std::mt19937 random(1);  // NOLINT(cert-msc*): the same words on every run
  std::string words = "z+";
  for (int word = 0; word < 4000; ++word) {
    words += '|';
    for (int letter = 0; letter < 10; ++letter) words += static_cast<char>('a' + random() % 20);
  }
  for (const auto& [pattern, comes_back] : {std::pair{words, false},
                                            {"0(" + words + ")1*", false},
                                            {"(" + words + ")*", true},
                                            {"0(" + words + ")*", true},
                                            {"((" + words + ")[a-z])*", false}}) {
    const Nfa nfa = compile_pattern(pattern);
    for (const Nfa& numbered : {nfa, with_states_shuffled(nfa, 1)}) {
      const auto statistics = determinize_measured(numbered, sequential()).statistics;
      EXPECT_EQ(took(statistics, "search:restarted"), comes_back);
      EXPECT_EQ(took(statistics, "twins:done"), comes_back) << pattern.substr(pattern.size() - 9);
    }
  }
}

TEST(Plan, BitSetsFoldEpsilonEdgesOnlyIfThatAddsNoEdges) {
  for (const auto& [source, folds] :
       {std::pair{"regex:((aa)?(aa)?)*|(a{13}|a{13})*|(a{17})*|(a{19})*", true},
        {"regex:(a?b?){12}(a|b)*a(a|b){9}", false}}) {
    const Nfa nfa = load_source(source);
    const Written result = written_with({{"direct", "no"}}, nfa);
    EXPECT_EQ(result.statistics.encoding, "bit-sets");
    EXPECT_EQ(took(result.statistics, "folding:done"), folds) << source;
    EXPECT_TRUE(result == written_by(nfa, "textbook")) << source;
  }
}

TEST(Plan, ListsAreRegrettedSoonerWhereARowHasManySuccessors) {
  constexpr Symbol kClasses = 50;
  detail::EncodingReview review;
  review.expect_subsets_below({.member = {1, 1, 2}, .nanoseconds = 2000});
  for (const auto& [successors, regret] :
       {std::pair{State{2}, detail::Regret::kNone}, {kClasses, detail::Regret::kLargeSubsets}}) {
    detail::DfaRows rows(kClasses, true);
    rows.resize(512);
    for (State state = 0; state < 512; ++state) {
      for (Symbol on = 0; on < kClasses; ++on) rows.dense_row(state)[on] = on % successors;
    }
    EXPECT_EQ(review.verdict({256, 600, 20 * 256UL}, {512, 1200, 20 * 512UL}, rows), regret);
  }
}

TEST(Plan, SymbolsWithEqualHashesAndOtherEdgesStayApart) {
  // a and b are alike. c has as many edges: to another target, and then from another source.
  for (const char* edge_on_c : {"0 2 c\n", "1 1 c\n"}) {
    const Nfa nfa = parse_automaton(std::string("0 1 a\n0 1 b\n") + edge_on_c + "1\n2\n", "file");
    EXPECT_EQ(detail::find_symbol_classes(nfa.graph()).count, 2U);
    // All three now collide. The check finds that out, and gives up on grouping.
    EXPECT_EQ(detail::find_symbol_classes(nfa.graph(), 0).count, 3U);
    EXPECT_TRUE(written_with(sets("bit-sets"), nfa, "sequential", 1, {.hash_mask = 0}) ==
                written_by(nfa, "textbook"));
  }
}

// Drops the members that are not final and have no edge, unless nothing else would be left.
class DeadEndRemover final : public detail::Rewriter {
 public:
  DeadEndRemover(const detail::Graph& graph, const detail::Encoding& encoding)
      : graph_(graph), encoding_(encoding) {}

  void rewrite(detail::Candidates& candidates, std::size_t first) override {
    for (std::size_t index = first; index < candidates.size; ++index) {
      encoding_.read_members(candidates.key(index), members_);
      const State* end = std::remove_if(members_.begin(), members_.end(), [&](State state) {
        return !graph_.is_final(state) && graph_.row(state).empty();
      });
      if (end != members_.begin())
        encoding_.write_key({members_.begin(), end}, candidates.key(index), candidates.long_lists);
    }
  }

 private:
  const detail::Graph& graph_;
  const detail::Encoding& encoding_;
  detail::Buffer<State> members_;
};

TEST(Hooks, ARewrittenSubsetIsWhatGetsLookedUp) {
  // Without its dead ends, which also fill the start, this is blowup:n=9 three times over.
  const Nfa once = load_source("blowup:n=9");
  const Nfa plain = union_of(once, union_of(once, once));
  NfaBuilder builder;
  for (const auto& name : plain.alphabet().names()) builder.symbol(name);
  builder.add_states(2 * plain.num_states());
  for (const State state : plain.initial_states()) builder.set_initial(state);
  builder.set_initial(2 * plain.num_states() - 1);
  for (State state = 0; state < plain.num_states(); ++state) {
    if (plain.is_final(state)) {
      builder.set_final(state);
      builder.add_edge(state, 0, plain.num_states() + state);
    }
    for (const Edge edge : plain.edges(state)) builder.add_edge(state, edge.symbol, edge.target);
  }
  const Nfa nfa = std::move(builder).build();
  const Dfa expected = determinize(plain).dfa;
  ASSERT_GT(determinize(nfa).dfa.num_states(), expected.num_states());

  const detail::Hooks hooks{.make_rewriter = [](const auto& graph, const auto& encoding) {
    return std::make_unique<DeadEndRemover>(graph, encoding);
  }};
  std::set<std::string> encodings;
  for (const SwitchValues& switches :
       {sets("auto"), sets("bit-sets"), sets("masked-lists"), sets("walked-lists")}) {
    for (const char* variant : kParallelVariants) {
      const Options options = options_for(variant, 3, switches);
      detail::Governor governor(options);
      auto [raw, statistics] =
          build_raw_dfa(nfa, options, governor, {.parallel_work = 0, .alternates = true}, hooks);
      encodings.insert(statistics.encoding);
      EXPECT_EQ(finish_dfa(nfa, std::move(raw), sequential(), governor).fingerprint(),
                expected.fingerprint())
          << variant << statistics.encoding;
    }
  }
  EXPECT_EQ(encodings.size(), 3U);
}

TEST(Plan, TheDirectSearchWritesTheBytesOfTheTextbook) {
  // Unreachable states decide whether a subset fits in one word.
  for (const State states : {0, 64, 65}) {
    int finished = 0;
    int given_up = 0;
    EXPECT_TRUE(rc::check([&] {
      Nfa nfa = pick(2) == 0 ? pick_nfa({"a", "b", "c", "d"}, 12) : pick_busy_nfa(40);
      if (states != 0) {
        NfaBuilder padding;
        padding.add_states(states - nfa.num_states());
        nfa = union_of(std::move(padding).build(), nfa);
        RC_ASSERT(nfa.num_states() == states);
      }
      const Written written = written_by(nfa, pick(2) == 0 ? "sequential" : "auto");
      RC_ASSERT(written == written_by(nfa, "textbook"));
      finished += written.statistics.encoding == "direct" ? 1 : 0;
      given_up += took(written.statistics, "direct:declined") ? 1 : 0;
    }));
    EXPECT_GT(finished, 20);
    EXPECT_GT(given_up, 3);
  }
  for (const char* symbols : {"64", "65"}) {
    const Nfa nfa = load_source(std::string("density:states=6,p=0.2,symbols=") + symbols);
    EXPECT_EQ(written_by(nfa, "sequential").statistics.encoding, "direct");
    EXPECT_EQ(written_by(nfa, "sequential"), written_by(nfa, "textbook"));
  }
  const Nfa words = load_source("regex:(a|ab|abc|b[a-z]{70}c|b[a-k]{60}d|x*y?){1,3}");
  EXPECT_EQ(written_by(words, "sequential"), written_by(words, "textbook"));
  EXPECT_EQ(written_by(load_source("blowup:n=4"), "sequential").statistics.encoding, "direct");
  EXPECT_THROW(determinize(load_source("blowup:n=4"), {.limits = {.max_states = 15}}), LimitError);
}

TEST(Plan, TheDirectSearchTellsSubsetsWithEqualHashesApart) {
  // As words, as lists and on a large NFA. In the last two, many subsets of one size share their
  // highest member, which loops on every symbol.
  const Nfa loop = parse_automaton("0 0 0\n0 0 1\n", "file");
  for (const Nfa& nfa :
       {load_source("blowup:n=6"), union_of(load_source("corridor:length=100,width=3"), loop),
        union_of(load_source("corridor:length=1700,width=10"), loop)}) {
    const Written written = written_by(nfa, "sequential", 1, {.hash_mask = 0});
    EXPECT_EQ(route_of(written.statistics).back(), "direct:done") << nfa.num_states();
    EXPECT_TRUE(written == written_by(nfa, "textbook")) << nfa.num_states();
  }
}

TEST(Plan, TheDirectSearchSkipsGroupingOnlyForFewSymbolsAndNoEpsilonEdges) {
  // A chain of 100 states, whose first step is on every symbol and may stay where it is.
  const auto chain = [](Symbol symbols, bool with_epsilon) {
    NfaBuilder builder;
    builder.add_states(100);
    builder.set_initial(0);
    builder.set_final(99);
    for (Symbol symbol = 0; symbol < symbols; ++symbol)
      builder.add_edge(0, builder.symbol(std::to_string(symbol)), 1);
    builder.add_edge(0, 1, 0);
    for (State state = 1; state < 99; ++state) builder.add_edge(state, 0, state + 1);
    if (with_epsilon) builder.add_edge(5, kEpsilon, 7);
    return std::move(builder).build();
  };
  for (const auto& [nfa, columns] :
       {std::pair{chain(64, false), 64U}, {chain(65, false), 3U}, {chain(64, true), 3U}}) {
    const Written written = written_by(nfa, "sequential");
    EXPECT_EQ(written.statistics.encoding, "direct");
    EXPECT_TRUE(written == written_by(nfa, "textbook"));
    EXPECT_EQ(determinize(nfa).dfa.data().rows.classes(), columns);
    EXPECT_THROW(determinize(nfa, {.limits = {.max_states = 50}}), LimitError);
  }
}

TEST(Plan, TheDirectSearchTakesSubsetsOnEitherSideOfItsBoundForFewEdges) {
  for (State edges = 46; edges <= 50; ++edges) {
    for (const Symbol symbol : {62, 63}) {
      NfaBuilder builder;
      for (Symbol each = 0; each < 64; ++each) builder.symbol(std::to_string(each));
      builder.add_states(100);
      for (const State state : {0, 1}) builder.set_initial(state);
      builder.set_final(99);
      builder.add_edge(0, 125 - symbol, 98);
      for (State edge = 1; edge < edges; ++edge) builder.add_edge(edge % 2, symbol, 1 + edge);
      builder.add_edge(edges, 0, 99);
      const Nfa nfa = std::move(builder).build();
      const Written written = written_by(nfa, "sequential");
      EXPECT_EQ(written.statistics.encoding, "direct");
      EXPECT_TRUE(written == written_by(nfa, "textbook")) << edges;
    }
  }
}

TEST(Plan, TheDirectSearchFollowsALargeNfaWhileItIsNarrow) {
  const Nfa corridor = load_source("corridor:length=9000,width=3");
  // More subsets share their highest member than fit beside it.
  const Nfa looping = union_of(corridor, load_source("regex:[01]*"));
  for (const Nfa& nfa : {corridor, looping}) {
    const Written written = written_by(nfa, "sequential");
    EXPECT_EQ(written.statistics.encoding, "direct");
    EXPECT_TRUE(written == written_by(nfa, "textbook"));
  }
  const Nfa widening = concatenate(corridor, load_source("blowup:n=8"));
  for (const Nfa& nfa : {corridor, widening}) {
    const std::uint64_t states = determinize(nfa, options_for("textbook", 1)).dfa.num_states();
    EXPECT_EQ(determinize(nfa, {.limits = {.max_states = states}}).dfa.num_states(), states);
    EXPECT_THROW(determinize(nfa, {.limits = {.max_states = states - 1}}), LimitError);
  }
  EXPECT_TRUE(took(written_by(widening, "sequential").statistics, "direct:declined"));
}

}  // namespace
}  // namespace powerset::test
