#pragma once

#include <cstdint>

namespace powerset::bench {

// The bytes that all usable cores read from memory in a second. It takes at most so much memory.
double memory_bytes_per_second(std::uint64_t most_bytes);

}  // namespace powerset::bench
