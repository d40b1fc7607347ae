// Growing the table within the memory limit, and interning for a search outside the engine.
#pragma once

#include "subsets/table/intern.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

// Raises the table's capacity.
inline void grow_table(
    SlotTable& table, Team& team, Governor& governor,
    const SlotTable::Wrapper& each_thread = [](int /*thread*/, const auto& work) { work(); }) {
  // Each step moves the whole table, so a much smaller one is not worth its time.
  const std::uint64_t least_step = table.bytes() / 32;
  std::uint64_t step = table.usual_growth_bytes();
  // A larger table is of no use unless there is also room for the keys that it is to hold.
  for (; step > least_step && governor.is_short_of(2 * step); step /= 2) {
    if (table.fill_further()) return;
  }
  governor.require(step);
  Team alone(1);
  const bool has_room_for_all = !governor.is_short_of(step + table.bytes_while_moving(team.size()));
  table.grow(step, has_room_for_all ? team : alone, each_thread);
}

// Fills `candidates.ids`, and grows the store and the table as they fill.
inline void intern_all(Candidates& candidates, KeyStore& store, SlotTable& table,
                       Inserter& inserter, Team& team, Governor& governor) {
  while (!intern_candidates(candidates, store, table, inserter, Access::kExclusive)) {
    grow_table(table, team, governor);
    store.grow(table.capacity());
  }
}

}  // namespace powerset::detail
