#include "console.hpp"

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <csignal>
#include <cstring>

#include "app/subprocess.hpp"
#include "arguments.hpp"
#include "system/clock.hpp"
#include "system/resources.hpp"
#include "text/output.hpp"
#include "text/unicode.hpp"

namespace powerset::cli {
namespace {

constexpr std::string_view kClearLine = "\r\x1b[K";
std::atomic<bool> progress_is_shown = false;

void clear_progress() {
  if (progress_is_shown.exchange(false)) detail::write_all(STDERR_FILENO, kClearLine);
}

void log(spdlog::level::level_enum level, const std::string& message) {
  static const auto logger = [] {
    auto made = spdlog::stderr_color_mt("powerset");
    made->set_pattern("%n: %^%l%$: %v");
    return made;
  }();
  clear_progress();
  logger->log(level, message);
}

}  // namespace

void print(std::string_view text) {
  clear_progress();
  if (!detail::write_all(STDOUT_FILENO, text))
    throw IoError(fmt::format("standard output: cannot write: {}", std::strerror(errno)));
}

void log_note(const std::string& message) { log(spdlog::level::info, message); }
void log_warning(const std::string& message) { log(spdlog::level::warn, message); }
void log_error(const std::string& message) { log(spdlog::level::err, message); }

void show_progress(const std::string& line) {
  winsize size{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0) return;
  // A line that wraps cannot be rewritten.
  std::size_t room = size.ws_col == 0 ? 79 : size.ws_col - 1;
  std::string shown(kClearLine);
  for (const std::string_view character : detail::split_characters(line)) {
    if (room-- == 0) break;
    shown += static_cast<unsigned char>(character[0]) < ' ' ? " " : character;
  }
  progress_is_shown = !line.empty();
  detail::write_all(STDERR_FILENO, shown);
}

void show_or_log_progress(const std::string& line) {
  constexpr double kFirstPause = 5;
  constexpr double kLongestPause = 60;
  if (isatty(STDERR_FILENO) != 0) return show_progress(line);
  static const double kStart = detail::now();
  static double next = kStart + kFirstPause;
  const double time = detail::now();
  if (time < next) return;
  next = time + std::min(time - kStart, kLongestPause);
  log_note(line);
}

void show_dfa_progress(const Progress& progress) {
  show_progress(fmt::format("{} states, {:.3g} million states/s, {} of memory", progress.states,
                            static_cast<double>(progress.states) / progress.seconds / 1e6,
                            detail::format_bytes(progress.resident_bytes)));
}

int with_exit_status(const std::function<int()>& body, const std::function<bool()>& speaks) {
  const auto fail = [&](const std::string& message, Status status) {
    if (!speaks || speaks()) log_error(message);
    return status;
  };
  // Past a limit on file size, a write then fails as it does on a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    const int status = body();
    clear_progress();
    return status;
  } catch (const InputError& error) {
    return fail(error.what(), kBadInput);
  } catch (const LimitError& error) {
    return fail(error.what(), kLimit);
  } catch (const std::bad_alloc&) {
    return fail("the system's memory limit was reached", kLimit);
  } catch (const app::Interrupted&) {
    return fail("interrupted; the finished rows are kept, and --resume goes on from them",
                kInterrupted);
  } catch (const std::exception& error) {
    return fail(error.what(), kFailure);
  }
}

void exit_on_interrupt() {
  std::signal(SIGINT, [](int /*signal*/) {
    clear_progress();
    detail::write_all(STDERR_FILENO, "powerset: interrupted\n");
    _exit(kInterrupted);
  });
}

}  // namespace powerset::cli
