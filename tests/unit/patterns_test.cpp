#include "support/matching.hpp"
#include "support/pattern_tree.hpp"

namespace powerset::test {
namespace {

using testing::HasSubstr;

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

TEST(Patterns, SymbolsAreCodePoints) {
  EXPECT_EQ(language_of("(?i)σ"), language_of("[σςΣ]"));
  EXPECT_EQ(language_of("e\u0301+"), language_of("e\\x{301}+"));
  EXPECT_TRUE(simulate(compile_pattern(".α?"), {"α"}));
  EXPECT_TRUE(compile_pattern("\\p{Greek}\\PL\\N{two words}")
                  .accepts_named(std::vector<std::string_view>{"Ω", "1", "two words"}));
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
  EXPECT_THAT(refusal("a(?>b)"), HasSubstr("column 2: this kind of group"));
  EXPECT_THAT(refusal("a\\uD800"), HasSubstr("column 2: a lone surrogate"));
  EXPECT_THAT(refusal("\\u12"), HasSubstr("four hex digits"));
  EXPECT_THAT(refusal("\\p{RGI_Emoji}"), HasSubstr("unknown Unicode class"));
  EXPECT_THAT(refusal("a++"), HasSubstr("possessive"));
  EXPECT_THAT(refusal("ab(c"), HasSubstr("column 3: the group has no closing"));
  EXPECT_THAT(refusal("a\xff"), HasSubstr("UTF-8"));
  EXPECT_THAT(refusal(std::string(50'000, '(') + "a" + std::string(50'000, ')')),
              HasSubstr("nested deeper"));
  EXPECT_THAT(refusal("((a{1000}){1000}){1000}"),
              HasSubstr("column 18: with its repeats expanded"));
  EXPECT_THAT(refusal("(\\pL{1000}){1000}"), HasSubstr("above the limit"));
  // This one has few ranges, so only a caller who asks for each symbol's edges is refused.
  const Nfa wide = compile_pattern("([\\x00-\\x{ffff}]{100}){100}");
  EXPECT_EQ(determinize(wide).dfa.num_transitions(), 634'880'000U);
  EXPECT_THAT(failure_of<LimitError>([&] { spelled_out(wide); }), HasSubstr("above the limit"));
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
