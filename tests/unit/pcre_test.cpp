// Rules against PCRE2.
#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "regex/compile.hpp"
#include "support/matching.hpp"

namespace powerset::test {
namespace {

using testing::HasSubstr;

class PcreOracle {
 public:
  explicit PcreOracle(const std::string& rule) {
    const std::size_t close = rule.rfind('/');
    // That optimization should change nothing, but loses the match of .*\R in a form feed.
    std::uint32_t options = PCRE2_NO_AUTO_POSSESS;
    for (const auto& [letter, option] :
         {std::pair('i', PCRE2_CASELESS), std::pair('s', PCRE2_DOTALL),
          std::pair('m', PCRE2_MULTILINE), std::pair('x', PCRE2_EXTENDED),
          std::pair('A', PCRE2_ANCHORED), std::pair('E', PCRE2_DOLLAR_ENDONLY)})
      options |= rule.find(letter, close) != std::string::npos ? option : 0;
    int error = 0;
    PCRE2_SIZE offset = 0;
    code_.reset(pcre2_compile(reinterpret_cast<PCRE2_SPTR>(rule.data() + 1), close - 1, options,
                              &error, &offset, nullptr));
  }

  [[nodiscard]] bool ok() const { return code_ != nullptr; }
  // Nothing if it gives up.
  [[nodiscard]] std::optional<bool> finds(const std::string& word) const {
    const int result = pcre2_match(code_.get(), reinterpret_cast<PCRE2_SPTR>(word.data()),
                                   word.size(), 0, 0, match_.get(), nullptr);
    return result < PCRE2_ERROR_NOMATCH ? std::nullopt : std::optional(result >= 0);
  }

 private:
  std::unique_ptr<pcre2_code, void (*)(pcre2_code*)> code_{nullptr, pcre2_code_free};
  std::unique_ptr<pcre2_match_data, void (*)(pcre2_match_data*)> match_{
      pcre2_match_data_create(1, nullptr), pcre2_match_data_free};
};

struct Tally {
  std::size_t translated = 0;
  std::size_t accepted = 0;
  std::size_t rejected = 0;
  Names refusals;  // of rules that PCRE2 takes
};

Tally compare_with_pcre(const Names& rules, int words) {
  Tally tally;
  for (const std::string& rule : rules) {
    const PcreOracle oracle(rule);
    if (!oracle.ok()) continue;
    try {
      WordMaker ours(compile_pattern(rule, {"pcre", kConstructionNames.at(tally.translated % 3)}));
      ++tally.translated;
      for (int trial = 0; trial < words; ++trial) {
        const std::u32string word = ours.next(U"abAB1 \n\n\n\r\v\t_#\x85\xa0\xe9\xc9");
        const auto expected = oracle.finds(as_bytes(word));
        if (!expected) continue;
        EXPECT_EQ(ours.accepts(word), *expected)
            << rule << " on " << testing::PrintToString(as_bytes(word));
        ++(*expected ? tally.accepted : tally.rejected);
      }
    } catch (const InputError& error) {
      tally.refusals.emplace_back(error.what());
    }
  }
  return tally;
}

bool oracle_is_current() {
  std::array<char, 64> version{};
  pcre2_config(PCRE2_CONFIG_VERSION, version.data());
  return std::string_view(version.data()) >= "10.45";
}

Names rules_of(Names patterns) {
  const Names flags = {"", "i", "s", "m", "x", "A", "E", "smi", "mE", "xAU"};
  for (std::size_t index = 0; index < patterns.size(); ++index)
    patterns[index].insert(0, 1, '/').append("/").append(flags[index % flags.size()]);
  return patterns;
}

TEST(Pcre, RandomTokenSoupAgrees) {
  Names tokens = {"a",
                  "a",
                  "B",
                  "1",
                  " ",
                  "#",
                  ".",
                  "*",
                  "+",
                  "?",
                  "|",
                  "(",
                  ")",
                  ")",
                  "(?:",
                  "(?i)",
                  "(?-s)",
                  "(?x)",
                  "(?m)",
                  "(?#c)",
                  "(?=a)",
                  "(?!\\n)",
                  "(?=.*B)",
                  "(?!a+$|\\s(?=1))",
                  "(?=",
                  "(?!",
                  "[",
                  "[^",
                  "]",
                  "]",
                  "a-c",
                  "{2}",
                  "{01,3}",
                  "^",
                  "^",
                  "$",
                  "$",
                  "\\A",
                  "\\z",
                  "\\Z",
                  "\\G",
                  "\\b",
                  "[[:<:]]",
                  "[[:>:]]",
                  "\\B",
                  "\\d",
                  "\\W",
                  "\\s",
                  "\\S",
                  "\\h",
                  "\\V",
                  "\\v",
                  "\\R",
                  "\\N",
                  "\\C",
                  "\\K",
                  "\\E",
                  "\\e",
                  "\\cA",
                  "\\n",
                  "\\n",
                  "\\r",
                  "\\xa",
                  "\\xE9",
                  "\\x{41}",
                  "\\012",
                  "\\12",
                  "\\1",
                  "\\/",
                  "\\ ",
                  "\xc9",
                  "\\p{L&}",
                  "[[:^upper:]]",
                  "[[:space:]]",
                  "[\\b\\1]",
                  "\\Qa* \\E",
                  "\\o{101}",
                  "(?'n'",
                  "(?|",
                  "(?^i)",
                  "(?xx)",
                  "[^[:]",
                  "[\\Qa]\\E]",
                  "[\\Q-\\E-a]",
                  "[ a]",
                  "(?<=a)",
                  "(?<!B|\\n1)",
                  "(?=\\b)",
                  "(*nlb:1)"};
  if (oracle_is_current())
    tokens.insert(tokens.end(), {"{,2}", "{ 1, 2 }", "\\x", "\\x{ 41 }", "\\p{Lu}", "\\P{ ^Ll}",
                                 "(?<=a{1,2}|B?1)", "(?aW)", "(?[\\w-[a]])"});
  const Tally tally = compare_with_pcre(rules_of(token_soup(tokens, 6000)), 30);
  EXPECT_GT(tally.translated, 3000U);
  EXPECT_GT(std::min(tally.accepted, tally.rejected), 10'000U);
  EXPECT_LT(tally.refusals.size(), tally.translated / 50) << testing::PrintToString(tally.refusals);
}

TEST(Pcre, NestedLookAroundsAgreeOnEveryShortWord) {
  std::mt19937 random(3);  // NOLINT(cert-msc*): the same rules on every run
  Names parts = {"a", "B", "\\n", ".", "^", "$", "\\b", "\\B", "\\A", "\\z", "[[:<:]]", "[[:>:]]"};
  const Names openings = {"(?=", "(?!", "(?<=", "(?<!"};
  const auto any_part = [&] { return parts[random() % parts.size()]; };
  for (int count = 0; count < 60; ++count) {
    const std::string first = any_part();
    const std::string body = first + any_part();
    parts.push_back(openings[random() % openings.size()] + body + ")");
  }
  parts.insert(parts.end(), {"a*", "(?:(?<!a).)+", "(?=.*B$)", "|", "|", "(?:a(?<=\\ba)|B)*"});
  Names words = {""};
  for (std::size_t next = 0; words[next].size() < 4; ++next) {
    for (const char byte : {'a', 'B', '\n'}) words.push_back(words[next] + byte);
  }
  std::array<std::size_t, 2> answers{};
  std::size_t trial = 0;
  for (const std::string& rule : rules_of(token_soup(parts, 400))) {
    const PcreOracle oracle(rule);
    ASSERT_TRUE(oracle.ok()) << rule;
    WordMaker ours(
        compile_pattern(rule, {"pcre", kConstructionNames.at(++trial % 3)}, sequential()));
    for (const std::string& word : words) {
      const bool accepted = ours.accepts({word.begin(), word.end()});
      ASSERT_EQ(accepted, oracle.finds(word)) << rule << " on " << testing::PrintToString(word);
      ++answers.at(accepted ? 1 : 0);
    }
  }
  EXPECT_GT(std::ranges::min(answers), 5000U);
}

// The answers are those of release 10.47. An older library is no oracle for them.
TEST(Pcre, FollowsTheCurrentRelease) {
  const std::vector<std::array<std::string, 3>> matched_and_not = {
      {"/^tag=[^<]{,40}>/", "tag=abc>", "tag=a{,40}<>"},
      {"/^a{1, 2}$/", "aa", "a{1, 2}"},
      {"/^a{\t2 }$/", "aa", "a"},
      {"/^a{,}$/", "a{,}", "a"},
      {"/^\\p{Lu}$/i", "a", "1"},
      {"/^\\P{Ll}$/i", "1", "A"},
      {"/^\\p{Lu}$/", "A", "a"},
      {"/^\\p{ ^ l }$/", "1", "a"},
      {"/^\\x{ 41 }\\o{ 102 }$/", "AB", "ab"},
      {"/(?<=^a{1,3}|x?y)b/", "aab", "aaaab"},
      {"/(?aDr)^\\d$/", "1", "a"},
      {"/^(?[ [a-f] & ![b] - \\x63 ^ (\\d + [a]) ])+$/", "d1", "a"},
      {"/^(?[[:alpha:] - [k]])$/i", "j", "K"},
  };
  for (const auto& [rule, matched, other] : matched_and_not) {
    WordMaker ours(compile_pattern(rule, {"pcre"}));
    for (const std::string& word : {matched, other}) {
      EXPECT_EQ(ours.accepts({word.begin(), word.end()}), word == matched)
          << rule << " on " << word;
      if (!oracle_is_current()) continue;
      EXPECT_EQ(PcreOracle(rule).finds(word), word == matched) << rule << " on " << word;
    }
  }
  for (const char* rule : {"/a\\x/", "/\\xg/", "/\\N{U+41}/", "/(?[a])/", "/(?[[a] &])/"}) {
    EXPECT_THROW(compile_pattern(rule, {"pcre"}), InputError) << rule;
    EXPECT_FALSE(oracle_is_current() && PcreOracle(rule).ok()) << rule;
  }
}

TEST(Pcre, OrdinaryFormsAreNotRefused) {
  const Tally tally = compare_with_pcre(
      {"/^[^[:]+[[:space:]]/", "/[\\Qa]\\E]/", "/[\\E\\Q\\E^]a]/", "/[\\Qa\\E-\\Qc\\E\\8]/",
       "/\\o{101}/", "/(?'n'a)/", "/(?|a|b)/", "/a(?^)a(?^i)a/i", "/\\p{L&}\\p{Xwd}\\p{Xsp}/",
       "/\\p{Xuc}\\p{Xan}\\p{any}/", "/(?n)(a)(?-)(?i-)/", "/(?<=a)b/", "/[[:<:]]a[[:>:]]/",
       "/a[[:<:]]?/", "/(?=^a\\b)/m", "/\\p{bidi_class:L}\\p{Alpha}\\p{sc=Latn}/"},
      200);
  EXPECT_EQ(tally.translated, 16U) << testing::PrintToString(tally.refusals);
}

TEST(Pcre, SnortsRulesAgree) {
  const Names rules = corpus_lines("patterns/snort.pcre");
  if (rules.empty()) GTEST_SKIP() << "the corpus is absent";
  const Tally tally = compare_with_pcre(rules, 8);
  EXPECT_GE(100 * tally.translated, 99 * rules.size());
  EXPECT_GT(std::min(tally.accepted, tally.rejected), rules.size());
}

std::string warnings_for_lines(const std::string& lines, const PatternOptions& options,
                               Nfa* nfa = nullptr) {
  std::string warnings;
  const Nfa result =
      detail::compile_pattern_lines({"rules", lines}, options, sequential(),
                                    [&](const std::string& text) { warnings += text + "\n"; });
  if (nfa != nullptr) *nfa = result;
  return warnings;
}

TEST(Pcre, AFileListsAllThatCannotBeTranslated) {
  const std::string lines =
      "/a/\n/x(?>y)/\n# note\n/(z)\\1/\nb\n/b/k\n/c\n/\\x{100}/\n/[xb]\xe9/UR\n/d/U\n";
  const std::string error = failure_of([&] { warnings_for_lines(lines, {"pcre"}); });
  for (const char* part :
       {"rules:2: column 3: this kind of group", "rules:4: column 5: back-references",
        "rules:5: column 1: expected a rule", "rules:6: column 4: unknown flag",
        "rules:7: column 1: the rule has no closing", "rules:8: column 2: a rule works on bytes",
        "6 of 9 patterns", "--skip-unsupported"})
    EXPECT_THAT(error, HasSubstr(part));

  Nfa nfa = NfaBuilder().build();
  const std::string warnings =
      warnings_for_lines(lines, {.syntax = "pcre", .skip_unsupported = true}, &nfa);
  EXPECT_THAT(
      warnings,
      testing::ContainsRegex(
          "rules:2: .*rules:8: .*left out\nrules: Snort's buffer flags \\(R, U\\)[^\n]*\n$"));
  EXPECT_EQ(language_of(nfa), language_of(R"([\0-\xff]*(a|[xb]\xe9|d)[\0-\xff]*)"));
  EXPECT_THAT(failure_of([] { warnings_for_lines("(\n", {.skip_unsupported = true}); }),
              HasSubstr("1 of 1"));
  // A pattern that is left out leaves no symbol behind.
  warnings_for_lines("я(\nж\n", {.skip_unsupported = true}, &nfa);
  EXPECT_EQ(spelled_out(nfa).alphabet().names(),
            spelled_out(compile_pattern("ж")).alphabet().names());
}

TEST(Pcre, RulesUnderAnotherSyntaxGetAWarning) {
  EXPECT_THAT(warnings_for_lines("/^USER\\s+root/smi\n", {}), HasSubstr("--syntax pcre"));
  EXPECT_THAT(warnings_for_lines("/id=\\d+/\n", {}), HasSubstr("--syntax pcre"));
  for (const char* plain :
       {"/usr/bin\n/etc/\n", R"(/\*.*?\*/)", R"(/[*][^*]*[*]/)", R"(/[^x]*/)", R"(/api/\d+/)"})
    EXPECT_EQ(warnings_for_lines(plain, {}), "") << plain;
}

TEST(Patterns, WhatOthersTakeForAnOperatorOnClassesGetsOneWarning) {
  for (const char* pattern :
       {"[a-z&&[^aeiou]]", "[\\w--_]", "[+--]", "[a~~b]", "[a||b]", "[[a-z][0-9]]"}) {
    const std::string warnings =
        warnings_for_lines(std::string("a\n") + pattern + "\n" + pattern, {});
    EXPECT_THAT(warnings, testing::StartsWith("rules:2: column ")) << pattern;
    EXPECT_EQ(warnings.find("rules:3"), std::string::npos);
  }
  EXPECT_EQ(warnings_for_lines("[&|~-]\n[a\\&\\&]\n[[:alpha:]]\n[[\\]]\n[--/]\na&&b\n", {}), "");
}

TEST(Pcre, EachLookBehindCostsOnlyItsOwnStates) {
  std::string lines;
  for (int rule = 1000; rule < 1200; ++rule) lines += "/(?<!" + std::to_string(rule) + "..)x/\n";
  Nfa nfa = NfaBuilder().build();
  warnings_for_lines(lines, {"pcre"}, &nfa);
  EXPECT_LT(nfa.num_states(), 200U * 100);
}

}  // namespace
}  // namespace powerset::test
