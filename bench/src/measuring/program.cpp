#include "measuring/program.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "app/subprocess.hpp"
#include "system/clock.hpp"
#include "system/resources.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::bench {
namespace {

volatile std::sig_atomic_t is_told_to_stop = 0;

sigset_t only_child_signal() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGCHLD);
  return signals;
}

// While it lives, the end of the sweep does not kill this process, which has others to end first.
class Custody {
 public:
  Custody() {
    std::signal(SIGTERM, [](int /*signal*/) { is_told_to_stop = 1; });
    prctl(PR_SET_PDEATHSIG, SIGTERM);
  }
  Custody(const Custody&) = delete;
  Custody& operator=(const Custody&) = delete;
  ~Custody() {
    // Orphans become our children, so this finds even those that have left the process group.
    for (auto left = descendants_of(getpid()); !left.empty(); left = descendants_of(getpid())) {
      for (const pid_t process : left) kill(process, SIGKILL);
      if (wait(nullptr) < 0 && errno == ECHILD) break;
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    std::signal(SIGTERM, SIG_DFL);
    if (is_told_to_stop != 0) raise(SIGTERM);
  }
};

pid_t spawn(const Program& program) {
  constexpr int kWritten = O_WRONLY | O_CREAT | O_TRUNC;
  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, program.input.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, program.output.c_str(), kWritten, 0600);
  posix_spawn_file_actions_addopen(&streams, STDERR_FILENO, program.errors.c_str(), kWritten, 0600);
  posix_spawnattr_t signals;
  posix_spawnattr_init(&signals);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&signals, &none);
  posix_spawnattr_setflags(&signals, POSIX_SPAWN_SETSIGMASK);
  const auto arguments = app::c_strings(program.words);
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, arguments[0], &streams, &signals, arguments.data(), environ);
  posix_spawnattr_destroy(&signals);
  posix_spawn_file_actions_destroy(&streams);
  if (error != 0)
    throw Error(fmt::format("cannot start {}: {}", program.words[0], std::strerror(error)));
  return child;
}

// It stays to be waited for, so that /proc still knows it.
bool has_ended(pid_t child) {
  siginfo_t ended{};
  return waitid(P_PID, child, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 || ended.si_pid == child;
}

std::uint64_t bytes_in(const std::string& folder) {
  std::uint64_t bytes = 0;
  std::error_code gone;
  for (std::filesystem::directory_iterator file(folder, gone), end; file != end;
       file.increment(gone)) {
    if (const auto size = file->file_size(gone); !gone) bytes += size;
  }
  return bytes;
}

}  // namespace

std::string end_of_file(const std::string& path) {
  constexpr std::streamoff kMostBytes = 64 << 10;
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  file.seekg(std::max<std::streamoff>(0, file.tellg() - kMostBytes));
  return {std::istreambuf_iterator<char>(file), {}};
}

std::string last_words(std::string_view printed) {
  printed = detail::trimmed(printed);
  return printed.empty() ? "" : ": " + detail::excerpt(printed.substr(printed.rfind('\n') + 1));
}

app::CoreSet confine_to_team(int threads) {
  app::CoreSet cores;
  for (const app::CoreSet& place : app::places_of_team(threads)) cores.add(place);
  app::run_on(cores);
  return cores;
}

ProgramRunner::ProgramRunner() {
  const sigset_t signals = only_child_signal();
  sigprocmask(SIG_BLOCK, &signals, nullptr);
  prctl(PR_SET_CHILD_SUBREAPER, 1);
}

std::uint64_t ProgramRunner::look_at_processes() {
  std::uint64_t bytes = 0;
  for (const pid_t process : descendants_of(getpid())) {
    starvation_.look_at(process);
    bytes += resident_bytes_of(process);
  }
  return bytes;
}

ProgramRun ProgramRunner::run(const Program& program) {
  // Each look takes a little of the program's cores.
  constexpr timespec kBetweenLooks{0, 20'000'000};
  const Limits& limits = program.limits;
  const sigset_t signals = only_child_signal();
  const Custody custody;
  ProgramRun run;
  const double start = detail::now();
  const pid_t child = spawn(program);
  while (true) {
    sigtimedwait(&signals, nullptr, &kBetweenLooks);
    const bool is_over = has_ended(child);
    run.seconds = detail::now() - start;
    run.peak_bytes = std::max(run.peak_bytes, look_at_processes());
    if (is_over || run.peak_bytes > limits.max_memory_bytes) {
      if (!is_over) kill(child, SIGKILL);
      break;
    }
    if (is_told_to_stop != 0) throw app::Interrupted();
    if (limits.timeout_seconds > 0 && run.seconds > limits.timeout_seconds)
      throw TimeoutError("the time limit was reached");
    if (bytes_in(program.folder) > limits.max_memory_bytes)
      throw LimitError("the program has written more than the memory limit");
  }
  int status = 0;
  rusage usage{};
  wait4(child, &status, 0, &usage);
  // The system's count for a child starts at the size of its parent.
  if (const std::uint64_t peak = usage.ru_maxrss * std::uint64_t{1024};
      peak > detail::peak_resident_bytes() + (1 << 20))
    run.peak_bytes = std::max(run.peak_bytes, peak);
  if (run.peak_bytes > limits.max_memory_bytes) throw LimitError("the memory limit was reached");
  run.failure = app::failure_of(status);
  return run;
}

}  // namespace powerset::bench
