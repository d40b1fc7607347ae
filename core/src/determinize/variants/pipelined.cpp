// Layers, with one shared table and no barrier inside a layer. See pipeline.hpp.
#include "determinize/route.hpp"
#include "determinize/schedules/pipeline.hpp"

namespace powerset::detail {

RawDfa determinize_pipelined(Job& job) { return follow_route<Pipeline>(job); }

}  // namespace powerset::detail
