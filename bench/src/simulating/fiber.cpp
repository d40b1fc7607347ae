#include "simulating/fiber.hpp"

#include <sanitizer/asan_interface.h>
#include <sys/mman.h>

#include <cxxabi.h>

#include <new>
#include <utility>

// They are null unless the program is built with AddressSanitizer.
#pragma weak __sanitizer_start_switch_fiber
#pragma weak __sanitizer_finish_switch_fiber
#pragma weak __asan_unpoison_memory_region

namespace powerset::bench {
namespace {

constexpr std::size_t kMappedBytes = 1 << 20;
constexpr std::size_t kGuardBytes = 64 << 10;

// The C++ ABI keeps this for each real thread, and each fiber needs its own.
struct ExceptionsUnderWay {
  void* caught;
  unsigned uncaught;
};

Fiber* leaving_fiber = nullptr;
Fiber* arriving_fiber = nullptr;

}  // namespace

Fiber::Fiber(std::function<void()> body, int index)
    : body_(std::move(body)),
      mapping_(mmap(nullptr, kMappedBytes, PROT_READ | PROT_WRITE,
                    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0)) {
  if (mapping_ == MAP_FAILED) throw std::bad_alloc();
  mprotect(mapping_, kGuardBytes, PROT_NONE);
  getcontext(&context_);
  stack_ = context_.uc_stack.ss_sp = static_cast<char*>(mapping_) + kGuardBytes;
  stack_bytes_ = context_.uc_stack.ss_size =
      kMappedBytes - kGuardBytes - index * std::size_t{1088} % kGuardBytes;
  makecontext(&context_, start, 0);
  context_.uc_stack = {};  // or AddressSanitizer would forget the stack's state at each switch
}

Fiber::~Fiber() {
  if (mapping_ == nullptr) return;
  if (__asan_unpoison_memory_region != nullptr) __asan_unpoison_memory_region(stack_, stack_bytes_);
  munmap(mapping_, kMappedBytes);
}

void Fiber::start() {
  note_arrival(nullptr);
  arriving_fiber->body_();
}

void Fiber::note_arrival(void* saved) {
  if (__sanitizer_finish_switch_fiber != nullptr)
    __sanitizer_finish_switch_fiber(saved, &leaving_fiber->stack_, &leaving_fiber->stack_bytes_);
}

void Fiber::switch_to(Fiber& next) {
  leaving_fiber = this;
  arriving_fiber = &next;
  void* saved = nullptr;
  if (__sanitizer_start_switch_fiber != nullptr)
    __sanitizer_start_switch_fiber(&saved, next.stack_, next.stack_bytes_);
  auto& exceptions = *reinterpret_cast<ExceptionsUnderWay*>(abi::__cxa_get_globals());
  const ExceptionsUnderWay own = std::exchange(exceptions, {});
  swapcontext(&context_, &next.context_);
  note_arrival(saved);
  exceptions = own;
}

}  // namespace powerset::bench
