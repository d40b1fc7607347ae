// libFuzzer's entry for every parser. Input may be refused, but only by the library's own errors.
// What is read must survive being written and read again.
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "experiment/suite.hpp"
#include "experiment/sweep.hpp"
#include "powerset/language.hpp"
#include "powerset/source.hpp"
#include "results/results_folder.hpp"
#include "results/tables.hpp"
#include "statistics/summary.hpp"
#include "text/choice.hpp"
#include "zip_members.hpp"

namespace {

using namespace powerset;

Options small_limits() { return {"sequential", 1, false, {2000, std::uint64_t{4} << 30, 1}}; }

// For the readers that take only a path.
std::string file_with(const std::string& bytes) {
  static const int kFile = memfd_create("input", 0);
  if (ftruncate(kFile, 0) != 0 || pwrite(kFile, bytes.data(), bytes.size(), 0) != std::ssize(bytes))
    std::abort();
  return "/proc/self/fd/" + std::to_string(kFile);
}

void check_round_trip_of_diagrams(const Nfa& nfa, const char* format) {
  if (minimize(nfa, "auto", small_limits()).num_states() > 200) return;
  const std::string written = format_automaton(nfa, {format});
  try {
    if (!equivalent(parse_automaton(written, "written"), nfa, small_limits())) std::abort();
  } catch (const InputError&) {
    std::abort();
  }
}

void check_round_trip(const Nfa& nfa, std::size_t choice) {
  if (nfa.is_symbolic())
    return check_round_trip_of_diagrams(nfa, choice % 2 == 0 ? "mata-bits" : "mona");
  constexpr std::array kWritten = {"mata", "vtf", "att", "ba", "jff", "npz"};
  const char* format = nfa.alphabet().tracks().empty() || choice % 2 == 0
                           ? kWritten.at(choice % kWritten.size())
                           : "walnut";
  if (nfa.has_outputs()) format = choice % 2 == 0 ? "mata" : "npz";
  if (nfa.num_transitions() > 2000 || nfa.alphabet().size() > 2000) return;
  const std::string before = minimize(nfa, "hopcroft", small_limits()).fingerprint();
  format_automaton(nfa, {"dot"});
  try {
    const Nfa back = parse_automaton(format_automaton(nfa, {format}), "written");
    if (minimize(back, "hopcroft", small_limits()).fingerprint() != before) std::abort();
  } catch (const InputError&) {
    std::abort();
  }
}

void fuzz_format(const char* format, const std::string& bytes) {
  check_round_trip(
      parse_automaton(bytes, "input",
                      {.format = format, .index = bytes.size() % 3, .index_only_if_several = true}),
      bytes.size());
}

// A changed archive fails its checksums. So the input is the content of one array, which replaces
// that of a sound archive.
void fuzz_npz(const std::string& bytes) {
  static const Nfa kNfa = compile_pattern("[^a]b*");
  static const Nfa kRule = compile_pattern("[^a]b*$", {.search = true, .report = "all"});
  static const std::array kSound = {
      format_automaton(kNfa, {"npz"}), format_automaton(determinize(kNfa).dfa, {"npz"}),
      format_automaton(kRule, {"npz"}), format_automaton(determinize(kRule).dfa, {"npz"})};
  const std::size_t line_end = std::min(bytes.find('\n'), bytes.size());
  fuzz_format("npz",
              test::with_member(kSound.at(bytes.size() % kSound.size()), bytes.substr(0, line_end),
                                bytes.substr(std::min(line_end + 1, bytes.size()))));
}

void fuzz_bits(const std::string& bytes) {
  const std::size_t half = std::min(bytes.find("\n\n"), bytes.size());
  const Nfa first = parse_automaton("@NFA-bits\n" + bytes.substr(0, half), "first");
  check_round_trip(first, bytes.size());
  const Nfa second = parse_automaton("@NFA-bits\n" + bytes.substr(half), "second");
  if (find_difference(union_of(first, second), union_of(second, first), small_limits()))
    std::abort();
}

void fuzz_words(const std::string& bytes) {
  check_round_trip(load_source("dictionary:file=" + file_with(bytes), {.run = small_limits()}),
                   bytes.size());
}

// A symbol table, then | and the automaton that uses it.
void fuzz_symbols(const std::string& bytes) {
  const std::size_t bar = bytes.find('|');
  const std::string automaton = bar == std::string::npos ? "0 1 1\n1\n" : bytes.substr(bar + 1);
  check_round_trip(parse_automaton(automaton, "input",
                                   {.format = "att", .symbols = file_with(bytes.substr(0, bar))}),
                   bytes.size());
}

void fuzz_pattern(const std::string& bytes) {
  constexpr std::array kSyntaxes = {"standard", "extended", "textbook"};
  constexpr std::array kConstructions = {"thompson", "sipser", "gnfa"};
  PatternOptions options{kSyntaxes.at(bytes.size() % 3), kConstructions.at(bytes.size() / 3 % 3)};
  const std::size_t mode = bytes.size() / 9 % 4;
  if (mode == 0) options.alphabet = "ab";
  options.unicode = mode == 1;
  options.utf8 = mode == 2;
  const Nfa nfa = compile_pattern(bytes, options, small_limits());
  if (find_difference(nfa, nfa, small_limits())) std::abort();
  check_round_trip(nfa, bytes.size());
}

void fuzz_rules(const std::string& bytes) {
  check_round_trip(load_source("regex-file:" + file_with(bytes),
                               {.pattern = {.syntax = "pcre",
                                            .skip_unsupported = true,
                                            .report = bytes.size() % 2 == 0 ? "" : "all"},
                                .run = small_limits()}),
                   bytes.size());
}

void fuzz_suite(const std::string& bytes) {
  bench::Experiment experiment;
  for (const auto& entry : parse_suite(detail::decode_text(bytes, "input"), experiment)) {
    expand_workload(entry.workload, entry.constructions, {1, 2});
  }
}

void fuzz_csv(const std::string& bytes) {
  const auto summary = bench::summarize(bench::parse_runs(detail::decode_text(bytes, "input")));
  bench::full_table(summary);
  bench::short_table(summary);
}

struct Target {
  std::string_view name;
  void (*run)(const std::string&);
};

constexpr std::array kTargets = {
    Target{"any", [](const std::string& bytes) { fuzz_format("", bytes); }},
    Target{"mata", [](const std::string& bytes) { fuzz_format("mata", bytes); }},
    Target{"bits", fuzz_bits},
    Target{"att", [](const std::string& bytes) { fuzz_format("att", bytes); }},
    Target{"ba", [](const std::string& bytes) { fuzz_format("ba", bytes); }},
    Target{"jff", [](const std::string& bytes) { fuzz_format("jff", bytes); }},
    Target{"jflap", [](const std::string& bytes) { fuzz_format("jflap", bytes); }},
    Target{"timbuk", [](const std::string& bytes) { fuzz_format("timbuk", bytes); }},
    Target{"walnut", [](const std::string& bytes) { fuzz_format("walnut", bytes); }},
    Target{"mona", [](const std::string& bytes) { fuzz_format("mona", bytes); }},
    Target{"npz", fuzz_npz},
    Target{"words", fuzz_words},
    Target{"symbols", fuzz_symbols},
    Target{"pattern", fuzz_pattern},
    Target{"rules", fuzz_rules},
    Target{"suite", fuzz_suite},
    Target{"csv", fuzz_csv},
};

const Target* chosen = nullptr;

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** argv) {
  const std::string_view program = (*argv)[0];
  chosen = &detail::choose(kTargets, "parser", program.substr(program.rfind('-') + 1));
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    chosen->run({data, data + size});
  } catch (const InputError&) {
    return 0;
  } catch (const LimitError&) {
    return 0;
  }
  return 0;
}
