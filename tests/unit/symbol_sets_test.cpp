// Symbols that stand for sets: ranges of characters, minterms and the identity symbol.
#include <fmt/format.h>

#include "support/matching.hpp"
#include "support/reading.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

using detail::Range;

constexpr const char* kAnyOtherThanA =
    "0\t0\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n0\t1\ta\ta\n0\n";

std::string witness(const Nfa& first, const Nfa& second) {
  const auto difference = find_difference(first, second, sequential());
  return difference ? joined(difference->word) : "none";
}
std::string witness(const char* first, const char* second) {
  return witness(compile_pattern(first), compile_pattern(second));
}

TEST(Ranges, HaveOneNameAndStandAtTheirFirstCharacter) {
  const Alphabet alphabet(
      Names{"я", "U+0062..U+0079", "z", "ab", "a", "U+62..U+79", "U+0079..U+0062"});
  EXPECT_EQ(alphabet.names(),
            (Names{"a", "U+0062..U+0079", "z", "ab", "я", "U+62..U+79", "U+0079..U+0062"}));
  for (Symbol symbol = 0; symbol < alphabet.size(); ++symbol)
    EXPECT_EQ(alphabet.find(alphabet.name(symbol)), symbol);
  EXPECT_EQ(alphabet.symbol_for("y"), 1U);
  EXPECT_EQ(alphabet.find("b"), 1U);
  EXPECT_FALSE(alphabet.find("{") || alphabet.symbol_for("{"));
}

TEST(Ranges, HashAsTheirCharactersDo) {
  std::vector<Range> ranges{{0x20, 0x2FFF0}, {0xD000, 0xE100}};
  for (char32_t plane = 0; plane <= 16; ++plane)
    ranges.push_back({plane << 16, plane << 16 | 0xFFFF});
  for (const Range range : ranges) {
    std::uint64_t sum = 0;
    for (char32_t each = range.first; each <= range.last; each = detail::character_after(each))
      sum += detail::name_hash(detail::to_utf8(each));
    EXPECT_EQ(detail::range_hash(range), sum) << fmt::format("{:#018x}", sum);
  }
}

TEST(Ranges, MayOverlapInAFile) {
  expect_languages({{"@NFA\n%Initial p\n%Final r\np U+0061..U+0064 q\np U+0063..U+0066 r\nq b r\n",
                     "[a-d]b|[c-f]"}});
}

// NFAs over random ranges of eight letters, and the same with an edge for each letter.
std::pair<Nfa, Nfa> pick_ranged_nfa() {
  std::array<NfaBuilder, 2> builders;
  const unsigned states = 1 + pick(4);
  for (NfaBuilder& builder : builders) {
    builder.add_states(states);
    builder.set_initial(0);
    builder.set_final(states - 1);
  }
  for (unsigned edges = pick(8); edges > 0; --edges) {
    const char32_t first = 'a' + pick(8);
    const Range range{first, first + pick('i' - first)};
    const State source = pick(states);
    const State target = pick(states);
    builders[0].add_edge(source, builders[0].symbol(detail::range_name(range)), target);
    for (char32_t each = range.first; each <= range.last; ++each)
      builders[1].add_edge(source, builders[1].symbol(detail::to_utf8(each)), target);
  }
  return {std::move(builders[0]).build(), std::move(builders[1]).build()};
}

RC_GTEST_PROP(Ranges, GiveWhatTheirCharactersGive, ()) {
  const auto [first, plain_first] = pick_ranged_nfa();
  const auto [second, plain_second] = pick_ranged_nfa();
  const auto facts = [](const Dfa& dfa) {
    return std::pair(dfa.fingerprint(), dfa.num_transitions());
  };
  RC_ASSERT(first.num_transitions() == plain_first.num_transitions());
  RC_ASSERT(facts(determinize(first).dfa) == facts(determinize(plain_first).dfa));
  RC_ASSERT(facts(complement(first)) == facts(complement(plain_first)));
  RC_ASSERT(witness(first, second) == witness(plain_first, plain_second));
  RC_ASSERT(witness(first, plain_second) == witness(plain_first, plain_second));
  RC_ASSERT(language_of(compile_pattern(to_regex(first))) == language_of(plain_first));

  const auto results = [](const Nfa& one, const Nfa& other) {
    Names languages{minimize(one, "brzozowski").fingerprint()};
    for (const Nfa& nfa :
         {one, union_of(one, other), concatenate(one, other), intersect(one, other), star(one),
          reverse(one), trim(one), complete(one)})
      languages.push_back(language_of(nfa));
    return languages;
  };
  RC_ASSERT(results(first, second) == results(plain_first, plain_second));
  RC_ASSERT(written_by(first, "textbook").fingerprint ==
            written_by(plain_first, "auto").fingerprint);
}

TEST(Ranges, SurviveEveryFormat) {
  const Nfa nfa = compile_pattern(R"([^a-c]\p{Greek}+|b)", {.unicode = true});
  EXPECT_LT(nfa.alphabet().size(), 100U);
  for (const char* format : {"mata", "vtf", "att", "ba", "jff"}) {
    const Nfa back = parsed(format_automaton(minimize(nfa), {format}));
    EXPECT_EQ(witness(back, nfa), "none") << format;
    EXPECT_EQ(language_of(back), language_of(nfa)) << format;
  }
  EXPECT_EQ(complement(compile_pattern("", {.unicode = true})).num_transitions(), 2 * 1'112'064U);
}

TEST(Patterns, CompareOverAllCharacters) {
  EXPECT_EQ(witness(".*", ".*|я"), "none");
  EXPECT_EQ(witness(R"([^"]*)", R"([\x00-!#-\xff]*)"), "\u0100");
  EXPECT_EQ(witness(".", R"([\x00-\t\v-\x{10ffff}])"), "none");
  EXPECT_EQ(witness(R"(\PL|\pL)", "(?s)."), "none");
  EXPECT_EQ(witness(R"(\P{Greek})", R"((?s).)"), "\u0370");
  EXPECT_EQ(witness(".", R"(.|\N{long})"), "none");
  EXPECT_EQ(witness(compile_pattern("~(a)", {"extended"}), compile_pattern("|[^a]|(?s)..+")),
            "none");
}

TEST(Patterns, CoverTheOtherOperandsSymbols) {
  const Nfa dots = compile_pattern(".*");
  EXPECT_EQ(language_of(intersect(dots, compile_pattern("привет"))), language_of("привет"));
  EXPECT_EQ(language_of(intersect(parsed("0 1 я\n1 2 long\n2\n"), dots)),
            language_of(R"(я\N{long})"));
  EXPECT_EQ(language_of(intersect(compile_pattern(R"(\PL)"), compile_pattern("я|€"))),
            language_of("€"));
  // With --alphabet, they do not.
  EXPECT_EQ(witness(compile_pattern(".", {.alphabet = "a"}), compile_pattern("a|я")), "я");

  const Nfa others = parsed(kAnyOtherThanA);
  EXPECT_EQ(witness(others, compile_pattern("[^a]*")), "none");
  EXPECT_EQ(to_regex(others), "[^a]*");
  EXPECT_EQ(witness(intersect(others, compile_pattern(R"(\P{Greek})")),
                    compile_pattern(R"([^a\p{Greek}])")),
            "none");
}

TEST(Patterns, EqualTheirOwnDfaAndTheirOwnPattern) {
  for (const char* pattern : {".*", R"([^я]+\b.)", R"(\P{Greek}x|\pN)", R"([^\x00-\xff])",
                              R"(.\N{long}\W)", "~(.a)&.+"}) {
    const Nfa nfa = compile_pattern(pattern, {"extended"});
    const Nfa written = parsed(format_automaton(determinize(nfa).dfa));
    const Nfa rewritten = compile_pattern(to_regex(nfa));
    EXPECT_EQ(witness(nfa, written), "none") << pattern;
    EXPECT_EQ(witness(nfa, rewritten), "none") << pattern;
  }
}

TEST(Patterns, NoCharacterIsExchangedForAnother) {
  const auto accepts = [](const char* pattern, const std::u32string& word) {
    return WordMaker(compile_pattern(pattern)).accepts(word);
  };
  EXPECT_FALSE(accepts("[a-z\u0301]", U"{"));
  EXPECT_FALSE(accepts("[\uF900-\uFAFF]", U"가"));
  EXPECT_TRUE(accepts("[\u0958-\u095F]", U"\u095A"));
  EXPECT_TRUE(accepts(R"(e\x{301})", U"e\u0301"));
  EXPECT_TRUE(accepts("\uF900\u212B", U"\uF900\u212B"));
  EXPECT_TRUE(accepts("\\.\u0301\\w\u0301", U".\u0301w\u0301"));
  EXPECT_TRUE(WordMaker(compile_pattern("e\u0301", {.unicode = true})).accepts(U"e\u0301"));
  EXPECT_EQ(spelled_out(compile_pattern(".", {.alphabet = "a-z\u0301"})).alphabet().size(), 27U);
}

TEST(Utf8, TheDotReadsExactlyTheValidEncodings) {
  const Nfa dot = compile_pattern("(?s).", {.utf8 = true});
  EXPECT_EQ(spelled_out(dot).alphabet().size(), 256U);
  EXPECT_EQ(minimize(dot).num_states(), 9U);
  // The table of well-formed sequences in the Unicode standard.
  EXPECT_EQ(
      language_of(dot),
      language_of(
          R"([\0-\x7f]|([\xc2-\xdf]|\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|([\xe1-\xec\xee\xef]|)"
          R"(\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf])"));
  EXPECT_THAT(failure_of([] { compile_pattern(R"(\N{long})", {.utf8 = true}); }),
              testing::HasSubstr("no UTF-8 bytes"));
}

// Formulas over a1 to a3, and the same NFA with an edge for each of the eight assignments.
std::pair<Nfa, Nfa> pick_bits_nfa() {
  std::string bits = "@NFA-bits\n%Initial q0\n%Final q1\n";
  std::string plain = "@NFA\n%Initial q0\n%Final q1\n";
  for (unsigned edges = 1 + pick(4); edges > 0; --edges) {
    const std::array variables{pick(3), pick(3)};
    const bool is_negated = pick(2) == 0;
    const bool is_conjunction = pick(2) == 0;
    const unsigned source = pick(2);
    const unsigned target = pick(2);
    bits += fmt::format("q{} ({}a{} {} a{}) q{}\n", source, is_negated ? "!" : "", variables[0],
                        is_conjunction ? '&' : '|', variables[1], target);
    for (unsigned values = 0; values < 8; ++values) {
      const bool left = ((values >> variables[0] & 1) != 0) != is_negated;
      const bool right = (values >> variables[1] & 1) != 0;
      if (is_conjunction ? left && right : left || right)
        plain += fmt::format("q{} {} q{}\n", source, values, target);
    }
  }
  return {parsed(bits), parsed(plain)};
}

TEST(Minterms, OfTwoFilesAreCutToTheSame) {
  int cut = 0;
  int equal = 0;
  EXPECT_TRUE(rc::check([&] {
    const auto [first, plain_first] = pick_bits_nfa();
    const auto [second, plain_second] = pick_bits_nfa();
    const auto length = [](const Nfa& one, const Nfa& other) {
      const auto difference = find_difference(one, other);
      return difference ? std::ssize(difference->word) : -1;
    };
    RC_ASSERT(length(first, second) == length(plain_first, plain_second));
    // A result knows its sets too.
    const Nfa both = intersect(first, second);
    RC_ASSERT(length(both, first) == length(intersect(plain_first, plain_second), plain_first));
    RC_ASSERT(minimize(both).num_states() ==
              minimize(intersect(plain_first, plain_second)).num_states());
    cut += both.alphabet().size() > std::max(first.alphabet().size(), second.alphabet().size()) ? 1
                                                                                                : 0;
    equal += length(both, first) < 0 ? 1 : 0;
  }));
  EXPECT_GT(std::min(cut, equal), 5);
}

TEST(Minterms, AWrittenCubeKeepsItsMeaning) {
  const std::string head = "@NFA-bits\n%Initial p\n%Final q\n";
  const Nfa halves = parsed(head + "p a&b q\np a&!b q\n");
  EXPECT_EQ(witness(parsed(format_automaton(parsed(head + "p a q\n"))), halves), "none");
  EXPECT_EQ(
      witness(parsed(format_automaton(parsed(head + "p a|c q\n"))), parsed(head + "p c|a q\n")),
      "none");
  const Nfa hashed = parsed("@NFA\n%Initial p\n%Final q\np \"bits:!a&c+c06ff7f1122083a8\" q\n");
  EXPECT_THAT(failure_of([&] { find_difference(hashed, halves); }),
              testing::HasSubstr("does not say what it stands for"));
}

}  // namespace
}  // namespace powerset::test
