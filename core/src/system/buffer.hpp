// A vector of trivial values on Pages. It never initializes an element: one that was never written
// reads as zero, and one that is exposed again after shrinking keeps its old value.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <functional>
#include <span>
#include <type_traits>
#include <utility>

#include "system/pages.hpp"

namespace powerset::detail {

template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) { resize(size); }
  Buffer(Buffer&& other) noexcept
      : pages_(std::move(other.pages_)), size_(std::exchange(other.size_, 0)) {}
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(pages_, other.pages_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Buffer() = default;

  // Throws LimitError if the current governor has no room.
  void reserve(std::size_t count) {
    if (count * kElementBytes > pages_.usable()) [[unlikely]] {
      pages_.take(count * kElementBytes);
    }
  }
  // For a guess at the final size. It spares the steps of growing, and asks for nothing yet.
  void expect(std::size_t count) { pages_.map(count * kElementBytes); }
  // See Pages::take_unasked.
  void resize_unasked(std::size_t count) {
    pages_.take_unasked(count * kElementBytes);
    size_ = count;
  }
  void resize(std::size_t count) {
    reserve(count);
    size_ = count;
  }
  // Returns the first of `count` new elements.
  T* extend(std::size_t count) {
    resize(size_ + count);
    return end() - count;
  }
  void push_back(T value) { *extend(1) = value; }
  void append(std::span<const T> values) {
    std::copy(values.begin(), values.end(), extend(values.size()));
  }
  T pop_back() {
    assert(size_ > 0);
    return data()[--size_];
  }
  void touch_ahead(std::size_t begin, std::size_t end) {
    pages_.touch_ahead(begin * kElementBytes, end * kElementBytes);
  }
  void list_fresh_pages(std::size_t begin, std::size_t end, std::size_t threads,
                        std::vector<void*>& pages) {
    pages_.list_fresh_pages(begin * kElementBytes, end * kElementBytes, threads, pages);
  }
  void release_bytes(std::size_t begin, std::size_t end) { pages_.release(begin, end); }
  void clear() { size_ = 0; }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t capacity_bytes() const { return pages_.size(); }
  // Whether so many elements from `first` on are in its memory, even if past size().
  [[nodiscard]] bool holds(const T* first, std::size_t count) const {
    const T* limit = data() + pages_.size() / kElementBytes;
    return !std::less()(first, data()) && !std::less()(limit, first) &&
           count <= static_cast<std::size_t>(limit - first);
  }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  T* data() { return static_cast<T*>(pages_.data()); }
  T* begin() { return data(); }
  T* end() { return data() + size_; }
  T& operator[](std::size_t index) {
    assert(index < size_);
    return data()[index];
  }
  [[nodiscard]] const T* data() const { return static_cast<const T*>(pages_.data()); }
  [[nodiscard]] const T* begin() const { return data(); }
  [[nodiscard]] const T* end() const { return data() + size_; }
  const T& operator[](std::size_t index) const {
    assert(index < size_);
    return data()[index];
  }

 private:
  static constexpr std::size_t kElementBytes = sizeof(T);  // NOLINT(bugprone-sizeof-expression)

  Pages pages_;
  std::size_t size_ = 0;
};

}  // namespace powerset::detail
