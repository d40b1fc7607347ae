#pragma once

#include <chrono>

#include "system/thread_model.hpp"

namespace powerset::detail {

// Seconds on the monotonic wall clock.
inline double real_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// The same, unless a model of the threads keeps the time.
inline double now() {
  if (thread_model != nullptr) [[unlikely]] {
    return thread_model->now();
  }
  return real_now();
}

}  // namespace powerset::detail
