// Forcing and forbidding the engine's steps. ThreadSanitizer runs these too.
#include <gmock/gmock.h>
#include <linux/mempolicy.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <xxhash.h>

#include <fstream>
#include <sstream>

#include "minimize/minimize.hpp"
#include "subsets/encodings/sliced_kernel.hpp"
#include "subsets/table/intern.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

using testing::HasSubstr;

// The gateway follows `symbolic`, and a race `side-by-side`. They have tests of their own.
std::vector<Switch> engine_switches() {
  std::vector<Switch> all = switches();
  std::erase_if(all, [](const Switch& each) {
    return each.name == "symbolic" || each.name == "side-by-side";
  });
  return all;
}

// One to three switches. Nothing if they exclude each other, or if the machine lacks what one
// needs.
std::optional<SwitchValues> pick_switches() {
  const std::vector<Switch> all = engine_switches();
  SwitchValues picked;
  for (auto count = 1 + pick(3); count > 0; --count) {
    const Switch& each = all.at(pick(all.size()));
    picked[each.name] = each.values.at(1 + pick(each.values.size() - 1));
  }
  try {
    check_switches(picked);
  } catch (const detail::SwitchError&) {
    return std::nullopt;
  }
  return picked;
}

// Whether the route shows what the switch asked for. The other three have tests of their own.
bool has_followed(const detail::Statistics& run, const std::string& name,
                  const std::string& value) {
  if (name == "hash" || name == "huge-pages" || name == "vectors" || name == "pages") return true;
  if (value == "no") return !took(run, name + ":done");
  return took(run, name + ":" + (value == "yes" ? "done" : value));
}

bool needs_no_search(const Nfa& nfa) {
  return nfa.initial_states().empty() || nfa.graph().edges.size() == nfa.graph().epsilon_edges;
}

TEST(Switches, EveryValueIsFollowedAndLeavesTheBytesAsTheyAre) {
  std::map<std::string, int> followed;
  EXPECT_TRUE(rc::check([&] {
    Nfa nfa = pick(2) == 0 ? pick_nfa({"a", "b", "c"}, 10) : pick_busy_nfa(24);
    if (pick(8) == 0) nfa = determinize(nfa).dfa.to_nfa();
    const Written expected = written_by(nfa, "textbook");
    for (const auto& [name, values, meaning] : engine_switches()) {
      for (const std::string& value : values_of_switch(name)) {
        int& count = followed[std::string(name).append("=").append(value)];
        try {
          const Written result = written_with({{name, value}}, nfa);
          RC_ASSERT(result == expected);
          if (needs_no_search(nfa)) continue;
          RC_ASSERT(has_followed(result.statistics, name, value));
          ++count;
        } catch (const detail::SwitchError&) {
          RC_ASSERT(value != "no");
        }
      }
    }
  }));
  followed.erase("huge-pages=yes");  // the system may have none
  for (const auto& [setting, count] : followed) EXPECT_GT(count, 3) << setting;
}

TEST(Switches, CombinationsLeaveTheBytesAsTheyAreOnEverySchedule) {
  int finished = 0;
  EXPECT_TRUE(rc::check([&] {
    const Nfa nfa = pick(2) == 0 ? pick_nfa({"a", "b", "c"}, 10) : pick_busy_nfa(24);
    const Written expected = written_by(nfa, "textbook");
    for (const char* variant : kParallelVariants) {
      const auto picked = pick_switches();
      if (!picked) continue;
      try {
        const Written result = written_with(*picked, nfa, variant, static_cast<int>(1 + pick(3)),
                                            {.parallel_work = 0, .alternates = true});
        RC_ASSERT(result == expected);
        for (const auto& [name, value] : *picked)
          RC_ASSERT(needs_no_search(nfa) || has_followed(result.statistics, name, value));
        ++finished;
      } catch (const detail::SwitchError&) {
        continue;
      }
    }
  }));
  EXPECT_GT(finished, 300);
}

TEST(Switches, LeaveTheResultsOfOtherCallsAsTheyAre) {
  int finished = 0;
  EXPECT_TRUE(rc::check([&] {
    const Nfa first = pick_busy_nfa(12);
    const Nfa second = pick_busy_nfa(12);
    const auto results = [&](const std::string& algorithm, const Options& options) {
      return std::tuple(format_automaton(minimize(first, algorithm, options)),
                        included(first, second, options).word,
                        format_automaton(difference(first, second, options)));
    };
    const auto expected = results("hopcroft", sequential());
    for (const std::string_view algorithm : detail::minimizer_names()) {
      const auto picked = pick_switches();
      if (!picked) continue;
      try {
        const auto found = results(std::string(algorithm), options_for("auto", 2, *picked));
        RC_ASSERT(found == expected);
        ++finished;
      } catch (const detail::SwitchError&) {
        continue;
      }
    }
  }));
  EXPECT_GT(finished, 100);
}

TEST(Switches, AForcedStepThatCannotApplyIsAnError) {
  const auto refusal = [](const SwitchValues& values, const char* source,
                          const char* variant = "auto") {
    return failure_of<InputError>([&] { written_with(values, load_source(source), variant); });
  };
  EXPECT_THAT(refusal(sets("masked-lists"), "tabakov-vardi:states=9,symbols=200"),
              HasSubstr("sets=masked-lists cannot apply: it takes 1 to 64 classes"));
  EXPECT_THAT(refusal({{"sets", "masked-lists"}, {"folding", "no"}}, "regex:(a|b)*a"),
              HasSubstr("must be folded"));
  EXPECT_THAT(refusal({{"sets", "clustered-lists"}, {"folding", "no"}}, "regex:(a|b)*a"),
              HasSubstr("it folds"));
  EXPECT_THAT(refusal({{"copy", "yes"}}, "blowup:n=3"), HasSubstr("not deterministic"));
  EXPECT_THAT(refusal({{"one-word", "yes"}}, "blowup:n=12"), HasSubstr("one-word=yes cannot"));
  EXPECT_THAT(refusal({{"hash", "xxh3"}}, "blowup:n=3", "layered"), HasSubstr("no such step"));
  EXPECT_THAT(refusal(sets("bit-sets"), "blowup:n=3", "textbook"), HasSubstr("textbook"));
  EXPECT_THAT(refusal({{"direct", "yes"}, {"sets", "bit-sets"}}, "blowup:n=3"),
              HasSubstr("excludes direct=yes"));
  EXPECT_THAT(refusal({{"twin", "no"}}, "blowup:n=3"), HasSubstr("the valid ones are copy,"));
  EXPECT_THAT(refusal({{"twins", "off"}}, "blowup:n=3"), HasSubstr("are auto, yes, no"));
}

TEST(Switches, ARaceGoesOnWithTheMethodsThatCanFollowThem) {
  const Nfa nfa = load_source("tabakov-vardi:states=40,seed=2");
  const detail::MinimizeTuning hasty{
      .head_start_seconds = 0, .head_start_for_each_edge = 0, .turn_seconds = 0};
  const Options options = options_for("auto", 1, sets("bit-trees"));
  detail::MinimizeCounts counts;
  EXPECT_EQ(minimize_by(nfa, "auto", options, hasty, counts).dfa.fingerprint(), language_of(nfa));
  EXPECT_GT(counts.drop_outs, 0U);
  EXPECT_THROW(minimize(nfa, "on-the-fly", options), InputError);
  EXPECT_THROW(minimize(nfa, "auto", options_for("auto", 1, {{"copy", "yes"}})), InputError);
}

TEST(Switches, TheForcedDirectSearchKeepsTheLimits) {
  Options options = options_for("auto", 1, {{"direct", "yes"}});
  options.limits.max_states = 1 << 14;
  EXPECT_EQ(determinize(load_source("blowup:n=14"), options).route.back().step, "direct");
  EXPECT_THROW(determinize(load_source("blowup:n=40"), options), LimitError);
  options.limits = {.timeout_seconds = 0.05};
  EXPECT_THROW(determinize(load_source("blowup:n=40"), options), TimeoutError);
}

TEST(Switches, NameTheVectorsAndTheHashThatRun) {
  std::set<std::string> targets;
  for (const std::string& target : values_of_switch("vectors")) {
    const detail::Governor governor({.switches = {{"vectors", target}}});
    EXPECT_STRCASEEQ(detail::vector_target_name().c_str(), target.c_str());
    targets.insert(target);
  }
  EXPECT_FALSE(targets.empty());

  const auto hash_by = [](const char* function) {
    const detail::Governor governor({.switches = {{"hash", function}}});
    detail::Candidates candidates({1, false});
    *candidates.add() = 1;
    hash_candidates(candidates);
    return candidates.hashes[0];
  };
  const detail::Word key = 1;
  EXPECT_EQ(hash_by("xxh3"), XXH3_64bits(&key, sizeof key));
  EXPECT_NE(hash_by("own"), hash_by("xxh3"));
  EXPECT_EQ(hash_by("own"), hash_by("auto"));
}

// The kernel's flags of the mapping that holds the address.
std::string flags_of_mapping(const void* address) {
  std::ifstream mappings("/proc/self/smaps");
  bool holds_it = false;
  for (std::string line; std::getline(mappings, line);) {
    std::uintptr_t begin = 0;
    std::uintptr_t end = 0;
    char dash = 0;
    if (std::istringstream(line) >> std::hex >> begin >> dash >> end && dash == '-')
      holds_it = std::bit_cast<std::uintptr_t>(address) - begin < end - begin;
    if (holds_it && line.starts_with("VmFlags:")) return line;
  }
  return "";
}

TEST(Switches, HugePagesAreAskedForUnlessForbidden) {
  if (!std::ifstream("/sys/kernel/mm/transparent_hugepage/enabled"))
    GTEST_SKIP() << "this kernel has no huge pages";
  for (const auto& [value, flag] : {std::pair{"auto", " hg"}, {"no", " nh"}}) {
    const detail::Governor governor({.switches = {{"huge-pages", value}}});
    const detail::Buffer<char> block(4 << 20);
    EXPECT_THAT(flags_of_mapping(block.data()), HasSubstr(flag));
  }
}

TEST(Switches, PagesGetThePolicyThatIsAskedFor) {
  for (const auto& [value, policy] : {std::pair{"auto", MPOL_DEFAULT},
                                      {"first-touch", MPOL_LOCAL},
                                      {"interleaved", MPOL_INTERLEAVE}}) {
    const detail::Governor governor({.switches = {{"pages", value}}});
    detail::Buffer<char> block(4 << 20);
    block.resize(64 << 20);
    int found = -1;
    if (syscall(SYS_get_mempolicy, &found, nullptr, 0UL, &block[60 << 20], MPOL_F_ADDR) != 0)
      GTEST_SKIP() << "this system has no policies for pages";
    // Older kernels call a local policy a preference.
    EXPECT_EQ(found == MPOL_PREFERRED ? MPOL_LOCAL : found, policy) << value;
  }
}

// A name or value that a release has taken stays valid. Add to this list, and never take from it.
TEST(Switches, ThoseThatWerePublishedStayAccepted) {
  for (const char* name : {"copy", "direct", "one-word", "classes", "twins", "folding", "slicing",
                           "repeats", "screening", "ahead"}) {
    for (const char* value : {"auto", "yes", "no"})
      EXPECT_NO_THROW(check_switches({{name, value}})) << name;
  }
  for (const char* encoding : kEncodings) EXPECT_NO_THROW(check_switches(sets(encoding)));
  EXPECT_NO_THROW(check_switches({{"rows", "dense"}, {"hash", "own"}, {"huge-pages", "no"}}));
  for (const char* pages : {"first-touch", "interleaved"})
    EXPECT_NO_THROW(check_switches({{"pages", pages}}));
  EXPECT_NO_THROW(check_switches({{"rows", "sparse"}, {"hash", "xxh3"}, {"vectors", "auto"}}));
}

}  // namespace
}  // namespace powerset::test
