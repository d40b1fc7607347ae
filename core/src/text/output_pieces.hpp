// Writes a long text on all threads. Each formats a piece in its own buffer, and then waits for its
// turn at the output, so the bytes are those of one thread. The system takes one write at a time.
#pragma once

#include "text/output.hpp"

namespace powerset::detail {

// The items of a piece should take about so many bytes. One that takes far more holds up the rest.
inline constexpr std::size_t kPieceBytes = 128 << 10;

// Calls write(piece, its output) for pieces 0 to count - 1.
void write_pieces(Output& out, std::size_t count,
                  const std::function<void(std::size_t, Output&)>& write);

}  // namespace powerset::detail
