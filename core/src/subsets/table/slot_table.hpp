// The hash index from keys to DFA state numbers: open addressing over buckets of one cache line.
//
// A hash's top 32 bits, scaled to the number of buckets, pick its home, and a full bucket overflows
// into the next. A slot keeps those bits, so growing streams through the table in order and reads
// no key. It costs 8 bytes a slot, at a load between 5/16 and 5/8, or up to 7/8 where memory is
// short.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

#include "subsets/table/bucket.hpp"
#include "system/pages.hpp"
#include "system/team.hpp"

namespace powerset::detail {

class SlotTable {
 public:
  // Of a hash, or of a full slot.
  static std::size_t home_among(std::size_t buckets, Word hash) {
    return (hash >> 32) * buckets >> 32;
  }

  [[nodiscard]] Word* bucket(std::size_t index) const { return slots_ + index * kBucketSlots; }
  [[nodiscard]] std::size_t buckets() const { return buckets_; }
  [[nodiscard]] std::uint64_t capacity() const {
    return std::min(sixteenths_ * buckets_ / 2, kMostCapacity);
  }
  [[nodiscard]] std::uint64_t bytes() const { return kBucketBytes * buckets_; }
  // What to grow by where memory is plentiful.
  [[nodiscard]] std::uint64_t usual_growth_bytes() const;

  // What growing holds twice for a moment, if so many threads help.
  [[nodiscard]] std::uint64_t bytes_while_moving(int threads) const {
    return cuts_finely(threads) ? bytes()
                                : std::min<std::uint64_t>(bytes(), 2 * Pages::kHugePage * threads);
  }

  // Raises the capacity without any more memory, at the cost of longer probes. False if it cannot.
  bool fill_further() {
    if (slots_ == nullptr || capacity() == kMostCapacity || sixteenths_ == 14) return false;
    ++sixteenths_;
    return true;
  }

  // For a table that is about to be freed.
  void release(Team& team);

  // Others may move up in its place. No other thread may use the table meanwhile.
  void erase(Word& slot);
  // Changes whenever slots move.
  [[nodiscard]] std::uint64_t layout() const { return layout_; }

  // No thread may use the table meanwhile. `each_thread` wraps the work of each thread that helps.
  // After a LimitError, the table has lost entries.
  using Wrapper = std::function<void(int thread, const std::function<void()>& work)>;
  void grow(std::uint64_t added_bytes, Team& team, const Wrapper& each_thread);

 private:
  static constexpr std::size_t kBucketBytes = kBucketSlots * sizeof(Word);
  static constexpr std::size_t kMostBuckets = std::size_t{1} << 29;
  static constexpr std::uint64_t kMostCapacity = 5 * kMostBuckets;

  [[nodiscard]] std::size_t after(std::size_t index) const {
    return index + 1 == buckets_ ? 0 : index + 1;
  }
  [[nodiscard]] bool cuts_finely(int threads) const {
    return threads > 1 && bytes() >= Pages::kHugePage / 4 &&
           bytes() < 4 * Pages::kHugePage * (threads - 1);
  }
  void insert(Word slot) const;
  [[nodiscard]] std::vector<Word> move_piece(const SlotTable& larger, std::size_t begin,
                                             std::size_t end) const;
  void move_into(const SlotTable& larger, Team& team, const Wrapper& each_thread);

  Pages pages_;
  Word* slots_ = nullptr;  // the first cache line in the pages
  std::size_t buckets_ = 0;
  std::uint64_t sixteenths_ = 10;  // the load at which it counts as full
  std::uint64_t layout_ = 0;
};

}  // namespace powerset::detail
