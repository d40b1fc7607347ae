#include <re2/re2.h>

#include <fstream>

#include "support/pattern_tree.hpp"
#include "text/unicode.hpp"

namespace powerset::test {
namespace {

using testing::HasSubstr;

constexpr std::array kConstructionNames = {"thompson", "sipser", "gnfa"};

// Words are bytes, as in RE2's Latin-1 mode.
Names latin1_names(const std::string& word) {
  Names names;
  for (const char byte : word) names.push_back(detail::to_utf8(static_cast<unsigned char>(byte)));
  return names;
}

RE2::Options latin1() {
  RE2::Options options(RE2::Latin1);
  options.set_log_errors(false);
  return options;
}

// A walk through the NFA, so that many words are accepted or nearly so.
std::string walked_word(const Nfa& nfa, std::mt19937& random) {
  std::string word;
  State state = nfa.initial_states().front();
  for (int step = 0; step < 2000 && !nfa.edges(state).empty(); ++step) {
    const Edge edge = nfa.edges(state)[random() % nfa.edges(state).size()];
    if (edge.symbol < 256) word += static_cast<char>(edge.symbol);
    state = edge.target;
  }
  return word;
}

// Returns the number of words that both accept.
int compare_with_re2(const std::string& pattern, const Nfa& nfa, const RE2& oracle) {
  std::mt19937 random(1);  // NOLINT(cert-msc*): the same words on every run
  int accepted = 0;
  for (int trial = 0; trial < 40; ++trial) {
    std::string word = walked_word(nfa, random);
    if (trial % 4 == 1 && !word.empty()) word[random() % word.size()] = static_cast<char>(random());
    if (trial % 4 == 2) word.insert(random() % (word.size() + 1), 1, "abAB1 \n-]_"[random() % 10]);
    if (trial % 4 == 3 && !word.empty()) word.erase(random() % word.size(), 1);
    const bool expected = RE2::FullMatch(word, oracle);
    EXPECT_EQ(accepts_names(nfa, latin1_names(word)), expected)
        << pattern << " on " << testing::PrintToString(word);
    accepted += expected ? 1 : 0;
  }
  return accepted;
}

RC_GTEST_PROP(Patterns, EveryConstructionMatchesTheTree, ()) {
  const auto tree = PatternTree::pick_tree(4, "...||*+?{&~");
  RC_LOG() << tree.text();
  for (const char* construction : kConstructionNames) {
    const Dfa dfa =
        determinize(compile_pattern(tree.text(), {"extended", construction, "ab"}, sequential()),
                    sequential())
            .dfa;
    for (const Names& word : all_words({"a", "b"}, 5))
      RC_ASSERT(accepts_names(dfa, word) == tree.matches(joined(word)));
  }
}

TEST(Patterns, RandomTokenSoupAgreesWithRe2) {
  const Names tokens = {"a",     "a",      "b",         "B",          "1",           " ",
                        ".",     "*",      "+",         "?",          "|",           "(",
                        "(",     ")",      ")",         "(?:",        "(?i)",        "(?s)",
                        "(?-i:", "(?P<n>", "[",         "[^",         "]",           "]",
                        "-",     "a-c",    "{",         "}",          "{2}",         "{1,3}",
                        "{2,}",  "{,2}",   "{0}",       "^",          "$",           "\\A",
                        "\\z",   "\\d",    "\\D",       "\\w",        "\\W",         "\\s",
                        "\\S",   "\\x41",  "\\x{62}",   "\\n",        "\\.",         "\\101",
                        "\\0",   "\\_",    "[:alpha:]", "[:^digit:]", "[[:punct:]]", "\\Qa*\\E",
                        "\\",    "(?U)",   "*?"};
  std::mt19937 random(7);  // NOLINT(cert-msc*): the same patterns on every run
  int compared = 0;
  for (int trial = 0; trial < 2500; ++trial) {
    std::string pattern;
    for (auto length = 1 + random() % 6; length > 0; --length)
      pattern += tokens[random() % tokens.size()];
    const RE2 oracle(pattern, latin1());
    try {
      const Nfa nfa =
          compile_pattern(pattern, {"standard", kConstructionNames.at(trial % 3)}, sequential());
      ASSERT_TRUE(oracle.ok()) << pattern << ": " << oracle.error();
      compared += compare_with_re2(pattern, nfa, oracle) > 0 ? 1 : 0;
    } catch (const InputError& error) {
      if (oracle.ok()) {
        EXPECT_THAT(error.what(), HasSubstr("word boundaries")) << pattern;
      }
    }
  }
  EXPECT_GT(compared, 800);
}

TEST(Patterns, ProtocolPatternsAgreeWithRe2) {
  const char* corpus = std::getenv("POWERSET_CORPUS");
  std::ifstream file(
      std::string(corpus != nullptr ? corpus : POWERSET_SAMPLES "/../../../shared/corpus") +
      "/l7-protocols.regex");
  if (!file) GTEST_SKIP() << "the corpus is absent";
  int matched = 0;
  for (std::string pattern; std::getline(file, pattern);) {
    const RE2 oracle(pattern, latin1());
    if (oracle.ok())
      matched +=
          compare_with_re2(
              pattern, compile_pattern(joined(latin1_names(pattern)), {}, sequential()), oracle) > 0
              ? 1
              : 0;
  }
  EXPECT_GT(matched, 130);
}

TEST(Patterns, SymbolsAreCodePoints) {
  EXPECT_EQ(language_of("(?i)σ"), language_of("[σςΣ]"));
  EXPECT_EQ(language_of("e\u0301+"), language_of("\\xe9+"));
  EXPECT_EQ(compile_pattern("[^α]|β").alphabet().size(), 258U);
  EXPECT_TRUE(simulate(compile_pattern(".α?"), {"α"}));
  EXPECT_TRUE(simulate(compile_pattern("\\p{Greek}\\PL\\N{two words}"), {"Ω", "1", "two words"}));
  EXPECT_EQ(language_of(compile_pattern(".[^a]", {.alphabet = "a-c"})), language_of("[a-c][bc]"));
}

// Computed with dk.brics.automaton 1.11.
TEST(Patterns, HaveTheKnownMinimalSizes) {
  const std::vector<std::tuple<const char*, const char*, State>> cases = {
      {"standard", "(a|b)*abb", 4},
      {"standard", "a*(a|b)", 3},
      {"standard", "a*b*c*", 3},
      {"standard", "(a*)*", 1},
      {"standard", "(a|b)*a(a|b){9}", 1024},
      {"standard", "hello|world|mom", 12},
      {"standard", R"([0-9]{1,3}(\.[0-9]{1,3}){3})", 16},
      {"standard", "(a{2,3}){2,3}", 10},
      {"textbook", "(ab+aab)*", 3},
      {"textbook", "(a+b)*cd*", 2},
      {"extended", "(a|b)*aa(a|b)*&(a|b)*bb(a|b)*", 8},
      {"extended", "(a|b)*&~((a|b)*aba(a|b)*)", 3}};
  for (const auto& [syntax, pattern, states] : cases) {
    for (const char* construction : kConstructionNames) {
      EXPECT_EQ(minimize(compile_pattern(pattern, {syntax, construction})).num_states(), states)
          << pattern;
    }
  }
}

TEST(Patterns, DialectsHaveTheirOperators) {
  EXPECT_EQ(language_of(compile_pattern("(a + λ)(b+ε)Λ + ∅c", {"textbook"})), language_of("a?b?"));
  EXPECT_EQ(language_of(compile_pattern("~a*&..?|b&b", {"extended", "thompson", "ab"})),
            language_of("b|ab|ba|bb"));
  EXPECT_EQ(language_of("a&~b"), language_of("a\\&\\~b"));
}

TEST(Patterns, ConstructionsHaveTheirShapes) {
  EXPECT_TRUE(is_thompson_form(compile_pattern("(a|b)*abb")));
  EXPECT_EQ(compile_pattern("(a|b)*abb").num_states(), 11U);
  EXPECT_FALSE(is_thompson_form(compile_pattern("a|b", {"standard", "sipser"})));
  EXPECT_EQ(compile_pattern("(ab|a)*", {"standard", "sipser"}).num_states(), 8U);
  EXPECT_EQ(compile_pattern("a|b|c", {"standard", "gnfa"}).num_states(), 2U);
}

TEST(Patterns, RefusalsPointAtThePlace) {
  const auto refusal = [](const std::string& pattern) {
    return failure_of<Error>([&] { compile_pattern(pattern); });
  };
  EXPECT_EQ(refusal("(é)\\1"),
            "pattern: column 4: back-references are not supported\n  (é)\\1\n     ^");
  EXPECT_THAT(refusal("a(?=b)"), HasSubstr("column 2: look-around"));
  EXPECT_THAT(refusal("a(?<!b)"), HasSubstr("look-around"));
  EXPECT_THAT(refusal("\\bx"), HasSubstr("word boundaries"));
  EXPECT_THAT(refusal("(?m)^a"), HasSubstr("multi-line"));
  EXPECT_THAT(refusal("a++"), HasSubstr("possessive"));
  EXPECT_THAT(refusal("ab(c"), HasSubstr("column 3: the group has no closing"));
  EXPECT_THAT(refusal("a\xff"), HasSubstr("UTF-8"));
  EXPECT_THAT(refusal(std::string(50'000, '(') + "a" + std::string(50'000, ')')),
              HasSubstr("nested deeper"));
  EXPECT_THAT(refusal("((a{1000}){1000}){1000}"),
              HasSubstr("column 18: with its repeats expanded"));
  EXPECT_THAT(refusal("(.{1000}){1000}"), HasSubstr("above the limit"));
}

TEST(Patterns, DeepNestingBelowTheLimitWorks) {
  std::string pattern = std::string(9'999, '(') + "a";
  for (int level = 0; level < 9'999; ++level) pattern += ")b";
  for (const char* construction : kConstructionNames) {
    EXPECT_EQ(determinize(compile_pattern(pattern, {"standard", construction})).dfa.num_states(),
              10'001U);
  }
}

}  // namespace
}  // namespace powerset::test
