#include "measuring/command_cell.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>

#include "app/fields.hpp"
#include "app/placement.hpp"
#include "automata/nfa_data.hpp"
#include "experiment/tasks.hpp"
#include "measuring/answering.hpp"
#include "measuring/foreign_code.hpp"
#include "measuring/program.hpp"
#include "measuring/timing.hpp"
#include "records/columns.hpp"
#include "system/governor.hpp"
#include "text/text.hpp"

namespace powerset::bench {
namespace {

// A time of last change that no program would give a file.
const auto kUntouched =
    std::chrono::file_clock::from_sys(std::chrono::sys_seconds(std::chrono::days(1)));

// What stands for a placeholder is not searched for others.
std::string filled_in(std::string_view word, const std::map<std::string, std::string>& values) {
  std::string text;
  while (!word.empty()) {
    const auto found =
        std::ranges::find_if(values, [&](auto& value) { return word.starts_with(value.first); });
    text += found == values.end() ? word.substr(0, 1) : found->second;
    word.remove_prefix(found == values.end() ? 1 : found->first.size());
  }
  return text;
}

class PeerCommand {
 public:
  explicit PeerCommand(const CellRequest& request)
      : request_(request),
        input_(file("input." + request.guest.format)),
        result_(file("output." + request.guest.format)),
        symbols_(names("{symbols}") ? file("symbols") : ""),
        program_{{},
                 operation_of(request).name == "accepts" ? file_of_words(request)
                 : names("{input}") || names("{file}")   ? "/dev/null"
                                                         : input_,
                 names("{output}") ? file("printed") : result_,
                 file("errors"),
                 request.scratch,
                 request.source_options().run.limits} {
    program_.limits.max_memory_bytes =
        detail::Governor(request.source_options().run).max_memory_bytes();
    const std::string& source = request.workload.source;
    std::map<std::string, std::string> values{
        {"{input}", input_},
        {"{output}", result_},
        {"{symbols}", symbols_},
        {"{threads}", std::to_string(request.threads)},
        {"{file}", request.path_of(source.substr(
                       source.starts_with("regex-file:") ? source.find(':') + 1 : 0))}};
    for (const auto& [name, value] : parameters_of(request))
      values.emplace('{' + name + '}', value);
    for (const std::string& word : request.command)
      program_.words.push_back(filled_in(word, values));
  }

  // The last run may have changed its input, or replaced it.
  void prepare(Json& fields) const {
    std::filesystem::remove_all(result_);
    if (names("{file}") && !names("{input}")) return;
    std::error_code missing;
    if (std::filesystem::last_write_time(input_, missing) == kUntouched && !missing) return;
    const Nfa nfa = app::load_noted([&] { return request_.load(); }, fields);
    within_limits(reading_and_writing(), [&] {
      write_automaton(nfa, input_, {.format = request_.guest.format, .symbols = symbols_});
    });
    std::filesystem::last_write_time(input_, kUntouched);
  }

  void run() {
    const ProgramRun run = runner_.run(program_);
    const std::string errors = end_of_file(program_.errors);
    if (!run.failure.empty()) throw Error("the program " + run.failure + last_words(errors));
    auto reported =
        names("{output}") ? reported_seconds(end_of_file(program_.output)) : std::nullopt;
    if (!reported) reported = reported_seconds(errors);
    ++sums_.runs;
    sums_.seconds += run.seconds;
    peak_bytes_ = std::max(peak_bytes_, run.peak_bytes);
    if (!reported) return;
    // A program cannot have worked for longer than it lived.
    const bool is_possible = *reported > 0 && *reported <= run.seconds;
    sums_.reports += is_possible ? 1 : 0;
    sums_.reported_seconds += *reported;
    has_misreported_ = has_misreported_ || !is_possible;
  }

  void forget_runs() { sums_ = {}; }
  [[nodiscard]] double starved_seconds() const { return runner_.starved_seconds(); }

  void add_times(Json& fields) const {
    const bool reports = sums_.reports == sums_.runs && !request_.times_whole_command();
    const char* whole = request_.times_whole_command() ? kTimedCommand : kTimedProcess;
    fields.update({{"timed", reports ? kTimedByItself : whole},
                   {"seconds", (reports ? sums_.reported_seconds : sums_.seconds) / sums_.runs},
                   {"process_seconds", sums_.seconds / sums_.runs},
                   {"peak_rss_bytes", peak_bytes_ == 0 ? Json() : Json(peak_bytes_)}});
    if (has_misreported_ && !reports)
      fields["note"] =
          "the seconds that it reported were not within its process's, and are ignored";
  }

  // For any task but determinizing and minimizing.
  void check_against_ours(const Operation& operation, Json& fields) const {
    const Nfa nfa = app::load_noted([&] { return request_.load(); }, fields);
    const Options options = reading_and_writing();
    if (operation.name == "accepts") {
      if (fingerprint_of_text(detail::read_bytes(result_)) !=
          answer_all(nfa, program_.input, options))
        throw WrongResult("the program has printed other answers than ours");
      return;
    }
    const Result ours =
        perform(operation.name, std::array{Automaton(nfa)}, parameters_of(request_), options);
    if (!ours.automaton ||
        !equivalent(detail::as_nfa(*ours.automaton), result(), options, Witness::kAny))
      throw WrongResult("the peer's result is not equivalent to ours");
  }

  [[nodiscard]] Nfa result() const {
    if (!std::filesystem::is_regular_file(result_))
      throw WrongResult("the program wrote no automaton" +
                        last_words(end_of_file(program_.errors)));
    ReadOptions options{.format = request_.guest.format, .symbols = symbols_};
    if (options.format == "att" && symbols_.empty()) options.att_labels = "names";
    std::unique_ptr<Nfa> read;
    try {
      within_limits(reading_and_writing(),
                    [&] { read = std::make_unique<Nfa>(read_automaton(result_, options)); });
    } catch (const InputError& error) {
      throw WrongResult("the program's result cannot be read: " +
                        boost::replace_all_copy(std::string(error.what()), file(""), ""));
    }
    return *read;
  }

 private:
  [[nodiscard]] std::string file(const std::string& name) const {
    return request_.scratch + "/" + name;
  }
  [[nodiscard]] bool names(std::string_view placeholder) const {
    return std::ranges::any_of(request_.command, [&](const std::string& word) {
      return word.find(placeholder) != std::string::npos;
    });
  }
  // The limits on time and states are for the program.
  [[nodiscard]] Options reading_and_writing() const {
    return {.threads = 1, .limits = {.max_memory_bytes = program_.limits.max_memory_bytes}};
  }

  struct Sums {
    int runs = 0;
    int reports = 0;
    double seconds = 0;
    double reported_seconds = 0;
  };

  ProgramRunner runner_;
  const CellRequest& request_;
  std::string input_;
  std::string result_;
  std::string symbols_;
  Program program_;
  Sums sums_;
  std::uint64_t peak_bytes_ = 0;
  bool has_misreported_ = false;
};

}  // namespace

std::optional<double> reported_seconds(std::string_view printed) {
  constexpr std::string_view kKey = "seconds";
  std::vector<std::string_view> lines;
  detail::split_fields(printed, "\r\n", lines);
  std::optional<double> seconds;
  for (std::string_view line : lines) {
    line = detail::trimmed(line);
    if (line.starts_with('{')) {
      const Json object = Json::parse(line, nullptr, false);
      if (object.contains(kKey) && object[kKey].is_number()) seconds = object[kKey].get<double>();
    } else if (line.starts_with(kKey)) {
      line = detail::trimmed(line.substr(kKey.size()));
      if (!line.starts_with('=') && !line.starts_with(':')) continue;
      if (const auto value = detail::parse_number<double>(detail::trimmed(line.substr(1))))
        seconds = value;
    }
  }
  return seconds;
}

void measure_command(const CellRequest& request, Json& fields) {
  PeerCommand command(request);
  const app::CoreSet cores = confine_to_team(request.threads);
  Subject subject{[&] { command.prepare(fields); }, [&] { command.run(); },
                  [&] { command.forget_runs(); }};
  subject.children_starved = [&] { return command.starved_seconds(); };
  fields.update(time_repetition(subject, request));
  fields["cores"] = app::usable_count(cores);
  command.add_times(fields);
  if (const Operation operation = operation_of(request);
      operation.name != "determinize" && operation.name != "minimize")
    return command.check_against_ours(operation, fields);
  check_peer_result(command.result(), request.load(), request, fields);
}

}  // namespace powerset::bench
