// The words, locks and threads through which threads see one another. A ThreadModel hears of each
// use, so parallel code takes these, and never those of the standard library.
#pragma once

#include <atomic>
#include <climits>
#include <mutex>
#include <thread>

#include "system/thread_model.hpp"

namespace powerset::detail {

template <class T>
class Shared {
 public:
  using Order = std::memory_order;

  constexpr Shared(T value = {}) : value_(value) {}  // NOLINT(*-explicit-*): as std::atomic

  [[nodiscard]] T load(Order order = Order::seq_cst) const {
    tell(false);
    return value_.load(order);
  }
  void store(T value, Order order = Order::seq_cst) { written().store(value, order); }
  T exchange(T value, Order order = Order::seq_cst) { return written().exchange(value, order); }
  T fetch_add(T count, Order order = Order::seq_cst) { return written().fetch_add(count, order); }
  T fetch_sub(T count, Order order = Order::seq_cst) { return written().fetch_sub(count, order); }
  T fetch_and(T mask) { return written().fetch_and(mask); }
  T fetch_or(T mask, Order order = Order::seq_cst) { return written().fetch_or(mask, order); }
  bool compare_exchange(T& expected, T value) {
    return written().compare_exchange_strong(expected, value);
  }

  operator T() const { return load(); }  // NOLINT(*-explicit-*)
  Shared& operator=(T value) {
    store(value);
    return *this;
  }
  T operator+=(T count) { return fetch_add(count) + count; }
  T operator++() { return *this += 1; }

 private:
  friend class Bell;

  void tell(bool writes) const {
    if (thread_model != nullptr) [[unlikely]] {
      thread_model->touch(this, writes);
    }
  }
  std::atomic<T>& written() {
    tell(true);
    return value_;
  }

  std::atomic<T> value_;
};

// Threads sleep on it, and whoever changes what they wait for rings it afterwards. Unlike a
// condition variable it needs no lock, so many threads wake side by side.
class Bell {
 public:
  // Sleeps once, for at most so many seconds if they are given. Returns whether it was ready.
  template <class Ready>
  bool sleep_unless(Ready ready, double seconds = 0) {
    sleepers_.fetch_add(1);
    const unsigned seen = rings_;
    const bool is_ready = ready();
    if (!is_ready) sleep(seen, seconds);
    sleepers_.fetch_sub(1);
    return is_ready;
  }
  template <class Ready>
  void sleep_until(Ready ready) {
    while (!ready() && !sleep_unless(ready)) continue;
  }
  // For what a lock protects. That is held before and after.
  template <class Lock, class Ready>
  void sleep_until(Lock& lock, Ready ready) {
    for (; !ready(); lock.lock()) {
      sleep_unless([&] {
        lock.unlock();
        return false;
      });
    }
  }
  void ring(int most = INT_MAX) {
    if (sleepers_ != 0) wake(most);
  }

 private:
  void sleep(unsigned seen, double seconds);
  void wake(int most);

  Shared<unsigned> rings_;
  Shared<int> sleepers_;
};

class Mutex {
 public:
  void lock() {
    while (is_held_.exchange(true)) released_.sleep_unless([&] { return !is_held_; });
  }
  void unlock() {
    is_held_ = false;
    released_.ring(1);
  }

 private:
  Shared<bool> is_held_;
  Bell released_;
};

class Thread {
 public:
  // Throws std::system_error. No exception may leave the body.
  void start(std::function<void()> body);
  // It does nothing if none was started.
  void join();

 private:
  std::thread real_;
  int logical_ = 0;
};

}  // namespace powerset::detail
