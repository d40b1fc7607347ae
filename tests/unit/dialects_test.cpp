// What other programs write and read, where they differ from one another.
#include "support/reading.hpp"

namespace powerset::test {
namespace {

using testing::HasSubstr;
using testing::Not;

std::string warnings_on_writing(const Nfa& nfa, const char* format) {
  std::string warnings;
  format_automaton(nfa, {.format = format,
                         .on_warning = [&](const std::string& message) { warnings += message; }});
  return warnings;
}

TEST(Att, EachProgramsEpsilonAndWeights) {
  expect_languages({
      // lttoolbox, and the same without weights
      {"0\t1\tε\tε\t0.000000\t\n1\t2\ta\ta\t0.000000\t\n2\t0.000000\n", "a"},
      {"0\t1\tε\tε\t\n1\t2\ta\ta\t\n2\n", "a"},
      // pyfoma, as an acceptor and as a transducer
      {"0\t1\t\t0.0\n1\t2\ta\t0.0\n2\t0.0\n", "a"},
      {"0\t1\t\t\t0.0\n1\t2\ta\ta\t0.0\n2\t0.0\n", "a"},
      {"0\t1\t \t0.0\n1\t0.0\n", " "},
      // k2
      {"0 1 a 0\n1 0\n", "a"},
      {"0 1 5 0\n1 2 0 0\n2 3 -1 0\n3\n", "5"},
      // foma and HFST
      {"0\t1\tε\tε\n1\n", "ε"},
      {"0\t1\t@_COLON_@\t@_COLON_@\t0.000000\n1\t0.000000\n", ":"},
      {"0\t1\ta@_COLON_@b@_SPACE_@\ta@_COLON_@b@_SPACE_@\n1\n", "\\N{a:b }"},
  });
}

TEST(Att, AFlagDecidesWhatTheLetterEpsilonIs) {
  const std::string text = "0\t1\tε\tε\n1\n";
  EXPECT_THAT(warnings_for(text), HasSubstr("--epsilon ε"));
  EXPECT_EQ(warnings_for(text, {.epsilon = "none"}), "");
  expect_languages({{text, ""}}, {.epsilon = "ε"});
  expect_languages({{"0\t1\tε\tε\t0.000000\t\n1\n", "ε"}}, {.epsilon = "none"});
  expect_languages({{"0 1 EPS\n1 2 a\n2\n", "a"}}, {.epsilon = "EPS"});
}

TEST(Att, AFlagDecidesWhereItStarts) {
  const std::string text = "1 2 b b\n0 1 a a\n2\n";
  EXPECT_THAT(warnings_for(text), testing::ContainsRegex("file:1: .*--att-start zero"));
  expect_languages({{text, "b"}});
  expect_languages({{text, "ab"}}, {.att_start = "zero"});
  EXPECT_EQ(warnings_for(text, {.att_start = "first"}), "");
  EXPECT_EQ(warnings_for("5 6 b b\n6\n"), "");
  EXPECT_THAT(refusal(text, {.att_start = "last"}), HasSubstr("first, zero"));
}

// [^a]* followed by at most one a.
const std::string kAnyOther = "0\t0\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n0\t1\ta\ta\n0\n1\n";

TEST(Identity, StandsForTheOtherOperandsSymbols) {
  const Nfa nfa = parsed(kAnyOther);
  const Nfa both = intersect(nfa, compile_pattern("[abc]*", {}, sequential()));
  EXPECT_EQ(language_of(both), language_of("[bc]*a?"));
  const auto difference = find_difference(nfa, compile_pattern("[bc]*a?", {.alphabet = "abc"}));
  EXPECT_EQ(difference.value_or(Difference{}).word, Names{"d"});
  // The second names b, and means the same.
  EXPECT_FALSE(find_difference(nfa, parsed(kAnyOther + "0\t0\tb\tb\n")));
}

TEST(Identity, ASymbolOnNoEdgeStaysExcludedInEveryFormat) {
  const Nfa without_b = trim(parsed(kAnyOther + "0\t2\tb\tb\n"));
  for (const char* format : {"mata", "vtf", "att", "ba", "jff"}) {
    EXPECT_FALSE(find_difference(parsed(format_automaton(without_b, {format})), without_b))
        << format;
  }
  EXPECT_TRUE(find_difference(without_b, parsed(kAnyOther)));
  EXPECT_THAT(warnings_on_writing(without_b, "ba"), HasSubstr("for one symbol"));
}

TEST(Mata, ReadsItsEpsilonAndItsConjunctions) {
  const std::string head = "@NFA-explicit\n%Alphabet-auto\n%Initial q0\n%Final q2\n";
  expect_languages({
      {head + "q0 4294967295 q1\nq1 7 q2\n", "7"},
      {head + "q0 a & q1\nq1 b&q2\n", "ab"},
      {head + "q0 (a & q2)\n", "a"},
      {head + "q0 \"a&\" q1\nq1 & q2\n", "\\N{a&}&"},
  });
  expect_languages({{head + "q0 4294967295 q2\n", "\\N{4294967295}"}}, {.epsilon = "none"});
}

TEST(Mata, WritesOnlyWhatItCanReadOrWarns) {
  EXPECT_THAT(format_automaton(parsed("0 1 a\n1\n")), HasSubstr("%States-enum 0 1\n"));
  EXPECT_THAT(format_automaton(parsed("a,[0]->[1]\n")), HasSubstr(R"(%States-enum "[0]" "[1]")"));
  EXPECT_THAT(format_automaton(dfa_of("regex:a")), Not(HasSubstr("%States-enum")));
  EXPECT_THAT(format_automaton(parsed("0 1 a\n")), HasSubstr("%Final \\false\n"));
  expect_languages({{format_automaton(parsed("@NFA\n%Initial p\np a \\false\n")), R"([^\s\S])"}});
  EXPECT_THAT(warnings_on_writing(load_source("regex:a*"), "mata"), HasSubstr("remove-epsilon"));
  EXPECT_EQ(warnings_on_writing(remove_epsilon(load_source("regex:a*")), "mata"), "");
  // Mata would take a bare & for a conjunction.
  EXPECT_THAT(format_automaton(dfa_of("regex:a&")), HasSubstr(R"(q1 "\x26" q2)"));
  EXPECT_EQ(warnings_on_writing(dfa_of("regex:a&").to_nfa(), "mata"), "");
}

TEST(Ba, NoWrittenLabelHasACharacterAtWhichRabitCuts) {
  std::istringstream lines(format_automaton(dfa_of("regex:[-,>]\\N{a-b}"), {"ba"}));
  int transitions = 0;
  for (std::string line; std::getline(lines, line);) {
    const auto cuts = std::ranges::count_if(
        line, [](char byte) { return byte == ',' || byte == '-' || byte == '>'; });
    EXPECT_THAT(cuts, testing::AnyOf(0, 3)) << line;
    transitions += cuts == 3 ? 1 : 0;
  }
  EXPECT_EQ(transitions, 4);
}

TEST(Jflap, ABracketStartsARange) {
  expect_languages({{jff_edge("<read>[0-9]</read>"), "[0-9]"},
                    {jff_edge("<read>[a-cx-z]</read>"), "[a-c]"},
                    {jff_edge("<read>[</read>"), "\\["}});
  EXPECT_EQ(warnings_for(jff_edge("<read>[0-9]</read>")), "");
  EXPECT_THAT(warnings_for(jff_edge("<read>[a-cx-z]</read>")), HasSubstr("from 'a' to 'c'"));
  EXPECT_THAT(format_automaton(dfa_of("regex:\\["), {"jff"}), HasSubstr("<read>[[-[]</read>"));
}

TEST(Several, AnIndexPicksOne) {
  const std::string section = "@NFA\n%Initial p\n%Final q\np ";
  const std::string automaton = "Automaton A\nStates p q\nFinal States q\nTransitions\nx -> p\n";
  const std::array<std::string, 3> texts = {
      "0 1 a a\n1\n--\n0 1 b b\n1\n", section + "a q\n" + section + "b q\n",
      "Ops a:1 b:1 x:0\n" + automaton + "a(p) -> q\n" + automaton + "b(p) -> q\n"};
  for (const std::string& text : texts) {
    EXPECT_THAT(refusal(text), HasSubstr("The file holds 2; pick one with --index"));
    expect_languages({{text, "a"}}, {.index = 1});
    expect_languages({{text, "b"}}, {.index = 2});
    expect_refusals({{text, "past the file's 2 automata"}}, {.index = 3});
  }
  expect_refusals({{"0 1 a a\n1\n--\n0 1 b c\n", "file:4:"}}, {.index = 2});
  expect_languages({{"0 1 a a\n1\n--\n", "a"}});
}

TEST(Comments, MayBeInAnyEncoding) {
  expect_languages({
      {"# caf\xe9\n@NFA # \xff\n%Initial p\n%Final q\np é q\n", "é"},
      {"% caf\xe9\né,p->q\nq\n", "é"},
      {jff_edge("<!-- caf\xe9 --><read>é</read>"), "é"},
      {"# caf\xe9\nmsd_2\n0 1\n1 -> 0\n", "1*"},
      {"(* caf\xe9 *)\nOps x:0 a:1 Automaton A States q Final States q Transitions x -> q a(q) -> "
       "q",
       "a*"},
  });
  expect_refusals({{"@NFA\np \"#\xe9\" q\n", "file:2: byte 0xE9"},
                   {"%,p->q\xe9\n", "file:1: byte 0xE9"},
                   {jff_edge("<!-- --><read>\xe9</read>"), "file:4: byte 0xE9"}});
}

TEST(Dialects, K2WithAuxiliaryLabels) {
  const std::string scored = "0 1 0 0 0\n1 2 5 5 0\n2 3 -1 -1 0\n3\n";
  const std::string bare = "0 1 0 0\n1 2 5 5\n2 3 -1 -1\n3\n";
  expect_languages({{scored, "5"}, {bare, "05\\N{-1}"}});
  expect_languages({{bare, "5"}}, {.att_labels = "numbers"});
  EXPECT_THAT(warnings_for(bare), testing::HasSubstr("file:3: label -1 is read as a symbol"));
  EXPECT_EQ(warnings_for("0 1 -1 -1\n1 1 5 5\n1\n"), "");
}

TEST(Dialects, ABackslashSurvivesMataFilesWithoutAWarning) {
  const auto written = [](const std::string& symbol) {
    NfaBuilder builder;
    builder.set_initial(builder.add_state());
    builder.add_edge(0, builder.symbol(symbol), 0);
    std::string warnings;
    const std::string text =
        format_automaton(std::move(builder).build(),
                         {.on_warning = [&](const std::string& message) { warnings += message; }});
    EXPECT_EQ(parsed(text).alphabet().names(), Names{symbol});
    return std::pair(text, warnings);
  };
  for (const std::string symbol : {"\\alpha", "a\\b", "\\xyz"})
    EXPECT_THAT(written(symbol), testing::Pair(testing::HasSubstr("q0 \"" + symbol + "\" q0"), ""));
  EXPECT_EQ(written("a\"b").second, "");
  for (const char* symbol : {"\\", "a\\\\b", "\\x41", "\\\"", "\\true", "\n", "\\\n"})
    EXPECT_EQ(written(symbol).second, "") << symbol;
}

TEST(Dialects, OtherFormatsAreRefusedByName) {
  expect_refusals({
      {"/* made by hand */\ndigraph A {\n 0 -> 1\n}\n", "file:2: Graphviz DOT"},
      {"// two states\n# 1 \"a.gv\"\nstrict Digraph \"my A\"\n{ a -> b }\n",
       "file:3: Graphviz DOT"},
      {"digraph{a->b[label=\"x,y\"];b->c}", "Graphviz DOT"},
      {"graph G { a -- b }", "Graphviz DOT"},
      {"des (0, 1, 2)\n(0, \"a->b\", 1)\n", "Aldebaran's .aut"},
      {"/* Spot */ HOA: v1\nStates: 2\n", "the HOA format"},
      {"{\n  \"states\": [0, 1]\n}\n", "this is JSON"},
      {"[{\"from\": 0}]", "this is JSON"},
      {"[[0, \"a\", 1]]", "this is JSON"},
  });
  expect_languages(
      {{"graph\na,graph->des\ndes\n", "a"}, {"[[0]]\na,[[0]]->[\"1\"]\n[\"1\"]\n", "a"}});
}

}  // namespace
}  // namespace powerset::test
