// What the cells of peers and plugins share: their code keeps no limits, and may be wrong.
#pragma once

#include "app/watchdog.hpp"
#include "experiment/experiment.hpp"

namespace powerset::bench {

// For a watchdog that ends the cell with the fields so far, and the status of the limit.
app::Watchdog::Orders orders_for_cell(const Options& options, Json fields);

// Notes the size of a peer's result. Throws WrongResult unless it is a DFA for the NFA's language,
// and a minimal one where the task is to minimize.
void check_peer_result(const Nfa& result, const Nfa& given, const CellRequest& request,
                       Json& fields);

}  // namespace powerset::bench
