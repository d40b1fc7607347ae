// Inputs that are deterministic, or nearly so.
#include "determinize/without_subsets.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

// Each state but the first has a random target on each symbol, with the given chance. The edges go
// through `change`.
template <class Change>
Nfa random_partial_dfa(State states, Symbol symbols, double chance, Change change) {
  std::mt19937 random(symbols);
  NfaBuilder builder;
  for (Symbol symbol = 0; symbol < symbols; ++symbol) builder.symbol(std::to_string(symbol));
  builder.add_states(states);
  builder.set_initial(0);
  for (State state = 0; state < states; ++state) {
    if (random() % 3 == 0) builder.set_final(state);
    for (Symbol symbol = 0; symbol < symbols; ++symbol) {
      if (state != 0 && !std::bernoulli_distribution(chance)(random)) continue;
      const auto [source, edge] =
          change(state, Edge{symbol, static_cast<State>(random() % states)});
      builder.add_edge(source, edge.symbol, edge.target);
    }
  }
  return std::move(builder).build();
}

void expect_the_dfa_of_textbook(const Nfa& nfa) {
  EXPECT_TRUE(written_by(nfa, "sequential") == written_by(nfa, "textbook"));
  const std::uint64_t states = determinize(nfa).dfa.num_states();
  EXPECT_NO_THROW(determinize(nfa, {.limits = {.max_states = states}}));
  EXPECT_THROW(determinize(nfa, {.limits = {.max_states = states - 1}}), LimitError);
}

TEST(Copying, ALargeGraphGetsFullPartialOrSparseRows) {
  for (const auto& [states, symbols, chance, dense, is_surveyed] :
       {std::tuple{9000, 1, 1.0, true, false},
        {9000, 2, 1.0, true, false},
        {9000, 3, 1.0, true, false},
        {9000, 4, 1.0, true, false},
        {5000, 7, 1.0, true, false},
        {9000, 5, 0.5, true, false},
        {9000, 30, 0.1, false, false},
        {1000, 130, 1.0, true, true},
        {1000, 67, 0.9, true, true},
        {200, 300, 1.0, true, true}}) {
    SCOPED_TRACE(symbols);
    const Nfa nfa = random_partial_dfa(
        states, symbols, chance, [](State state, Edge edge) { return std::pair(state, edge); });
    const auto [dfa, statistics] = determinize_measured(nfa, sequential());
    EXPECT_EQ(statistics.encoding, "none");
    EXPECT_EQ(took(statistics, "classes:done"), is_surveyed);
    EXPECT_EQ(route_of(statistics).back(), "copy:done");
    EXPECT_EQ(dfa.data().rows.dense(), dense);
    expect_the_dfa_of_textbook(nfa);
  }
}

// A state that the search finds after most others, and that has edges on at least two symbols.
State late_state_of(const Nfa& nfa) {
  std::vector<State> queue{0};
  std::set<State> seen{0};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    for (const Edge edge : nfa.edges(queue[next])) {
      if (seen.insert(edge.target).second) queue.push_back(edge.target);
    }
  }
  queue.resize(queue.size() * 3 / 4);
  while (nfa.edges(queue.back()).size() < 2) queue.pop_back();
  return queue.back();
}

TEST(Copying, GivesUpAtALateRowWithASymbolTwice) {
  constexpr State kStates = 9000;
  for (const auto& [symbols, chance] : {std::pair{2U, 1.0}, {6, 1.0}, {5, 0.6}, {30, 0.1}}) {
    const Nfa plain = random_partial_dfa(
        kStates, symbols, chance, [](State state, Edge edge) { return std::pair(state, edge); });
    const State late = late_state_of(plain);
    // One edge is replaced, so there are as many as before, even in each row if it is the row's
    // own.
    for (const State robbed : {late, State{0}}) {
      SCOPED_TRACE(std::to_string(symbols) + " symbols, from " + std::to_string(robbed));
      const Nfa nfa = random_partial_dfa(kStates, symbols, chance, [&](State state, Edge edge) {
        if (state != robbed || edge != plain.edges(robbed).back()) return std::pair(state, edge);
        return std::pair(late, Edge{plain.edges(late).front().symbol, late});
      });
      detail::Governor governor;
      EXPECT_TRUE(detail::copy_if_deterministic(plain.graph(), governor));
      EXPECT_FALSE(detail::copy_if_deterministic(nfa.graph(), governor));
      detail::Governor early({.limits = {.max_states = 1000}});
      EXPECT_THROW(detail::copy_if_deterministic(nfa.graph(), early), LimitError)
          << "it gave up before the copy";
    }
  }
}

TEST(Copying, TheSearchStartsAfreshAfterAFailedCopy) {
  std::string text = "0 1 a\n9000 9000 a\n";
  for (int state = 1; state <= 9000; ++state)
    text += std::to_string(state) + " " + std::to_string(state + 1) + " a\n";
  const Nfa nfa = parse_automaton(text + "9001\n", "file");
  detail::Governor early({.limits = {.max_states = 1000}});
  EXPECT_THROW(detail::copy_if_deterministic(nfa.graph(), early), LimitError);
  expect_the_dfa_of_textbook(nfa);
}

TEST(Copying, ASmallGraphIsCopiedIfWhatItReachesIsDeterministic) {
  const std::string reached = "0 1 a\n0 1 b\n1 0 c\n1\n";
  for (const auto& [more, encoding] :
       {std::pair{"", "none"}, {"2 0 a\n2 1 a\n", "none"}, {"1 1 c\n", "direct"}}) {
    const Nfa nfa = parse_automaton(reached + more, "file");
    const Written written = written_by(nfa, "auto");
    EXPECT_EQ(written.statistics.encoding, encoding);
    EXPECT_TRUE(written == written_by(nfa, "textbook"));
    EXPECT_THROW(determinize(nfa, {.limits = {.max_states = 1}}), LimitError);
  }
}

}  // namespace
}  // namespace powerset::test
