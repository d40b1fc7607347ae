// A value that is made when it is first needed. Thread-safe. If making it throws, the next call
// tries again.
//
// Threads that come at once each make it, and the first one's is kept. A lock would stay shut for
// good in a process that was forked meanwhile.
#pragma once

#include <functional>
#include <memory>

#include "system/shared.hpp"

namespace powerset::detail {

template <class T>
class Lazy {
 public:
  explicit Lazy(std::function<T()> make) : make_(std::move(make)) {}
  Lazy(const Lazy&) = delete;
  Lazy& operator=(const Lazy&) = delete;
  ~Lazy() { delete value_.load(); }

  [[nodiscard]] bool is_made() const { return value_.load(std::memory_order_acquire) != nullptr; }
  const T& get() const {
    T* value = value_.load(std::memory_order_acquire);
    if (value != nullptr) return *value;
    auto made = std::make_unique<T>(make_());
    return value_.compare_exchange(value, made.get()) ? *made.release() : *value;
  }

 private:
  std::function<T()> make_;
  mutable Shared<T*> value_ = nullptr;
};

}  // namespace powerset::detail
