#include "support/reading.hpp"

namespace powerset::test {
namespace {

using testing::HasSubstr;

std::string as_walnut(const Nfa& nfa) { return format_automaton(nfa, {"walnut"}); }

TEST(Walnut, Reads) {
  expect_languages({
      {"true\n", ""},
      {"false", "[^\\s\\S]"},
      {"# c\nmsd_2\n\n0 0\n0 -> 0\n1 -> 0 1\n\n1 1\n", "[01]*1"},
      {"lsd_3\n1 0\n* -> 0\n0 1\n", "[012]"},
      {"msd_pell\n0 1\n*->0\n", "[012]*"},
      {"{-1, +1}\n0 1\n- 1 -> 0\n", "\\N{-1}*"},
      {"{-1,1} msd_fib\n0 0\n* 1 -> 1\n1 1\n", "\\N{[-1,1]}|\\N{[1,1]}"},
      {"msd_2\n0 0\n1 -> 0\n1 -> 1\n1 1\n", "1+"},
  });
  EXPECT_THAT(warnings_for("msd_2\n0 0\n1 -> 0\n1 -> 1\n1 1\n"),
              HasSubstr("file:4: line 3 has this input too"));
  EXPECT_EQ(parsed("msd_3 {7}\n0 0\n").alphabet().names(), (Names{"[0,7]", "[1,7]", "[2,7]"}));
}

TEST(Walnut, Refuses) {
  expect_refusals(
      {
          {"msd_2\n0 2147483648\n", "file:2: expected 'state output'"},
          {"msd_2\n0 0\n0 -> 0 / 1\n", "file:3: an edge has an output"},
          {"msd_2\n0 0\n2 -> 0\n", "file:3: digit 2 is not in msd_2"},
          {"msd_2\n0 0\n0 0 -> 0\n", "file:3: the edge has more digits"},
          {"msd_2 msd_2\n0 0\n0 -> 0\n", "file:3: expected a digit"},
          {"msd_2\n0 0\n0 -> 4\n", "file:3: state 4 is never declared"},
          {"msd_2\n0 0\n0 1\n", "file:3: state 0 is declared twice"},
          {"msd_2\n0 -> 0\n", "file:2: an edge stands before"},
          {"msd_mine\n0 0\n* -> 0\n", "file:3: the digits of msd_mine are not known"},
          {"msd_2000 msd_2000\n0 0\n", "file:1: the header passes the limit"},
          {"{0,}\n0 0\n", "file:1: expected integers"},
          {"msd_2\n", "file:1: no state follows"},
          {"true\n0 0\n", "file:2: nothing may follow"},
      },
      {"walnut"});
  EXPECT_THAT(failure_of([] { as_walnut(load_source("regex:1a")); }),
              HasSubstr("Walnut has no symbol 'a'"));
}

TEST(Walnut, ResultsKeepTheirTracks) {
  const Nfa nfa = parsed("msd_fib {-1,1}\n0 0\n0 1 -> 0 1\n1 1\n");
  EXPECT_EQ(format_automaton(minimize(nfa), {"walnut"}),
            "msd_fib {-1, 1}\n\n0 0\n0 1 -> 1\n\n1 1\n0 1 -> 1\n");
  for (const Nfa& result :
       {nfa, reverse(reverse(nfa)), star(nfa), trim(nfa), complete(nfa), union_of(nfa, nfa),
        intersect(nfa, nfa), concatenate(nfa, nfa), determinize(nfa).dfa.to_nfa()}) {
    EXPECT_THAT(as_walnut(result), testing::StartsWith("msd_fib {-1, 1}\n"));
  }
  EXPECT_THAT(as_walnut(reverse(nfa)), testing::StartsWith("lsd_fib {-1, 1}\n"));
}

RC_GTEST_PROP(Walnut, WritingAndReadingKeepsTheLanguage, ()) {
  const Nfa nfa =
      pick_nfa(pick(2) == 0 ? Names{"0", "-3", "12"} : Names{"[0,0]", "[1,-1]", "[0,2]"});
  RC_LOG() << as_walnut(nfa);
  RC_ASSERT(language_of(parsed(as_walnut(nfa))) == language_of(nfa));
}

}  // namespace
}  // namespace powerset::test
