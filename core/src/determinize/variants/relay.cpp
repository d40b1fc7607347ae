// Layers, with one shared table that threads take turns to add to. See relay.hpp.
#include "determinize/schedules/relay.hpp"

#include "determinize/route.hpp"

namespace powerset::detail {

RawDfa determinize_relay(Job& job) { return follow_route<Relay>(job); }

}  // namespace powerset::detail
