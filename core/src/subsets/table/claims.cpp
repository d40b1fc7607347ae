#include "subsets/table/claims.hpp"

#include <array>

#include "subsets/table/probing.hpp"
#include "subsets/table/screen.hpp"

namespace powerset::detail {
namespace {

bool is_pending(State id) { return id >= kFirstPendingId; }
State value_in(const Word* record) { return static_cast<State>(*record); }
void set_value(Word* record, State value) { *record = (*record & kTagMask) | value; }

// Pending ids stay clear of the highest values, which screening uses.
constexpr int kPendingBits = 29;
// So that an index with a slot's place stays below them.
constexpr int kIndexBits = 28;

constexpr State kClaimsAhead = 24;

State index_in(const Word* record) { return value_in(record) / kBucketSlots; }

int bits_for(std::uint64_t most_candidates) {
  return std::min(kIndexBits, static_cast<int>(std::bit_width(most_candidates)));
}

// The claim must be in the table.
[[gnu::always_inline]] inline Word& slot_of_claim(Buckets buckets, Word tag, State id) {
  for (Word* bucket = buckets.home(tag);; bucket = buckets.after(bucket)) {
    for (unsigned left = view_bucket(bucket, tag).tagged(); left != 0; left &= left - 1) {
      Word& slot = bucket[first_slot(left)];
      if (id_in(load_slot(slot)) == id) return slot;
    }
  }
}

// Everything is passed by value, or each store to the table would make the loop read it again.
template <class Shape>
[[gnu::noinline]] void number_claims(Shape shape, Buckets buckets, const Claims::List& list,
                                     State id, State number, Word* key, State* ids) {
  const std::size_t step = shape.words() + 1;
  Word* const end = list.records + list.size * step;
  const Word* const last_ahead = end - std::min(list.size, kClaimsAhead) * step;
  for (Word* record = list.records; record != end; ++id, record += step) {
    if (record < last_ahead) prefetch_line_to_write(buckets.home(record[kClaimsAhead * step]));
    const Word head = *record;
    if (is_pending(value_in(&head))) continue;
    std::memcpy(key, record + 1, shape.words() * sizeof(Word));
    key += shape.words();
    ids[index_in(&head)] = number;
    const Word numbered = (head & kTagMask) | number++;
    *record = numbered;
    // The claim lies elsewhere if its home was full, or the table has grown.
    Word* slot = buckets.home(head) + head % kBucketSlots;
    if (id_in(load_slot(*slot)) != id) [[unlikely]] {
      slot = &slot_of_claim(buckets, head, id);
    }
    std::atomic_ref(*slot).store(numbered + 1, std::memory_order_release);
  }
}

template <class Shape>
struct Claiming {
  [[nodiscard]] Claims::List& list_of(State id) const {
    return lists[(id - kFirstPendingId) >> shift];
  }
  [[nodiscard]] Word* record_of(State id) const {
    return list_of(id).records + std::size_t{id & ((State{1} << shift) - 1)} * (shape.words() + 1);
  }
  [[nodiscard]] const Word* key_of(State id) const {
    return is_pending(id) ? record_of(id) + 1 : stored_keys + std::size_t{id} * shape.words();
  }
  [[nodiscard]] bool has_room() const { return next_id != end_id; }

  void write_record(const Word* key, Word hash, std::size_t index, const Word& slot) {
    const std::size_t place = reinterpret_cast<std::uintptr_t>(&slot) / sizeof(Word) % kBucketSlots;
    next_record[0] = (hash & kTagMask) | (index * kBucketSlots + place);
    std::memcpy(next_record + 1, key, shape.words() * sizeof(Word));
  }
  State keep_record() {
    next_record += shape.words() + 1;
    prefetch_line_to_write(next_record + 64);
    return next_id++;
  }

  // The slot held a later list's claim. An earlier list than this one may be after it too.
  State take_over(Word& slot, State id, std::size_t index, Inserter& inserter) {
    const Word tag = load_slot(slot) & kTagMask;
    write_record(record_of(id) + 1, tag, index, slot);
    for (; id > next_id; id = id_in(load_slot(slot))) {
      if (swap_slot(slot, slot_for(tag, id), slot_for(tag, next_id))) {
        *record_of(id) = tag | next_id;
        list_of(id).lost.fetch_add(1, std::memory_order_relaxed);
        ++inserter.taken_over;
        return keep_record();
      }
      ++inserter.failed_swaps;
    }
    return id;
  }

  State found(Word& slot, State id, std::size_t index, Inserter& inserter) {
    return id < next_id ? id : take_over(slot, id, index, inserter);
  }

  [[gnu::always_inline]] bool try_to_add(Word& slot, const Word* key, Word hash, std::size_t index,
                                         State& id, Inserter& inserter) {
    write_record(key, hash, index, slot);
    if (Shape::is_long(key)) adopt_long_list(next_record + 1, inserter.long_lists);
    if (!swap_slot(slot, 0, slot_for(hash, next_id))) {
      ++inserter.failed_swaps;
      return false;
    }
    id = keep_record();
    return true;
  }

  Shape shape;
  Buckets buckets;
  const Word* stored_keys;
  Claims::List* lists;
  int shift;
  Word* next_record;
  State next_id;
  State end_id;
};

}  // namespace

std::size_t Claims::most_lists(std::uint64_t most_candidates) {
  return std::size_t{1} << (kPendingBits - bits_for(most_candidates));
}

std::uint64_t Claims::most_candidates(std::size_t lists) {
  return (std::uint64_t{1} << kPendingBits) / std::bit_ceil(std::max<std::size_t>(2, lists)) - 1;
}

void Claims::reset(std::size_t lists, std::uint64_t most_candidates) {
  if (lists > lists_.size()) lists_ = std::vector<List>(lists);
  shift_ = bits_for(most_candidates);
}

bool Claims::claim(std::size_t list, Candidates& candidates, Inserter& inserter, Arena& log) {
  List& own = lists_[list];
  if (candidates.screened == 0) {
    candidates.ids.resize(candidates.size);
    own.records = log.allocate<Word>(candidates.size * stride());
    own.size = 0;
    own.lost.store(0, std::memory_order_relaxed);
  }
  while (!candidates.is_interned()) {
    if (candidates.next_unknown == candidates.unknown.size())
      screen_candidates(candidates, kScreenedAtOnce, store_, table_, inserter, Adder::kThisThread);
    if (inserter.unused.empty() && !store_.take_block(inserter)) return false;
    with_static_shape(candidates.shape, [&](auto shape) {
      const State next_id = first_id(list) + own.size;
      const auto room = static_cast<State>(
          std::min<std::size_t>(inserter.unused.size(), candidates.size - own.size));
      Claiming<decltype(shape)> claiming{shape,         Buckets(table_),
                                         store_.key(0), lists_.data(),
                                         shift_,        own.records + own.size * stride(),
                                         next_id,       next_id + room};
      add_unknown(claiming, candidates, inserter);
      own.size += claiming.next_id - next_id;
      inserter.unused.begin += claiming.next_id - next_id;
    });
  }
  log.give_back((candidates.size - own.size) * stride());
  return true;
}

void Claims::number(std::size_t list, State first, State* ids) {
  with_static_shape(store_.shape(), [&](auto shape) {
    number_claims(shape, Buckets(table_), lists_[list], first_id(list), first, store_.key(first),
                  ids);
  });
}

void Claims::number_merged(std::size_t first_list,
                           std::span<const std::span<const std::uint32_t>> places, State first,
                           Buffer<Word*>& scratch) {
  std::size_t candidates = 0;
  for (std::size_t parcel = 0; parcel < places.size(); ++parcel) {
    const List& list = lists_[first_list + parcel];
    prefetch_lines<prefetch_line_to_write>(list.records, list.size * stride());
    candidates += places[parcel].size();
  }
  scratch.resize(candidates);
  std::ranges::fill(scratch, nullptr);
  for (std::size_t parcel = 0; parcel < places.size(); ++parcel) {
    const List& list = lists_[first_list + parcel];
    Word* record = list.records;
    for (State left = list.size; left > 0; --left, record += stride())
      scratch[places[parcel][index_in(record)]] = record;
  }
  Word** end = scratch.data();
  for (Word* record : scratch) {
    *end = record;
    end += record != nullptr ? 1 : 0;
  }
  with_static_shape(store_.shape(), [&](auto shape) {
    Word* key = store_.key(first);
    for (Word* record : std::span(scratch.data(), end)) {
      set_value(record, first++);
      std::memcpy(key, record + 1, shape.words() * sizeof(Word));
      key += shape.words();
    }
  });
}

void Claims::publish(std::size_t list) {
  const Buckets buckets(table_);
  const std::size_t step = stride();
  const State size = lists_[list].size;
  const Word* record = lists_[list].records;
  for (State claim = 0, id = first_id(list); claim < size; ++claim, ++id, record += step) {
    if (claim + kClaimsAhead < size)
      prefetch_line_to_write(buckets.home(record[kClaimsAhead * step]));
    if (is_pending(value_in(record))) continue;
    std::atomic_ref(slot_of_claim(buckets, *record, id))
        .store(slot_for(*record, value_in(record)), std::memory_order_release);
  }
}

void Claims::withdraw(std::size_t list) {
  const Word* record = lists_[list].records;
  for (State claim = 0; claim < lists_[list].size; ++claim, record += stride()) {
    if (!is_pending(value_in(record)))
      table_.erase(slot_of_claim(Buckets(table_), *record, first_id(list) + claim));
  }
}

void Claims::resolve(Buffer<State>& ids) const {
  const std::size_t step = stride();
  const int shift = shift_;
  const auto record_of = [&, lists = lists_.data()](State id) {
    return lists[(id - kFirstPendingId) >> shift].records + (id & ((State{1} << shift) - 1)) * step;
  };
  // Whether an id is pending is a coin toss, so those that are get picked out without a branch.
  constexpr std::size_t kGroup = 256;
  std::array<State*, kGroup> pending;  // NOLINT(*-member-init): written before it is read
  for (State* id = ids.begin(); id != ids.end();) {
    State* const stop = id + std::min<std::size_t>(kGroup, ids.end() - id);
    State both_top_bits = 0;
    for (const State each : std::span(id, stop)) both_top_bits |= each & each << 1;
    if (both_top_bits >> 31 == 0) id = stop;
    std::size_t count = 0;
    for (; id != stop; ++id) {
      pending[count] = id;
      count += is_pending(*id) ? 1 : 0;
    }
    for (State* open : std::span(pending.data(), count)) {
      State value = *open;
      do {
        value = value_in(record_of(value));
      } while (is_pending(value));
      *open = value;
    }
  }
}

}  // namespace powerset::detail
