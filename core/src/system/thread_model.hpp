// A stand-in for the machine's threads and its clock. While one is installed, every Team and Thread
// of the process runs on its logical threads, of which one runs at a time. Only the harness and the
// tests install one. Any other run pays for it with a look at one null pointer.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>

namespace powerset::detail {

class ThreadModel {
 public:
  virtual ~ThreadModel() = default;

  [[nodiscard]] virtual int cores() const = 0;
  // Whether the calling thread is in one.
  [[nodiscard]] virtual bool is_in_region() const = 0;
  virtual double now() = 0;
  // In place of an OpenMP region. The caller is thread 0, and no exception may leave the body.
  virtual void run_region(int threads, const std::function<void(int)>& body) = 0;
  // Returns a number for join().
  virtual int start_thread(std::function<void()> body) = 0;
  virtual void join(int thread) = 0;

  // Before a word that threads share is read or written. Others may run first.
  virtual void touch(const void* word, bool writes) = 0;
  // Spins until it is true, or for so long. Its answer may change only with the words that it
  // touches.
  virtual bool spin(const std::function<bool()>& ready, double seconds) = 0;
  // In place of a futex.
  virtual void sleep(const std::atomic<unsigned>& word, unsigned seen) = 0;
  virtual void wake(const std::atomic<unsigned>& word, int most) = 0;

  // The data is too much to follow word by word, so the code says what it does with it.
  struct Traffic {
    std::uint64_t fetched_bytes = 0;   // that another thread has probably written a moment ago
    std::uint64_t streamed_bytes = 0;  // to or from memory
    std::uint64_t reads = 0;           // at random places of a table that threads share
    std::uint64_t writes = 0;          // those of them that change it
    std::uint64_t table_bytes = 0;
  };
  virtual void note_traffic(const Traffic& traffic) = 0;
  // So much fresh memory is about to be touched.
  virtual void note_fresh_pages(std::size_t bytes) = 0;
  // Pages have been unmapped or moved, which interrupts the process's other cores.
  virtual void note_unmapping() = 0;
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
