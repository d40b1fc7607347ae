// Reads the bulk of a large file on all threads, beside its ordinary reader.
//
// A line is plain if it is a transition or a final state, with numbered states and no needless
// blank. Threads cut the plain lines of some pieces of the text into numbers and labels. The
// ordinary reader goes through the file in order as ever, and is spared each run of plain lines
// that it arrives at. It still reads each piece's first line with each label, and the transition
// that it makes of that shows what the label means. So all errors, warnings and numbers are its
// own. Wherever it does anything unexpected, it is left to read the rest of that piece.
#pragma once

#include "formats/state_names.hpp"
#include "text/text.hpp"

namespace powerset::detail {

struct PlainLine {
  State source = 0;
  State target = kNoState;  // for a final state, there is none
  std::string_view label;   // two lines with the same one must differ only in their states
};

// Returns the end of the line, or null if it is not plain. The text ends with a NUL.
using PlainParser = const char* (*)(const char* line, const StateNames::Numbering&, PlainLine&);

class PlainLines {
 public:
  PlainLines(const Text& text, PlainParser parse, StateNames& names, NfaDraft& draft);
  PlainLines(const PlainLines&) = delete;
  PlainLines& operator=(const PlainLines&) = delete;
  ~PlainLines();

  // Before each line of the ordinary reader. It skips the plain ones that come next, and adds them
  // to the draft and to `finals`. A null pointer says that final states cannot come here.
  void take(Lines& lines, bool takes_transitions, std::vector<State>* finals) {
    if (lines.offset() >= idle_until_) take_runs(lines, takes_transitions, finals);
  }
  // After its last line. Only then do the draft and the names have all that was taken.
  void finish();

 private:
  struct Step;
  struct Piece;

  void take_runs(Lines& lines, bool takes_transitions, std::vector<State>* finals);
  bool has_learned(Piece& piece, const Step& lesson, std::size_t offset) const;
  // Copies what was taken from the pieces, and cuts them anew from this offset on.
  void next_pieces(std::size_t offset);
  void cut(Piece& piece, std::size_t begin, std::size_t end) const;
  void copy_taken(const Piece& piece, Word* marks);

  const Text& text_;
  PlainParser parse_;
  StateNames& names_;
  NfaDraft& draft_;
  StateNames::Numbering numbering_{};
  std::unique_ptr<Team> team_;
  std::vector<Piece> pieces_;
  std::size_t current_ = 0;  // the first piece that has steps left
  std::size_t end_of_pieces_ = 0;
  std::size_t idle_until_;
  std::size_t transitions_before_ = 0;  // the ordinary reader's latest line
  std::size_t faulted_in_ = 0;
};

}  // namespace powerset::detail
