// Deals hashed candidates out to their owners, and collects the numbers that the owners gave them.
#pragma once

#include <vector>

#include "subsets/table/batch.hpp"

namespace powerset::detail {

// Replaces `to` with the chosen keys and their hashes. Long lists stay where they are.
void copy_candidates(const Candidates& from, std::span<const std::uint32_t> chosen, Candidates& to);

class Router {
 public:
  Router(KeyShape shape, int owners);

  // Owners split the 32 hash bits from `lowest_bit` up into equal ranges. The parcels' long lists
  // stay where they are, in `candidates`.
  void deal(const Candidates& candidates, int lowest_bit);
  void collect_ids(Candidates& candidates);

  Candidates& parcel(int owner) { return parcels_[owner].candidates; }
  [[nodiscard]] std::size_t largest_parcel() const { return largest_parcel_; }
  // For each parcel, the indices that its candidates had before they were dealt.
  [[nodiscard]] std::span<const std::span<const std::uint32_t>> places() const { return places_; }
  [[nodiscard]] const Buffer<std::uint32_t>& owners() const { return owners_; }

 private:
  // Owners write to their parcels at the same time.
  struct alignas(64) Parcel {
    Candidates candidates;
  };

  void sort_by_owner();

  std::vector<Parcel> parcels_;
  Buffer<std::uint32_t> owners_;  // of each candidate
  Buffer<std::uint32_t> order_;   // the candidates, parcel after parcel
  Buffer<std::uint32_t> ends_;    // of each parcel in that order
  std::vector<std::span<const std::uint32_t>> places_;
  std::size_t largest_parcel_ = 0;
};

}  // namespace powerset::detail
