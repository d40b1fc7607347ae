// The fastest schedule for the job. `concurrent` is that wherever layers are not needed: it runs
// as `sequential` until a frontier is worth sharing, and has no barrier after that.
#include "determinize/variants/variants.hpp"

namespace powerset::detail {

RawDfa determinize_auto(Job& job) {
  return job.watch ? determinize_sharded(job) : determinize_concurrent(job);
}

}  // namespace powerset::detail
