// What a race and the work of one of its runners tell each other.
#pragma once

#include <algorithm>
#include <cstdint>

#include "system/shared.hpp"

namespace powerset::detail {

struct Berth;

// Unwinds a runner's stack. It is no std::exception, so that nothing else catches it.
struct Stopped {
  const Berth* berth;
};

// NOLINTBEGIN(misc-no-recursion): races lie at most two deep
struct Berth {
  // For a step that could use several cores.
  int ask_for_cores() {
    if (!has_asked.load(std::memory_order_relaxed)) has_asked = true;
    return std::min(cores.load(), outer != nullptr ? outer->ask_for_cores() : INT_MAX);
  }
  void throw_if_stopped() const {
    if (outer != nullptr) outer->throw_if_stopped();
    if (must_stop) throw Stopped{this};
  }
  void add_bytes(std::int64_t change) {
    bytes.fetch_add(change, std::memory_order_relaxed);
    if (outer != nullptr) outer->add_bytes(change);
  }

  Berth* outer = nullptr;                // of the runner that holds this race
  Shared<bool>* is_reporting = nullptr;  // one for all runners, so that no two callbacks overlap
  Shared<int> cores;
  Shared<bool> has_asked;
  Shared<bool> must_stop;
  Shared<std::int64_t> bytes;  // in its containers
};
// NOLINTEND(misc-no-recursion)

// Does the work, unless another thread is doing so under the same flag.
template <class Work>
void unless_busy(Shared<bool>& is_busy, Work work) {
  if (is_busy.exchange(true)) return;
  try {
    work();
  } catch (...) {
    is_busy = false;
    throw;
  }
  is_busy = false;
}

}  // namespace powerset::detail
