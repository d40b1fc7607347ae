// A stand-in for the machine's threads and its clock. While one is installed, every Team of the
// process runs on its logical threads, of which one runs at a time. Only the harness and the tests
// install one. Any other run pays for it with a look at one null pointer.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

namespace powerset::detail {

class ThreadModel {
 public:
  virtual ~ThreadModel() = default;

  [[nodiscard]] virtual int cores() const = 0;
  [[nodiscard]] virtual bool is_in_region() const = 0;
  virtual double now() = 0;
  // In place of an OpenMP region. The caller is thread 0, and no exception may leave the body.
  virtual void run_region(int threads, const std::function<void(int)>& body) = 0;

  // Before a word that threads share is read or written. Others may run first.
  virtual void touch(const void* word, bool writes) = 0;
  // Returns once it is true. Its answer may change only with the words that it touches.
  virtual void wait(const std::function<bool()>& ready) = 0;
  virtual void lock(const void* mutex) = 0;
  virtual void unlock(const void* mutex) = 0;

  // The data is too much to follow word by word, so the code says what it does with it.
  struct Traffic {
    std::uint64_t fetched_bytes = 0;   // that another thread has probably written a moment ago
    std::uint64_t streamed_bytes = 0;  // to or from memory
    std::uint64_t reads = 0;           // at random places of a table that threads share
    std::uint64_t writes = 0;          // those of them that change it
    std::uint64_t table_bytes = 0;
  };
  virtual void note_traffic(const Traffic& traffic) = 0;
  virtual void note_task() = 0;
  virtual void note_barrier() = 0;
};

inline ThreadModel* thread_model = nullptr;

inline void note_traffic(const ThreadModel::Traffic& traffic) {
  if (thread_model != nullptr) [[unlikely]] {
    thread_model->note_traffic(traffic);
  }
}

inline void note_task() {
  if (thread_model != nullptr) [[unlikely]] {
    thread_model->note_task();
  }
}

}  // namespace powerset::detail
