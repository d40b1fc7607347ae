// Reading and writing the files of automata over variables.
#include <fmt/format.h>

#include "support/symbolic.hpp"

namespace powerset::test {
namespace {

using testing::HasSubstr;

TEST(Symbolic, AParityIsWrittenWithoutListingItsPaths) {
  std::string mona = "MONA DFA\nnumber of variables: 64\nvariables:";
  std::string orders;
  std::string nodes;
  for (int index = 0; index < 64; ++index) {
    mona += fmt::format(" v{}", index);
    orders += " 2";
    nodes += fmt::format("{0} {1} {2}\n{0} {2} {1}\n", index, 2 * index + 2, 2 * index + 3);
  }
  const Nfa parity =
      parsed(fmt::format("{}\norders:{}\nstates: 2\ninitial: 0\nbdd nodes: 130\nfinal: -1 "
                         "1\nbehaviour: 0 1\nbdd:\n{}-1 0 0\n-1 1 0\nend\n",
                         mona, orders, nodes));
  const std::string written = format_automaton(parity);
  EXPECT_LT(written.size(), 200'000U);
  EXPECT_TRUE(equivalent(parsed(written), parity));
}

TEST(Mona, BadFilesAreRefusedWithTheirLine) {
  const std::string sound =
      "MONA DFA\nnumber of variables: 2\nvariables: A B\norders: 2 2\nstates: 2\ninitial: 0\n"
      "bdd nodes: 4\nfinal: -1 1\nbehaviour: 0 3\nbdd:\n 0 1 2\n 1 2 3\n -1 0 0\n -1 1 0\nend\n";
  EXPECT_TRUE(accepts_word(parsed(sound), {"!A&B"}));
  const auto with = [&](const std::string& old, const std::string& other) {
    return std::string(sound).replace(sound.find(old), old.size(), other);
  };
  expect_refusals({{with("A B", "A A"), "file:3: two variables"},
                   {with("A B", "A"), "file:4: there are fewer"},
                   {with("states: 2", "states: 99999999999"), "file:5: expected a number"},
                   {with("initial: 0", "initial: 2"), "file:6: expected a number from 0 to 1"},
                   {with("-1 1\n", "-1 2\n"), "file:8: expected a status"},
                   {with(" 1 2 3", " 1 0 3"), "file:12: a node must test an earlier"},
                   {with(" 1 2 3", " 2 2 3"), "file:12: expected a variable's index"},
                   {with("-1 1 0", "-1 2 0"), "file:14: expected a state"},
                   {with("end\n", ""), "the file ends where 'end'"},
                   {sound + sound, "file:16: a second automaton"},
                   {"MONA GTA\n", "tree automata"},
                   {"@NFA-bits\n%Variables a\np b q\n", "file:3: the variable"},
                   {"@NFA-bits\np b q\n%Variables b\n", "file:3: %Variables must come"}});
  EXPECT_EQ(warnings_for(with("-1 1\n", "1 0\n")), "");
}

}  // namespace
}  // namespace powerset::test
