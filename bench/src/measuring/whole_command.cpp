#include "measuring/whole_command.hpp"

#include <fmt/format.h>

#include "experiment/tasks.hpp"
#include "measuring/answering.hpp"
#include "measuring/program.hpp"
#include "measuring/timing.hpp"
#include "records/columns.hpp"
#include "text/text.hpp"

namespace powerset::bench {
namespace {

std::vector<std::string> command_words(const CellRequest& request, const std::string& output) {
  const Operation operation = operation_of(request);
  const auto [read, pattern, run, parts] = request.source_options();
  std::vector<std::string> words{"/proc/self/exe", std::string(operation.name)};
  const auto add = [&](std::string_view flag, const auto& value) {
    if (value != std::decay_t<decltype(value)>())
      words.push_back(fmt::format("--{}={}", flag, value));
  };
  for (const auto& [flag, value] : std::initializer_list<std::pair<const char*, std::string>>{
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
  for (const auto& [name, value] : parameters_of(request)) add(name, name != "words" ? value : "");
  for (const std::string name : {"report", "bases", "system", "tracks", "minimize"}) {
    for (const std::string& value : values_of_flag(name, request.flag(name))) add(name, value);
  }
  const bool gives_text = operation.gives == Operation::Gives::kPattern;
  add("json", !gives_text);
  add("which", operation.name == "accepts");
  if (!gives_text && operation.gives != Operation::Gives::kVerdict &&
      request.flag("to") != "none") {
    add("output", output);
    add("to", request.flag("to"));
  }
  words.insert(words.end(), {"--", with_corpus_path(request.workload.source)});
  if (operation.operands == 2) words.push_back(with_corpus_path(request.workload.within));
  return words;
}

}  // namespace

void measure_whole_command(const CellRequest& request, Json& fields) {
  ProgramRunner runner;
  const Operation operation = operation_of(request);
  const std::string output = request.scratch + "/output.mata";
  // The command keeps its own limit on memory.
  const Program program{command_words(request, output),
                        operation.name == "accepts" ? file_of_words(request) : "/dev/null",
                        request.scratch + "/printed",
                        request.scratch + "/errors",
                        request.scratch,
                        {0, UINT64_MAX, request.conditions.timeout_seconds}};
  const std::filesystem::path home = std::filesystem::current_path();
  if (!request.workload.directory.empty())
    std::filesystem::current_path(request.workload.directory);
  const app::CoreSet cores = confine_to_team(request.threads);
  std::vector<Json> reports;
  double seconds = 0;
  std::uint64_t peak_bytes = 0;
  const auto run = [&] {
    const ProgramRun ended = runner.run(program);
    // That status is a no.
    if (!ended.failure.empty() && !ended.failure.ends_with("status 1")) {
      const std::string note =
          "the command " + ended.failure + last_words(end_of_file(program.errors));
      if (ended.failure.ends_with("status 2") || ended.failure.ends_with("status 3"))
        throw LimitError(note);
      throw Error(note);
    }
    seconds += ended.seconds;
    peak_bytes = std::max(peak_bytes, ended.peak_bytes);
    const bool has_report = operation.gives != Operation::Gives::kPattern;
    reports.push_back(has_report ? Json::parse(detail::read_bytes(program.output))
                                 : Json::object());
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
  const Json& last = reports.back();
  if (peak_bytes != 0) fields["peak_rss_bytes"] = peak_bytes;
  for (const char* fact : {"nfa_states", "nfa_transitions", "dfa_states", "dfa_transitions",
                           "fingerprint", "encoding", "peak_rss_bytes", "winner"}) {
    if (last.contains(fact)) fields[fact] = last[fact];
  }
  if (last.contains("answer")) fields["answer"] = last["answer"] == true ? "yes" : "no";
  // What `rules` prints depends on its limits on time.
  if (last.empty() && operation.name != "rules")
    fields["fingerprint"] = fingerprint_of_text(detail::read_bytes(program.output));
  for (const char* part :
       {"load_seconds", "search_seconds", "numbering_seconds", "write_seconds"}) {
    double sum = 0;
    for (const Json& report : reports) sum += report.value(part, 0.0);
    if (last.contains(part)) fields[part] = sum / runs;
  }
  if (!last.contains("answer")) return;
  std::filesystem::current_path(home);
  const Nfa first = request.load();
  fields.update({{"nfa_states", first.num_states()}, {"nfa_transitions", first.num_transitions()}});
}

}  // namespace powerset::bench
