#include "formats/plain_lines.hpp"

namespace powerset::detail {
namespace {

constexpr std::size_t kReadPieceBytes = 256 << 10;
constexpr std::size_t kPiecesEach = 4;

// Sets bits for threads that share the words. Neighbouring lines mostly name the same word.
class Marker {
 public:
  explicit Marker(Word* words) : words_(words) {}
  Marker(const Marker&) = delete;
  Marker& operator=(const Marker&) = delete;
  ~Marker() { flush(); }

  void mark(State state) {
    if (state / 64 != index_) flush();
    index_ = state / 64;
    bits_ |= bit_mask(state);
  }

 private:
  void flush() {
    const std::atomic_ref word(words_[index_]);
    if ((bits_ & ~word.load(std::memory_order_relaxed)) != 0)
      word.fetch_or(bits_, std::memory_order_relaxed);
    bits_ = 0;
  }

  Word* words_;
  std::size_t index_ = 0;
  Word bits_ = 0;
};

}  // namespace

// A run of plain lines, or a lesson: one line with a new label, for the ordinary reader.
struct PlainLines::Step {
  bool is_lesson = false;
  std::size_t begin = 0;  // in the text
  std::size_t end = 0;
  std::size_t lines = 0;
  std::size_t first_arc = 0;  // in the piece
  std::size_t arcs = 0;
  std::size_t first_final = 0;
  std::size_t place = 0;  // of its first arc in the draft, once it is taken
  State highest = 0;
};

struct alignas(64) PlainLines::Piece {
  std::vector<Step> steps;
  std::size_t next = 0;               // those before it are done
  Buffer<NfaDraft::Transition> arcs;  // with the piece's own numbers for the labels
  Buffer<State> finals;
  std::vector<Symbol> symbols;  // of the labels whose lessons are done
};

PlainLines::PlainLines(const Text& text, PlainParser parse, StateNames& names, NfaDraft& draft)
    : text_(text),
      parse_(parse),
      names_(names),
      draft_(draft),
      idle_until_(text.content.size() < kReadPieceBytes ? SIZE_MAX : 0) {}

PlainLines::~PlainLines() = default;

void PlainLines::cut(Piece& piece, std::size_t begin, std::size_t end) const {
  const char* const text = text_.content.data();
  piece.steps.clear();
  piece.arcs.clear();
  piece.finals.clear();
  piece.symbols.clear();
  piece.next = 0;
  NameIndex labels;
  Step run;
  const auto end_run = [&](std::size_t offset, std::size_t next_offset) {
    run.end = offset;
    run.arcs = piece.arcs.size() - run.first_arc;
    if (run.lines != 0) piece.steps.push_back(run);
    run = {
        .begin = next_offset, .first_arc = piece.arcs.size(), .first_final = piece.finals.size()};
  };
  end_run(begin, begin);
  // A reader may go from an odd line straight on to the next one, so that is left to it too.
  for (bool follows_odd = false; begin < end;) {
    PlainLine line;
    const char* const stop = parse_(text + begin, numbering_, line);
    if (stop == nullptr || follows_odd) {
      const std::size_t next = std::min(end - 1, text_.content.find('\n', begin)) + 1;
      end_run(std::exchange(begin, next), next);
      follows_odd = stop == nullptr;
      continue;
    }
    const std::size_t offset = std::exchange(begin, stop + 1 - text);
    if (line.target == kNoState) {
      piece.finals.push_back(line.source);
      run.highest = std::max(run.highest, line.source);
      ++run.lines;
      continue;
    }
    const std::size_t known = labels.names().size();
    const Symbol label = labels.number(line.label);
    if (label == known) {
      end_run(offset, begin);
      piece.steps.push_back(
          {.is_lesson = true, .begin = offset, .end = begin, .first_arc = run.first_arc++});
    } else {
      run.highest = std::max({run.highest, line.source, line.target});
      ++run.lines;
    }
    piece.arcs.push_back({line.source, label, line.target});
  }
  end_run(end, end);
}

void PlainLines::copy_taken(const Piece& piece, Word* marks) {
  Marker sources(marks);
  Marker targets(marks);
  for (const Step& step : std::span(piece.steps).first(piece.next)) {
    if (step.is_lesson) continue;
    NfaDraft::Transition* out = draft_.transitions.data() + step.place;
    for (const auto& [source, label, target] :
         std::span(piece.arcs).subspan(step.first_arc, step.arcs)) {
      *out++ = {source, piece.symbols[label], target};
      sources.mark(source);
      targets.mark(target);
    }
    for (const State state :
         std::span(piece.finals).subspan(step.first_final, step.lines - step.arcs))
      sources.mark(state);
  }
}

void PlainLines::next_pieces(std::size_t offset) {
  const std::string& content = text_.content;
  State highest = 0;
  for (const Piece& piece : pieces_) {
    for (const Step& step : std::span(piece.steps).first(piece.next))
      highest = std::max(highest, step.highest);
  }
  Word* const marks = names_.marks_up_to(highest);
  std::vector<std::size_t> starts{offset};
  while (starts.size() <= pieces_.size())
    starts.push_back(
        std::min(content.size() - 1, content.find('\n', starts.back() + kReadPieceBytes)) + 1);
  std::vector<void*> pages;
  draft_.transitions.list_fresh_pages(std::exchange(faulted_in_, draft_.transitions.size()),
                                      draft_.transitions.size(), team_->size(), pages);
  fault_in_pages(*team_, pages);
  team_->run_each(pieces_.size(), [&](std::size_t index) {
    copy_taken(pieces_[index], marks);
    cut(pieces_[index], starts[index], starts[index + 1]);
    Pacer().step(kReadPieceBytes);
  });
  current_ = 0;
  end_of_pieces_ = starts.back();
}

bool PlainLines::has_learned(Piece& piece, const Step& lesson, std::size_t offset) const {
  if (offset != lesson.end || draft_.transitions.size() != transitions_before_ + 1) return false;
  const auto [source, symbol, target] = draft_.transitions[transitions_before_];
  piece.symbols.push_back(symbol);
  return source == piece.arcs[lesson.first_arc].source &&
         target == piece.arcs[lesson.first_arc].target;
}

void PlainLines::take_runs(Lines& lines, bool takes_transitions, std::vector<State>* finals) {
  if (!team_) {
    const auto numbering = names_.numbering();
    if (!numbering || draft_.transitions.empty()) return;
    numbering_ = *numbering;
    team_ = std::make_unique<Team>(
        threads_for((text_.content.size() - lines.offset()) / (kPiecesEach * kReadPieceBytes)));
    pieces_.resize(kPiecesEach * team_->size());
    current_ = pieces_.size();
  }
  while (true) {
    const std::size_t offset = lines.offset();
    if (current_ == pieces_.size()) {
      idle_until_ = end_of_pieces_;
      if (offset < end_of_pieces_ || offset == text_.content.size()) return;
      next_pieces(offset);
    }
    Piece& piece = pieces_[current_];
    if (piece.next == piece.steps.size()) {
      ++current_;
      continue;
    }
    Step& step = piece.steps[piece.next];
    if (offset < (step.is_lesson ? step.end : step.begin)) {
      transitions_before_ = draft_.transitions.size();
      return;
    }
    const std::size_t final_count = step.lines - step.arcs;
    const bool goes_on = step.is_lesson
                             ? has_learned(piece, step, offset)
                             : offset == step.begin && (takes_transitions || step.arcs == 0) &&
                                   (finals != nullptr || final_count == 0);
    if (!goes_on) {
      ++current_;
      continue;
    }
    ++piece.next;
    if (step.is_lesson) continue;
    step.place = draft_.transitions.size();
    draft_.transitions.extend(step.arcs);
    if (final_count != 0) {
      reserve_more(*finals, final_count);
      finals->insert(finals->end(), &piece.finals[step.first_final],
                     &piece.finals[step.first_final] + final_count);
    }
    lines.skip(step.end - step.begin, step.lines);
  }
}

void PlainLines::finish() {
  if (team_) next_pieces(text_.content.size());
}

}  // namespace powerset::detail
