// A lookup is two dependent cache misses: the slot, and then the key that it names. Both are
// requested many candidates ahead, so the misses of a batch overlap.
#include "subsets/intern.hpp"

#include <xxhash.h>

#include <atomic>

namespace powerset::detail {
namespace {

constexpr std::size_t kSlotsAhead = 32;
constexpr std::size_t kKeysAhead = 16;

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
    for (std::size_t word = 0; word < words(); word += 8) __builtin_prefetch(key + word);
    if (kWords != 1 && kWords != 2 && kWords != 4) __builtin_prefetch(key + words() - 1);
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

template <Access kAccess>
Word load_slot(Word& slot) {
  if constexpr (kAccess == Access::kExclusive) return slot;
  return std::atomic_ref(slot).load(std::memory_order_acquire);
}

// On failure `seen` becomes what another thread put there.
template <Access kAccess>
bool fill_slot(Word& slot, Word& seen, Word value) {
  if constexpr (kAccess == Access::kExclusive) {
    slot = value;
    return true;
  }
  return std::atomic_ref(slot).compare_exchange_strong(seen, value, std::memory_order_acq_rel);
}

template <Access kAccess, class Shape>
bool intern_all(Shape shape, Candidates& candidates, KeyStore& store, SlotTable& table,
                Inserter& inserter) {
  constexpr Word kTagMask = SlotTable::kTagMask;
  Word* const slots = table.slots();
  const int shift = table.shift();
  const std::size_t last_slot = table.size() - 1;
  Word* const stored_keys = store.key(0);
  const auto key_in = [&](Word slot) {
    return stored_keys + std::size_t{static_cast<State>(slot) - 1} * shape.words();
  };
  const Word* const hashes = candidates.hashes.data();
  const Word* const keys = candidates.keys.data();
  State* const ids = candidates.ids.data();
  const std::size_t count = candidates.size;
  std::size_t index = candidates.interned;
  IdRange unused = inserter.unused;
  std::uint64_t extra_probes = 0;
  std::uint64_t added = 0;

  for (std::size_t ahead = index; ahead < std::min(count, index + kSlotsAhead); ++ahead) {
    __builtin_prefetch(slots + (hashes[ahead] >> shift));
  }
  for (; index < count; ++index) {
    if (unused.empty()) [[unlikely]] {
      inserter.unused = unused;
      if (!store.take_block(inserter)) break;
      unused = inserter.unused;
    }
    if (index + kSlotsAhead < count)
      __builtin_prefetch(slots + (hashes[index + kSlotsAhead] >> shift));
    if (index + kKeysAhead < count) {
      const Word hash = hashes[index + kKeysAhead];
      const Word home = load_slot<kAccess>(slots[hash >> shift]);
      const Word next = load_slot<kAccess>(slots[((hash >> shift) + 1) & last_slot]);
      // Without a branch: the key that will be compared, or else key 0.
      const Word in_home = home & -Word{((home ^ hash) & kTagMask) == 0};
      const Word in_next = next & -Word{((next ^ hash) & kTagMask) == 0};
      shape.prefetch(key_in(std::max<State>(1, static_cast<State>(std::max(in_home, in_next)))));
    }

    const Word* key = keys + index * shape.words();
    const Word tag = hashes[index] & kTagMask;
    for (std::size_t place = tag >> shift;; place = (place + 1) & last_slot, ++extra_probes) {
      Word slot = load_slot<kAccess>(slots[place]);
      if (slot == 0) {
        const Word filled = tag | (unused.begin + 1);
        Word* kept = key_in(filled);
        std::memcpy(kept, key, shape.words() * sizeof(Word));
        if (Shape::is_long(key)) adopt_long_list(kept, inserter.long_lists);
        if (fill_slot<kAccess>(slots[place], slot, filled)) {
          ids[index] = unused.begin++;
          ++added;
          break;
        }
        ++inserter.failed_swaps;
      }
      if ((slot & kTagMask) == tag && shape.equal(key, key_in(slot))) {
        ids[index] = static_cast<State>(slot) - 1;
        break;
      }
    }
  }
  inserter.unused = unused;
  inserter.added += added;
  inserter.lookups += index - candidates.interned;
  inserter.probes += index - candidates.interned + extra_probes;
  candidates.interned = index;
  return index == count;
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
  return with_static_shape(candidates.shape, [&](auto shape) {
    return access == Access::kShared
               ? intern_all<Access::kShared>(shape, candidates, store, table, inserter)
               : intern_all<Access::kExclusive>(shape, candidates, store, table, inserter);
  });
}

}  // namespace powerset::detail
