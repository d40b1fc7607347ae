// Whom a sweep tells what happens.
#pragma once

#include <atomic>
#include <functional>
#include <string>

namespace powerset::bench {

struct Listener {
  std::function<void(const std::string&)> progress;
  std::function<void(const std::string&)> note;     // about what the settings have brought about
  std::function<void(const std::string&)> warning;  // about how far the figures can be trusted
  std::function<void(const std::string&)> error;    // a mismatch or a crash
  const std::atomic<bool>& interrupted;
};

}  // namespace powerset::bench
