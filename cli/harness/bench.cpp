#include <fmt/chrono.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <csignal>

#include "common_flags.hpp"
#include "console.hpp"
#include "experiment/settings.hpp"
#include "experiment/tasks.hpp"
#include "harness/commands.hpp"
#include "results/tables.hpp"
#include "running/session.hpp"
#include "text/choice.hpp"

namespace powerset::cli {
namespace {

std::atomic<bool> bench_interrupted = false;

// The first signal lets the sweep stop its process and write the summary. A second one kills.
void stop_gently_on_signals() {
  struct sigaction action{};
  action.sa_handler = [](int /*signal*/) { bench_interrupted = true; };
  action.sa_flags = SA_RESETHAND;
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

std::string shell_line(const std::vector<std::string>& words) {
  std::string line = "powerset";
  for (const std::string& word : std::span(words).subspan(1)) {
    const bool plain =
        !word.empty() && word.find_first_of(" \t\n\"'`$&|;<>()[]{}*?!#~\\") == std::string::npos;
    line += plain ? " " : " '";
    for (const char character : word)
      line += character == '\'' ? "'\\''" : std::string(1, character);
    line += plain ? "" : "'";
  }
  return line;
}

std::string new_folder_name() {
  const std::time_t time = std::time(nullptr);
  std::tm local{};
  localtime_r(&time, &local);
  const std::string stem = fmt::format("results/{:%Y-%m-%d-%H%M%S}", local);
  std::string name = stem;
  for (int copy = 2; std::filesystem::exists(name); ++copy) name = fmt::format("{}-{}", stem, copy);
  return name;
}

int run_bench_command(const Arguments& arguments) {
  using Mode = bench::ResultsFolder::Mode;
  if (arguments.has("resume") && (arguments.has("overwrite") || !arguments.has("out"))) {
    throw InputError("--resume needs --out DIR, and excludes --overwrite");
  }
  const bool is_full =
      detail::choose_word({"short", "full"}, "table", arguments.get("table", "short")) == "full";
  bench::BenchRequest request{
      arguments.operands,
      arguments.get("suite"),
      {},
      arguments.get("construction"),
      arguments.has("traces"),
      arguments.get("out", new_folder_name()),
      Mode::kNew,
      shell_line(arguments.words),
      {arguments.get_all("peer"), arguments.get_all("peer-format"), arguments.get_all("plugin")},
      arguments.has("dry-run")};
  if (arguments.has("resume")) request.mode = Mode::kResume;
  if (arguments.has("overwrite")) request.mode = Mode::kOverwrite;
  for (const std::string_view setting : bench::setting_names()) {
    const std::string name(setting);
    if (name == "switch") {
      for (const std::string& value : arguments.get_all(name))
        request.settings.emplace_back(name, value);
    } else if ((name == "track" || name == "tracks") && arguments.has(name)) {
      request.settings.emplace_back(name, fmt::to_string(fmt::join(arguments.get_all(name), " ")));
    } else if (arguments.has(name)) {
      request.settings.emplace_back(name, arguments.get(name));
    }
  }
  stop_gently_on_signals();
  const auto result = run_bench(
      request, {show_or_log_progress, log_note, log_warning, log_error, bench_interrupted});
  if (request.is_dry) {
    print(result.description);
    return kDone;
  }
  print((is_full ? bench::full_table : bench::short_table)(result.summary) +
        bench::simulated_table(result.simulated) + "\nResults: " + request.folder.string() + "\n");
  if (!result.sound)
    log_error("the results hold a MISMATCH or a crash: see the status column of runs.csv");
  return result.sound ? kDone : kFailure;
}

}  // namespace

Command bench_command() {
  FlagGroup limits = limit_flags();
  limits.flags.back().help = "For each run (default: 600)";
  FlagGroup of_tasks{"Task", {}};
  for (const Parameter& own : bench::passed_flags()) {
    if (!own.help.empty())
      of_tasks.flags.push_back(
          {std::string(own.name), std::string(own.value), std::string(own.help)});
  }
  return {
      "bench",
      "[SOURCE...]",
      0,
      Command::kAny,
      "Time variants over thread counts, and write a results folder",
      {{"",
        {{"suite", "NAME|FILE",
          "quick (the default without a source), scaling, wide, full, everyday, layering, "
          "patterns, "
          "minimize, refining, memory, hard, factors, mona, inclusion, ablation, or a file"},
         {"variants", "A,B",
          "Also textbook, auto, mpi, foma, openfst and mona. sequential is always run (default: "
          "the "
          "layered ones, sharded, concurrent, relay and pipelined)"},
         {"threads", "LIST",
          "Default: 1, 2, 4, ... and the machine's boundaries, up to OMP_NUM_THREADS or the usable "
          "cores"},
         {"switch", "NAME=A,B",
          "Run each variant with each value, as a curve of its own; it may be repeated"},
         {"ranks", "LIST", "For mpi (default: as --threads)"},
         {"size-for-cores", "N",
          "For a suite whose sizes follow the cores (default: the usable ones)"},
         {"task", "NAME",
          "determinize (the default), another operation such as minimize, or accepts. One with two "
          "operands takes its sources in pairs. command times a whole command"},
         {"algorithm", "A,B",
          "With --task minimize: each is timed as a workload of its own (default: hopcroft)"},
         {"out", "DIR", "Default: a new folder in results/"},
         {"table", "KIND", "What is printed: short (the default), or full for every cell"},
         {"dry-run", "", "List the cells with estimates of time and memory, and write nothing"},
         {"resume", "", "Run only what --out is missing"},
         {"overwrite", "", "Replace the results in --out"}}},
       {"Other people's variants",
        {{"peer", "NAME=COMMAND",
          "Time a program; {input}, {output}, {threads}, {symbols} and {file} are filled in. It "
          "may be "
          "repeated"},
         {"peer-format", "[NAME=]FORMAT",
          "Of a peer's files: mata (the default), vtf, att, ba, jff, walnut, mona or npz"},
         {"plugin", "NAME=FILE",
          "Time a shared library that defines powerset_schedule or powerset_variant; it may be "
          "repeated"}}},
       {"Simulating",
        {{"simulate", "LIST",
          "Also run our variants on so many logical threads in virtual time, such as 2,4,...,256"},
         {"latency", "NS", "Of a cache line between two cores (default: as measured here, or 100)"},
         {"bandwidth", "GB/S|none", "Of the memory, for the lower figure (default: 200)"},
         {"machine", "FILE", "Take those two from a machine.json"}}},
       {"Method",
        {{"repetitions", "N", "Default: 7. An interval needs 6"},
         {"warmups", "N", "Discarded rounds (default: 1)"},
         {"precision", "PERCENT",
          "Repeat the cells whose speedup or median has a wider interval than this, such as 3%"},
         {"budget", "SECONDS", "When --precision gives up (default: 300)"},
         {"cell-budget", "SECONDS", "Repeat a slow cell only while it stays within this"},
         {"rerun", "yes|no", "Run another repetition for each disturbed one (default: yes)"},
         {"ceiling", "yes|no",
          "Also time independent runs, for what the machine allows (default: yes)"},
         {"min-time", "SECONDS", "Repeat a shorter run until it fills this (default: 0.05)"},
         {"warm-below", "SECONDS",
          "Where sequential is shorter, each process's first run only warms it up (default: 0.5)"},
         {"pin", "HOW",
          "Thread placement: close (if HOW is left out), spread, none, or what to fill first: "
          "cores, sockets or threads. A list is a sweep"},
         {"traces", "", "Keep a timeline of each cell's warm-up"}}},
       of_tasks,
       input_flags(),
       limits},
      {"--suite quick --out results/first",
       "blowup:n=22 --variants sharded,concurrent --threads 1,2,4",
       "'density:states=500..2000+500,seed=1..10' --precision 3%", "'blowup:n=20+log2(threads)'",
       "'regex:(a|b)*a(a|b){15}' --construction thompson,sipser,gnfa",
       "blowup:n=22 --variants auto --switch hash=own,xxh3",
       "blowup:n=20 --variants auto --peer 'mine=./mine -j {threads} {input} {output}'",
       "--suite scaling --pin cores,sockets --dry-run", "--out results/first --resume"},
      run_bench_command};
}

}  // namespace powerset::cli
