// The steps around the search that threads share, against plain ones. ThreadSanitizer runs these
// too.
#include <map>
#include <set>

#include "automata/nfa_data.hpp"
#include "bisimulation/bisimulation.hpp"
#include "language/product.hpp"
#include "reduce/reductions.hpp"
#include "subsets/families/subset_family.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

using detail::Graph;
using Triples = std::vector<std::array<State, 3>>;

Triples triples_of(const Graph& graph) {
  Triples triples;
  for (State state = 0; state < graph.size(); ++state) {
    for (const Edge edge : graph.row(state)) triples.push_back({state, edge.symbol, edge.target});
    if (graph.is_final(state)) triples.push_back({state, kEpsilon, kNoState});
  }
  return triples;
}

// Two copies of it are bisimilar, and it has ε-edges.
Nfa doubled(const std::string& source) {
  const Nfa part = star(load_source(source));
  return union_of(part, part);
}

TEST(SharedSteps, ReversingTurnsEveryEdge) {
  for (const char* source : {"density:states=50,symbols=40,p=0.5", "random-dfa:states=20000"}) {
    const Nfa nfa = doubled(source);
    const Graph& graph = nfa.graph();
    Triples expected;
    for (const auto [from, symbol, to] : triples_of(graph)) {
      if (to != kNoState) expected.push_back({to, symbol, from});
    }
    for (const State state : graph.initial) expected.push_back({state, kEpsilon, kNoState});
    std::ranges::sort(expected);
    detail::Team team(7);
    const Graph backward = reversed(graph, team);
    EXPECT_TRUE(team.has_opened());
    EXPECT_TRUE(triples_of(backward) == expected) << source;
    EXPECT_EQ(backward.epsilon_edges, graph.epsilon_edges);
    EXPECT_EQ(reversed(backward, team).initial, graph.initial);
  }
}

// Each round signs every state.
std::vector<State> plain_bisimulation(const Graph& graph) {
  std::vector<State> blocks(graph.size());
  for (std::size_t count = 1;;) {
    std::map<std::tuple<State, bool, std::set<Edge>>, State> numbers;
    std::vector<State> next;
    for (State state = 0; state < graph.size(); ++state) {
      std::set<Edge> moves;
      for (const Edge edge : graph.row(state)) moves.insert({edge.symbol, blocks[edge.target]});
      next.push_back(
          numbers.try_emplace({blocks[state], graph.is_final(state), moves}, numbers.size())
              .first->second);
    }
    blocks = next;
    if (std::exchange(count, numbers.size()) == numbers.size()) return blocks;
  }
}

TEST(SharedSteps, BisimulationAndItsQuotientAreThoseOfOneThread) {
  const Nfa nfa = doubled("tabakov-vardi:states=4000,symbols=4,r=2.5");
  const std::vector<State> expected = plain_bisimulation(nfa.graph());
  for (const int threads : {2, 9}) {
    detail::Governor governor;
    detail::Team team(threads);
    const detail::StateMap groups = bisimilar_states(nfa.graph(), team, governor);
    EXPECT_TRUE(team.has_opened());
    EXPECT_TRUE(std::ranges::equal(groups.image, expected));
    EXPECT_LT(groups.size, nfa.num_states() / 2 + 2);
    EXPECT_TRUE(triples_of(quotient(nfa.graph(), groups, team)) ==
                triples_of(quotient(nfa.graph(), groups)));
  }
}

TEST(SharedSteps, SimulationGivesOneOrderOnMoreThreadsThanGroups) {
  const Nfa nfa = trim(load_source("tabakov-vardi:states=2000,symbols=2,r=1.1,f=0.9"));
  const auto ordered_on = [&](int threads) {
    detail::Governor governor;
    detail::Team team(threads);
    std::uint64_t budget = UINT64_MAX;
    const auto ordered = reduced_by_simulation(nfa.graph(), budget, team, governor);
    EXPECT_GT(ordered.pairs, 1000U);
    std::vector<std::pair<detail::Word, std::size_t>> words;
    for (const detail::RowWord word : ordered.lower_words)
      words.emplace_back(word.bits, word.index);
    return std::tuple(budget, triples_of(ordered.graph), words);
  };
  ASSERT_GT(nfa.num_states(), 1024U);
  EXPECT_TRUE(ordered_on(1) == ordered_on(48));
}

TEST(SharedSteps, AFamilyThatGrowsInBatchesFindsEachSubset) {
  constexpr std::size_t kWords = 6;
  std::mt19937_64 random(1);  // NOLINT(cert-msc*): the same subsets on every run
  detail::Team team(3);
  detail::SubsetFamily family;
  std::vector<std::array<detail::Word, kWords>> subsets;
  for (int batch = 0; batch < 40; ++batch) {
    std::vector<std::vector<detail::RowWord>> members(250);
    std::vector<std::vector<detail::SubsetFamily::Turn>> ways(members.size());
    for (std::size_t index = 0; index < members.size(); ++index) {
      for (std::size_t word = 0; detail::Word & bits : subsets.emplace_back())
        members[index].push_back({bits = random() | 1, word++});
      family.find_way(members[index], ways[index]);
    }
    for (std::size_t index = 0; index < members.size(); ++index)
      family.add_to_leaf(members[index], ways[index]);
    family.split_full_leaves(team);
  }
  EXPECT_TRUE(team.has_opened());
  for (std::size_t index = 0; index < subsets.size(); index += 7) {
    EXPECT_TRUE(family.has_one_within(subsets[index].data()));
    subsets[index][0] &= ~detail::Word{1};
    EXPECT_FALSE(family.has_one_within(subsets[index].data()));
  }
}

struct PlainSecond {
  [[nodiscard]] std::span<const State> initial() const { return graph.initial; }
  [[nodiscard]] bool accepts(State state) const { return graph.is_final(state); }
  void for_each_next(State state, Symbol symbol, const std::function<void(State)>& visit) const {
    for (const Edge edge : graph.row_on(state, symbol)) visit(edge.target);
  }
  static void prepare(std::span<const detail::Word> /*pairs*/, detail::Team& /*team*/) {}

  const Graph& graph;
};

RC_GTEST_PROP(SharedSteps, TheEnginesProductIsThatOfAPlainQueue, ()) {
  const Nfa first = pick_nfa();
  const Nfa second = pick_nfa();
  RC_PRE(first.alphabet().names() == second.alphabet().names());
  detail::Governor governor;
  const Graph expected =
      reachable_pairs(first.graph(), PlainSecond{second.graph()}, governor).value_or(Graph());
  const Nfa product =
      shared_product(first.alphabet(), first.graph(), PlainSecond{second.graph()},
                     options_for(variant_names().at(pick(variant_names().size())), 2));
  RC_ASSERT(triples_of(product.graph()) == triples_of(expected));
  RC_ASSERT(product.graph().initial == expected.initial);
  RC_ASSERT(product.graph().epsilon_edges == expected.epsilon_edges);
}

TEST(SharedSteps, LargeBooleanOperationsHaveOneResultOnAnyThreads) {
  const Nfa first = compile_pattern("(a|b)*a(a|b){11}", {.alphabet = "ab"});
  const Nfa second = compile_pattern("(a|b)*b(a|b){14}", {.alphabet = "ab"});
  const Nfa wide = determinize(second).dfa.to_nfa();
  const auto results_on = [&](const Options& options) {
    return std::array{intersect(first, wide, options), difference(first, second, options),
                      complement(second, options).to_nfa()};
  };
  const auto expected = results_on(sequential());
  for (const char* variant : {"pipelined", "sharded", "concurrent"}) {
    for (std::size_t index = 0; const Nfa& result : results_on(options_for(variant, 3)))
      EXPECT_TRUE(triples_of(result.graph()) == triples_of(expected.at(index++).graph()))
          << variant;
  }
  std::mt19937 random(1);  // NOLINT(cert-msc*): the same words on every run
  for (int trial = 0; trial < 8; ++trial) {
    Names word(15 + random() % 4);
    for (std::string& symbol : word) symbol = random() % 2 == 0 ? "a" : "b";
    const bool in_first = word[word.size() - 12] == "a";
    const bool in_second = word[word.size() - 15] == "b";
    EXPECT_EQ(accepts_names(expected[0], word), in_first && in_second);
    EXPECT_EQ(accepts_names(expected[1], word), in_first && !in_second);
    EXPECT_EQ(accepts_names(expected[2], word), !in_second);
  }
}

TEST(SharedSteps, APairMayHaveFarMoreArcsThanThereAreSymbols) {
  constexpr State kStates = 3000;
  detail::PairSpace space;
  for (State state = 0; state < kStates; ++state)
    space.starts.push_back(detail::StatePair{state, 0}.key());
  std::atomic<State> asked = 0;
  space.add_arcs = [&](detail::StatePair pair, detail::Buffer<detail::PairArc>& arcs) {
    ++asked;
    for (State step = 0; step < 40; ++step)
      arcs.push_back({0, detail::StatePair{(pair.one + step) % kStates, 0}.key()});
    return true;
  };
  const Graph graph =
      pair_graph(Alphabet({"a"}), space, options_for("pipelined", 2),
                 {.parallel_work = 64, .oversubscribes = true, .spare_candidates = 0});
  EXPECT_EQ(graph.edges.size(), 40 * kStates);
  EXPECT_GT(asked, kStates) << "no task was dropped";
}

}  // namespace
}  // namespace powerset::test
