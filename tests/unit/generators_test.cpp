#include <fstream>

#include "support/automata.hpp"

namespace powerset::test {
namespace {

using testing::HasSubstr;

// The same source must give the same automaton in every release. Never update a pin.
TEST(Generators, ArePinned) {
  const std::vector<std::tuple<std::string, std::uint64_t, State, std::string>> pins = {
      {"density:states=40,symbols=3,p=0.04,initial=2,final=5,seed=7", 181, 6617,
       "2c1d58f9e5c0081c"},
      {"density:states=600,symbols=20,p=0.4", 2879342, 22, "ae352182d4268e3f"},
      {"tabakov-vardi:states=50,symbols=2,r=1.25,f=0.5,seed=3", 126, 694, "75f76f9587a90a03"},
      {"dictionary:count=20,seed=2,file=" POWERSET_SAMPLES "/words.txt", 107, 65,
       "f78ac0b986f05983"},
      {"dictionary:search=1,file=" POWERSET_SAMPLES "/words.txt", 233, 110, "9a8449ad0f1fe77c"},
      {"regex:(a|b)*abb", 13, 5, "01306b14d0d3f3dd"},
      {"regex-file:" POWERSET_SAMPLES "/coffee.regex", 35, 11, "b6d3ba8a3a6444da"},
      {"random-regex:leaves=200,symbols=4,seed=1", 554, 201, "46a14532345b12c5"},
      {"random-dfa:states=100,symbols=3,seed=1", 300, 96, "1124e5e481ee6681"},
      {"blowup:n=10", 21, 1024, "26ce46359c327676"},
      {"ladder:states=300,symbols=51", 45597, 300, "ec6b382fcec4c5db"},
      {"corridor:length=50,width=3", 450, 150, "5cbd8baa98ec9d54"},
      {"substrings:length=100,symbols=3,seed=2", 100, 167, "ad93f733d2bf2786"},
      {"factors:letters=3,base=3,seed=4", 6603, 103605, "d6bd0f42c6a3a7c6"},
  };
  for (const auto& [source, transitions, states, fingerprint] : pins) {
    const Nfa nfa = load_source(source);
    const Dfa dfa = determinize(nfa, sequential()).dfa;
    EXPECT_EQ(nfa.num_transitions(), transitions) << source;
    EXPECT_EQ(dfa.num_states(), states) << source;
    EXPECT_EQ(dfa.fingerprint(), fingerprint) << source;
  }
}

TEST(Generators, HaveTheKnownSizes) {
  EXPECT_EQ(dfa_of("blowup:n=16").num_states(), 65536U);
  EXPECT_EQ(dfa_of("ladder:states=300,symbols=51").num_states(), 300U);
  EXPECT_EQ(dfa_of("ladder:states=300,symbols=51").num_transitions(), 15251U);
  EXPECT_EQ(dfa_of("regex:(a|b)*abb").num_states(), 5U);
  EXPECT_EQ(dfa_of("density:states=600,symbols=20,p=0.4").num_states(), 22U);
}

TEST(Generators, SubstringsAreThoseOfTheFibonacciWord) {
  const std::string text = "0100101001001010010100100101001001";
  std::string pattern;
  for (std::size_t first = 0; first < text.size(); ++first) {
    for (std::size_t count = 1; first + count <= text.size(); ++count)
      pattern += "|" + text.substr(first, count);
  }
  EXPECT_EQ(language_of(load_source("substrings:length=34,fibonacci=1")), language_of(pattern));
  EXPECT_THAT(failure_of([] { load_source("substrings:fibonacci=1,seed=2"); }),
              HasSubstr("neither symbols nor seed"));
}

TEST(Generators, DensityHasItsProbability) {
  EXPECT_EQ(load_source("density:states=30,symbols=2,p=0").num_transitions(), 0U);
  EXPECT_EQ(load_source("density:states=30,symbols=2,p=1").num_transitions(), 1800U);
  // Five standard deviations.
  EXPECT_NEAR(load_source("density:states=200,symbols=5,p=0.3").num_transitions(), 60'000, 1025);
  EXPECT_NEAR(load_source("density:states=500000,symbols=2,p=0.0000001").num_transitions(), 50'000,
              1120);
}

TEST(Generators, TabakovVardiHasExactCounts) {
  const Nfa nfa = load_source("tabakov-vardi:states=40,symbols=3,r=1.25,f=0.25,seed=9");
  std::map<Symbol, int> edges;
  std::set<Symbol> from_start;
  int finals = 0;
  for (State state = 0; state < nfa.num_states(); ++state) {
    for (const Edge edge : nfa.edges(state)) ++edges[edge.symbol];
    finals += nfa.is_final(state) ? 1 : 0;
  }
  for (const Edge edge : nfa.edges(0)) from_start.insert(edge.symbol);
  EXPECT_EQ(edges, (std::map<Symbol, int>{{0, 50}, {1, 50}, {2, 50}}));
  EXPECT_EQ(from_start.size(), 3U);
  EXPECT_EQ(finals, 10);
  EXPECT_EQ(load_source("tabakov-vardi:states=5,symbols=1,r=5").num_transitions(), 25U);
}

TEST(Generators, DictionaryNormalizesWords) {
  const std::string path = testing::TempDir() + "powerset-words.txt";
  std::ofstream(path) << "Don't  CAFÉ\tcafe\u0301\u00a0dont 42\nΟΔΟΣ";
  EXPECT_EQ(language_of(load_source("dictionary:file=" + path)), language_of("dont|café|οδος"));
  EXPECT_EQ(load_source("dictionary:file=" + path).edges(0).size(), 3U);
  EXPECT_EQ(language_of(load_source("dictionary:normalize=0,file=" + path)),
            language_of("Don't|CAFÉ|café|dont|42|ΟΔΟΣ"));
  EXPECT_EQ(language_of(load_source("dictionary:search=1,file=" + path)),
            language_of("[dontcaféοδς]*(dont|café|οδος)"));
  EXPECT_EQ(load_source("dictionary:count=2,file=" + path).edges(0).size(), 2U);
  EXPECT_THAT(failure_of([&] { load_source("dictionary:count=4,file=" + path); }),
              HasSubstr("range 1 to 3"));
  std::remove(path.c_str());
}

TEST(Generators, DebiansHugeWordList) {
  const std::string path = "/usr/share/dict/american-english-huge";
  if (!std::ifstream(path)) GTEST_SKIP() << "wamerican-huge is not installed";
  const Nfa nfa = load_source("dictionary:file=" + path);
  EXPECT_EQ(nfa.edges(0).size(), 308'456U);
  EXPECT_EQ(determinize(nfa, {"auto", 2}).dfa.num_states(), 674'292U);
}

TEST(Generators, ASearchForManyWordsHasOneStateForEachPrefix) {
  const std::string path = "/usr/share/dict/american-english-huge";
  if (!std::ifstream(path)) GTEST_SKIP() << "wamerican-huge is not installed";
  const std::string source = "dictionary:count=60000,file=" + path;
  EXPECT_EQ(dfa_of(source + ",search=1").num_states(), dfa_of(source).num_states());
}

TEST(Generators, MistakesNameWhatIsValid) {
  const auto message = [](const char* source) {
    return failure_of<Error>([&] { load_source(source); });
  };
  EXPECT_THAT(message("blowp:n=3"), HasSubstr("density, tabakov-vardi"));
  EXPECT_THAT(message("ladder:stats=3"), HasSubstr("states, symbols"));
  EXPECT_THAT(message("density:p=1.5"), HasSubstr("range 0 to 1"));
  EXPECT_THAT(message("density:p=nan"), HasSubstr("range 0 to 1"));
  EXPECT_THAT(message("density:states=5,final=6"), HasSubstr("range 0 to 5"));
  EXPECT_THAT(message("blowup:n=-1"), HasSubstr("range 1 to"));
  EXPECT_THAT(message("blowup:n=3,n=4"), HasSubstr("twice"));
  EXPECT_THAT(message("density:states=1000000"), HasSubstr("above the limit"));
}

}  // namespace
}  // namespace powerset::test
