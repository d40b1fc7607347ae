#pragma once

#include <chrono>

namespace powerset::detail {

// Seconds on the monotonic wall clock.
inline double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace powerset::detail
