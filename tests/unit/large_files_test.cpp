// Reading, generating and writing on threads give what one thread gives, line by line.
#include <filesystem>
#include <random>
#include <sstream>

#include "simulating/simulator.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

// On logical threads, so that there are several on any machine. The count of tasks shows that they
// had work.
template <class Work>
std::pair<std::string, std::uint64_t> on_threads(int threads, Work work) {
  std::string outcome;
  const auto run = bench::simulate({threads, 0, 0, 7}, [&] {
    try {
      within_limits(options_for("auto", threads), [&] { outcome = work(); });
    } catch (const InputError& error) {
      outcome = error.what();
    }
  });
  return {outcome, run.tasks};
}

// The names of the states and the warnings are in it too.
std::string all_about(const std::string& text, const char* format) {
  std::string warnings;
  const Nfa nfa = parse_automaton(
      text, "file", {.format = format, .on_warning = [&](auto& warning) { warnings += warning; }});
  return warnings + format_automaton(nfa, {"npz"});
}

struct Dialect {
  const char* format;
  std::vector<std::string> odd_lines;
};

TEST(LargeFiles, AreReadAsTheOrdinaryReaderReadsThem) {
  const std::array dialects = {
      Dialect{"mata",
              {"", "# q1 0 q2", "q7 1 q8 # q9", "q07 0 other", "\"q\\\" \" \"0\" q2",
               "%States-enum q5 \\", "q3 0& q4", "q1 () q2", "q999999999 0 q1", "q1 0", "q1 \"0 q2",
               "q1 unlisted q2", "%Final q77"}},
      Dialect{"att",
              {"", "5", "7 8 1", "7\t8\t0\t0\tInfinity", "007\t8\t@0@\t@0@", "7\t8\t \t ", "9\t0.0",
               "7\t8\t0\t1", "7\tx\t0", "7\t8\t0\t0\t2.5", "99999999999"}},
      Dialect{"ba",
              {"", "% 0,[1]->[2]", "%,[1]->[2]", "0, [1] -> [2]", "@_SPACE_@,[1]->[2]", "0,[01]->p",
               "[5]", "0,[1]->", "a->b,[1]->[2]"}}};
  const Nfa nfa = load_source("random-dfa:states=50000,symbols=3");
  std::mt19937 random(1);  // NOLINT(cert-msc*): the same files on every run
  for (const auto& [format, odd_lines] : dialects) {
    std::vector<std::string> lines;
    std::istringstream written(format_automaton(nfa, {format}));
    for (std::string line; std::getline(written, line);) lines.push_back(line);
    int errors = 0;
    for (int trial = 0; trial < 6; ++trial) {
      std::vector<std::string> own = lines;
      if (trial == 1) std::shuffle(own.begin() + 9, own.begin() + 90'000, random);
      for (int count = 0; count < (trial == 0 ? 0 : 30); ++count) {
        // The last few of each dialect are errors, which only the later trials get.
        const std::size_t kinds =
            trial < 4 ? std::min<std::size_t>(6, odd_lines.size()) : odd_lines.size();
        own[9 + random() % 140'000] = odd_lines[random() % kinds];
      }
      // A blank at its start keeps a line from being plain, and means nothing.
      std::string plain;
      std::string ordinary;
      for (const std::string& line : own) {
        plain.append(line).append("\n");
        ordinary.append(line.ends_with(' ') ? "" : " ").append(line).append("\n");
      }
      const auto expected =
          on_threads(1, [&, kind = format] { return all_about(ordinary, kind); }).first;
      const auto [outcome, tasks] =
          on_threads(3, [&, kind = format] { return all_about(plain, kind); });
      EXPECT_TRUE(outcome == expected) << format << trial << outcome.substr(0, 200) << "\n"
                                       << expected.substr(0, 200);
      EXPECT_GT(tasks, 0U) << format;
      errors += expected.starts_with("file:") && expected.size() < 1000 ? 1 : 0;
    }
    EXPECT_GT(errors, 0) << format;
    EXPECT_LT(errors, 5) << format;
  }
}

TEST(LargeFiles, AreGeneratedAndWrittenAlikeOnAnyThreads) {
  if (!std::filesystem::exists("/usr/share/dict/american-english-huge"))
    GTEST_SKIP() << "wamerican-huge is not installed";
  for (const char* source :
       {"density:states=300,symbols=5", "density:states=200000,symbols=2,p=0.000003",
        "dictionary:file=/usr/share/dict/american-english-huge,count=20000,search=1"}) {
    for (const char* format : {"mata", "att", "ba"}) {
      const auto text = [&] { return format_automaton(load_source(source), {format}); };
      const auto [outcome, tasks] = on_threads(5, text);
      EXPECT_TRUE(outcome == on_threads(1, text).first) << source << format;
      EXPECT_GT(tasks, 0U);
      if (source[1] == 'i') break;  // its ε-edges make the other formats slow
    }
  }
}

TEST(LargeFiles, AWriterThatIsCancelledStopsAllThreads) {
  const Dfa dfa = dfa_of("blowup:n=17");
  const WriteOptions options{.on_progress = [](std::uint64_t bytes) {
    if (bytes > 1'000'000) throw InputError("enough");
  }};
  EXPECT_EQ(on_threads(4, [&] { return format_automaton(dfa, options); }).first, "enough");
}

}  // namespace
}  // namespace powerset::test
