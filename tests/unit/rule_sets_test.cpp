// Which rules of a set match, against each rule alone and against RE2's Set.
#include <re2/set.h>

#include "matching/matcher.hpp"
#include "powerset/rules.hpp"
#include "support/matching.hpp"

namespace powerset::test {
namespace {

Names pick_rules(bool looks_around, unsigned most = 6) {
  Names tokens{"a",      "a",     "b",  "b",       "c", " ", ".", "[ab]", "a*",  "b?",
               "(a|bc)", "(ab)+", ".*", "[^a]{2}", "é", "^", "$", "\\b",  "\\B", "\\n"};
  if (looks_around)
    tokens.insert(tokens.end(), {"(?=a)", "(?!bc)", "(?!é)", "(?=.*c)", "(?<=a)", "(?<!b)"});
  Names rules(1 + pick(most));
  for (std::string& rule : rules) {
    for (unsigned length = 1 + pick(4); length > 0; --length) rule += tokens[pick(tokens.size())];
  }
  return rules;
}

std::string pick_text() {
  const Names letters{"a", "a", "b", "b", "c", " ", "\n", "é", "ж"};
  std::string text;
  for (unsigned length = pick(9); length > 0; --length) text += letters[pick(letters.size())];
  return text;
}

template <class Automaton>
Outputs matching_rules(const Automaton& automaton, const std::string& text, bool as_bytes) {
  const std::string characters = as_bytes ? detail::bytes_as_characters(text) : text;
  const auto outputs = automaton.which(detail::split_characters(characters));
  if (!automaton.has_outputs()) return outputs ? Outputs{1} : Outputs{};
  Outputs rules = outputs.value_or(Outputs());
  RC_ASSERT(outputs.has_value() != rules.empty());
  return rules;
}

TEST(RuleSets, TheReportsAreThoseOfEachRuleAlone) {
  std::size_t reports = 0;
  std::size_t at_the_end = 0;
  EXPECT_TRUE(rc::check([&] {
    Names rules = pick_rules(true);
    PatternOptions options{.construction = kConstructionNames.at(pick(3)), .search = pick(3) != 0};
    const unsigned mode = pick(4);
    options.unicode = mode == 1;
    options.utf8 = mode == 2;
    if (mode == 3) options.syntax = "pcre";
    std::vector<Nfa> alone;
    for (std::string& rule : rules) {
      if (mode == 3) rule = std::string("/").append(rule).append(pick(2) == 0 ? "/" : "/m");
      alone.push_back(compile_pattern(rule, options));
    }
    options.report = pick(3) == 0 ? "first" : "all";
    const Nfa set = compile_patterns(rules, options);
    const Dfa dfa = minimize(set, pick(2) == 0 ? "hopcroft" : "brzozowski");
    const Nfa stored =
        parse_automaton(format_automaton(dfa, {.format = "npz", .keeps_coverage = true}), "stored");
    const auto value = static_cast<std::int32_t>(1 + pick(rules.size()));
    RC_PRE(set.has_outputs());
    const Nfa one = select_output(set, value);
    for (int trial = 0; trial < 30; ++trial) {
      const std::string text = pick_text();
      Outputs expected;
      for (std::size_t index = 0; index < rules.size(); ++index) {
        if (!matching_rules(alone[index], text, mode >= 2).empty())
          expected.push_back(static_cast<std::int32_t>(index + 1));
      }
      if (options.report == "first" && !expected.empty()) expected.resize(1);
      RC_ASSERT(matching_rules(set, text, mode >= 2) == expected);
      if (dfa.has_outputs()) RC_ASSERT(matching_rules(dfa, text, mode >= 2) == expected);
      if (dfa.has_outputs()) RC_ASSERT(matching_rules(stored, text, mode >= 2) == expected);
      RC_ASSERT(std::ssize(matching_rules(one, text, mode >= 2)) ==
                std::ranges::count(expected, value));
      reports += expected.size();
    }
    const auto values = dfa.output_table().output_values;
    at_the_end += std::ranges::count_if(values, [](auto own) { return own < 0; });
  }));
  EXPECT_GT(reports, 500U);
  EXPECT_GT(at_the_end, 10U);
}

TEST(RuleSets, AMatcherAgreesWithRe2sSetHoweverSmallItsTable) {
  std::uint64_t clearings = 0;
  EXPECT_TRUE(rc::check([&] {
    Names rules = pick_rules(false, 12);
    // With this rule there are over 64 columns, so some share a bit in the states' habits.
    if (pick(2) == 0)
      rules.emplace_back("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyzж");
    const bool searches = pick(3) != 0;
    RE2::Set oracle(RE2::DefaultOptions, RE2::ANCHOR_BOTH);
    // RE2's own search would try \B between the bytes of one character too.
    for (const std::string& rule : rules)
      RC_ASSERT(oracle.Add(searches ? "(?s:.*)(?:" + rule + ")(?s:.*)" : rule, nullptr) >= 0);
    RC_ASSERT(oracle.Compile());
    const Nfa set = compile_patterns(rules, {.utf8 = true, .search = searches, .report = "all"});
    const detail::MatchPlan plan(set);
    std::vector<std::optional<Symbol>> symbols(256);
    for (char32_t byte = 0; byte < symbols.size(); ++byte)
      symbols[byte] = set.alphabet().symbol_for(detail::to_utf8(byte));
    const detail::ByteColumns columns = plan.columns_of(symbols);
    detail::Matcher tiny(plan, pick(1000));
    detail::Matcher usual(plan, detail::Matcher::kUsualBytes);
    for (int trial = 0; trial < 40; ++trial) {
      const std::string text = pick_text() + pick_text();
      std::vector<int> expected;
      oracle.Match(text, &expected);
      std::ranges::sort(expected);
      for (int& index : expected) ++index;
      for (detail::Matcher* matcher : {&tiny, &usual}) {
        matcher->begin_word();
        RC_ASSERT(matcher->read_bytes(text, columns) == text.size());
        const detail::OutputSpan found = matcher->finish().value_or(detail::OutputSpan());
        RC_ASSERT(Outputs(found.begin(), found.end()) == expected);
      }
    }
    RC_ASSERT(usual.clearings() == 0U);
    clearings += tiny.clearings();
  }));
  EXPECT_GT(clearings, 5000U);
}

TEST(RuleSets, AMatcherMeetsAStateAgainAfterItsStampsHaveWrapped) {
  for (const int period : {65'535, 65'536}) {
    const Nfa cycle = compile_pattern("(a{" + std::to_string(period) + "})*");
    const detail::MatchPlan plan(cycle);
    detail::Matcher forgetful(plan, 1 << 14);
    const Symbol letter = plan.column_of(cycle.alphabet().symbol_for("a").value_or(0));
    forgetful.begin_word();
    for (int step = 0; step < 3 * period; ++step) forgetful.read_columns({&letter, 1});
    EXPECT_TRUE(forgetful.finish().has_value());
    EXPECT_GT(forgetful.clearings(), 3U);
  }
}

TEST(RuleSets, AHabitGivesTheTargetsOfTheMovesWhereverItHolds) {
  std::array<std::size_t, 2> answers_by_targets{};
  EXPECT_TRUE(rc::check([&] {
    const Symbol columns = 1 + pick(200);
    std::vector<detail::Move> moves(pick(5));
    for (detail::Move& own : moves) {
      own.first = pick(2) == 0 ? 0 : pick(columns);
      own.count = pick(2) == 0 ? 1 : columns - own.first - pick(columns - own.first) / 4;
      own.target = pick(3);
    }
    const detail::Habit habit = detail::habit_of(moves, columns);
    for (Symbol column = 0; column < columns; ++column) {
      if (!habit.holds_on(column)) continue;
      std::set<State> targets;
      for (const detail::Move own : moves) {
        if (own.first <= column && column < own.first + own.count) targets.insert(own.target);
      }
      RC_ASSERT(targets == (habit.targets == 0 ? std::set<State>() : std::set{habit.target}));
      ++answers_by_targets.at(habit.targets);
    }
  }));
  EXPECT_GT(answers_by_targets[0], 200U);
  EXPECT_GT(answers_by_targets[1], 200U);
}

TEST(RuleSets, ASearchForWordsHasTheStatesOfTheirTrie) {
  Names words(300);
  std::set<std::string> prefixes{""};
  for (std::size_t index = 0; index < words.size(); ++index) {
    for (int place = 0; place < 7; ++place)
      prefixes.insert(words[index] +=
                      static_cast<char>('a' + detail::mix(8 * index + place + 1) % 26));
  }
  const Nfa set = compile_patterns(words, {.search = true, .report = "all"});
  EXPECT_LE(determinize(set).dfa.num_states(), prefixes.size() + 1);
  EXPECT_EQ(minimize(set).num_states(), prefixes.size());
}

TEST(RuleSets, TheAuditAgreesWithComparingAllPairs) {
  std::size_t equal = 0;
  std::size_t together = 0;
  std::size_t compared = 0;
  std::size_t pairs = 0;
  EXPECT_TRUE(rc::check([&] {
    Names rules = pick_rules(true, 8);
    std::erase_if(rules, [](const std::string& rule) { return detail::trimmed(rule).empty(); });
    RC_PRE(!rules.empty());
    rules.push_back("(" + rules[pick(rules.size())] + ")");
    rules.push_back(rules[pick(rules.size())]);
    rules.push_back("(" + rules[pick(rules.size())] + ")|(" + rules[pick(rules.size())] + ")");
    const PatternOptions options{.search = pick(2) == 0};
    std::vector<Nfa> alone;
    alone.reserve(rules.size());
    for (const std::string& rule : rules) alone.push_back(compile_pattern(rule, options));
    const auto findings =
        audit_rules(rules, {.pattern = options}, {.threads = static_cast<int>(1 + pick(3))});
    RC_ASSERT(findings.size() == rules.size());
    for (std::size_t index = 0; index < rules.size(); ++index) {
      std::optional<std::size_t> same_as;
      std::optional<std::size_t> within;
      for (std::size_t line = index; line > 0; --line) {
        if (equivalent(alone[index], alone[line - 1])) same_as = line;
        if (included(alone[index], alone[line - 1])) within = line;
      }
      const RuleFindings& found = findings[index];
      RC_ASSERT(found.minimal_states == minimize(alone[index]).num_states());
      RC_ASSERT(found.same_as == same_as && found.within == within && found.unsettled.empty());
      Nfa earlier = NfaBuilder().build();
      for (std::size_t line = 1; line <= index; ++line)
        earlier = union_of(earlier, alone[line - 1]);
      RC_ASSERT(found.covered == static_cast<bool>(included(alone[index], earlier)));
      Nfa cover = NfaBuilder().build();
      for (const std::size_t line : found.covered_by) cover = union_of(cover, alone.at(line - 1));
      RC_ASSERT(found.covered == static_cast<bool>(included(alone[index], cover)));
      together += found.covered_by.size() > 1 ? 1 : 0;
      equal += same_as ? 1 : 0;
      compared += found.compared;
      pairs += index;
    }
  }));
  EXPECT_GT(equal, 50U);
  EXPECT_GT(together, 3U);
  EXPECT_LT(2 * compared, pairs);
}

TEST(RuleSets, CopiesOfARuleAreComparedWithNoOther) {
  Names rules{"[a-z]+", "[^a-z]", "."};
  for (int copy = 0; copy < 3000; ++copy)
    rules.push_back(copy % 10 == 0 ? "(?P<n" + std::to_string(copy) + ">id=\\d+)" : "id=\\d+");
  const auto findings = audit_rules(rules);
  EXPECT_THAT(findings[2].covered_by, testing::ElementsAre(1, 2));
  EXPECT_EQ(findings[3].covered, false);
  for (const RuleFindings& found : std::span(findings).subspan(4))
    ASSERT_TRUE(found.same_as == 4 && found.within == 4 && found.covered == true &&
                found.compared == 0);
}

}  // namespace
}  // namespace powerset::test
