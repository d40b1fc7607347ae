// The ways in which matching avoids the DFA of all rules together, and the proof that it is large.
#include <re2/set.h>

#include "matching/word_matcher.hpp"
#include "minimize/size_floor.hpp"
#include "powerset/source.hpp"
#include "support/matching.hpp"

namespace powerset::test {
namespace {

using testing::HasSubstr;

std::string pick_joined(const Names& tokens, unsigned least, unsigned most) {
  std::string text;
  for (unsigned left = least + pick(most - least + 1); left > 0; --left)
    text += tokens[pick(tokens.size())];
  return text;
}

Names pick_rules_with_literals(unsigned most) {
  Names rules(2 + pick(most - 1));
  for (std::string& rule : rules) {
    rule = pick_joined({"abc", "bcd", "cab", "dd", "(?i:abd)", "(abc|dab)", "(cab|c)", "(bcd)?",
                        "(abc)+", "a[bc]d", ".{0,3}", ".*", "é", "\\b", "^", "$"},
                       1, 4);
  }
  return rules;
}

std::vector<Symbol> symbols_of(const Nfa& nfa, const std::string& text) {
  std::vector<Symbol> symbols;
  for (const unsigned char byte : text)
    symbols.push_back(nfa.alphabet().symbol_for(detail::to_utf8(byte)).value_or(0));
  return symbols;
}

Outputs listed(const std::optional<detail::OutputSpan>& outputs) {
  return outputs ? Outputs(outputs->begin(), outputs->end()) : Outputs();
}

// RE2's lines of the rules that match.
class SetOracle {
 public:
  explicit SetOracle(const Names& rules, bool searches = true)
      : set_(RE2::DefaultOptions, searches ? RE2::UNANCHORED : RE2::ANCHOR_BOTH) {
    for (const std::string& rule : rules) EXPECT_GE(set_.Add(rule, nullptr), 0);
    EXPECT_TRUE(set_.Compile());
  }

  [[nodiscard]] Outputs lines_for(const std::string& text) const {
    std::vector<int> found;
    set_.Match(text, &found);
    std::ranges::sort(found);
    for (int& index : found) ++index;
    return found;
  }

 private:
  RE2::Set set_;
};

TEST(Sieve, SkipsRulesAndStillAgreesWithRe2) {
  std::uint64_t run = 0;
  std::uint64_t offered = 0;
  std::uint64_t matches = 0;
  EXPECT_TRUE(rc::check([&] {
    const Names rules = pick_rules_with_literals(8);
    const bool searches = pick(4) != 0;
    const bool keeps_first = pick(3) == 0;
    const SetOracle oracle(rules, searches);
    const Nfa set = compile_patterns(
        rules, {.utf8 = true, .search = searches, .report = keeps_first ? "first" : "all"});
    const detail::MatchPlan plan(set);
    const auto sieve = detail::Sieve::of(plan);
    RC_PRE(static_cast<bool>(sieve));
    detail::SievedMatcher matcher(*sieve, pick(2) == 0 ? pick(1000) : 1 << 20);
    for (int trial = 0; trial < 40; ++trial, offered += rules.size()) {
      const std::string text =
          pick_joined({"abc", "bcd", "cab", "dab", "ABd", "a", "b", "c", "d", " ", "é"}, 0, 6);
      std::vector<Symbol> word = symbols_of(set, text);
      for (Symbol& symbol : word) symbol = plan.column_of(symbol);
      Outputs expected = oracle.lines_for(text);
      if (keeps_first && !expected.empty()) expected.resize(1);
      RC_ASSERT(listed(matcher.run(word)) == expected);
      matches += expected.size();
    }
    run += matcher.rules_run();
  }));
  EXPECT_GT(matches, 500U);
  EXPECT_LT(2 * run, offered);
}

// Each rule is a word, a gap and another word.
struct RulesWithGaps {
  explicit RulesWithGaps(std::size_t count) {
    for (std::size_t index = 0; index < 2 * count; ++index) {
      std::string& word = words.emplace_back();
      for (std::size_t place = 0; place < 4; ++place)
        word += static_cast<char>('a' + detail::mix(8 * index + place + 1) % 26);
      if (index % 2 == 1) rules.push_back(words[index - 1] + ".{0,30}" + word);
    }
    set = compile_patterns(rules, {.utf8 = true, .search = true, .report = "all"});
  }

  [[nodiscard]] std::string line(std::uint64_t seed, std::size_t length = 12) const {
    std::string text;
    for (std::size_t place = 0; place < length; ++place)
      text += words[detail::mix(64 * seed + place + 1) % words.size()];
    return text;
  }

  Names words;
  Names rules;
  Nfa set = NfaBuilder().build();
};

TEST(Sieve, IsTakenUpWhereMostStepsAreNew) {
  const RulesWithGaps gaps(40);
  const SetOracle oracle(gaps.rules);
  for (const std::uint64_t distinct_lines : {3, 1000}) {
    const detail::MatchPlans plans(gaps.set);
    detail::WordMatcher matcher(plans, 1 << 24);
    for (std::uint64_t line = 0; line < 1000; ++line) {
      // The last is too long to be kept for the sieve.
      const std::string text =
          (line == 999 ? std::string(70'000, '-') : "") + gaps.line(line % distinct_lines);
      matcher.begin_word();
      for (const Symbol symbol : symbols_of(gaps.set, text)) matcher.read(symbol);
      ASSERT_EQ(listed(matcher.finish()), oracle.lines_for(text)) << line;
    }
    const auto& sieved = matcher.sieved();
    EXPECT_EQ(sieved && sieved->rules_run() > 100, distinct_lines > 3);
  }
}

TEST(Matcher, ItsTableGrowsOnlyWhileItKnowsMostSteps) {
  const RulesWithGaps gaps(40);
  const detail::MatchPlan plan(gaps.set);
  for (const std::uint64_t repeats : {1, 4}) {
    detail::Matcher matcher(plan, 1 << 26, 1 << 16);
    for (std::uint64_t line = 0; line < 400; ++line) {
      std::vector<Symbol> word = symbols_of(gaps.set, gaps.line(line / repeats));
      for (Symbol& symbol : word) symbol = plan.column_of(symbol);
      matcher.begin_word();
      matcher.read_columns(word);
    }
    EXPECT_EQ(matcher.clearings() == 0, repeats > 1);
  }
}

std::string answers_in_parts(const std::string& source, const PatternOptions& pattern,
                             const Names& words, bool in_parts, std::size_t* parts = nullptr) {
  std::string text;
  Answering answering{[&](std::string_view more) { text += more; }, true};
  const Nfa nfa =
      load_source(source, {.pattern = pattern, .parts = in_parts ? &answering.parts : nullptr});
  answer_words(nfa, words, answering, sequential());
  for (const RuleParts::Rule& rule : answering.parts.rules) *parts += rule.parts - 1;
  return text;
}

TEST(RuleParts, GiveTheAnswersOfTheirProduct) {
  const std::string path = testing::TempDir() + "rules-in-parts";
  std::size_t parts = 0;
  EXPECT_TRUE(rc::check([&] {
    PatternOptions options{.search = pick(2) == 0, .report = Names{"", "first", "all"}[pick(3)]};
    if (pick(3) == 0) options.syntax = "pcre";
    std::ofstream file(path);
    for (unsigned left = 1 + pick(3); left > 0; --left) {
      const std::string rule =
          pick_joined({"^", "^", "^", "\\b", "a?"}, 0, 1) +
          pick_joined({"(?=.*a)", "(?!.*bb)", "(?=.{2,4}$)", "(?=.*\\bc)", "(?<!a)", "(?=b)", "\\B",
                       "((?=.*c)(?!c))"},
                      0, 3) +
          pick_joined({".*", "a", "[bc]", "$", "(?=c)", "(a|b )+", "|c"}, 1, 2);
      file << (options.syntax == "pcre" ? "/" + rule + Names{"/", "/m"}[pick(2)] : rule) << '\n';
    }
    file.close();
    Names words(30);
    for (std::string& word : words) word = pick_joined({"a", "b", "c", " ", "\n"}, 0, 6);
    const std::string source = "regex-file:" + path;
    RC_ASSERT(answers_in_parts(source, options, words, true, &parts) ==
              answers_in_parts(source, options, words, false));
  }));
  EXPECT_GT(parts, 60U);
}

TEST(RuleParts, ManyLookAheadsNeedNoProduct) {
  std::string pattern = "regex:^";
  Names lines(2);
  for (int word = 100; word < 140; ++word) {
    pattern += "(?=.*\\b" + std::to_string(word) + "\\b)";
    lines[0].insert(0, std::to_string(word) + " ");
    lines[1] += std::to_string(word) + (word == 120 ? "" : " ");
  }
  std::size_t parts = 0;
  EXPECT_EQ(answers_in_parts(pattern + ".*$", {}, lines, true, &parts), "accept\nreject\n");
  EXPECT_EQ(parts, 40U);
}

TEST(SizeFloor, IsNeverAboveTheMinimalDfa) {
  std::uint64_t floors = 0;
  std::uint64_t sizes = 0;
  EXPECT_TRUE(rc::check([&] {
    const Nfa set = compile_patterns(
        pick_rules_with_literals(4),
        {.utf8 = pick(2) == 0, .search = pick(4) != 0, .report = pick(4) == 0 ? "first" : "all"});
    const std::uint64_t size = minimize(set, "hopcroft", sequential()).num_states();
    const std::uint64_t floor = detail::floor_of_minimal_size(set, 1'000'000);
    RC_ASSERT(floor <= size);
    floors += floor;
    sizes += size;
  }));
  EXPECT_GT(10 * floors, sizes);
}

TEST(SizeFloor, EndsTheRaceOfMinimizersOnlyWhereNothingFits) {
  Options options = sequential();
  options.limits.max_states = 2000;
  EXPECT_THAT(failure_of<LimitError>([&] { minimize(RulesWithGaps(20).set, "auto", options); }),
              HasSubstr("even the minimal DFA has more"));
  const Nfa fitting = RulesWithGaps(2).set;
  const State states = minimize(fitting).num_states();
  ASSERT_GT(determinize(fitting).dfa.num_states(), states);
  EXPECT_LE(detail::floor_of_minimal_size(fitting, states), states);
}

}  // namespace
}  // namespace powerset::test
