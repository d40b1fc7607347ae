// Interning on many threads, with the numbers that one thread would have given. These are the
// deterministic reservations of Blelloch, Fineman, Gibbons and Shun (2012).
//
// Batches are looked up in any order, each under the index of its list: its place in the order of
// one thread. A subset that the table lacks is *claimed*: its slot gets a pending id, made of that
// index and a count. A batch that meets the claim of a later list takes it over. So once all
// earlier lists are complete, the claims that a list still holds are exactly the subsets that it is
// the first to name, and they can be given their numbers.
//
// A list is used by one thread at a time. The table may grow between two calls.
#pragma once

#include <vector>

#include "subsets/table/key_store.hpp"
#include "subsets/table/slot_table.hpp"

namespace powerset::detail {

class Claims {
 public:
  // A record is one word and then the key. The word holds the hash's tag above a value: first the
  // candidate's index with the slot's place in its bucket, and then its number, or the pending id
  // of the claim that took it over.
  struct List {
    alignas(64) Word* records = nullptr;  // read by others while the counts below change
    alignas(64) State size = 0;
    Shared<State> lost = 0;
    Shared<std::uint32_t> stage;  // for the schedule, which so gets it with the counts
  };

  Claims(KeyStore& store, SlotTable& table) : store_(store), table_(table) {}

  // How many lists of so many candidates the pending ids can tell apart.
  static std::size_t most_lists(std::uint64_t most_candidates);
  // How many candidates each of so many lists may have.
  static std::uint64_t most_candidates(std::size_t lists);
  // Forgets the lists. No claim may be pending in the table.
  void reset(std::size_t lists, std::uint64_t most_candidates);

  // Fills `candidates.ids` with numbers and pending ids. The records go into `log`. Returns false
  // if the table must grow: then call it again, before anything else is put into the log.
  bool claim(std::size_t list, Candidates& candidates, Inserter& inserter, Arena& log);
  // Final once this list and all earlier ones are complete.
  [[nodiscard]] State held(std::size_t list) const {
    return lists_[list].size - lists_[list].lost.load(std::memory_order_relaxed);
  }

  Shared<std::uint32_t>& stage(std::size_t list) { return lists_[list].stage; }

  // Numbers the list's claims from `first` on, and stores their keys. The numbers take the place of
  // the pending ids in the table, and among the `ids` of the candidates that made the claims.
  void number(std::size_t list, State first, State* ids);
  // Only numbers and stores, for the parcels of one batch, whose lists are adjacent and have lost
  // nothing. `places` gives each candidate of each parcel its index in the batch.
  void number_merged(std::size_t first_list, std::span<const std::span<const std::uint32_t>> places,
                     State first, Buffer<Word*>& scratch);
  // After that, puts the numbers into the table.
  void publish(std::size_t list);
  // Takes the list's claims out of the table. All later lists must follow, and no other thread may
  // use the table meanwhile.
  void withdraw(std::size_t list);
  // Replaces pending ids. The lists that they name, and all earlier ones, must be numbered.
  void resolve(Buffer<State>& ids) const;

 private:
  [[nodiscard]] std::size_t stride() const { return store_.shape().words + 1; }
  [[nodiscard]] State first_id(std::size_t list) const {
    return kFirstPendingId + static_cast<State>(list << shift_);
  }

  KeyStore& store_;
  SlotTable& table_;
  std::vector<List> lists_;
  int shift_ = 0;  // the bits of a pending id that count within a list
};

}  // namespace powerset::detail
