#include "command_limits.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "arguments.hpp"

namespace powerset::cli {
namespace {

constexpr double kSecondsOfGrace = 0.2;

std::uint64_t with_grace(std::uint64_t bytes) {
  constexpr std::uint64_t kBytesOfGrace = 8 << 20;
  return std::max(bytes, bytes + bytes / 20 + kBytesOfGrace);
}

CommandLimits* limits_in_force = nullptr;

}  // namespace

CommandLimits::CommandLimits(const Limits& limits, int threads)
    : governor_(Options{.threads = threads, .limits = limits}),
      watchdog_({with_grace(governor_.max_memory_bytes()), last_words(""), STDERR_FILENO, kLimit}) {
  if (limits.timeout_seconds != 0)
    app::Watchdog::allow_seconds(limits.timeout_seconds + kSecondsOfGrace);
  limits_in_force = this;
}

CommandLimits::~CommandLimits() { limits_in_force = nullptr; }

void CommandLimits::announce(const std::string& stage) {
  if (limits_in_force == nullptr) return;
  limits_in_force->governor_.begin_stage(stage);
  limits_in_force->watchdog_.revise(limits_in_force->last_words(stage));
}

app::Watchdog::LastWords CommandLimits::last_words(const std::string& stage) {
  const auto line = [&](const std::string& cause) {
    return fmt::format("powerset: error: {}{}{}\n", cause, stage.empty() ? "" : " while ", stage);
  };
  return {line(fmt::format("the memory limit of {} was reached",
                           detail::format_bytes(governor_.max_memory_bytes()))),
          line(governor_.time_is_up())};
}

}  // namespace powerset::cli
