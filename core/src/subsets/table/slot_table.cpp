#include "subsets/table/slot_table.hpp"

#include <array>
#include <span>

#include "powerset/errors.hpp"
#include "system/governor.hpp"
#include "system/sharing.hpp"

namespace powerset::detail {

std::uint64_t SlotTable::usual_growth_bytes() const {
  constexpr std::uint64_t kFirstBytes = 16 << 10;
  constexpr std::uint64_t kLastFourfoldBytes = 1 << 20;
  if (slots_ == nullptr) return kFirstBytes;
  if (bytes() <= kLastFourfoldBytes) return 3 * bytes();
  return std::min(bytes(), kMostBuckets * kBucketBytes - bytes());
}

void SlotTable::insert(Word slot) const {
  std::size_t index = home_among(buckets_, slot);
  while (bucket(index)[kBucketSlots - 1] != 0) index = after(index);
  *std::find(bucket(index), bucket(index) + kBucketSlots, 0) = slot;
}

// Whatever may have probed past the slot is taken out, and put in again.
void SlotTable::erase(Word& slot) {
  std::vector<Word> moved;
  bool was_full = true;
  for (std::size_t index = (&slot - slots_) / kBucketSlots; was_full; index = after(index)) {
    was_full = bucket(index)[kBucketSlots - 1] != 0;
    for (Word& other : std::span(bucket(index), kBucketSlots)) {
      if (other != 0 && &other != &slot) moved.push_back(other);
      other = 0;
    }
  }
  for (const Word value : moved) insert(value);
  ++layout_;
}

// It writes only to the same share of the larger table, so pieces need no synchronization. Returns
// the few slots that belong beyond either end of that share.
std::vector<Word> SlotTable::move_piece(const SlotTable& larger, std::size_t begin,
                                        std::size_t end) const {
  constexpr std::size_t kGroup = 32;
  const std::size_t to_buckets = larger.buckets_;
  const std::size_t first_image = begin * to_buckets / buckets_;
  const std::size_t images = end * to_buckets / buckets_ - first_image;
  Word* const to = larger.bucket(first_image);
  // Counting spares the new table a read, which for a fresh page is a fault of its own.
  std::vector<std::uint16_t> filled(images);
  std::vector<Word> strays;
  std::array<Word, kGroup * kBucketSlots> full{};
  while (begin < end) {
    // Whether a slot is full is a coin toss, so the full ones are picked out without a branch.
    std::size_t count = 0;
    for (const std::size_t stop = std::min(end, begin + kGroup); begin < stop; ++begin) {
      for (const Word slot : std::span(bucket(begin), kBucketSlots)) {
        full[count] = slot;
        count += slot != 0 ? 1 : 0;
      }
    }
    for (const Word slot : std::span(full.data(), count)) {
      std::size_t image = home_among(to_buckets, slot) - first_image;
      while (image < images && filled[image] == kBucketSlots) ++image;
      if (image < images) [[likely]] {
        to[image * kBucketSlots + filled[image]++] = slot;
      } else {
        strays.push_back(Word{slot});
      }
    }
  }
  return strays;
}

void SlotTable::move_into(const SlotTable& larger, Team& team, const Wrapper& each_thread) {
  // A piece fills whole huge pages, so that two threads seldom fault on the same one. Where that
  // gives too few pieces, the pages are faulted in first.
  constexpr std::size_t kPerPage = Pages::kHugePage / kBucketBytes;
  constexpr std::size_t kFewestInPiece = 512;
  const bool is_cut_finely = cuts_finely(team.size());
  std::size_t piece =
      buckets_ >= 16 * kPerPage ? 2 * kPerPage : kPerPage / (larger.buckets_ / buckets_);
  if (is_cut_finely) {
    piece =
        std::max(kFewestInPiece, buckets_ / (4 * std::size_t{static_cast<unsigned>(team.size())}));
    team.run_each(larger.bytes() / Pages::kHugePage, [&](std::size_t page) {
      Pages::fault_in(larger.bucket(page * kPerPage));
      Pacer().step(kPerPage);
    });
  }
  std::vector<std::vector<Word>> strays((buckets_ + piece - 1) / piece);
  alignas(64) Shared<std::size_t> next;
  const auto help = [&](int thread) {
    each_thread(thread, [&] {
      for (std::size_t index = 0; (index = next.fetch_add(1)) < strays.size();) {
        const std::size_t end = std::min((index + 1) * piece, buckets_);
        strays[index] = move_piece(larger, index * piece, end);
        // Two whole tables at once would be the peak of the run.
        if (!is_cut_finely) pages_.release(index * piece * kBucketBytes, end * kBucketBytes);
        note_traffic({.streamed_bytes = (end - index * piece) * kBucketBytes *
                                        (1 + 2 * larger.buckets_ / buckets_)});
        Pacer().step(end - index * piece);
      }
    });
  };
  if (strays.size() > 1) {
    team.run(help);
  } else {
    help(0);
  }
  if (is_cut_finely) release(team);
  for (const auto& of_piece : strays) {
    for (const Word slot : of_piece) larger.insert(slot);
  }
}

void SlotTable::release(Team& team) {
  release_together(team, bytes(),
                   [&](std::size_t begin, std::size_t end) { pages_.release(begin, end); });
}

void SlotTable::grow(std::uint64_t added_bytes, Team& team, const Wrapper& each_thread) {
  if (capacity() == kMostCapacity)
    throw LimitError(
        "the table is full: one process holds 2.6 billion DFA states, and as many tree nodes");
  SlotTable larger;
  larger.buckets_ = buckets_ + added_bytes / kBucketBytes;
  // After a smaller step, the usual load might not hold what is there already.
  if (added_bytes < bytes()) larger.sixteenths_ = sixteenths_;
  larger.layout_ = layout_ + 1;
  larger.pages_.take_unasked(larger.bytes() +
                             (larger.bytes() < Pages::kHugePage ? kBucketBytes : 0));
  larger.slots_ = cache_aligned(static_cast<Word*>(larger.pages_.data()));
  if (slots_ != nullptr) move_into(larger, team, each_thread);
  *this = std::move(larger);
}

}  // namespace powerset::detail
