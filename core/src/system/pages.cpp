#include "system/pages.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

#include "system/governed.hpp"
#include "system/numa.hpp"

namespace powerset::detail {
namespace {

// From here on, one huge-page fault is cheaper than the small faults that it replaces.
constexpr std::size_t kSmallestMapping = std::size_t{512} << 10;

std::size_t whole_huge_pages(std::size_t bytes) {
  return (bytes + Pages::kHugePage - 1) / Pages::kHugePage * Pages::kHugePage;
}

// The system lets one thread at a time change the process's mappings. Only a model must be told.
std::unique_lock<Mutex> turn_at_mappings() {
  static Mutex mutex;
  return thread_model != nullptr ? std::unique_lock(mutex) : std::unique_lock<Mutex>();
}

void note_unmapping() {
  if (thread_model != nullptr) thread_model->note_unmapping();
}

// NOLINTNEXTLINE(*-non-const-global-variables)
thread_local std::vector<std::span<char>>* kept_blocks = nullptr;

// Older kernels do not align large mappings, and a huge page needs alignment. It takes the upper
// end, which mostly touches the block before. Null on failure.
void* map_aligned(std::size_t bytes) {
  void* mapped = mmap(nullptr, bytes + Pages::kHugePage, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapped == MAP_FAILED) return nullptr;
  const auto address = reinterpret_cast<std::uintptr_t>(mapped);
  const std::size_t head = whole_huge_pages(address + 1) - address;
  char* aligned = static_cast<char*>(mapped) + head;
  munmap(mapped, head);
  if (head != Pages::kHugePage) munmap(aligned + bytes, Pages::kHugePage - head);
  madvise(aligned, bytes,
          Switches::current().takes(Step::kHugePages, true) ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
  place_pages(aligned, bytes, Switches::current().pages());
  return aligned;
}

// glibc returns the heap's free top to the system from 128 KiB on, so each call would fault it in
// again. It raises that bound to twice the largest block that it has seen freed. Unlike mallopt,
// showing it one leaves a program's own settings in force.
void let_heap_keep_its_pages() {
  [[maybe_unused]] static const bool kIsDone = [] {
    void* volatile block = std::malloc(8 * kSmallestMapping);
    std::free(block);
    return true;
  }();
}

}  // namespace

void Pages::free() {
  note_held_bytes(-static_cast<std::int64_t>(usable_));
  if (size_ < kSmallestMapping) return std::free(data_);
  if (kept_blocks != nullptr) {
    try {
      kept_blocks->emplace_back(static_cast<char*>(data_), size_);
      return;
    } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): it goes by itself then
    }
  }
  const auto turn = turn_at_mappings();
  munmap(data_, size_);
  if (usable_ != 0) note_unmapping();
}

FreedTogether::FreedTogether() {
  if (kept_blocks == nullptr) kept_blocks = &blocks_;
}

FreedTogether::~FreedTogether() {
  if (kept_blocks == &blocks_) kept_blocks = nullptr;
  std::ranges::sort(blocks_, std::less(), [](std::span<char> block) { return block.data(); });
  for (auto block = blocks_.begin(); block != blocks_.end();) {
    char* const begin = block->data();
    char* end = begin;
    while (block != blocks_.end() && block->data() == end) end += block++->size();
    const auto turn = turn_at_mappings();
    munmap(begin, end - begin);
    note_unmapping();
  }
}

void Pages::map(std::size_t bytes) {
  if (bytes <= size_) return;
  void* grown = nullptr;
  if (bytes < kSmallestMapping) {
    if (bytes >= kSmallestMapping / 32) let_heap_keep_its_pages();
    // Only malloc takes from the thread's own cache.
    grown = data_ == nullptr ? std::malloc(bytes) : std::realloc(data_, bytes);
    if (grown == nullptr) throw std::bad_alloc();
    std::memset(static_cast<char*>(grown) + size_, 0, bytes - size_);
  } else {
    bytes = whole_huge_pages(bytes);
    const auto turn = turn_at_mappings();
    if (size_ >= kSmallestMapping) note_unmapping();
    grown = map_aligned(bytes);
    if (size_ < kSmallestMapping) {
      if (grown == nullptr) throw std::bad_alloc();
      if (size_ != 0) std::memcpy(grown, data_, size_);
      std::free(data_);
    } else if (grown == nullptr ||
               mremap(data_, size_, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, grown) == MAP_FAILED) {
      if (grown != nullptr) munmap(grown, bytes);
      // Under a limit on address space, the old and the new block may not fit side by side.
      grown = mremap(data_, size_, bytes, MREMAP_MAYMOVE);
      if (grown == MAP_FAILED) throw std::bad_alloc();
    }
  }
  data_ = grown;
  size_ = bytes;
}

void Pages::take_unasked(std::size_t bytes) {
  if (bytes > size_) map(std::max(bytes, 2 * size_));
  const std::size_t usable = std::min(size_, whole_huge_pages(bytes));
  if (usable <= usable_) return;
  const std::size_t fresh = usable - std::exchange(usable_, usable);
  note_held_bytes(static_cast<std::int64_t>(fresh));
  if (thread_model != nullptr && size_ >= kSmallestMapping) thread_model->note_fresh_pages(fresh);
}

void Pages::take(std::size_t bytes) {
  const std::size_t before = usable_;
  if (bytes <= before) return;
  const bool is_much =
      ask_for_memory((bytes < kSmallestMapping ? bytes : whole_huge_pages(bytes)) - before);
  take_unasked(bytes);
  for (std::size_t page = before / kHugePage; is_much && page < usable_ / kHugePage; ++page) {
    populate(page);
    Governor::current()->poll();
  }
}

void Pages::fault_in(void* huge_page) {
  // MADV_POPULATE_WRITE, which older headers lack. Kernels before 5.14 refuse it, which only costs
  // the gain.
  constexpr int kPopulateWrite = 23;
  madvise(huge_page, kHugePage, kPopulateWrite);
}

void Pages::populate(std::size_t huge_page) {
  if ((huge_page + 1) * kHugePage <= size_)
    fault_in(static_cast<char*>(data_) + huge_page * kHugePage);
}

void Pages::list_fresh_pages(std::size_t begin, std::size_t end, std::size_t threads,
                             std::vector<void*>& pages) {
  const std::size_t first = std::max(listed_pages_, whole_huge_pages(begin) / kHugePage);
  const std::size_t needed = whole_huge_pages(end) / kHugePage;
  if (needed <= first) return;
  const std::size_t equal_shares = first + (needed - first + threads - 1) / threads * threads;
  listed_pages_ = std::min({equal_shares, needed + needed / 2, size_ / kHugePage});
  for (std::size_t page = first; page < listed_pages_; ++page)
    pages.push_back(static_cast<char*>(data_) + page * kHugePage);
}

void Pages::release(std::size_t begin, std::size_t end) {
  begin = whole_huge_pages(begin);
  end = end / kHugePage * kHugePage;
  if (begin >= end) return;
  madvise(static_cast<char*>(data_) + begin, end - begin, MADV_DONTNEED);
  note_unmapping();
}

}  // namespace powerset::detail
