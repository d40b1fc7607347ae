// The words and locks through which the threads of a Team see one another. They are those of the
// standard library, but a ThreadModel hears of each use. A plain lock must not be held across one.
#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>

#include "system/thread_model.hpp"

namespace powerset::detail {

template <class T>
class Shared {
 public:
  using Order = std::memory_order;

  Shared(T value = {}) : value_(value) {}  // NOLINT(*-explicit-*): as std::atomic

  [[nodiscard]] T load(Order order = Order::seq_cst) const {
    tell(false);
    return value_.load(order);
  }
  void store(T value, Order order = Order::seq_cst) { written().store(value, order); }
  T exchange(T value) { return written().exchange(value); }
  T fetch_add(T count, Order order = Order::seq_cst) { return written().fetch_add(count, order); }
  T fetch_sub(T count, Order order = Order::seq_cst) { return written().fetch_sub(count, order); }
  T fetch_and(T mask) { return written().fetch_and(mask); }
  bool compare_exchange(T& expected, T value) {
    return written().compare_exchange_strong(expected, value);
  }

  operator T() const { return load(); }  // NOLINT(*-explicit-*)
  Shared& operator=(T value) {
    store(value);
    return *this;
  }

 private:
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

class Mutex {
 public:
  void lock() { thread_model != nullptr ? thread_model->lock(this) : plain_.lock(); }
  void unlock() { thread_model != nullptr ? thread_model->unlock(this) : plain_.unlock(); }

 private:
  friend class Condition;

  std::mutex plain_;
};

// All three need the mutex to be held.
class Condition {
 public:
  template <class Ready>
  void wait(Mutex& mutex, Ready ready) {
    while (!ready()) {
      if (thread_model == nullptr) {
        std::unique_lock lock(mutex.plain_, std::adopt_lock);
        plain_.wait(lock);
        lock.release();
        continue;
      }
      const unsigned seen = notices_;
      mutex.unlock();
      thread_model->wait([&] { return notices_ != seen; });
      mutex.lock();
    }
  }
  void notify_one() { thread_model != nullptr ? notify_all() : plain_.notify_one(); }
  void notify_all() {
    if (thread_model != nullptr) notices_.fetch_add(1);
    plain_.notify_all();
  }

 private:
  std::condition_variable plain_;
  Shared<unsigned> notices_;
};

}  // namespace powerset::detail
