// A results folder on disk. Rows are appended whole and synced; the other files are replaced whole.
#pragma once

#include <filesystem>
#include <vector>

#include "experiment/experiment.hpp"
#include "records/csv.hpp"

namespace powerset::bench {

// These throw InputError for a folder that is damaged or from a later release.
Json read_machine(const std::filesystem::path& folder);
std::vector<Record> read_runs(const std::filesystem::path& folder);
// With those of the ceiling, and without a row that was left unfinished. It changes no file.
std::vector<Record> read_finished_runs(const std::filesystem::path& folder);
// Empty if the folder has none.
std::vector<Record> read_simulated_runs(const std::filesystem::path& folder);
std::vector<Record> parse_runs(const detail::Text& text);

class ResultsFolder {
 public:
  enum class Mode : std::uint8_t { kNew, kOverwrite, kResume };

  // Locks the folder against a second writer.
  ResultsFolder(std::filesystem::path path, Mode mode);
  ResultsFolder(const ResultsFolder&) = delete;
  ResultsFolder& operator=(const ResultsFolder&) = delete;
  ~ResultsFolder();

  // Throws InputError if a new run would have to overwrite something.
  static void require_vacant(const std::filesystem::path& path);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] const std::vector<Record>& runs() const { return runs_; }
  // Independent runs are no variant, and have a file of their own.
  [[nodiscard]] const std::vector<Record>& ceiling_runs() const { return ceiling_runs_; }
  // A model's figures never mix with measured ones.
  [[nodiscard]] const std::vector<Record>& simulated_runs() const { return simulated_runs_; }
  void add_simulated_run(const Record& run);
  void add_run(const Record& run);
  void add_layers(const std::vector<Record>& layers);
  void write_machine(const Json& machine);
  void write_summary();

 private:
  void append(const std::string& file, Columns columns, const std::vector<Record>& records);

  std::filesystem::path path_;
  int lock_ = -1;
  std::vector<Record> runs_;
  std::vector<Record> ceiling_runs_;
  std::vector<Record> simulated_runs_;
};

}  // namespace powerset::bench
