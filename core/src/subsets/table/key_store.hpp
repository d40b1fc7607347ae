// The key of each DFA state, by its number.
//
// Threads take numbers in blocks, so no counter is touched by every insert. Numbers that are used
// as they are taken have gaps; claims.hpp only counts them, to keep the table from filling up. Only
// grow() and rewind() need the other threads to stand still.
#pragma once

#include <vector>

#include "subsets/table/batch.hpp"
#include "system/sharing.hpp"

namespace powerset::detail {

// Above every state number. See claims.hpp.
inline constexpr State kFirstPendingId = State{3} << 30;

// One thread's part in filling the store.
struct Inserter {
  // Moves the states that were added since the last call to the end of `ranges`.
  template <class Ranges>
  void hand_over(Ranges& ranges) {
    note_fresh();
    for (const IdRange range : fresh) append_range(ranges, range);
    fresh.clear();
  }
  void note_fresh() {
    if (noted != unused.begin) fresh.push_back({noted, unused.begin});
    noted = unused.begin;
  }

  void start_at(State states) {
    unused = {states, states};
    noted = states;
    fresh.clear();
  }

  IdRange unused;  // the rest of this thread's block
  State noted = 0;
  std::vector<IdRange> fresh;
  Arena long_lists;
  std::uint64_t added = 0;
  std::uint64_t lookups = 0;
  std::uint64_t probes = 0;
  std::uint64_t failed_swaps = 0;
  std::uint64_t taken_over = 0;  // claims of later batches
};

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the counter has a line of its own
class KeyStore {
 public:
  static constexpr State kBlock = 1024;

  explicit KeyStore(KeyShape shape) : shape_(shape) {}

  [[nodiscard]] KeyShape shape() const { return shape_; }
  [[nodiscard]] std::uint64_t capacity() const { return capacity_; }
  // Every number in use is below this.
  [[nodiscard]] State bound() const { return taken_.load(std::memory_order_relaxed); }
  Word* key(State id) { return keys_.data() + std::size_t{id} * shape_.words; }
  [[nodiscard]] const Word* key(State id) const {
    return keys_.data() + std::size_t{id} * shape_.words;
  }

  void grow(std::uint64_t capacity) {
    assert(capacity >= capacity_);
    keys_.resize_unasked(capacity * shape_.words);
    capacity_ = capacity;
  }

  void touch_ahead(IdRange block) {
    keys_.touch_ahead(std::size_t{block.begin} * shape_.words,
                      std::size_t{block.end} * shape_.words);
  }

  void list_fresh_pages(std::size_t begin, std::size_t end, std::size_t threads,
                        std::vector<void*>& pages) {
    keys_.list_fresh_pages(begin * shape_.words, end * shape_.words, threads, pages);
  }

  // For a store that is about to be freed.
  void release(Team& team) {
    release_together(team, std::size_t{bound()} * shape_.words * sizeof(Word),
                     [&](std::size_t begin, std::size_t end) { keys_.release_bytes(begin, end); });
  }

  // Takes back all blocks above `states`. Each inserter must start_at() that number too.
  void rewind(State states) { taken_.store(states, std::memory_order_relaxed); }

  // False if the store must grow first.
  bool take_block(Inserter& inserter) {
    // A comparison that could fail would make many threads try again and again.
    const State begin = taken_.fetch_add(kBlock, std::memory_order_relaxed);
    if (std::uint64_t{begin} + kBlock > capacity_) {
      taken_.fetch_sub(kBlock, std::memory_order_relaxed);
      return false;
    }
    inserter.note_fresh();
    inserter.unused = {begin, begin + kBlock};
    inserter.noted = begin;
    return true;
  }

 private:
  KeyShape shape_;
  Buffer<Word> keys_;
  std::uint64_t capacity_ = 0;
  alignas(64) Shared<State> taken_ = 0;
};

}  // namespace powerset::detail
