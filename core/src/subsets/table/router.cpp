#include "subsets/table/router.hpp"

#include <array>

namespace powerset::detail {
namespace {

// kWords is the width, or 0 for any.
template <std::size_t kWords>
void copy_chosen(const Word* from, std::size_t any_words, std::span<const std::uint32_t> chosen,
                 Word* to) {
  const std::size_t words = kWords != 0 ? kWords : any_words;
  for (const std::size_t index : chosen) {
    std::memcpy(to, from + index * words, words * sizeof(Word));
    to += words;
  }
}

}  // namespace

void copy_candidates(const Candidates& from, std::span<const std::uint32_t> chosen,
                     Candidates& to) {
  constexpr std::array kCopiers = {copy_chosen<0>, copy_chosen<1>, copy_chosen<2>, copy_chosen<3>,
                                   copy_chosen<4>};
  const std::size_t words = from.shape.words;
  to.clear();
  kCopiers.at(words < kCopiers.size() ? words : 0)(from.keys.data(), words, chosen,
                                                   to.room_for(chosen.size()));
  copy_chosen<1>(from.hashes.data(), 1, chosen, to.hashes.extend(chosen.size()));
  to.size = chosen.size();
}

Router::Router(KeyShape shape, int owners) : ends_(owners), places_(owners) {
  for (int owner = 0; owner < owners; ++owner) parcels_.push_back({Candidates(shape)});
}

void Router::deal(const Candidates& candidates, int lowest_bit) {
  owners_.resize(candidates.size);
  const std::uint64_t owners = parcels_.size();
  std::transform(
      candidates.hashes.begin(), candidates.hashes.end(), owners_.begin(), [=](Word hash) {
        return static_cast<std::uint32_t>(((hash >> lowest_bit) & UINT32_MAX) * owners >> 32);
      });
  sort_by_owner();

  largest_parcel_ = 0;
  for (std::uint32_t owner = 0, begin = 0; owner < owners; begin = ends_[owner++]) {
    const std::span chosen(order_.data() + begin, ends_[owner] - begin);
    Candidates& parcel = parcels_[owner].candidates;
    places_[owner] = chosen;
    largest_parcel_ = std::max(largest_parcel_, chosen.size());
    // Its owner has read these lines.
    prefetch_lines<prefetch_line_to_write>(parcel.keys.data(), parcel.size * parcel.shape.words);
    prefetch_lines<prefetch_line_to_write>(parcel.hashes.data(), parcel.size);
    copy_candidates(candidates, chosen, parcel);
  }
}

void Router::sort_by_owner() {
  const std::span<const std::uint32_t> owners(owners_);
  order_.resize(owners.size() + 1);
  std::uint32_t* order = order_.data();
  std::uint32_t* ends = ends_.data();
  std::uint32_t placed = 0;
  // With few owners a counting sort stalls on its counters, and one pass for each is faster.
  if (parcels_.size() <= 4) {
    for (std::uint32_t owner = 0; owner < parcels_.size(); ends[owner++] = placed) {
      for (std::uint32_t index = 0; index < owners.size(); ++index) {
        order[placed] = index;
        placed += owners[index] == owner ? 1 : 0;
      }
    }
    return;
  }
  std::fill(ends_.begin(), ends_.end(), 0);
  for (const std::uint32_t owner : owners) ++ends[owner];
  for (std::uint32_t& end : ends_) placed += std::exchange(end, placed);
  for (std::uint32_t index = 0; index < owners.size(); ++index)
    order[ends[owners[index]]++] = index;
}

void Router::collect_ids(Candidates& candidates) {
  candidates.ids.resize(candidates.size);
  State* ids = candidates.ids.data();
  const std::uint32_t* index = order_.data();
  for (const Parcel& parcel : parcels_) {
    prefetch_lines(parcel.candidates.ids.data(), parcel.candidates.size);
    for (const State id : std::span(parcel.candidates.ids.data(), parcel.candidates.size))
      ids[*index++] = id;
  }
}

}  // namespace powerset::detail
