#include "measuring/whole_command.hpp"

#include <fmt/format.h>

#include "measuring/program.hpp"
#include "measuring/timing.hpp"
#include "records/columns.hpp"

namespace powerset::bench {
namespace {

std::vector<std::string> determinize_words(const CellRequest& request, const std::string& output) {
  const auto [read, pattern, run] = request.source_options();
  std::vector<std::string> words{"/proc/self/exe", "determinize", "--json"};
  const auto add = [&](std::string_view flag, const auto& value) {
    if (value != std::decay_t<decltype(value)>())
      words.push_back(fmt::format("--{}={}", flag, value));
  };
  for (const auto& [flag, value] : std::initializer_list<std::pair<const char*, std::string>>{
           {"output", output},
           {"variant", run.variant},
           {"from", read.format},
           {"encoding", read.encoding},
           {"symbols", read.symbols},
           {"att-labels", read.att_labels},
           {"att-start", read.att_start},
           {"epsilon", read.epsilon},
           {"syntax", pattern.syntax},
           {"construction", pattern.construction}})
    add(flag, value);
  add("threads", run.threads);
  add("index", read.index);
  add("unicode", pattern.unicode);
  add("utf8", pattern.utf8);
  add("search", pattern.search);
  add("skip-unsupported", pattern.skip_unsupported);
  add("max-states", run.limits.max_states);
  add("max-memory", run.limits.max_memory_bytes);
  if (pattern.alphabet) words.push_back("--alphabet=" + *pattern.alphabet);
  for (const auto& [name, value] : run.switches) add("switch", fmt::format("{}={}", name, value));
  words.insert(words.end(), {"--", with_corpus_path(request.workload.source)});
  return words;
}

}  // namespace

void measure_whole_command(const CellRequest& request, Json& fields) {
  ProgramRunner runner;
  const std::string output = request.scratch + "/output.mata";
  // The command keeps its own limit on memory.
  const Program program{determinize_words(request, output),
                        "/dev/null",
                        request.scratch + "/printed",
                        request.scratch + "/errors",
                        request.scratch,
                        {0, UINT64_MAX, request.conditions.timeout_seconds}};
  if (!request.workload.directory.empty())
    std::filesystem::current_path(request.workload.directory);
  const app::CoreSet cores = confine_to_team(request.threads);
  std::vector<Json> reports;
  double seconds = 0;
  const auto run = [&] {
    const ProgramRun ended = runner.run(program);
    if (!ended.failure.empty()) {
      const std::string note =
          "the command " + ended.failure + last_words(end_of_file(program.errors));
      if (ended.failure.ends_with("status 2") || ended.failure.ends_with("status 3"))
        throw LimitError(note);
      throw Error(note);
    }
    seconds += ended.seconds;
    reports.push_back(Json::parse(end_of_file(program.output)));
  };
  Subject subject{[&] { std::filesystem::remove(output); }, run,
                  [&] {
                    reports.clear();
                    seconds = 0;
                  }};
  subject.children_starved = [&] { return runner.starved_seconds(); };
  fields.update(time_repetition(subject, request));

  const auto runs = static_cast<double>(reports.size());
  fields.update(
      {{"timed", kTimedCommand}, {"seconds", seconds / runs}, {"cores", app::usable_count(cores)}});
  for (const char* fact : {"nfa_states", "nfa_transitions", "dfa_states", "dfa_transitions",
                           "fingerprint", "encoding", "peak_rss_bytes"})
    fields[fact] = reports.back()[fact];
  for (const char* part :
       {"load_seconds", "search_seconds", "numbering_seconds", "write_seconds"}) {
    double sum = 0;
    for (const Json& report : reports) sum += report.value(part, 0.0);
    fields[part] = sum / runs;
  }
}

}  // namespace powerset::bench
