#include "results/machine.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>
#include <link.h>
#include <sys/resource.h>
#include <sys/utsname.h>
#include <unistd.h>
#include <xxhash.h>

#include <array>
#include <cstring>
#include <fstream>

#include "app/installation.hpp"
#include "experiment/curves.hpp"
#include "experiment/pinning.hpp"
#include "records/columns.hpp"
#include "subsets/encodings/sliced_kernel.hpp"
#include "system/clock.hpp"
#include "system/resources.hpp"
#include "text/text.hpp"

namespace powerset::bench {
namespace {

// What follows `key` and a colon on the file's first line that starts with it.
std::string value_in(const char* file, std::string_view key = "") {
  std::ifstream stream(file);
  for (std::string line; std::getline(stream, line);) {
    if (line.starts_with(key)) return std::string(detail::trimmed(line.substr(line.find(':') + 1)));
  }
  return "unknown";
}

std::string openmp_runtime() {
  std::string name = "unknown";
  dl_iterate_phdr(
      [](dl_phdr_info* library, std::size_t /*size*/, void* result) {
        const std::string file = std::filesystem::path(library->dlpi_name).filename();
        if (file.find("omp") != std::string::npos) *static_cast<std::string*>(result) = file;
        return 0;
      },
      &name);
  return name;
}

Json openmp_settings(const std::string& pin) {
  std::vector<std::string> variables;
  for (char** variable = environ; *variable != nullptr; ++variable)
    variables.emplace_back(*variable);
  for (auto& variable : pin_environment(pin)) variables.push_back(std::move(variable));
  Json settings = Json::object();
  for (const std::string& variable : variables) {
    if (!variable.starts_with("OMP_") && !variable.starts_with("GOMP_") &&
        !variable.starts_with("KMP_"))
      continue;
    settings[variable.substr(0, variable.find('='))] = variable.substr(variable.find('=') + 1);
  }
  return settings;
}

// With the boundaries and the places of each placement that the experiment has.
Json described_topology(const Experiment& experiment) {
  const Topology& topology = Topology::get();
  Json description = topology.description();
  description.update({{"boundaries", Json::object()}, {"places", Json::object()}});
  for (const std::string& pin : pins_of(experiment)) {
    Json& boundaries = description["boundaries"][pin] = Json::array();
    for (const auto& [threads, fills] : topology.boundaries(fill_of(pin)))
      boundaries.push_back({{"threads", threads}, {"fills", fills}});
    if (lists_places(pin)) description["places"][pin] = topology.order(fill_of(pin));
  }
  return description;
}

// OMP_NUM_THREADS only sets the default of a sweep, and batch systems set it for each job.
Json comparable(const Json& machine, const std::string& key) {
  Json value = machine.value(key, Json());
  if (value.contains("settings") && value["settings"].is_object())
    value["settings"].erase("OMP_NUM_THREADS");
  if (key == "topology" && value.is_object()) {
    for (const char* of_the_sweep : {"boundaries", "places"}) value.erase(of_the_sweep);
  }
  return value;
}

// CPU seconds that the whole machine has spent, less those of this process and its children.
double foreign_cpu_seconds() {
  std::ifstream stat("/proc/stat");
  std::string label;
  std::array<double, 8> ticks{};  // user, nice, system, idle, iowait, irq, softirq, steal
  stat >> label;
  for (double& tick : ticks) stat >> tick;
  double seconds =
      (ticks[0] + ticks[1] + ticks[2] + ticks[7]) / static_cast<double>(sysconf(_SC_CLK_TCK));
  for (const auto who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage usage{};
    getrusage(who, &usage);
    for (const timeval time : {usage.ru_utime, usage.ru_stime}) {
      seconds -= static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
    }
  }
  return seconds;
}

}  // namespace

Json describe_machine(const Experiment& experiment) {
  const std::string& pin = experiment.conditions.pin;
  utsname system{};
  uname(&system);
  const std::string program = detail::read_bytes("/proc/self/exe");
  return {
      {"format_version", kResultsFormat},
      {"started", fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr)))},
      {"cpu", value_in("/proc/cpuinfo", "model name")},
      {"usable_cores", detail::usable_cores()},
      {"topology", described_topology(experiment)},
      {"memory_bytes", detail::total_memory_bytes()},
      {"kernel", fmt::format("{} {} {}", system.sysname, system.release, system.machine)},
      // It tells nodes apart without naming one.
      {"node", fmt::format("{:08x}", XXH32(system.nodename, std::strlen(system.nodename), 0))},
      {"transparent_huge_pages", value_in("/sys/kernel/mm/transparent_hugepage/enabled")},
      {"version", app::kBuildInfo.version},
      {"commit", app::kBuildInfo.commit},
      {"compiler", app::kBuildInfo.compiler},
      {"flags", app::kBuildInfo.flags},
      {"build_type", app::kBuildInfo.type},
      {"build_id", fmt::format("{:016x}", XXH3_64bits(program.data(), program.size()))},
      {"vector_target", detail::vector_target_name()},
      {"openmp",
       {{"runtime", openmp_runtime()}, {"version", _OPENMP}, {"settings", openmp_settings(pin)}}},
      {"pin", pin}};
}

std::string machine_difference(const Json& stored, const Json& present, bool ignore_build) {
  std::vector<std::string> keys{"cpu",           "usable_cores", "memory_bytes",
                                "vector_target", "pin",          "openmp"};
  if (stored.contains("topology") && present.contains("topology")) keys.emplace_back("topology");
  if (!ignore_build) keys.insert(keys.end(), {"commit", "compiler", "flags", "build_id"});
  for (const std::string& key : keys) {
    const Json before = comparable(stored, key);
    const Json after = comparable(present, key);
    // The kernel keeps back a little more or less memory at each boot.
    const bool close = key == "memory_bytes" && before.is_number() && after.is_number() &&
                       std::abs(before.get<double>() / after.get<double>() - 1) < 0.01;
    if (before != after && !close)
      return fmt::format("{} was {} and is {}", key, app::to_text(before), app::to_text(after));
  }
  return "";
}

Json circumstances_of(const Json& machine) {
  Json facts;
  for (const char* key : {"started", "command_line", "kernel", "node"})
    facts[key] = machine.value(key, Json());
  return facts;
}

std::string change_of_circumstances(const Json& first, const Json& later) {
  const auto differ = [&](const char* key) {
    return first.contains(key) && later.contains(key) && first[key] != later[key];
  };
  if (differ("kernel")) {
    return fmt::format("some rows are from the kernel {}, and some from {}",
                       app::to_text(first["kernel"]), app::to_text(later["kernel"]));
  }
  return differ("node") ? "the rows are from several nodes of the same kind" : "";
}

bool is_optimized_build() {
#if defined(__OPTIMIZE__) && defined(NDEBUG)
  return std::string_view(app::kBuildInfo.flags).find("-fsanitize") == std::string_view::npos;
#else
  return false;
#endif
}

ForeignLoad::ForeignLoad() : start_(detail::now()), foreign_seconds_(foreign_cpu_seconds()) {}

double ForeignLoad::cores() const {
  return (foreign_cpu_seconds() - foreign_seconds_) / (detail::now() - start_);
}

}  // namespace powerset::bench
