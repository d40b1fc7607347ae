#include "measuring/processes.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <sstream>

#include "system/system_files.hpp"
#include "text/text.hpp"

namespace powerset::bench {
namespace {

std::string file_of_thread(pid_t process, pid_t thread, const char* name) {
  return detail::small_file(fmt::format("/proc/{}/task/{}/{}", process, thread, name));
}

}  // namespace

std::vector<pid_t> threads_of_process(pid_t process) {
  std::vector<pid_t> threads;
  std::error_code gone;
  for (std::filesystem::directory_iterator entry(fmt::format("/proc/{}/task", process), gone), end;
       entry != end; entry.increment(gone)) {
    if (const auto thread = detail::parse_number<pid_t>(entry->path().filename().string()))
      threads.push_back(*thread);
  }
  return threads;
}

std::vector<pid_t> descendants_of(pid_t process) {
  std::vector<pid_t> found{process};
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (const pid_t thread : threads_of_process(found[next])) {
      std::istringstream children(file_of_thread(found[next], thread, "children"));
      for (pid_t child = 0; children >> child;) found.push_back(child);
    }
  }
  found.erase(found.begin());
  return found;
}

std::uint64_t resident_bytes_of(pid_t process) {
  const std::string sizes = detail::small_file(fmt::format("/proc/{}/statm", process));
  return detail::number_in(sizes, "", 1).value_or(0) * sysconf(_SC_PAGESIZE);
}

void Starvation::look_at(pid_t process) {
  for (const pid_t thread : threads_of_process(process)) {
    if (const auto waited = detail::number_in(file_of_thread(process, thread, "schedstat"), "", 1))
      nanoseconds_[thread] = *waited;
  }
}

double Starvation::seconds() const {
  double sum = 0;
  for (const auto& [thread, waited] : nanoseconds_) sum += static_cast<double>(waited) / 1e9;
  return sum;
}

}  // namespace powerset::bench
