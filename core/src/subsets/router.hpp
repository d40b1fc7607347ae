// Deals hashed candidates out to their owners, and collects the numbers that the owners gave them.
#pragma once

#include <vector>

#include "subsets/batch.hpp"

namespace powerset::detail {

class Router {
 public:
  Router(KeyShape shape, int owners) {
    for (int owner = 0; owner < owners; ++owner) parcels_.push_back({Candidates(shape)});
  }

  // Owners split the 32 hash bits from `lowest_bit` up into equal ranges. The parcels' long lists
  // stay where they are, in `candidates`.
  void deal(const Candidates& candidates, int lowest_bit) {
    for (auto& parcel : parcels_) parcel.candidates.clear();
    owners_.resize(candidates.size);
    const std::size_t words = candidates.shape.words;
    for (std::size_t index = 0; index < candidates.size; ++index) {
      const Word hash = candidates.hashes[index];
      owners_[index] =
          static_cast<std::uint32_t>(((hash >> lowest_bit) & UINT32_MAX) * parcels_.size() >> 32);
      Candidates& parcel = parcels_[owners_[index]].candidates;
      Word* key = parcel.add();
      for (std::size_t word = 0; word < words; ++word) key[word] = candidates.key(index)[word];
      parcel.hashes.push_back(hash);
    }
  }

  void collect_ids(Candidates& candidates) {
    next_id_.clear();
    for (auto& parcel : parcels_) next_id_.push_back(parcel.candidates.ids.data());
    candidates.ids.resize(candidates.size);
    for (std::size_t index = 0; index < candidates.size; ++index) {
      candidates.ids[index] = *next_id_[owners_[index]]++;
    }
  }

  Candidates& parcel(int owner) { return parcels_[owner].candidates; }
  [[nodiscard]] const Buffer<std::uint32_t>& owners() const { return owners_; }

 private:
  // Owners write to their parcels at the same time.
  struct alignas(64) Parcel {
    Candidates candidates;
  };

  std::vector<Parcel> parcels_;
  Buffer<std::uint32_t> owners_;
  std::vector<const State*> next_id_;
};

}  // namespace powerset::detail
