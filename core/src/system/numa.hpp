// Which NUMA node a page comes from. These are two system calls, which spares the library libnuma.
#pragma once

#include <cstddef>

#include "system/switches.hpp"

namespace powerset::detail {

// False where there are several nodes and the system forbids a policy, as some containers do.
bool can_place_pages();

// For a fresh mapping. The policy follows it when it grows or moves.
void place_pages(void* start, std::size_t bytes, PagePlacement placement);

}  // namespace powerset::detail
