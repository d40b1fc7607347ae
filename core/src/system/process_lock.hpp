// A mutex for the whole process, one for each tag. A fork waits until it is free, since no thread
// of the child would ever release it.
#pragma once

#include <pthread.h>

#include <mutex>

namespace powerset::detail {

template <class Tag>
class ProcessLock {
 public:
  static std::mutex& mutex() {
    static_cast<void>(kIsRegistered);
    return mutex_;
  }

 private:
  static void lock() { mutex_.lock(); }
  static void unlock() { mutex_.unlock(); }

  static inline std::mutex mutex_;
  static inline const bool kIsRegistered = pthread_atfork(lock, unlock, unlock) == 0;
};

}  // namespace powerset::detail
