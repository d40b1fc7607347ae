#include "running/cell_process.hpp"

#include <fmt/format.h>

#include <cstring>

#include <unistd.h>
#include <string>
#include <vector>
#include "app/installation.hpp"
#include "app/subprocess.hpp"
#include "experiment/curves.hpp"
#include "experiment/pinning.hpp"
#include "system/resources.hpp"
#include "text/text.hpp"

namespace powerset::bench {
namespace {

// Only -n is common to all launchers, so the others' flags go by what it says that it is.
std::string local_launcher(bool pins) {
  constexpr double kPatienceSeconds = 30;
  static const std::string version =
      app::run_process({"mpirun", "--version"}, {}, kPatienceSeconds, false).output;
  const auto says = [&](std::string_view name) { return version.find(name) != std::string::npos; };
  if (says("Open MPI") || says("OpenRTE")) {
    return std::string(
               "mpirun --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include "
               "lo") +
           (geteuid() == 0 ? " --allow-run-as-root" : "") +
           (pins ? " --bind-to core:overload-allowed" : " --bind-to none");
  }
  if (says("HYDRA")) return pins ? "mpirun -bind-to core" : "mpirun -bind-to none";
  return "mpirun";
}

// The words that start so many ranks: on this machine and through shared memory, unless
// POWERSET_MPIRUN names another launcher.
std::vector<std::string> mpi_launcher(int ranks, bool pins) {
  const char* custom = std::getenv("POWERSET_MPIRUN");
  const std::string line =
      custom != nullptr && !detail::trimmed(custom).empty() ? custom : local_launcher(pins);
  std::vector<std::string_view> words;
  detail::split_fields(line, " ", words);
  std::vector<std::string> command(words.begin(), words.end());
  command.insert(command.end(), {"-n", std::to_string(ranks)});
  return command;
}

// For the files of a peer. It is this process's, since a cell's may be killed.
class ScratchFolder {
 public:
  ScratchFolder() : path_(absolute(std::filesystem::temp_directory_path()) / "powerset-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr)
      throw IoError(fmt::format("{}: cannot make this folder: {}", path_, std::strerror(errno)));
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

std::vector<std::string> cell_command(const CellRequest& request) {
  std::vector<std::string> command;
  if (runs_on_ranks(request.variant))
    command = mpi_launcher(request.threads, request.pin() != kUnpinned);
  // The running image and not its path: a rebuild in the middle of a sweep must not change it.
  command.insert(command.end(),
                 {request.needs_helper()
                      ? app::helper_program(std::string(variant_of(request.variant).name)).string()
                      : "/proc/self/exe",
                  std::string(kCellCommand), app::to_text(request)});
  return command;
}

Record to_record(const Json& fields) {
  Record record;
  for (const auto& [column, value] : fields.items()) {
    if (value.is_string()) record.set(column, value.get<std::string>());
    if (value.is_number()) record.set(column, value.get<double>());
  }
  return record;
}

}  // namespace

CellOutcome run_cell_process(CellRequest request, const std::atomic<bool>& interrupted) {
  std::vector<std::string> environment = pin_environment(request.pin());
  std::optional<ScratchFolder> scratch;
  const bool starts_program = request.runs_command() || request.times_whole_command();
  if (starts_program || request.conditions.task == "accepts")
    request.scratch = scratch.emplace().path();
  if (starts_program) environment.push_back(fmt::format("OMP_NUM_THREADS={}", request.threads));
  // The process keeps its own time limit. This one is for a process that hangs, or loads forever.
  const double patience =
      60 + 3 * (1 + 2 * request.simulated_rounds) *
               (request.conditions.timeout_seconds + request.conditions.min_time);
  const app::ProcessResult process =
      app::run_process(cell_command(request), environment, patience, interrupted);
  const std::string_view output = detail::trimmed(process.output);
  Json fields = Json::parse(output.substr(output.rfind('\n') + 1), nullptr, false);
  if (process.timed_out) {
    fields = {{"status", "timeout"}, {"note", "the process did not answer, and was killed"}};
  } else if (!process.failure.empty() || !fields.is_object()) {
    fields = {{"status", "crash"},
              {"note", process.failure.empty() ? "the process gave no result" : process.failure}};
  }

  const Workload& workload = request.workload;
  const int threads = fields.value("threads", request.threads);
  const int cores = fields.value("cores", detail::usable_cores());
  const Record identity = to_record({{"workload", workload.name},
                                     {"source", workload.source},
                                     {"variant", request.variant},
                                     {"threads", threads},
                                     {"threads_requested", request.threads},
                                     {"oversubscribed", threads > cores ? 1 : 0},
                                     {"task", request.conditions.task},
                                     {"algorithm", workload.algorithm},
                                     {"within", workload.within},
                                     {"series", workload.series},
                                     {"parameter", workload.parameter},
                                     {"value", workload.value},
                                     {"seed", workload.seed}});
  CellOutcome outcome{to_record(fields), {}};
  outcome.run.merge(identity);
  for (const Json& layer : fields["layer_rows"]) {
    outcome.layers.push_back(to_record(layer));
    outcome.layers.back().merge(identity);
  }
  return outcome;
}

void report_failure(const Record& run, const std::string& label, const Listener& listener) {
  const std::string& status = run.text("status");
  if (status == "ok") return;
  (is_mismatch_or_crash(run) ? listener.error : listener.warning)(fmt::format(
      "{}: {}: {}", status == "mismatch" ? "MISMATCH" : status, label, run.text("note")));
}

bool is_mismatch_or_crash(const Record& run) {
  return run.text("status") == "mismatch" || run.text("status") == "crash";
}

}  // namespace powerset::bench
