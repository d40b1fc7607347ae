// The standard library's vector and sort, within the limits of the current governor. For data that
// grows with the input, where a Buffer will not do.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <vector>

#include "system/governor.hpp"

namespace powerset::detail {

// Before taking so much. Throws LimitError, and otherwise returns what Governor::require() does.
inline bool ask_for_memory(std::uint64_t bytes) {
  // Smaller requests are left to the periodic check.
  constexpr std::uint64_t kSmallestRequest = 64 << 10;
  Governor* governor = bytes < kSmallestRequest ? nullptr : Governor::current();
  return governor != nullptr && governor->require(bytes);
}

template <class T>
struct GovernedAllocator {
  using value_type = T;

  GovernedAllocator() = default;
  template <class Other>
  explicit GovernedAllocator(const GovernedAllocator<Other>& /*other*/) {}
  bool operator==(const GovernedAllocator&) const = default;

  T* allocate(std::size_t count) {
    ask_for_memory(bytes_of(count));
    T* values = std::allocator<T>().allocate(count);
    note_held_bytes(bytes_of(count));
    return values;
  }
  void deallocate(T* values, std::size_t count) {
    note_held_bytes(-bytes_of(count));
    std::allocator<T>().deallocate(values, count);
  }

 private:
  static std::int64_t bytes_of(std::size_t count) {
    return static_cast<std::int64_t>(count * sizeof(T));  // NOLINT(bugprone-sizeof-expression)
  }
};

template <class T>
using Vector = std::vector<T, GovernedAllocator<T>>;

// Before appending to a standard vector or string whose type is not ours to choose.
template <class Values>
void reserve_more(Values& values, std::size_t count = 1) {
  if (values.size() + count <= values.capacity()) return;
  ask_for_memory((values.size() + count) * sizeof(values[0]));
  values.reserve(std::max(values.size() + count, 2 * values.size()));
}

template <class Iterator, class Less = std::less<>>
void governed_sort(Iterator begin, Iterator end, Less less = {}) {
  // These take a few hundredths of a second at most.
  constexpr std::ptrdiff_t kMostUnwatched = 1 << 18;
  if (end - begin <= kMostUnwatched) return std::sort(begin, end, less);
  Pacer pacer;
  std::sort(begin, end, [&](const auto& left, const auto& right) {
    pacer.step();
    return less(left, right);
  });
}

}  // namespace powerset::detail
