// One thread takes the states in the order of their numbers, a batch at a time: expand, hash,
// intern, write the rows. That order is breadth-first, so the result is canonical as it stands.
#include "determinize/variants/variants.hpp"

namespace powerset::detail {

RawDfa determinize_sequential(Job& job) {
  // On a team of one, every layer takes the path without rounds, barriers or atomics.
  return determinize_layered_hashed(job);
}

}  // namespace powerset::detail
