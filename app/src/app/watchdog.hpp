// Ends the process when code that polls no governor passes a limit: a peer, another library, or a
// read that never returns.
//
// It runs on a timer signal, since a watching thread would make malloc take locks. The signal goes
// to the thread that made it, which can so hold it off. Only one may exist at a time.
#pragma once

#include <cstdint>
#include <string>

namespace powerset::app {

class Watchdog {
 public:
  struct LastWords {
    std::string on_memory;
    std::string on_timeout;
  };
  struct Orders {
    std::uint64_t max_memory_bytes = 0;
    LastWords words;
    int file = -1;  // for those
    int status = 0;
  };

  explicit Watchdog(Orders orders);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  void revise(LastWords words);

  // Counted from now. 0 lifts the time limit.
  static void allow_seconds(double seconds);

 private:
  Orders orders_;
};

}  // namespace powerset::app
