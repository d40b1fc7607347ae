#include "text/output_pieces.hpp"

#include "system/sharing.hpp"

namespace powerset::detail {
namespace {

// Unwinds a thread after another has failed.
struct Abandoned {};

}  // namespace

void write_pieces(Output& out, std::size_t count,
                  const std::function<void(std::size_t, Output&)>& write) {
  // More threads would only wait for their turns.
  constexpr std::size_t kMostWriters = 16;
  constexpr std::size_t kFewestPiecesEach = 8;
  Team team(threads_for(std::min(kMostWriters, count / kFewestPiecesEach)));
  if (team.size() == 1) {
    for (std::size_t piece = 0; piece < count; ++piece) write(piece, out);
    return;
  }
  out.flush();
  alignas(64) Shared<std::size_t> next;
  alignas(64) Shared<std::size_t> turn;
  Shared<bool> has_failed;
  team.run([&](int thread) {
    std::size_t piece = 0;
    const auto wait_for_turn = [&] {
      Team::wait_until([&] { return turn == piece || has_failed; });
      if (has_failed) throw Abandoned();
    };
    try {
      Output own(3 * kPieceBytes, [&](std::string_view bytes) {
        wait_for_turn();
        out.write_through(bytes);
      });
      for (; (piece = next.fetch_add(1)) < count; note_task()) {
        write(piece, own);
        own.flush();
        wait_for_turn();
        turn = piece + 1;
        if (thread == 0) out.report_progress();
      }
    } catch (const Abandoned&) {
      return;
    } catch (...) {
      has_failed = true;
      throw;
    }
  });
}

}  // namespace powerset::detail
