// A lookup is two dependent cache misses: the bucket, and then the key that it names. Both are
// requested many candidates ahead, so the misses of a batch overlap.
#include "subsets/intern.hpp"

#include <xxhash.h>

#include <atomic>

namespace powerset::detail {
namespace {

constexpr std::size_t kBucketsAhead = 48;
constexpr std::size_t kKeysAhead = 24;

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

Word fold_product(Word left, Word right) {
  const auto product =
      static_cast<__uint128_t>(left ^ 0xa0761d6478bd642f) * (right ^ 0xe7037ed1a0b428db);
  return static_cast<Word>(product) ^ static_cast<Word>(product >> 64);
}

template <class Shape>
Word hash_words(Shape shape, const Word* key) {
  constexpr Word kOdd = 0x9e3779b97f4a7c15;
  Word hash = 0;
  std::size_t word = 0;
  for (; word + 1 < shape.words(); word += 2)
    hash = (hash ^ fold_product(key[word], key[word + 1])) * kOdd;
  if (word < shape.words()) hash = (hash ^ fold_product(key[word], 0)) * kOdd;
  return hash;
}

// False if another thread was first.
template <Access kAccess>
bool fill_slot(Word& slot, Word value) {
  if constexpr (kAccess == Access::kExclusive) {
    slot = value;
    return true;
  }
  Word expected = 0;
  return std::atomic_ref(slot).compare_exchange_strong(expected, value, std::memory_order_acq_rel);
}

// Copies of what the loop needs, which then stay in registers.
template <Access kAccess, class Shape>
struct Interning {
  [[nodiscard]] Word* home(Word hash) const { return slots + (hash >> shift) * kBucketSlots; }
  [[nodiscard]] Word* after(const Word* bucket) const {
    return slots + ((bucket - slots + kBucketSlots) & last_slot);
  }
  [[nodiscard]] Word* key_of(State id) const {
    return stored_keys + std::size_t{id} * shape.words();
  }
  static State id_in(Word& slot) { return static_cast<State>(load_slot(slot)) - 1; }

  // Requests what the lookup will read after the home bucket: a key, the next bucket, or nothing.
  [[gnu::always_inline]] void look_ahead(Word hash) const {
    Word* bucket = home(hash);
    const BucketView view = view_bucket(bucket, hash);
    const State found = -State{view.tagged != 0};
    shape.prefetch(key_of(id_in(bucket[std::countr_zero(view.tagged | 0x80U)]) & found));
    prefetch_line(bucket + kBucketSlots * std::size_t{(view.tagged | view.empty) == 0});
  }

  [[gnu::always_inline]] State find_or_add(const Word* key, Word hash, Inserter& inserter) {
    for (Word* bucket = home(hash);;) {
      const BucketView view = view_bucket(bucket, hash);
      for (unsigned left = view.tagged; left != 0; left &= left - 1) {
        const State id = id_in(bucket[std::countr_zero(left)]);
        if (shape.equal(key, key_of(id))) return id;
      }
      if (view.empty == 0) [[unlikely]] {
        ++inserter.probes;
        bucket = after(bucket);
        continue;
      }
      Word* kept = key_of(next_id);
      std::memcpy(kept, key, shape.words() * sizeof(Word));
      if (Shape::is_long(key)) adopt_long_list(kept, inserter.long_lists);
      if (fill_slot<kAccess>(bucket[std::countr_zero(view.empty)],
                             (hash & kTagMask) | (next_id + 1)))
        return next_id++;
      ++inserter.failed_swaps;
    }
  }

  Shape shape;
  Word* slots;
  int shift;
  std::size_t last_slot;
  Word* stored_keys;
  State next_id;
};

// Stops early when the inserter's block of numbers is used up.
template <Access kAccess, class Shape>
void intern_within_block(Shape shape, Candidates& candidates, KeyStore& store, SlotTable& table,
                         Inserter& inserter) {
  Interning<kAccess, Shape> interning{shape,         table.bucket(0),
                                      table.shift(), table.buckets() * kBucketSlots - 1,
                                      store.key(0),  inserter.unused.begin};
  const Word* const hashes = candidates.hashes.data();
  const Word* const keys = candidates.keys.data();
  State* const ids = candidates.ids.data();
  const std::size_t count = candidates.size;
  const State block_end = inserter.unused.end;
  std::size_t index = candidates.interned;
  if (index == 0) {
    for (std::size_t ahead = 0; ahead < std::min(count, kBucketsAhead); ++ahead)
      prefetch_line(interning.home(hashes[ahead]));
    for (std::size_t ahead = 0; count > kKeysAhead && ahead < kKeysAhead; ++ahead)
      interning.look_ahead(hashes[ahead]);
  }
  for (; index < count && interning.next_id != block_end; ++index) {
    if (index + kBucketsAhead < count) prefetch_line(interning.home(hashes[index + kBucketsAhead]));
    if (index + kKeysAhead < count) interning.look_ahead(hashes[index + kKeysAhead]);
    ids[index] = interning.find_or_add(keys + index * shape.words(), hashes[index], inserter);
  }
  inserter.added += interning.next_id - std::exchange(inserter.unused.begin, interning.next_id);
  inserter.lookups += index - candidates.interned;
  inserter.probes += index - candidates.interned;
  candidates.interned = index;
}

}  // namespace

void hash_candidates(Candidates& candidates, Word mask) {
  candidates.hashes.resize(candidates.size);
  with_static_shape(candidates.shape, [&](auto shape) {
    Word* key = candidates.keys.data();
    for (Word& hash : candidates.hashes) {
      if (shape.is_long(key)) {
        hash = key[2] = XXH3_64bits(long_data(key), long_bytes(key)) & mask;
      } else {
        hash = hash_words(shape, key) & mask;
      }
      key += shape.words();
    }
  });
}

bool intern_candidates(Candidates& candidates, KeyStore& store, SlotTable& table,
                       Inserter& inserter, Access access) {
  candidates.ids.resize(candidates.size);
  while (candidates.interned < candidates.size) {
    if (inserter.unused.empty()) {
      if (!store.take_block(inserter)) return false;
      if (access == Access::kShared) store.touch_ahead(inserter.unused);
    }
    with_static_shape(candidates.shape, [&](auto shape) {
      if (access == Access::kShared) {
        intern_within_block<Access::kShared>(shape, candidates, store, table, inserter);
      } else {
        intern_within_block<Access::kExclusive>(shape, candidates, store, table, inserter);
      }
    });
  }
  return true;
}

}  // namespace powerset::detail
