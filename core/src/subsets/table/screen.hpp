// The first step of interning, and most of its cost: find the candidates that the table already
// has. It only reads, so any number of threads may do it while others insert.
#pragma once

#include "subsets/table/key_store.hpp"
#include "subsets/table/slot_table.hpp"

namespace powerset::detail {

// So many buckets are still in the TLB when the unknown candidates are added.
inline constexpr std::size_t kScreenedAtOnce = 1024;

// Who will add the candidates that are left unknown.
enum class Adder : std::uint8_t {
  kOnlyThread,  // no other core uses the table
  kThisThread,  // so their buckets are fetched for writing
  kOtherThreads,
};

// Screens up to `most` more candidates, once those before have their ids. Each gets its number, or
// goes into `candidates.unknown` and may still be in the table.
void screen_candidates(Candidates& candidates, std::size_t most, const KeyStore& store,
                       const SlotTable& table, Inserter& inserter, Adder adder);

}  // namespace powerset::detail
