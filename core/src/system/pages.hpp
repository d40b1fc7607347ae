// Zero-filled memory that grows without copying. Large blocks are mapped on huge pages, and cost
// nothing until they are touched; small ones come from the heap, which needs no system call. Only
// the front of a block is in use, and the current governor is asked before that part grows.
#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "system/thread_model.hpp"

namespace powerset::detail {

// Without the empty statement, GCC may take a function that only prefetches for one without effect,
// and drop the calls to it.
inline void prefetch_line(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

// Also takes the line away from other cores, which a write would otherwise have to wait for.
inline void prefetch_line_to_write(const void* address) {
#ifdef __x86_64__
  // Without -march, the builtin only prefetches to read.
  asm volatile("prefetchw (%0)" : : "r"(address));
#else
  __builtin_prefetch(address, 1);
  asm volatile("");
#endif
}

// For a stretch that another core had last. The hardware's own prefetching does not look far enough
// ahead to hide the trip between two cores.
template <void (*kPrefetch)(const void*) = prefetch_line, class T>
void prefetch_lines(const T* values, std::size_t count) {
  note_traffic({.fetched_bytes = count * sizeof(T)});
  const char* bytes = reinterpret_cast<const char*>(values);
  for (std::size_t offset = 0; offset < count * sizeof(T); offset += 64) kPrefetch(bytes + offset);
}

class Pages {
 public:
  static constexpr std::size_t kHugePage = std::size_t{2} << 20;

  Pages() = default;
  Pages(Pages&& other) noexcept
      : data_(std::exchange(other.data_, nullptr)),
        size_(std::exchange(other.size_, 0)),
        usable_(std::exchange(other.usable_, 0)),
        listed_pages_(std::exchange(other.listed_pages_, 0)) {}
  Pages& operator=(Pages&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(usable_, other.usable_);
    std::swap(listed_pages_, other.listed_pages_);
    return *this;
  }
  ~Pages() {
    if (data_ != nullptr) free();
  }

  // These three keep the contents, but may move them. They throw std::bad_alloc.
  // Makes the block so large, with no more of it in use.
  void map(std::size_t bytes);
  // Takes at least so much into use. The block doubles as needed. Throws LimitError too.
  void take(std::size_t bytes);
  // The same without asking, for a caller who touches it bit by bit and polls in between.
  void take_unasked(std::size_t bytes);
  // Hands the whole huge pages in [begin, end) back to the system. Their contents are lost.
  void release(std::size_t begin, std::size_t end);
  // For memory that several threads fill from the front. Whoever's [begin, end) enters a huge page
  // faults in the one after it; or all threads would reach it together, and each clear a copy.
  void touch_ahead(std::size_t begin, std::size_t end) {
    if (begin / kHugePage != end / kHugePage) populate(end / kHugePage + 1);
  }
  // For threads that fault pages in together, so that none waits for another's. Appends the huge
  // pages in [begin, end) that no earlier call has listed, and some more to make equal shares.
  void list_fresh_pages(std::size_t begin, std::size_t end, std::size_t threads,
                        std::vector<void*>& pages);
  static void fault_in(void* huge_page);

  [[nodiscard]] void* data() const { return data_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t usable() const { return usable_; }

 private:
  void free();
  void populate(std::size_t huge_page);

  void* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t usable_ = 0;
  std::size_t listed_pages_ = 0;
};

// Each unmapping interrupts all the process's cores. While one of these lives, the large blocks
// that its thread frees are kept, and at its end neighbours among them go in one call.
class FreedTogether {
 public:
  FreedTogether();
  FreedTogether(const FreedTogether&) = delete;
  FreedTogether& operator=(const FreedTogether&) = delete;
  ~FreedTogether();

 private:
  std::vector<std::span<char>> blocks_;
};

}  // namespace powerset::detail
