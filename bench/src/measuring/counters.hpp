// The processor's own counters, over all threads of this process and those that they start.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace powerset::bench {

class Counter {
 public:
  // Both are as perf_event_open takes them. Only what happens in user mode is counted, since most
  // systems allow no more.
  Counter(std::uint32_t type, std::uint64_t event);
  Counter(const Counter&) = delete;
  Counter& operator=(const Counter&) = delete;
  ~Counter();

  // Nothing where the system has no such counter, withholds it, or has lent it to others meanwhile.
  [[nodiscard]] std::optional<double> value() const;

 private:
  void close_all();

  std::vector<int> files_;
};

}  // namespace powerset::bench
