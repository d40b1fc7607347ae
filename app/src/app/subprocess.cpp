#include "app/subprocess.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>

#include "app/placement.hpp"
#include "powerset/errors.hpp"
#include "system/clock.hpp"

namespace powerset::app {
namespace {

[[noreturn]] void fail_to_start(const std::string& program) {
  throw IoError(fmt::format("cannot start {}: {}", program, std::strerror(errno)));
}

std::vector<std::string> environment_with(std::vector<std::string> variables) {
  const std::vector<std::string> added = variables;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    const std::string_view name(*variable, std::strcspn(*variable, "=") + 1);
    // Google Benchmark takes its flags from these: BENCHMARK_OUT would have it overwrite that file.
    if (name.starts_with("BENCHMARK_")) continue;
    if (std::ranges::none_of(added, [&](const auto& other) { return other.starts_with(name); }))
      variables.emplace_back(*variable);
  }
  return variables;
}

pid_t start(const std::vector<std::string>& command, const std::vector<std::string>& environment,
            int output) {
  const auto variables = environment_with(environment);
  const auto arguments = c_strings(command);
  const auto variable_pointers = c_strings(variables);
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child != 0) return child;
  // Its own group keeps Ctrl-C from looking like a crash. The death signal covers kill -9 of the
  // parent.
  setpgid(0, 0);
  run_on(cores_at_start());
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::signal(SIGTTOU, SIG_IGN);
  dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
  dup2(output, STDOUT_FILENO);
  if (getppid() == parent) execvpe(arguments[0], arguments.data(), variable_pointers.data());
  _exit(127);
}

// It first gets a moment to end what it has started outside its group.
void end_group(pid_t child) {
  kill(child, SIGTERM);
  siginfo_t ended{};
  for (int look = 0; look < 50 && ended.si_pid == 0; ++look) {
    usleep(5000);
    waitid(P_PID, child, &ended, WEXITED | WNOHANG | WNOWAIT);
  }
  kill(-child, SIGKILL);
  kill(child, SIGKILL);
}

}  // namespace

std::vector<char*> c_strings(const std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (const auto& text : strings) pointers.push_back(const_cast<char*>(text.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

std::string failure_of(int status) {
  if (WIFSIGNALED(status))
    return fmt::format("ended by signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
  return WEXITSTATUS(status) == 0 ? "" : fmt::format("ended with status {}", WEXITSTATUS(status));
}

ProcessResult run_process(const std::vector<std::string>& command,
                          const std::vector<std::string>& environment, double timeout_seconds,
                          const std::atomic<bool>& interrupted) {
  constexpr std::size_t kKeptOutput = 4 << 20;
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) fail_to_start(command[0]);
  const pid_t child = start(command, environment, ends[1]);
  close(ends[1]);
  if (child < 0) {
    close(ends[0]);
    fail_to_start(command[0]);
  }

  ProcessResult result;
  const double deadline = detail::now() + timeout_seconds;
  std::array<char, 1 << 14> chunk{};
  // A signal ends the poll at once, so it can be long: waking would disturb the measurement.
  for (pollfd watched{ends[0], POLLIN, 0}; !interrupted && !result.timed_out;) {
    if (poll(&watched, 1, 1000) > 0) {
      const ssize_t count = read(ends[0], chunk.data(), chunk.size());
      if (count == 0) break;
      if (count > 0) result.output.append(chunk.data(), count);
      if (result.output.size() > 2 * kKeptOutput) result.output.erase(0, kKeptOutput);
    }
    result.timed_out = detail::now() > deadline;
  }
  close(ends[0]);
  if (interrupted || result.timed_out) end_group(child);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (interrupted) throw Interrupted();
  result.failure = WIFEXITED(status) && WEXITSTATUS(status) == 127 ? "cannot start " + command[0]
                                                                   : failure_of(status);
  return result;
}

void exec_process(const std::vector<std::string>& command) {
  run_on(cores_at_start());
  execvp(command[0].c_str(), c_strings(command).data());
  fail_to_start(command[0]);
}

}  // namespace powerset::app
