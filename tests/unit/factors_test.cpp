// The generator `factors` against the sequence itself, and against published sizes.
#include <fmt/format.h>

#include "support/automata.hpp"

namespace powerset::test {
namespace {

TEST(Factors, AcceptTheTriplesWhoseFactorsDiffer) {
  for (const auto& [images, coding] : {std::pair{Names{"01", "12", "20"}, "010"},
                                       {Names{"01", "10"}, "01"},
                                       {Names{"012", "220", "101"}, "0a1"}}) {
    const std::size_t base = images[0].size();
    const std::size_t bound = base == 2 ? 16 : 9;
    std::string sequence = "0";
    while (sequence.size() < 2 * bound) {
      for (const char letter : std::exchange(sequence, "")) sequence += images.at(letter - '0');
    }
    for (char& letter : sequence) letter = coding[letter - '0'];
    std::string source = fmt::format("factors:coding={},images={}", coding, images[0]);
    for (std::size_t letter = 1; letter < images.size(); ++letter) source += "/" + images[letter];
    const Nfa nfa = load_source(source);
    for (std::size_t triple = 0; triple < bound * bound * bound; ++triple) {
      const auto [i, j, l] =
          std::tuple(triple % bound, triple / bound % bound, triple / bound / bound);
      Names word(triple % 3 == 0 ? 1 : 0, "[0,0,0]");
      for (std::size_t unit = bound / base; unit != 0; unit /= base) {
        if (std::max({i, j, l}) >= unit)
          word.push_back(
              fmt::format("[{},{},{}]", i / unit % base, j / unit % base, l / unit % base));
      }
      ASSERT_EQ(simulate(nfa, word), sequence.substr(i, l) != sequence.substr(j, l))
          << source << " at " << i << ", " << j << ", " << l;
    }
  }
}

// The minimal sizes are those that the prover Peanut publishes.
TEST(Factors, HaveThePublishedSizes) {
  for (const auto& [source, states, minimal] :
       {std::tuple{"factors:images=01/12/20,coding=010", 162U, 190U},
        {"factors:images=01/12/23/30,coding=0100", 512U, 698U}}) {
    const Nfa nfa = load_source(source);
    EXPECT_EQ(nfa.num_states(), states);
    EXPECT_EQ(nfa.alphabet().tracks(), "msd_2 msd_2 msd_2");
    EXPECT_EQ(minimize(nfa, "brzozowski", sequential()).num_states(), minimal);
  }
  EXPECT_TRUE(empty(load_source("factors:images=01/10,coding=11")));
}

TEST(Factors, RefuseWhatIsNoSequence) {
  for (const auto& [rest, cause] : {std::pair{"images=01/10", "coding must have"},
                                    {"coding=01", "images must be"},
                                    {"images=01//10,coding=01", "images must be"},
                                    {"images=01/100,coding=01", "one length"},
                                    {"images=0/1,coding=01", "one length"},
                                    {"images=01/12,coding=01", "the letters 0 to 1"},
                                    {"images=10/01,coding=01", "must start with 0"},
                                    {"images=01/10,coding=01,seed=2", "for a random sequence"},
                                    {"letters=1", "letters"}}) {
    EXPECT_THAT(failure_of<InputError>([&] { load_source(std::string("factors:") + rest); }),
                testing::HasSubstr(cause));
  }
}

}  // namespace
}  // namespace powerset::test
