// A stopwatch for the work of the calling thread. It leaves out what the machine does to it.
#pragma once

#include <cstddef>

namespace powerset::bench {

class WorkClock {
 public:
  WorkClock();

  void start();
  // The seconds since start(), without those in which the thread had no core.
  double stop();

  // While it is stopped. A hypervisor takes free pages back, and supplies one again far more slowly
  // than a kernel does. This has it supply so much now, and leaves that at hand for the kernel.
  static void stock_pages(std::size_t bytes);

 private:
  // The time without a core since the last call.
  double lost_seconds(double time);

  double reading_cost_ = 1;
  double changed_at_ = 0;
  double lag_ = 0;  // of the thread's processor time behind the wall clock
};

}  // namespace powerset::bench
