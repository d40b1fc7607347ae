// Every method of checking inclusion against the textbook's DFAs, compared state by state.
// ThreadSanitizer runs these too.
#include <map>

#include "inclusion/questions.hpp"
#include "operations/row.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

using detail::InclusionCounts;
using detail::InclusionTuning;
using detail::Question;

constexpr std::array kOnlyMethods = {
    "forward",      "backward", "forward-simulation", "backward-simulation", "subsets",
    "minimal-dfas", ""};

// The first of the shortest words on which the two verdicts pass the test.
template <class Test>
std::optional<Names> first_word_where(const Nfa& first, const Nfa& second, Test test) {
  const Options textbook = options_for("textbook", 1);
  const Dfa left = determinize(extend_alphabet(first, second.alphabet()), textbook).dfa;
  const Dfa right = determinize(extend_alphabet(second, first.alphabet()), textbook).dfa;
  const auto next = [](const Dfa& dfa, State state, Symbol symbol) {
    return state == kNoState ? state : dfa.next(state, symbol);
  };
  std::set<std::pair<State, State>> seen{{0, 0}};
  std::vector<std::tuple<State, State, Names>> queue{{0, 0, {}}};
  for (std::size_t place = 0; place < queue.size(); ++place) {
    const auto [one, other, word] = queue[place];
    if (test(one != kNoState && left.is_final(one), other != kNoState && right.is_final(other)))
      return word;
    for (Symbol symbol = 0; symbol < left.alphabet().size(); ++symbol) {
      const std::pair pair{next(left, one, symbol), next(right, other, symbol)};
      if (!seen.insert(pair).second) continue;
      std::get<Names>(queue.emplace_back(pair.first, pair.second, word))
          .push_back(left.alphabet().name(symbol));
    }
  }
  return std::nullopt;
}

bool is_counterexample(Question question, bool in_first, bool in_second) {
  if (question == Question::kEquivalent) return in_first != in_second;
  if (question == Question::kIncluded) return in_first && !in_second;
  return in_first == (question == Question::kEmpty);
}

// Unrelated automata differ on a very short word, so most pairs are related.
std::pair<Nfa, Nfa> pick_pair() {
  const Nfa nfa = pick_busy_nfa(14);
  switch (pick(7)) {
    case 0:
      return {pick_nfa(), pick_nfa({"b", "c", "d"})};
    case 1:
      return {nfa, pick_busy_nfa(14)};
    case 2:
      return {nfa, union_of(nfa, pick_busy_nfa(5))};
    case 3:
      return {nfa, minimize(nfa, "hopcroft", sequential()).to_nfa()};
    case 4:
      return {reverse(minimize(reverse(nfa), "hopcroft", sequential()).to_nfa()), nfa};
    case 5:
      return {union_of(nfa, nfa), nfa};
    default: {
      const char* gap = std::array{"[01]{3}1[01]0", "(01|110){2,}", "0[01]*1{4}"}.at(pick(3));
      return {nfa, intersect(nfa, complement(compile_pattern(gap, {.alphabet = "012"})).to_nfa())};
    }
  }
}

TEST(Inclusion, EveryMethodGivesTheAnswerAndTheWordOfTheDfas) {
  std::map<std::string, InclusionCounts> counts;
  std::map<std::string, int> methods;
  int long_words = 0;
  int yeses = 0;
  EXPECT_TRUE(rc::check([&] {
    auto [first, second] = pick_pair();
    if (pick(2) == 0) std::swap(first, second);
    std::tie(first, second) = detail::over_one_alphabet(first, second);
    InclusionTuning tuning{.longest_list = 1 + pick(3),
                           .scanned_for_each_state = pick(3),
                           .delay_for_each_edge = 0,
                           .head_start_seconds = 0,
                           .head_start_for_each_edge = 0,
                           .turn_seconds = 0};
    if (pick(4) == 0) tuning.simulation_budget = 2000 + pick(20000);
    const Options options =
        options_for("auto", static_cast<int>(1 + pick(3)),
                    sets(std::array{"auto", "bit-sets", "walked-lists"}.at(pick(3))));
    for (const Question question :
         {Question::kIncluded, Question::kEquivalent, Question::kUniversal, Question::kEmpty}) {
      const Nfa& other = question == Question::kUniversal ? first : second;
      const auto expected = first_word_where(
          first, other, [&](bool one, bool two) { return is_counterexample(question, one, two); });
      yeses += expected ? 0 : 1;
      long_words += expected && expected->size() > 3 ? 1 : 0;
      for (const char* method : kOnlyMethods) {
        tuning.only_method = method;
        for (const Witness witness : {Witness::kShortest, Witness::kAny}) {
          const Verdict verdict =
              ask(question, first, other, witness, {options, tuning, counts[method]});
          RC_ASSERT(verdict.answer == !expected);
          ++methods[verdict.method];
          if (!expected) continue;
          RC_ASSERT(witness == Witness::kAny || verdict.word == *expected);
          RC_ASSERT(is_counterexample(question, simulate(first, verdict.word),
                                      simulate(other, verdict.word)));
          RC_ASSERT(question != Question::kEquivalent ||
                    verdict.accepted_by_first == simulate(first, verdict.word));
        }
      }
    }
  }));
  EXPECT_GT(std::min(yeses, long_words), 15);
  for (const char* method : {"forward", "backward", "forward-simulation", "backward-simulation"}) {
    const InclusionCounts& own = counts[method];
    EXPECT_GT(std::min({own.subsumed_by_scanning, own.subsumed_by_lists, own.subsumed_by_families}),
              100U)
        << method;
    EXPECT_EQ(counts[method].simulated_states > 100, std::string(method).ends_with("simulation"))
        << method;
    EXPECT_GT(methods[method], 100) << method;
  }
  for (const char* method :
       {"subsets", "minimal-dfas", "bisimulation", "simulation", "reachability"})
    EXPECT_GT(methods[method], 10) << method;
  EXPECT_GT(counts[""].hand_overs, 300U);
}

Nfa binary(const char* pattern) { return compile_pattern(pattern, {.alphabet = "01"}); }

// The subsets of one size are an antichain, so the index fills whole blocks of them.
TEST(Inclusion, ALargeAntichainLosesNoWord) {
  const Nfa nearly_all = binary(
      "[01]*0[01]{9}|[01]*1[01]{8}1|[01]*1[01]{7}10|[01]*1[01]{4}[01]{0,2}1[01]{0,2}00|[01]{0,9}");
  const auto expected =
      first_word_where(nearly_all, nearly_all, [](bool one, bool /*two*/) { return !one; });
  for (const char* method : kOnlyMethods) {
    InclusionCounts counts;
    EXPECT_EQ(ask(Question::kUniversal, nearly_all, nearly_all, Witness::kShortest,
                  {sequential(), {method}, counts})
                  .word,
              expected)
        << method;
  }
  const Nfa all = binary("[01]*0[01]{9}|[01]*1[01]{9}|[01]{0,9}");
  InclusionCounts counts;
  EXPECT_TRUE(
      ask(Question::kUniversal, all, all, Witness::kShortest, {sequential(), {"forward"}, counts}));
  EXPECT_GT(counts.subsumed_by_families, 500U);
}

// Each of these has over 2^50 subsets in one direction.
TEST(Inclusion, EitherDirectionCanWin) {
  Options options = options_for("auto", 2);
  options.limits.max_states = 5000;
  const Nfa all = binary("[01]*0[01]{50}|[01]*1[01]{50}|[01]{0,50}");
  for (const Nfa& nfa : {all, reverse(all)}) EXPECT_TRUE(universal(nfa, options));
  const Nfa gap = binary("[01]*0[01]{50}|[01]*1[01]{49}1|[01]{0,50}");
  EXPECT_EQ(joined(universal(gap, options).word), "1" + std::string(50, '0'));
  EXPECT_EQ(joined(universal(reverse(gap), options).word), std::string(50, '0') + "1");
  const auto apart = find_difference(all, gap, options).value_or(Difference{});
  EXPECT_EQ(joined(apart.word), "1" + std::string(50, '0'));
  EXPECT_TRUE(apart.accepted_by_first);
}

TEST(Inclusion, PatternsAreComparedOverAllCharacters) {
  EXPECT_TRUE(included(compile_pattern("привет"), compile_pattern(".*")));
  EXPECT_EQ(included(compile_pattern("[^a]"), compile_pattern("[\\x00-\\xff]")).word, Names{"Ā"});
  EXPECT_EQ(empty(compile_pattern("[^\\x00-\\xff]")).word, Names{"Ā"});
  EXPECT_TRUE(universal(compile_pattern("(?s).*")));
  EXPECT_EQ(universal(compile_pattern("[\\x00-\\xff]*", {.unicode = true})).word, Names{"Ā"});
  EXPECT_TRUE(universal(compile_pattern("(a*b*)*", {.alphabet = "ab"})));
  EXPECT_EQ(universal(compile_pattern("(a*b*)*", {.alphabet = "abc"})).word, Names{"c"});
}

RC_GTEST_PROP(Inclusion, TheDifferenceHasTheWordsOfOnlyTheFirst, ()) {
  const auto [first, second] = pick_pair();
  const Nfa rest = complement(extend_alphabet(second, first.alphabet()), sequential()).to_nfa();
  RC_ASSERT(language_of(difference(first, second)) == language_of(intersect(first, rest)));
}

TEST(Inclusion, TheDifferenceDeterminizesOnlyWhatTheFirstReaches) {
  Options options = sequential();
  options.limits.max_states = 1000;
  const Nfa huge = load_source("blowup:n=300");
  EXPECT_EQ(language_of(difference(compile_pattern("10*"), huge, options)),
            language_of("10{0,298}|10{300,}"));
  EXPECT_TRUE(empty(difference(huge, compile_pattern("[01]*"), options)));
  EXPECT_THROW(difference(compile_pattern("[01]*"), huge, options), LimitError);
}

}  // namespace
}  // namespace powerset::test
