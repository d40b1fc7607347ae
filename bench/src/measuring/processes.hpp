// What /proc says about processes and threads. One that has ended meanwhile has nothing to say.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <map>
#include <vector>

namespace powerset::bench {

std::vector<pid_t> threads_of_process(pid_t process);
// Its children, their children, and so on.
std::vector<pid_t> descendants_of(pid_t process);
std::uint64_t resident_bytes_of(pid_t process);

// The time that threads were ready to run and had no core. It remembers those that have ended.
class Starvation {
 public:
  void look_at(pid_t process);
  [[nodiscard]] double seconds() const;

 private:
  std::map<pid_t, std::uint64_t> nanoseconds_;
};

}  // namespace powerset::bench
