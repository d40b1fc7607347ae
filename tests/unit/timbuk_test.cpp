#include "support/reading.hpp"

namespace powerset::test {
namespace {

std::string timbuk(const std::string& rules) {
  return "Ops a:1 b:1 x:0 y:0\n\nAutomaton A\nStates p:0 q:0\nFinal States q\nTransitions\n" +
         rules;
}

TEST(Timbuk, AWordIsReadFromTheLeafUp) {
  expect_languages({
      {timbuk("x -> p\na(p) -> q\nb(q) -> q\n"), "ab*"},
      {timbuk("x() -> p a ( p )->q (* b(q) -> q *)"), "a"},
      {timbuk("x -> p\np -> q\n"), ""},
      {timbuk(""), "[^\\s\\S]"},
  });
  EXPECT_EQ(parsed(timbuk("")).alphabet().names(), (Names{"a", "b"}));
  EXPECT_THAT(warnings_for(timbuk("x -> p\ny -> q\n")),
              testing::HasSubstr("file:8: the leaves 'x' and 'y'"));
}

TEST(Timbuk, AritiesAndSectionsMayBeLeftOutAsInVata) {
  const std::string rules = "Transitions\nx -> p\na(p) -> q\n";
  expect_languages({
      {"Ops a x\nAutomaton A\nStates p q\nFinal States q\n" + rules, "a"},
      {"Ops a x\nAutomaton A\nStates p q x\nFinal States q\n" + rules, "a"},
      {"Automaton A\nFinal States q\nStates p q\n" + rules, "a"},
      {"Final States q\n" + rules, "a"},
  });
}

TEST(Timbuk, ALineThatStartsLikeACommentMayBeARule) {
  const std::string declared =
      "Ops #0:1 %:1 #x:0\nAutomaton A\nStates p q\nFinal States q\nTransitions\n#x -> p\n#0(p) -> "
      "q\n%(q) -> q\n";
  const std::string undeclared = timbuk("x -> p\n#0(p) -> q\n");
  const std::string struck =
      timbuk("x -> p\n#a(p) -> q\n# b(p) -> p\n##p -> q\n#from p -> q on b\nb(p) -> q\n");
  expect_languages({{declared, "\\N{#0}%*"},
                    {undeclared, "\\N{#0}"},
                    {struck, "b"},
                    {"#a -> b\n" + struck, "b"}});
  EXPECT_EQ(warnings_for(declared), "");
  EXPECT_THAT(warnings_for(undeclared), testing::HasSubstr("file:8: this line is read as a rule"));
  EXPECT_THAT(warnings_for(struck), testing::HasSubstr("file:8: this line is read as a comment"));
}

TEST(Timbuk, Refuses) {
  expect_refusals({
      {"Ops x:0\nf:2\n", "file:2: symbol 'f' has several children"},
      {timbuk("a(p,q) -> q\n"), "file:7: symbol 'a' has several children"},
      {timbuk("a -> q\n"), "file:7: symbol 'a' needs a child"},
      {timbuk("a(p) q\n"), "file:7: expected '->'"},
      {timbuk("a(p) ->"), "but found the end"},
      {"Ops a:b\n", "file:1: expected 'symbol:arity'"},
      {"Ops a\n", "but found the end"},
      {"Ops a x\nStates p q\nTransitions\na(p) -> q\na -> q\n", "file:5: symbol 'a' needs a child"},
  });
  EXPECT_THAT(failure_of([] { format_automaton(dfa_of("regex:a"), {"timbuk"}); }),
              testing::HasSubstr("can be read, but not written"));
}

}  // namespace
}  // namespace powerset::test
