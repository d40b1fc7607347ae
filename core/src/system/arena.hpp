// A bump allocator for one thread. What it hands out never moves and is 8-byte aligned.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "system/pages.hpp"

namespace powerset::detail {

class Arena {
 public:
  template <class T>
  T* allocate(std::size_t count) {
    const std::size_t bytes = (count * sizeof(T) + 7) / 8 * 8;
    if (bytes > left_) [[unlikely]] {
      make_room(bytes);
    }
    void* result = next_;
    next_ += bytes;
    left_ -= bytes;
    used_ += bytes;
    return static_cast<T*>(result);
  }

  // Before the first allocation: makes the first chunk just so large.
  void reserve(std::size_t bytes) { add_chunk(bytes); }

  // Takes back the last 8-byte words of the latest allocation.
  void give_back(std::size_t words) {
    next_ -= 8 * words;
    left_ += 8 * words;
    used_ -= 8 * words;
  }
  [[nodiscard]] std::size_t used_bytes() const { return used_; }

  // Forgets every allocation, and keeps the newest chunk for the next ones.
  void reset() {
    if (chunks_.empty()) return;
    used_ = 0;
    if (chunks_.size() > 1) chunks_.erase(chunks_.begin(), chunks_.end() - 1);
    use_newest_chunk();
  }

 private:
  static constexpr std::size_t kFirstChunk = std::size_t{16} << 10;
  static constexpr std::size_t kLargestChunk = std::size_t{64} << 20;

  void make_room(std::size_t bytes) {
    if (chunks_.empty()) {
      add_chunk(std::max(bytes, kFirstChunk));
    } else if (offset() + bytes > chunks_.back().size()) {
      add_chunk(std::max(bytes, std::min(8 * chunks_.back().size(), kLargestChunk)));
    }
    const std::size_t begin = offset();
    chunks_.back().take(begin + bytes);
    left_ = chunks_.back().usable() - begin;
  }

  [[nodiscard]] std::size_t offset() const {
    return next_ - static_cast<const char*>(chunks_.back().data());
  }

  void add_chunk(std::size_t bytes) {
    Pages chunk;
    chunk.map(bytes);
    chunks_.push_back(std::move(chunk));
    use_newest_chunk();
  }

  void use_newest_chunk() {
    next_ = static_cast<char*>(chunks_.back().data());
    left_ = chunks_.back().usable();
  }

  std::vector<Pages> chunks_;
  char* next_ = nullptr;
  std::size_t left_ = 0;
  std::size_t used_ = 0;
};

}  // namespace powerset::detail
