// A lookup is two dependent cache misses: the bucket, and then the key that it names. So candidates
// go in groups through three short loops, each a group ahead of the next: guess a number from each
// bucket and request its key, do the same where a bucket overflowed, and compare the keys. Outcomes
// go into bit masks. A branch on each, or a store to a place that depends on it, would keep the
// misses from overlapping.
#include "subsets/table/screen.hpp"

#include <array>

#include "subsets/table/probing.hpp"
#include "system/switches.hpp"

namespace powerset::detail {
namespace {

constexpr std::size_t kGroupSize = 32;
// Each guess requests one bucket. A burst of requests would be more than an older core can hold.
constexpr std::size_t kBucketsAhead = 48;
// Fewer candidates have too few misses to overlap, and only get their buckets requested.
constexpr std::size_t kFewestScreened = 16;
// The same goes for a table that stays in one core's own cache.
constexpr std::uint64_t kCachedTableBytes = 1 << 20;

// Candidates on their way through the loops. The masks have a bit for each.
struct Group {
  std::size_t begin = 0;
  std::size_t size = 0;
  Word guessed = 0;     // `ids` holds the number that the bucket has under its tag
  Word overflowed = 0;  // its home bucket is full without the tag
};

template <class Shape>
struct Screening {
  [[nodiscard]] const Word* key_of(State id) const {
    return stored_keys + std::size_t{id} * shape.words();
  }

  // Looks `further` buckets past the home. Sets the bit in one of the masks, or notes a vacancy.
  [[gnu::always_inline]] void guess(std::size_t index, Word* bucket, State further, Word bit,
                                    Group& group) const {
    const State slot = first_slot(view_bucket(bucket, hashes[index]).bits);
    const State id = id_in(load_slot(bucket[slot % kBucketSlots]));
    const Word overflowed = -Word{slot / kBucketSlots};
    const Word guessed = -Word{id < kFirstPendingId} & ~overflowed;
    ids[index] = id - ((slot + further * kBucketSlots) & -State{id == kNoState});
    shape.prefetch(key_of(id & guessed));
    group.guessed |= bit & guessed;
    group.overflowed |= bit & overflowed;
  }

  [[nodiscard]] Word right_guesses(std::size_t begin, Word guessed) const {
    Word right = 0;
    for (; guessed != 0; guessed &= guessed - 1) {
      const std::size_t index = begin + std::countr_zero(guessed);
      right |=
          guessed & -guessed & -Word{shape.equal(keys + index * shape.words(), key_of(ids[index]))};
    }
    return right;
  }

  void guess_from_homes(Group& out, std::size_t last) const {
    Group group = out;
    Word bit = 1;
    for (std::size_t index = group.begin; index < group.begin + group.size; ++index, bit <<= 1) {
      prefetch_line(buckets.home(hashes[std::min(index + kBucketsAhead, last)]));
      guess(index, buckets.home(hashes[index]), 0, bit, group);
    }
    for (Word left = group.overflowed; left != 0; left &= left - 1)
      prefetch_line(buckets.after(buckets.home(hashes[group.begin + std::countr_zero(left)])));
    out = group;
  }

  // A few in a hundred find their home full.
  void guess_from_next_buckets(Group& group) const {
    for (Word left = group.overflowed; left != 0; left &= left - 1) {
      const std::size_t index = group.begin + std::countr_zero(left);
      guess(index, buckets.after(buckets.home(hashes[index])), 1, left & -left, group);
    }
  }

  std::uint32_t* list_unknown(const Group& group, std::uint32_t* unknown,
                              std::uint64_t& probes) const {
    const Word right = right_guesses(group.begin, group.guessed);
    if ((right & group.overflowed) != 0) probes += std::popcount(right & group.overflowed);
    for (Word left = ~right & ((Word{1} << group.size) - 1); left != 0; left &= left - 1) {
      const std::size_t index = group.begin + std::countr_zero(left);
      *unknown++ = static_cast<std::uint32_t>(index);
      // A bucket that has the key is only read, and may stay in other cores' caches too.
      if (fetches_to_write) prefetch_line_to_write(buckets.home(hashes[index]));
    }
    return unknown;
  }

  // Returns the end of the unknown ones.
  std::uint32_t* run(std::size_t begin, std::size_t end, std::uint32_t* unknown,
                     std::uint64_t& probes) const {
    for (std::size_t index = begin; index < std::min(begin + kBucketsAhead, end); ++index)
      prefetch_line(buckets.home(hashes[index]));
    for (std::array<Group, 3> groups{};; begin += groups[0].size) {
      groups = {Group{begin, std::min(kGroupSize, end - begin)}, groups[0], groups[1]};
      if (groups[0].size + groups[1].size + groups[2].size == 0) return unknown;
      guess_from_homes(groups[0], end - 1);
      guess_from_next_buckets(groups[1]);
      unknown = list_unknown(groups[2], unknown, probes);
    }
  }

  Shape shape;
  Buckets buckets;
  const Word* stored_keys;
  const Word* keys;
  const Word* hashes;
  State* ids;
  bool fetches_to_write;
};

}  // namespace

void screen_candidates(Candidates& candidates, std::size_t most, const KeyStore& store,
                       const SlotTable& table, Inserter& inserter, Adder adder) {
  const std::size_t begin = candidates.screened;
  const std::size_t count = std::min(most, candidates.size - begin);
  candidates.screened += count;
  candidates.next_unknown = 0;
  candidates.screened_layout = table.layout();
  candidates.ids.resize(candidates.size);
  candidates.unknown.resize(count);
  inserter.lookups += count;
  inserter.probes += count;
  const Buckets buckets(table);
  std::uint32_t* unknown = candidates.unknown.data();
  const bool is_cached = adder == Adder::kOnlyThread && table.bytes() <= kCachedTableBytes;
  if (count == 0 ||
      !Switches::current().takes(Step::kScreening, count >= kFewestScreened && !is_cached)) {
    for (std::size_t index = begin; index < begin + count; ++index) {
      prefetch_line(buckets.home(candidates.hashes[index]));
      *unknown++ = static_cast<std::uint32_t>(index);
      candidates.ids[index] = 0;
    }
    return;
  }
  with_static_shape(candidates.shape, [&](auto shape) {
    const Screening<decltype(shape)> screening{shape,
                                               buckets,
                                               store.key(0),
                                               candidates.keys.data(),
                                               candidates.hashes.data(),
                                               candidates.ids.data(),
                                               adder == Adder::kThisThread};
    candidates.unknown.resize(screening.run(begin, begin + count, unknown, inserter.probes) -
                              unknown);
  });
  // A subset that is found also has its key read.
  if (adder != Adder::kOnlyThread)
    note_traffic({.reads = 2 * count - candidates.unknown.size(),
                  .writes = candidates.unknown.size(),
                  .table_bytes = table.bytes()});
}

}  // namespace powerset::detail
