// Patterns against RE2.
#include <re2/re2.h>

#include "support/matching.hpp"

namespace powerset::test {
namespace {

RE2::Options quiet(RE2::CannedOptions encoding = RE2::DefaultOptions) {
  RE2::Options options(encoding);
  options.set_log_errors(false);
  return options;
}

// What assertions tell apart, letters with three cases, an accent, the ends of each length in
// UTF-8, and a character of every plane.
std::u32string unicode_noise() {
  std::u32string noise =
      U"abAB1 \n\n\n-]_kKsſ\u212A\u0301яЯσς\x7F\x80\xFF\u0100\u07FF\u0800\uD7FF\uE000\uFFFF";
  for (char32_t plane = 1; plane <= 16; ++plane) noise += plane * 0x10000 + plane % 2 * 0xFFFF;
  return noise;
}

std::u32string bytes_of(const std::string& text) {
  std::u32string bytes;
  for (const char byte : text) bytes += static_cast<unsigned char>(byte);
  return bytes;
}

// In each of the three kinds of alphabet. Says whether any word was accepted.
bool agrees_with_re2(const std::string& pattern, PatternOptions options, int words) {
  // RE2's own search would try \B between the bytes of one character too.
  const RE2 oracle(options.search ? "(?s:.*)(?:" + pattern + ")(?s:.*)" : pattern, quiet());
  WordMaker open(compile_pattern(pattern, options, sequential()));
  options.unicode = true;
  WordMaker ranges(compile_pattern(pattern, options, sequential()));
  options.utf8 = true;
  WordMaker bytes(compile_pattern(pattern, options, sequential()));
  bool any = false;
  for (int trial = 0; trial < words; ++trial) {
    const std::u32string word = open.next(unicode_noise());
    const bool expected = RE2::FullMatch(as_utf8(word), oracle);
    EXPECT_EQ(std::tuple(open.accepts(word), ranges.accepts(word),
                         bytes.accepts(bytes_of(as_utf8(word)))),
              std::tuple(expected, expected, expected))
        << pattern << " on " << testing::PrintToString(as_utf8(word));
    any = any || expected;
  }
  return any;
}

TEST(Re2, RandomTokenSoupAgrees) {
  const Names tokens = {"a",
                        "a",
                        "b",
                        "B",
                        "1",
                        " ",
                        ".",
                        "*",
                        "+",
                        "?",
                        "|",
                        "(",
                        "(",
                        ")",
                        ")",
                        "(?:",
                        "(?i)",
                        "(?s)",
                        "(?-i:",
                        "(?P<n>",
                        "[",
                        "[^",
                        "]",
                        "]",
                        "-",
                        "a-c",
                        "{",
                        "}",
                        "{2}",
                        "{1,3}",
                        "{2,}",
                        "{,2}",
                        "{0}",
                        "^",
                        "$",
                        "\\A",
                        "\\z",
                        "\\d",
                        "\\D",
                        "\\w",
                        "\\W",
                        "\\s",
                        "\\S",
                        "\\x41",
                        "\\x{62}",
                        "\\n",
                        "\\.",
                        "\\101",
                        "\\0",
                        "\\_",
                        "[:alpha:]",
                        "[:^digit:]",
                        "[[:punct:]]",
                        "\\Qa*\\E",
                        "\\",
                        "(?U)",
                        "*?",
                        "\\b",
                        "\\b",
                        "\\B",
                        "(?m)",
                        "(?m:^)",
                        "(?m:$)",
                        "я",
                        "k",
                        "σ",
                        "\\x{301}",
                        "\\x{fb05}",
                        "\\p{Ogham}",
                        "\\P{Deseret}",
                        "[^я]",
                        "[\\x{7ff}-\\x{e000}]",
                        "[\\x{ffff}-\\x{2ffff}]",
                        "\\x{10ffff}",
                        "\U000E0001"};
  int matched = 0;
  std::size_t trial = 0;
  for (const std::string& pattern : token_soup(tokens, 3000)) {
    PatternOptions options{"standard", kConstructionNames.at(++trial % 3)};
    options.search = trial % 4 == 0;
    if (RE2(pattern, quiet()).ok()) {
      matched += agrees_with_re2(pattern, options, 30) ? 1 : 0;
    } else if (detail::is_ascii(pattern) && !RE2::PartialMatch(pattern, R"(\[.*\\b)")) {
      // We also allow a backslash before other characters, and [\b] for a backspace.
      EXPECT_THROW(compile_pattern(pattern, options), InputError) << pattern;
    }
  }
  EXPECT_GT(matched, 1000);
}

TEST(Re2, AssertionsAgreeOnEveryShortWord) {
  const Names tokens = {"\\b",         "\\B",          "(?m:^)", "(?m:$)", "^",       "$",
                        "a",           "\\n",          "я",      "(?s:.)", "(?s:.*)", "(a|\\b)",
                        "(\\B.|\\n)*", "((?m:$)\\n)+", "|"};
  std::vector<std::u32string> words(1);
  for (std::size_t next = 0; words[next].size() < 4; ++next) {
    for (const char32_t character : std::u32string_view(U"a\nя"))
      words.push_back(words[next] + character);
  }
  for (const std::string& pattern : token_soup(tokens, 300)) {
    const RE2 oracle(pattern);
    for (const char* construction : kConstructionNames) {
      WordMaker ours(compile_pattern(pattern, {"standard", construction}));
      for (const std::u32string& word : words)
        ASSERT_EQ(ours.accepts(word), RE2::FullMatch(as_utf8(word), oracle))
            << pattern << " on " << as_utf8(word);
    }
  }
}

TEST(Re2, ASearchPassesOverStrayBytes) {
  const Names pieces = {
      "a", " ", "é", "€", "\xff", "\xc3", "\xa9", "\xe2\x82", "\xe0\x80\x80", "\xed\xa0\x80"};
  for (const char* pattern : {"a", "é", "a[^a]a", "^a", "a$", "\\ba\\b", "\\Ba", "[€é]+ "}) {
    const RE2 oracle(pattern, quiet());
    WordMaker ours(compile_pattern(pattern, {.utf8 = true, .search = true}));
    for (const Names& word : all_words(pieces, 3)) {
      // Between two letters, this release of RE2 takes what is too long or a surrogate for a
      // character.
      if (word.size() == 3 && word[1].size() == 3 && word[1] != "€" && word[0] == "a") continue;
      ASSERT_EQ(ours.accepts(bytes_of(joined(word))), RE2::PartialMatch(joined(word), oracle))
          << pattern << " on " << testing::PrintToString(word);
    }
  }
}

TEST(Patterns, ASearchNeverTakesACharacterForStrayBytes) {
  const auto finds = [](const char* pattern, const char* text, const char* syntax = "standard") {
    return WordMaker(compile_pattern(pattern, {.syntax = syntax, .utf8 = true, .search = true}))
        .accepts(bytes_of(text));
  };
  EXPECT_FALSE(finds("(?<!é)x", "éx") || finds("x(?!€)", "x€") || finds("\\B", "aéa"));
  EXPECT_TRUE(finds("(?<!é)x", "\xa9x") && finds("x(?!€)", "x\xe2\x82") &&
              finds("(?<=é)x", "\xff\xc3éx\xff"));
  EXPECT_FALSE(finds("x~(y)x", "x\xffx", "extended"));
}

TEST(Re2, CaseFoldingJoinsOnlySingleCharacters) {
  for (const char* pattern :
       {"(?i)\\x{fb05}", "(?i)\\x{390}", "(?i)ß", "(?i)[^k]", "(?i)İ", "(?i)ǅ"}) {
    const RE2 oracle(pattern);
    WordMaker ours(compile_pattern(pattern));
    for (const char32_t character : std::u32string_view(U"\uFB05\uFB06\u0390\u1FD3ßẞ\u212AiIİıǄǆ"))
      EXPECT_EQ(ours.accepts({character}), RE2::FullMatch(detail::to_utf8(character), oracle))
          << pattern;
  }
}

TEST(Re2, UserAgentPatternsAgree) {
  const Names patterns = corpus_lines("patterns/user-agents.regex");
  if (patterns.empty()) GTEST_SKIP() << "the corpus is absent";
  std::size_t matched = 0;
  for (const std::string& pattern : patterns) matched += agrees_with_re2(pattern, {}, 8) ? 1 : 0;
  EXPECT_GT(matched, patterns.size() * 9 / 10);
}

TEST(Re2, ProtocolPatternsAgreeOnBytes) {
  const Names patterns = corpus_lines("l7-protocols.regex");
  if (patterns.empty()) GTEST_SKIP() << "the corpus is absent";
  int matched = 0;
  for (const std::string& pattern : patterns) {
    const RE2 oracle(pattern, quiet(RE2::Latin1));
    if (!oracle.ok()) continue;
    WordMaker ours(
        compile_pattern(detail::bytes_as_characters(pattern), {.alphabet = R"(\x00-\xff)"}));
    bool any = false;
    for (int trial = 0; trial < 40; ++trial) {
      const std::u32string word = ours.next(U"abAB1 \n-]_\xe9");
      const bool expected = RE2::FullMatch(as_bytes(word), oracle);
      EXPECT_EQ(ours.accepts(word), expected) << pattern;
      any = any || expected;
    }
    matched += any ? 1 : 0;
  }
  EXPECT_GT(matched, 130);
}

}  // namespace
}  // namespace powerset::test
