#include "subsets/table/intern.hpp"

#include <xxhash.h>

#include "subsets/table/probing.hpp"
#include "subsets/table/screen.hpp"
#include "system/switches.hpp"

namespace powerset::detail {
namespace {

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

// Gives a new subset the next number of the inserter's block.
template <Access kAccess, class Shape>
struct Interning {
  [[nodiscard]] Word* key_of(State id) const {
    return stored_keys + std::size_t{id} * shape.words();
  }
  [[nodiscard]] bool has_room() const { return unused.begin != unused.end; }

  static State found(Word& /*slot*/, State id, std::size_t /*index*/, Inserter& /*inserter*/) {
    return id;
  }

  [[gnu::always_inline]] bool try_to_add(Word& slot, const Word* key, Word hash,
                                         std::size_t /*index*/, State& id, Inserter& inserter) {
    assert(has_room());
    Word* kept = key_of(unused.begin);
    std::memcpy(kept, key, shape.words() * sizeof(Word));
    if (Shape::is_long(key)) adopt_long_list(kept, inserter.long_lists);
    if constexpr (kAccess == Access::kExclusive) {
      std::atomic_ref(slot).store(slot_for(hash, unused.begin), std::memory_order_release);
    } else if (!swap_slot(slot, 0, slot_for(hash, unused.begin))) {
      ++inserter.failed_swaps;
      return false;
    }
    id = unused.begin++;
    return true;
  }

  Shape shape;
  Buckets buckets;
  Word* stored_keys;
  IdRange unused;
};

// Stops early when the inserter's block of numbers is used up.
template <Access kAccess, class Shape>
void add_within_block(Shape shape, Candidates& candidates, KeyStore& store, SlotTable& table,
                      Inserter& inserter) {
  Interning<kAccess, Shape> interning{shape, Buckets(table), store.key(0), inserter.unused};
  add_unknown(interning, candidates, inserter);
  inserter.added += interning.unused.begin - inserter.unused.begin;
  inserter.unused = interning.unused;
}

}  // namespace

void hash_candidates(Candidates& candidates, Word mask) {
  candidates.hashes.resize(candidates.size);
  const Switches& switches = Switches::current();
  switches.note_taken(Step::kHash);
  with_static_shape(candidates.shape, [&](auto shape) {
    const auto hash_all = [&](auto hash_of) {
      Word* key = candidates.keys.data();
      for (Word& hash : candidates.hashes) {
        if (shape.is_long(key)) {
          hash = key[2] = XXH3_64bits(long_data(key), long_bytes(key)) & mask;
        } else {
          hash = hash_of(key) & mask;
        }
        key += shape.words();
      }
    };
    if (switches.hash() == HashFunction::kXxh3) {
      hash_all([=](const Word* key) { return XXH3_64bits(key, shape.words() * sizeof(Word)); });
    } else {
      hash_all([=](const Word* key) { return hash_words(shape, key); });
    }
  });
}

void add_screened(Candidates& candidates, KeyStore& store, SlotTable& table, Inserter& inserter,
                  Access access) {
  assert(candidates.hashes.size() == candidates.size && inserter.unused.end <= store.capacity());
  with_static_shape(candidates.shape, [&](auto shape) {
    if (access == Access::kShared) {
      add_within_block<Access::kShared>(shape, candidates, store, table, inserter);
    } else {
      add_within_block<Access::kExclusive>(shape, candidates, store, table, inserter);
    }
  });
}

bool intern_candidates(Candidates& candidates, KeyStore& store, SlotTable& table,
                       Inserter& inserter, Access access) {
  while (!candidates.is_interned()) {
    if (inserter.unused.empty()) {
      if (!store.take_block(inserter)) return false;
      if (access == Access::kShared) store.touch_ahead(inserter.unused);
    }
    if (candidates.next_unknown == candidates.unknown.size())
      screen_candidates(candidates, kScreenedAtOnce, store, table, inserter,
                        access == Access::kShared ? Adder::kThisThread : Adder::kOnlyThread);
    add_screened(candidates, store, table, inserter, access);
  }
  return true;
}

}  // namespace powerset::detail
