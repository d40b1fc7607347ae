#include "support/reading.hpp"

namespace powerset::test {
namespace {

using testing::HasSubstr;

RC_GTEST_PROP(Formats, WritingAndReadingKeepsTheLanguage, ()) {
  const Names awkward = {"a",          "0",         "1",
                         "01",         "10",        " ",
                         "\t",         "\n",        std::string(1, '\0'),
                         "\"",         "\\",        "#",
                         "%",          "@",         ",",
                         "->",         "()",        "eps",
                         "<eps>",      "@0@",       "a:1",
                         "a b",        "é",         "\u0301",
                         "ε",          "<",         "&amp;",
                         "!q",         "@_SPACE_@", "\\x41",
                         "\uFEFF",     "\u00a0",    "\x1a",
                         "true",       "[",         "@P.x.y@",
                         "\u212B",     "\r",        "\uFFFF",
                         "Infinity",   "-",         "-1",
                         "4294967295", "&",         "0.5",
                         "[0-9]",      "--",        "@_COLON_@",
                         "a&"};
  std::set<std::string> symbols;
  while (symbols.size() < 3)
    symbols.insert(awkward[(pick(awkward.size()) + symbols.size()) % awkward.size()]);
  const Nfa nfa = pick_nfa({symbols.begin(), symbols.end()});
  const Dfa dfa = determinize(nfa, sequential()).dfa;
  for (const char* format : {"mata", "vtf", "att", "ba", "jff", "npz"}) {
    RC_LOG() << format_automaton(nfa, {format});
    RC_ASSERT(language_of(parsed(format_automaton(nfa, {format}))) == language_of(nfa));
    RC_ASSERT(language_of(parsed(format_automaton(dfa, {format}))) == language_of(nfa));
  }
  RC_ASSERT(format_automaton(parsed(format_automaton(nfa))) == format_automaton(nfa));
}

TEST(Formats, EveryAwkwardStateNameStaysText) {
  const Names names = {"%Final", "@NFA", "a b", "\"", "#", "!q",  "q&r",
                       "true",   "\\",   "<&>", "q1", "7", "x,y", "\n"};
  NfaBuilder builder;
  const Symbol symbol = builder.symbol("a");
  builder.add_states(names.size());
  builder.set_state_names(names);
  for (State state = 0; state < names.size(); ++state) {
    if (state % 2 == 1) builder.set_final(state);
    if (state > 0) builder.add_edge(state - 1, symbol, state);
  }
  builder.set_initial(0);
  const Nfa nfa = std::move(builder).build();
  for (const char* format : {"mata", "vtf", "jff", "npz"}) {
    const Nfa back = parsed(format_automaton(nfa, {format}));
    Names read;
    for (State state = 0; state < back.num_states(); ++state)
      read.push_back(back.state_name(state));
    EXPECT_THAT(read, testing::UnorderedElementsAreArray(names)) << format;
    EXPECT_EQ(language_of(back), language_of(nfa)) << format;
  }
}

TEST(Formats, ANameOnNoEdgeIsNotTakenForASlip) {
  for (const char* name : {",a", "p;q", "!q", "(", "p|q", "true"}) {
    const Nfa nfa = parsed(std::string(name) + "\n", {"ba"});
    EXPECT_EQ(parsed(format_automaton(nfa)).state_name(0), name);
  }
}

TEST(Formats, ReadsWhatToolsWrite) {
  const std::vector<std::pair<std::string, const char*>> cases = {
      {"# c\n@NFA # c\n %Initial \"p q\"\n%Final r \\\n s\n%Final t\n\"p q\" a r#c\n\"p q\" b "
       "s\n\"p q\" () t\n",
       "a|b|"},
      {"@NFA-explicit\n%Initial q0\n%Final q1\nq0 e q1\nq1 a q0\n%Epsilon e\n", "a*"},
      {"@NFA\n%Alphabet a:1 i:0\n%Initial 0\n%Final 1\n0 a 1\n", "a"},
      {"@NFA-explicit\n%Initial q0\n%Final !q0 & !q1\nq0 a q1\nq1 a q2\nq2 b q3\n", "aab?"},
      {"@NFA-explicit\n%Initial q0 | q1\n%Final (!q0&!q1)\nq0 a q1\nq1 a q2\n", "aa?"},
      {"@NFA-explicit\n%Initial q0\n%Final \\true\nq0 a q1\n", "a?"},
      {"@NFA-explicit\n%Initial\n%Final q0\nq0 a q0\n", "[^\\s\\S]"},
      {"@NFA-explicit\n%Initial (p,q)\n%Final q4000000000\n(p,q) a q4000000000\n", "a"},
      {"@NFA\n%Initial 7\n%Final 07\n7 a q7\nq7 b 07\n", "ab"},
      {"5\t1\ta\n1\t2\t<eps>\n2\n", "a"},
      {"0\t1\t \t \n1\t2\t@0@\t@0@\n1\t2\t0\t0\n2\n", " 0?"},
      {"0 1 0\n1 2 7\n2 0\n1 Infinity\n", "7"},
      {"0\t1\ta\ta\t0.000000\n1\t0.000000\n", "a"},
      {"0\n", ""},
      {"[0]\na,[0]->[1]\n% c\nb,[1]->[0]\n", "(ab)*a?"},
      {"a, p -> q\nq\n", "a"},
      {"[0]\nHOA:,[0]->[1]\ndigraph,[0]->[1]\n[1]\n", "\\N{HOA:}|\\N{digraph}"},
      {jff_edge("<read>ab</read>"), "ab"},
      {jff_edge("<read/>"), ""},
      {jff_edge("<read> </read>"), " "},
      {jff_edge("<read>&lt;e\u0301</read>"), "<e\u0301"},
  };
  expect_languages(cases);
  EXPECT_EQ(parsed(cases[2].first).alphabet().names(), (Names{"a", "i"}));
  EXPECT_EQ(language_of(parsed("0 1 0\n1\n", {.att_labels = "names"})), language_of("0"));
}

TEST(Formats, RefusesByNameAndLine) {
  const std::vector<std::pair<std::string, const char*>> cases = {
      {"", "empty"},
      {"hello world\n", "file:1: 'hello world' starts no known format"},
      {"@AFA-bits\n", "alternating"},
      {"@NFT-explicit\n", "transducers"},
      {"@NTA\n", "tree automata"},
      {"Ops f:2\n", "tree automata"},
      {"digraph g {}\n", "not read"},
      {"@NFA\n%Initial p\np a\n", "file:3: expected 'source symbol target'"},
      {"@NFA\np a q 0.5\n", "file:2:"},
      {"@NFA\n\"p a q\n", "file:2: a quoted name has no closing quote"},
      {"@NFA\n%Finals q\n", "file:2: unknown key"},
      {"@NFA\n%Initial p & q\n", "alternating"},
      {"@NFA\n%Final p,q\n", "separated by spaces"},
      {"@NFA\n%Final !(p | q)\n", "file:2:"},
      {"@NFA\n%Alphabet-enum a\n\np b q\n", "file:4: symbol 'b' is not in"},
      {"@NFA\n@NFA\n", "file:2: a second automaton"},
      {"@NFA-bits\nq (a1 & r\n", "file:2:"},
      {"@NFA-bits\nq a1 a2 r\n", "expected & or |"},
      {"0 1 a b\n", "transducers"},
      {"0 1 a 7\n", "transducers"},
      {"0 1 a a\n1 2 b 0\n", "file:2: the fourth column, 0, is an output"},
      {"0 1 a a\n1 0.5\n", "file:2: weight '0.5'"},
      {"0 1 a 1.5\n", "weighted"},
      {"0 4000000000 a\n", "above the limit"},
      {"0\t1\t@_UNKNOWN_SYMBOL_@\t@_UNKNOWN_SYMBOL_@\n", "any symbol"},
      {"a,p->q\nb,p q\n", "file:2:"},
      {"a,p->q\nq\nb,p->q\n", "file:2: a state stands alone"},
      {jff("", "pda"), "pushdown"},
      {jff("", "turing"), "Turing"},
      {jff("", "mealy"), "transducer"},
      {jff("<transition><from>0</from><to>9</to></transition>"), "file:4: <to> names no state"},
      {jff("<state id=\"0\"/>"), "used twice"},
      {jff("<state>"), "malformed XML"},
      {"<?xml version=\"1.0\"?><!DOCTYPE s [<!ENTITY a \"aa\"><!ENTITY b "
       "\"&a;&a;\">]><structure>&b;</structure>",
       "entities"},
  };
  expect_refusals(cases);
}

TEST(Formats, WarnsOfLikelySlips) {
  EXPECT_THAT(warnings_for(jff_edge("<read>a,b</read>")),
              HasSubstr("file:4: label 'a,b' is read as a word of 3"));
  EXPECT_THAT(warnings_for("0 1 0\n1\n"), HasSubstr("0 is epsilon"));
  EXPECT_THAT(warnings_for("@NFA\n%Initial p\n"), HasSubstr("no %Final"));
  EXPECT_EQ(warnings_for(jff_edge("<read>ab</read>")), "");
}

TEST(Formats, FormulasBecomeMinterms) {
  const Nfa nfa = parsed(
      "@NFA-bits\n%Initial p\n%Final r\np a1|a2&!a1 q\nq !(!a1) r\nq false p\nr \\true r\nr "
      "\\false p\n");
  ASSERT_EQ(nfa.alphabet().names(), (Names{"bits:!a1&!a2", "bits:!a1&a2", "bits:a1"}));
  EXPECT_TRUE(simulate(nfa, {"bits:!a1&a2", "bits:a1", "bits:!a1&!a2"}));
  EXPECT_FALSE(simulate(nfa, {"bits:!a1&!a2", "bits:a1"}));
  EXPECT_FALSE(simulate(nfa, {"bits:a1", "bits:!a1&a2"}));
  EXPECT_EQ(union_of(nfa, parsed("@NFA-bits\n%Initial p\n%Final p\np a3 p\n")).alphabet().size(),
            6U);
}

TEST(Formats, FormulasHaveLimits) {
  std::string independent = "@NFA-bits\n";
  std::string parallel = "@NFA-bits\n";
  std::string cube = "@NFA-bits\np true";
  std::string tangled = "@NFA-bits\np false";
  for (int variable = 10; variable < 50; ++variable) {
    const std::string number = std::to_string(variable);
    independent.append("p a").append(number).append(" q").append(number).append("\n");
    parallel += "p a" + number + " q\n";
    cube += " & a" + number;
  }
  // Pairs of a dense random graph are far apart in every order.
  for (std::uint64_t end = 1; end <= 2000; ++end)
    tangled.append(end % 2 == 1 ? " | a" : " & a").append(std::to_string(detail::mix(end) % 400));
  EXPECT_THAT(failure_of<LimitError>([&] { return parsed(independent).alphabet(); }),
              HasSubstr("limit of 65536 minterms"));
  EXPECT_THAT(refusal(tangled + " q\n"),
              HasSubstr("file:2: the formulas pass the limit of 2000000 BDD nodes"));
  EXPECT_THAT(refusal("@NFA-bits\np " + std::string(50'000, '(') + " q\n"),
              HasSubstr("nesting limit"));
  EXPECT_EQ(parsed(cube + " q\n").alphabet().size(), 2U);
  EXPECT_EQ(parsed(parallel).alphabet().size(), 2U);
}

TEST(Formats, DotMergesEdgesIntoRanges) {
  EXPECT_THAT(format_automaton(dfa_of("regex:[a-dx\"\\\\&]"), {"dot"}),
              HasSubstr(R"(0 -> 1 [label="\", &amp;, \\, a-d, x"])"));
  EXPECT_THAT(format_automaton(load_source("ladder:states=3,symbols=20"), {"dot"}),
              HasSubstr("1 -> 2 [label=\"0-19\"]"));
}

}  // namespace
}  // namespace powerset::test
