#include <algorithm>
#include <filesystem>
#include <map>

#include "automata/canonical.hpp"
#include "support/reading.hpp"

namespace powerset::test {
namespace {

bool table_accepts(const Table& table, const Alphabet& alphabet, const Names& word) {
  State state = 0;
  for (const auto& name : word) {
    const Symbol own = table.symbol_classes[alphabet.find(name).value_or(0)];
    state = own == Table::kNoClass ? kNoState : table.targets[state * table.classes + own];
    if (state == kNoState) return false;
  }
  return table.finals[state] != 0;
}

RC_GTEST_PROP(Table, AcceptsWhatTheNfaDoesAfterTheDfaIsGone, ()) {
  const Nfa nfa = pick_nfa();
  const Table table = determinize(nfa, sequential()).dfa.table();
  for (const Names& word : all_words({"a", "b", "c"}, 4)) {
    const std::vector<std::string_view> names(word.begin(), word.end());
    RC_ASSERT(table_accepts(table, nfa.alphabet(), word) == simulate(nfa, word));
    RC_ASSERT(nfa.accepts_named(names) == simulate(nfa, word));
  }
}

RC_GTEST_PROP(Table, HasOneColumnForEachListOfSuccessors, ()) {
  const Dfa dfa = determinize(pick_nfa({"a", "b", "c", "d", "e"}, 3), {"textbook"}).dfa;
  const Dfa minimal = minimize(dfa);
  for (const Dfa& own : {dfa, minimal}) {
    std::map<std::vector<State>, Symbol> classes{
        {std::vector(own.num_states(), kNoState), Table::kNoClass}};
    for (Symbol symbol = 0; symbol < own.alphabet().size(); ++symbol) {
      std::vector<State> column(own.num_states());
      for (State state = 0; state < own.num_states(); ++state)
        column[state] = own.next(state, symbol);
      RC_ASSERT(own.symbol_classes()[symbol] ==
                classes.try_emplace(column, classes.size() - 1).first->second);
    }
    RC_ASSERT(own.table().classes == classes.size() - 1);
  }
  if (minimal.data().rows.dense())
    RC_ASSERT(minimal.table().targets.data() == minimal.data().rows.dense_row(0));
}

TEST(Table, OnlySparseRowsAreCopiedAndBothKindsComeBackFromNpz) {
  if (!std::filesystem::exists("/usr/share/dict/american-english-huge"))
    GTEST_SKIP() << "wamerican-huge is not installed";
  std::set<bool> kinds;
  for (const char* source :
       {"blowup:n=6", "dictionary:file=/usr/share/dict/american-english-huge,count=20000"}) {
    const Dfa dfa = dfa_of(source);
    const Table table = dfa.table();
    const bool is_dense = dfa.data().rows.dense();
    kinds.insert(is_dense);
    EXPECT_EQ(table.targets.data() == dfa.table().targets.data(), is_dense);
    for (State state = 0; state < dfa.num_states(); ++state) {
      for (Symbol symbol = 0; symbol < dfa.alphabet().size(); ++symbol)
        ASSERT_EQ(table.targets[state * table.classes + table.symbol_classes[symbol]],
                  dfa.next(state, symbol));
    }
    const Dfa back = parse_dfa(format_automaton(dfa, {"npz"}), "dfa.npz");
    EXPECT_EQ(back.fingerprint(), dfa.fingerprint());
    EXPECT_TRUE(std::ranges::equal(back.table().targets, table.targets));
  }
  EXPECT_EQ(kinds.size(), 2);
}

TEST(Table, ADfaOverManyCharactersKeepsItsSymbolsAsAnNfa) {
  const Dfa dfa = dfa_of(R"(regex:\p{Greek}[^a]\N{word}[\x{D7FE}-\x{E001}])");
  const Nfa nfa = dfa.to_nfa();
  EXPECT_EQ(nfa.alphabet().names(), dfa.alphabet().names());
  EXPECT_EQ(nfa.num_transitions(), dfa.num_transitions());
  EXPECT_EQ(determinize(nfa, sequential()).dfa.fingerprint(), dfa.fingerprint());
}

TEST(Table, WritingCanBeCancelled) {
  const WriteOptions options{.format = "npz",
                             .on_progress = [](std::uint64_t) { throw LimitError("enough"); }};
  EXPECT_EQ(failure_of<LimitError>([&] { format_automaton(dfa_of("blowup:n=18"), options); }),
            "enough");
}

}  // namespace
}  // namespace powerset::test
