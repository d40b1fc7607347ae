// What the loops that look batches up in the table have in common.
#pragma once

#include <cstring>

#include "subsets/table/key_store.hpp"
#include "subsets/table/slot_table.hpp"

namespace powerset::detail {

// The key's shape as a type, so that short loops unroll. A width of 0 is known only at run time.
template <std::size_t kWords, bool kLists>
struct StaticShape {
  std::size_t any_words;

  [[nodiscard]] std::size_t words() const { return kWords != 0 ? kWords : any_words; }
  static bool is_long(const Word* key) { return kLists && key[0] == 0; }

  [[nodiscard]] bool equal(const Word* left, const Word* right) const {
    if (is_long(left)) {
      return right[0] == 0 && left[1] == right[1] && left[2] == right[2] &&
             std::memcmp(long_data(left), long_data(right), long_bytes(left)) == 0;
    }
    Word difference = 0;
    for (std::size_t word = 0; word < words(); ++word) difference |= left[word] ^ right[word];
    return difference == 0;
  }

  void prefetch(const Word* key) const {
    for (std::size_t word = 0; word < words(); word += 8) prefetch_line(key + word);
    if (kWords != 1 && kWords != 2 && kWords != 4) prefetch_line(key + words() - 1);
  }
};

template <class Action>
auto with_static_shape(KeyShape shape, Action action) {
  if (shape.lists) return action(StaticShape<kListWords, true>{});
  switch (shape.words) {
    case 1:
      return action(StaticShape<1, false>{});
    case 2:
      return action(StaticShape<2, false>{});
    case 3:
      return action(StaticShape<3, false>{});
    case 4:
      return action(StaticShape<4, false>{});
    default:
      return action(StaticShape<0, false>{shape.words});
  }
}

// A copy of what a loop needs of the table, which then stays in registers.
struct Buckets {
  explicit Buckets(const SlotTable& table)
      : slots(table.bucket(0)), count(table.buckets()), layout(table.layout()) {}

  [[nodiscard]] Word* home(Word hash) const {
    return slots + SlotTable::home_among(count, hash) * kBucketSlots;
  }
  // So many slots further on, around the table's end.
  [[nodiscard]] Word* past(const Word* bucket, std::size_t further) const {
    const std::size_t index = bucket - slots + further;
    return slots + std::min(index, index - count * kBucketSlots);
  }
  [[nodiscard]] Word* after(const Word* bucket) const { return past(bucket, kBucketSlots); }

  Word* slots;
  std::size_t count;
  std::uint64_t layout;
};

inline State id_in(Word slot) { return static_cast<State>(slot) - 1; }
inline Word slot_for(Word hash, State id) { return (hash & kTagMask) | (id + 1); }

// False if another thread was first.
inline bool swap_slot(Word& slot, Word expected, Word value) {
  return std::atomic_ref(slot).compare_exchange_strong(expected, value, std::memory_order_acq_rel);
}

// A finder has `shape`, `buckets`, key_of(id) and has_room(). try_to_add() puts a key into an empty
// slot unless another thread is first, and found() gives the id for a slot that holds the key.
template <class Finder>
[[gnu::always_inline]] inline State find_or_add(Finder& finder, const Word* key, Word hash,
                                                std::size_t index, Inserter& inserter) {
  for (Word* bucket = finder.buckets.home(hash);;) {
    const BucketView view = view_bucket(bucket, hash);
    for (unsigned left = view.tagged(); left != 0; left &= left - 1) {
      Word& slot = bucket[first_slot(left)];
      const State id = id_in(load_slot(slot));
      if (finder.shape.equal(key, finder.key_of(id)))
        return finder.found(slot, id, index, inserter);
    }
    if (view.empty() == 0) [[unlikely]] {
      ++inserter.probes;
      bucket = finder.buckets.after(bucket);
    } else if (State id = 0; finder.try_to_add(bucket[first_slot(view.empty())], key, hash, index,
                                               id, inserter)) {
      return id;
    }
  }
}

// Screening leaves kNoState less n as the id of a candidate whose probe ended at an empty slot, n
// slots past the start of its home. Slots fill from the front, so for as long as that one is empty,
// the candidate is new and belongs there.
inline constexpr State kVacancies = 2 * kBucketSlots;

// Gives ids to the candidates that screening left unknown, while the finder has room for a new one.
template <class Finder>
[[gnu::always_inline]] inline void add_unknown(Finder& finder, Candidates& candidates,
                                               Inserter& inserter) {
  const Buckets buckets = finder.buckets;
  const State vacancies = candidates.screened_layout == buckets.layout ? kVacancies : 0;
  const Word* const hashes = candidates.hashes.data();
  const Word* const keys = candidates.keys.data();
  State* const ids = candidates.ids.data();
  const std::uint32_t* next = candidates.unknown.data() + candidates.next_unknown;
  for (const std::uint32_t* end = candidates.unknown.end(); next != end && finder.has_room();
       ++next) {
    const std::size_t index = *next;
    const Word* key = keys + index * finder.shape.words();
    const Word hash = hashes[index];
    if (const State vacancy = kNoState - ids[index]; vacancy < vacancies) [[likely]] {
      Word& slot = *buckets.past(buckets.home(hash), vacancy);
      if (load_slot(slot) == 0 && finder.try_to_add(slot, key, hash, index, ids[index], inserter))
        continue;
    }
    ids[index] = find_or_add(finder, key, hash, index, inserter);
  }
  candidates.next_unknown = next - candidates.unknown.data();
}

}  // namespace powerset::detail
