#include "subsets/slot_table.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <span>
#include <vector>

#include "powerset/errors.hpp"

namespace powerset::detail {

// Whatever may have probed past the slot is taken out, and put in again.
void SlotTable::erase(Word& slot) {
  const auto after = [&](std::size_t index) { return (index + 1) & (buckets() - 1); };
  std::vector<Word> moved;
  bool was_full = true;
  for (std::size_t index = (&slot - slots_) / kBucketSlots; was_full; index = after(index)) {
    was_full = bucket(index)[kBucketSlots - 1] != 0;
    for (Word& other : std::span(bucket(index), kBucketSlots)) {
      if (other != 0 && &other != &slot) moved.push_back(other);
      other = 0;
    }
  }
  for (const Word value : moved) {
    std::size_t index = value >> shift();
    while (bucket(index)[kBucketSlots - 1] != 0) index = after(index);
    *std::find(bucket(index), bucket(index) + kBucketSlots, 0) = value;
  }
  ++layout_;
}

// Bucket numbers may run past the end, and wrap around.
void SlotTable::move_into(SlotTable& larger, std::size_t begin, std::size_t end) const {
  constexpr std::size_t kGroup = 32;
  const std::size_t first_image = begin << (larger.bits_ - bits_);
  const std::size_t from_mask = buckets() - 1;
  const std::size_t to_mask = larger.buckets() - 1;
  const int to_shift = larger.shift();
  Word* const to = larger.slots_;
  // Counting spares the new table a read, which for a fresh page is a fault of its own.
  std::vector<std::uint16_t> filled((end - begin) << (larger.bits_ - bits_));
  std::array<Word, kGroup * kBucketSlots> full{};
  while (begin < end) {
    // Whether a slot is full is a coin toss, so the full ones are picked out without a branch.
    std::size_t count = 0;
    for (const std::size_t stop = std::min(end, begin + kGroup); begin < stop; ++begin) {
      for (const Word slot : std::span(bucket(begin & from_mask), kBucketSlots)) {
        full[count] = slot;
        count += slot != 0 ? 1 : 0;
      }
    }
    for (const Word slot : std::span(full.data(), count)) {
      std::size_t image = ((slot >> to_shift) - first_image) & to_mask;
      // A piece ends with a bucket that has room, so no slot overflows out of its images.
      assert(image < filled.size());
      while (filled[image] == kBucketSlots) {
        ++image;
        assert(image < filled.size());
      }
      to[((first_image + image) & to_mask) * kBucketSlots + filled[image]++] = slot;
    }
  }
}

// Nothing overflows past a bucket that has room, here or in the larger table. So pieces that are
// cut after such buckets need no synchronization.
void SlotTable::grow(Team& team, const Wrapper& each_thread) {
  if (bits_ == kMostBits)
    throw LimitError(
        "the table is full: one process holds 2.6 billion DFA states, and as many tree nodes");
  SlotTable larger;
  larger.bits_ = next_bits();
  larger.layout_ = layout_ + 1;
  const std::size_t bytes = kBucketBytes << larger.bits_;
  larger.pages_.grow(bytes + (bytes < Pages::kHugePage ? kBucketBytes : 0));
  larger.slots_ = cache_aligned(static_cast<Word*>(larger.pages_.data()));
  if (slots_ != nullptr) {
    // A piece fills whole huge pages, so that two threads seldom fault on the same one.
    const std::size_t per_page = Pages::kHugePage / kBucketBytes;
    const std::size_t piece =
        buckets() >= 16 * per_page ? 2 * per_page : per_page >> (larger.bits_ - bits_);
    std::vector<std::size_t> cuts;
    for (std::size_t cut = 0; cut < buckets(); cut += piece) {
      cuts.push_back(std::max(cut, cuts.empty() ? 0 : cuts.back()));
      while (bucket((cuts.back() - 1) & (buckets() - 1))[kBucketSlots - 1] != 0) ++cuts.back();
    }
    cuts.push_back(cuts.front() + buckets());

    std::atomic<std::size_t> next = 0;
    const auto help = [&](int thread) {
      each_thread(thread, [&] {
        for (std::size_t index = 0; (index = next++) + 1 < cuts.size();) {
          move_into(larger, cuts[index], cuts[index + 1]);
          // Two whole tables at once would be the peak of the run.
          pages_.release(cuts[index] * kBucketBytes,
                         std::min(cuts[index + 1], buckets()) * kBucketBytes);
        }
      });
    };
    if (cuts.size() > 2) {
      team.run(help);
    } else {
      help(0);
    }
  }
  *this = std::move(larger);
}

}  // namespace powerset::detail
