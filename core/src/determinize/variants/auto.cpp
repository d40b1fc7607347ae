// `sequential` until the job has shown that it is worth waking threads for, and then `concurrent`,
// which has no barrier between layers. A search that must stop at a layer gets `sharded`.
#include "determinize/variants/variants.hpp"

namespace powerset::detail {

RawDfa determinize_auto(Job& job) {
  // Starting and stopping threads can take a millisecond on a virtual machine.
  constexpr double kPatienceSeconds = 0.006;
  return job.watch ? determinize_sharded(job)
                   : determinize_concurrently_after(job, kPatienceSeconds);
}

}  // namespace powerset::detail
