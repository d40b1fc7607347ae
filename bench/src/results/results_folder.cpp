#include "results/results_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>

#include "records/columns.hpp"
#include "results/own_files.hpp"
#include "statistics/summary.hpp"
#include "text/output.hpp"
#include "text/unicode.hpp"

namespace powerset::bench {
namespace {

namespace fs = std::filesystem;

// A row that a power cut or a full disk left unfinished.
void drop_torn_row(const fs::path& file, Columns columns) {
  if (!fs::exists(file)) return;
  const std::string bytes = detail::read_bytes(file);
  const std::string header = csv_header(columns);
  const std::string_view bare_header(header.data(), header.size() - 2);
  if (!bytes.starts_with(bare_header) && !header.starts_with(bytes)) {
    throw InputError(fmt::format(
        "{}: another program has changed the columns, so no rows can be added", file.string()));
  }
  fs::resize_file(file, whole_lines_length(bytes));
}

std::vector<Record> finished_runs(const fs::path& file, Columns columns) {
  drop_torn_row(file, columns);
  if (!fs::exists(file) || fs::is_empty(file)) return {};
  return parse_runs(detail::read_text(file));
}

void check_run(const detail::Text& text, const Record& run) {
  const std::string& status = run.text("status");
  if (status != "ok" && status != "timeout" && status != "limit" && status != "mismatch" &&
      status != "crash") {
    text.fail(run.line, fmt::format("unknown status {}", detail::excerpt(status)));
  }
  for (const std::string_view column : {"threads", "seconds"}) {
    const double value = run.number(column).value_or(0);
    if ((value <= 0 || value > 1e9) && (status == "ok" || column == "threads")) {
      text.fail(run.line, fmt::format("{} must be a positive number, not {}", column,
                                      detail::excerpt(run.text(column))));
    }
  }
}

}  // namespace

Json read_machine(const fs::path& folder) {
  const detail::Text text = detail::read_text(folder / "machine.json");
  Json machine;
  try {
    machine = Json::parse(text.content);
  } catch (const Json::parse_error& error) {
    text.fail(text.line_at(error.byte), "malformed JSON");
  }
  if (!machine.is_object() || !machine["format_version"].is_number_integer())
    text.fail(0, "there is no format_version");
  if (machine["format_version"] > kResultsFormat) {
    text.fail(0, fmt::format("format version {} is from a later release; this one reads up to {}",
                             app::to_text(machine["format_version"]), kResultsFormat));
  }
  return machine;
}

std::vector<Record> read_runs(const fs::path& folder) {
  return parse_runs(detail::read_text(folder / "runs.csv"));
}

std::vector<Record> read_finished_runs(const fs::path& folder) {
  std::vector<Record> runs;
  for (const fs::path& file : {folder / "runs.csv", folder / "ceiling.csv"}) {
    std::string bytes = fs::exists(file) ? detail::read_bytes(file) : "";
    bytes.resize(whole_lines_length(bytes));
    if (!bytes.empty())
      std::ranges::move(parse_runs(detail::decode_text(std::move(bytes), file)),
                        std::back_inserter(runs));
  }
  return runs;
}

std::vector<Record> read_simulated_runs(const fs::path& folder) {
  const fs::path file = folder / "simulated.csv";
  if (!fs::exists(file) || fs::is_empty(file)) return {};
  return parse_csv(detail::read_text(file), Columns(kSimulatedColumns).first(4));
}

std::vector<Record> parse_runs(const detail::Text& text) {
  constexpr auto kRequired =
      std::to_array<std::string_view>({"workload", "variant", "threads", "status", "seconds"});
  auto runs = parse_csv(text, kRequired);
  for (const Record& run : runs) check_run(text, run);
  return runs;
}

void ResultsFolder::require_vacant(const fs::path& path) {
  if (fs::exists(path) && (!fs::is_directory(path) || !fs::is_empty(path))) {
    throw InputError(fmt::format(
        "{} already exists and is not empty; choose another --out, or say --resume or --overwrite",
        path.string()));
  }
}

ResultsFolder::ResultsFolder(fs::path path, Mode mode) : path_(std::move(path)) {
  fs::create_directories(path_);
  lock_ = open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  try {
    if (flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      throw InputError(fmt::format("{} is in use by another run", path_.string()));
    }
    if (mode == Mode::kNew) require_vacant(path_);
    if (mode == Mode::kOverwrite) {
      // The plots go too: a stale one beside new rows would mislead.
      for (const fs::path& file : own_files(path_)) fs::remove(file);
    }
    drop_torn_row(path_ / "layers.csv", kLayerColumns);
    runs_ = finished_runs(path_ / "runs.csv", kRunColumns);
    ceiling_runs_ = finished_runs(path_ / "ceiling.csv", kCeilingColumns);
    drop_torn_row(path_ / "simulated.csv", kSimulatedColumns);
    simulated_runs_ = read_simulated_runs(path_);
  } catch (...) {
    close(lock_);
    throw;
  }
}

ResultsFolder::~ResultsFolder() { close(lock_); }

void ResultsFolder::append(const std::string& file, Columns columns,
                           const std::vector<Record>& records) {
  const fs::path path = path_ / file;
  const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  const off_t before = lseek(descriptor, 0, SEEK_END);
  std::string text = before == 0 ? csv_header(columns) : "";
  for (const Record& record : records) text += csv_line(record, columns);
  const bool written =
      descriptor >= 0 && detail::write_all(descriptor, text) && fdatasync(descriptor) == 0;
  const std::string reason = std::strerror(errno);
  // If even this fails, --resume drops the torn row.
  [[maybe_unused]] const int undone = written ? 0 : ftruncate(descriptor, before);
  close(descriptor);
  if (!written) {
    throw IoError(
        fmt::format("{}: cannot write: {}. The finished rows are intact; go on with --resume",
                    path.string(), reason));
  }
}

void ResultsFolder::add_run(const Record& run) {
  if (run.text("variant") == kIndependentRuns) {
    append("ceiling.csv", kCeilingColumns, {run});
    ceiling_runs_.push_back(run);
  } else {
    append("runs.csv", kRunColumns, {run});
    runs_.push_back(run);
  }
}

void ResultsFolder::add_simulated_run(const Record& run) {
  append("simulated.csv", kSimulatedColumns, {run});
  simulated_runs_.push_back(run);
}

void ResultsFolder::add_layers(const std::vector<Record>& layers) {
  if (!layers.empty()) append("layers.csv", kLayerColumns, layers);
}

void ResultsFolder::write_machine(const Json& machine) {
  detail::write_whole_file(path_ / "machine.json", app::to_text(machine, 2) + "\n");
  append("runs.csv", kRunColumns, {});
}

void ResultsFolder::write_summary() {
  detail::write_whole_file(path_ / "summary.csv",
                           csv_table(summarize(runs_, ceiling_runs_), kSummaryColumns));
}

}  // namespace powerset::bench
