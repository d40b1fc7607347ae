// A stack of its own, and the place where its code stopped.
#pragma once

#include <ucontext.h>

#include <functional>

namespace powerset::bench {

class Fiber {
 public:
  // The calling thread's own.
  Fiber() = default;
  // The body must end by switching to another fiber. `index` keeps the stacks of many fibers from
  // competing for the same places in the cache.
  Fiber(std::function<void()> body, int index);
  Fiber(const Fiber&) = delete;
  Fiber& operator=(const Fiber&) = delete;
  ~Fiber();

  // On the running fiber. It returns when another switches back.
  void switch_to(Fiber& next);

 private:
  static void start();
  static void note_arrival(void* saved);

  ucontext_t context_{};
  std::function<void()> body_;
  void* mapping_ = nullptr;
  // For AddressSanitizer.
  const void* stack_ = nullptr;
  std::size_t stack_bytes_ = 0;
};

}  // namespace powerset::bench
