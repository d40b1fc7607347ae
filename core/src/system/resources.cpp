#include "system/resources.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <malloc.h>
#include <omp.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>

#include "system/cgroups.hpp"
#include "system/clock.hpp"
#include "system/system_files.hpp"

namespace powerset::detail {

// OpenMP remembers the mask from before it pinned the main thread; sched_getaffinity does not.
int usable_cores() {
  return thread_model != nullptr ? thread_model->cores()
                                 : std::min(omp_get_num_procs(), cores_in_quota());
}

// Reading it takes longer than a small determinization, so an answer holds for a second.
int cores_in_quota() {
  thread_local int cores = 0;
  thread_local double expires = 0;
  if (const double time = now(); cores == 0 || time > expires) {
    cores = cgroup_cores();
    expires = time + 1;
  }
  return cores;
}

std::uint64_t attainable_memory_bytes() {
  const auto available_kib = number_in(small_file("/proc/meminfo"), "MemAvailable:");
  const std::uint64_t available = available_kib ? *available_kib * 1024 : total_memory_bytes();
  return std::min(available, cgroup_free_bytes()) + resident_bytes();
}

std::uint64_t address_space_limit() {
  rlim_t lowest = RLIM_INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) lowest = std::min(lowest, limit.rlim_cur);
  }
  return lowest == RLIM_INFINITY ? 0 : lowest;
}

std::uint64_t total_memory_bytes() {
  return static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
}

// A signal handler calls this, so it must not allocate.
std::uint64_t resident_bytes() {
  std::array<char, 128> text{};
  const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  if (file < 0) return 0;
  const ssize_t length = read(file, text.data(), text.size() - 1);
  close(file);
  const std::size_t space = std::string_view(text.data()).find(' ');
  if (length <= 0 || space == std::string_view::npos) return 0;
  return std::strtoull(&text[space], nullptr, 10) * sysconf(_SC_PAGESIZE);
}

std::uint64_t peak_resident_bytes() {
  return number_in(small_file("/proc/self/status"), "VmHWM:").value_or(0) * 1024;
}

void reset_peak_resident_bytes() {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5";
}

std::string format_bytes(std::uint64_t bytes) {
  constexpr std::array kUnits = {"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
  auto value = static_cast<double>(bytes);
  std::size_t unit = 0;
  for (; value >= 1024; ++unit) value /= 1024;
  return fmt::format("{:.4g} {}", value, kUnits.at(unit));
}

}  // namespace powerset::detail
