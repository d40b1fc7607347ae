// Threads expand a layer and hash the successors; one thread then looks them up in the hash table.
// The serial merge is far shorter than `layered`'s, but it still caps the speedup.
#include "determinize/route.hpp"
#include "determinize/schedules/rounds.hpp"

namespace powerset::detail {

RawDfa determinize_layered_hashed(Job& job) { return follow_route<Rounds>(job); }

}  // namespace powerset::detail
