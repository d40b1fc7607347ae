// The states of an automaton, in pieces that threads write.
#pragma once

#include "automata/automaton_view.hpp"
#include "text/output_pieces.hpp"

namespace powerset::detail {

// For a text that has at most a word for each state.
inline constexpr State kStatesInList = kPieceBytes / 10;

// Calls write(output, begin, end) on pieces that cover the states.
template <class Write>
void write_state_pieces(Output& out, State states, State per_piece, Write write) {
  write_pieces(out, (std::size_t{states} + per_piece - 1) / per_piece,
               [&](std::size_t piece, Output& own) {
                 const auto begin = static_cast<State>(piece * per_piece);
                 write(own, begin, begin + std::min(per_piece, states - begin));
               });
}

// The same, for a text that has a line for each transition.
template <class Write>
void write_row_pieces(Output& out, const AutomatonView& automaton, Write write) {
  constexpr std::uint64_t kLinesInPiece = kPieceBytes / 20;
  const std::uint64_t pieces = 1 + (automaton.most_edges() + automaton.size()) / kLinesInPiece;
  write_state_pieces(out, automaton.size(), static_cast<State>(1 + automaton.size() / pieces),
                     write);
}

}  // namespace powerset::detail
