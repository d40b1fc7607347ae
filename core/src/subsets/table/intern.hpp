// Hashes candidates and gives each its DFA state number.
#pragma once

#include "subsets/table/key_store.hpp"
#include "subsets/table/slot_table.hpp"

namespace powerset::detail {

// Only the bits in `mask` are kept: tests weaken the hash with it.
void hash_candidates(Candidates& candidates, Word mask = ~Word{0});

enum class Access : std::uint8_t {
  kExclusive,  // no other thread inserts, though others may screen
  kShared,     // inserts are lock-free: write the key, then swap it into an empty slot
};

// Gives ids to the candidates that screening left unknown, as far as `inserter.unused` lasts.
void add_screened(Candidates& candidates, KeyStore& store, SlotTable& table, Inserter& inserter,
                  Access access);

// Fills `candidates.ids`, adding the subsets that are new. Returns false if it ran out of numbers:
// grow the store and the table, and call it again to go on.
bool intern_candidates(Candidates& candidates, KeyStore& store, SlotTable& table,
                       Inserter& inserter, Access access);

}  // namespace powerset::detail
