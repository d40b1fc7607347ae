// A breadth-first search whose queue tells it which rows and numbers it will need next.
//
// Threads share a long queue in rounds, each taking a consecutive slice of it:
//   1. Copy the rows. A target without a number is marked with the earliest slice that names it.
//   2. Number the targets that still bear the slice's own mark. The counts give each its start.
//   3. Fill those numbers into the rows.
#include "automata/renumber.hpp"

#include <atomic>

namespace powerset::detail {
namespace {

class Renumbering {
 public:
  Renumbering(const DfaRows& rows, State start, Team& team)
      : rows_(rows),
        result_(rows.classes(), rows.dense(), team.size()),
        team_(team),
        marks_(rows.size()),
        queue_(std::size_t{rows.size()} + 1) {
    result_.resize(rows.size());
    number_alone(start);
  }

  DfaRows run(Governor& governor, std::uint64_t shared_cells) && {
    const auto search = [&](bool has_threads) {
      Pacer pacer(governor);
      while (next_ < found_) {
        const bool is_long = team_.size() > 1 && (found_ - next_) * cells_per_row_ >= shared_cells;
        if (is_long && !has_threads) return false;
        const State first = next_;
        const std::uint64_t cells = is_long ? run_round() : run_alone();
        cells_per_row_ = 1 + cells / (next_ - first);
        pacer.step(1 + cells);
      }
      return true;
    };
    if (!search(false)) team_.with_threads([&] { search(true); });
    result_.resize(found_);
    result_.outputs() = outputs_of_states(rows_.outputs(), {queue_.data(), found_}, team_);
    return std::move(result_);
  }

 private:
  // A state's mark is 0, its number plus one, or the complement of a slice's index.
  static constexpr State kLowestSliceMark = ~State{Team::kMostThreads};

  struct alignas(64) Slice {
    Buffer<State> claimed;
    Buffer<State*> open_cells;  // they still hold the old numbers
    std::uint64_t cells = 0;
    State first_number = 0;
    Shared<State> lost = 0;
  };

  // Copies the rows of [begin, end) of the queue, calling translate(cell) on each target. Returns
  // the number of cells.
  template <class Translate>
  std::uint64_t copy_rows(State begin, State end, int writer, Translate translate) {
    const State ahead = rows_.classes() <= 16 ? 16 : 2;
    std::uint64_t cells = 0;
    for (State next = begin; next < end; ++next) {
      if (next + 2 * ahead < found_) rows_.prefetch_row(queue_[next + 2 * ahead]);
      if (next + ahead < found_) {
        rows_.for_each_arc(queue_[next + ahead],
                           [&](Symbol, State target) { prefetch_line(&marks_[target]); });
      }
      const State state = queue_[next];
      *result_.accepting_from(next) = rows_.accepting(state) ? 1 : 0;
      if (rows_.dense()) {
        const State* target = rows_.dense_row(state);
        for (State& cell : std::span(result_.dense_row(next), rows_.classes())) {
          cell = *target++;
          if (cell != kNoState) translate(cell);
        }
        cells += rows_.classes();
      } else {
        const auto row = rows_.sparse_row(state);
        Edge* out = result_.new_sparse_row(next, static_cast<std::uint32_t>(row.size()), writer);
        for (const Edge arc : row) {
          *out = arc;
          translate(out++->target);
        }
        cells += row.size();
      }
    }
    return cells;
  }

  // No branch on whether the state is new: that is a coin toss.
  State number_alone(State state) {
    const State known = marks_[state];
    const State is_new = known == 0 ? 1 : 0;
    queue_[found_] = state;
    found_ += is_new;
    return (marks_[state] = known | (static_cast<State>(found_) & -is_new)) - 1;
  }

  std::uint64_t run_alone() {
    constexpr std::size_t kRows = 256;
    const State begin = std::exchange(next_, static_cast<State>(std::min(found_, next_ + kRows)));
    return copy_rows(begin, next_, 0, [&](State& cell) { cell = number_alone(cell); });
  }

  std::uint64_t run_round() {
    constexpr std::uint64_t kCellsEach = 1 << 14;
    if (slices_.empty()) slices_ = std::vector<Slice>(team_.size());
    const State begin = next_;
    const std::uint64_t count =
        std::min<std::uint64_t>(found_ - begin, (1 + kCellsEach / cells_per_row_) * slices_.size());
    next_ += static_cast<State>(count);
    fault_in(begin);
    const auto cut = [&](std::size_t slice) {
      return begin + static_cast<State>(count * slice / slices_.size());
    };
    team_.run([&](int index) { copy_and_mark(index, cut(index), cut(index + 1)); });
    std::uint64_t cells = 0;
    for (Slice& slice : slices_) {
      slice.first_number = static_cast<State>(found_);
      found_ += slice.claimed.size() - slice.lost.exchange(0);
      cells += slice.cells;
    }
    team_.run([&](int index) { number_claims(index); });
    team_.run([&](int index) { fill_open_cells(slices_[index]); });
    return cells;
  }

  void fault_in(State begin) {
    std::vector<void*> pages;
    marks_.list_fresh_pages(0, marks_.size(), 1, pages);
    result_.list_fresh_pages(begin, next_, slices_.size(), pages);
    queue_.list_fresh_pages(found_, found_ + 2 * std::size_t{next_ - begin}, slices_.size(), pages);
    team_.run_each(pages.size(), [&](std::size_t page) { Pages::fault_in(pages[page]); });
  }

  void copy_and_mark(int index, State begin, State end) {
    Slice& slice = slices_[index];
    slice.claimed.clear();
    slice.open_cells.clear();
    const State own = ~static_cast<State>(index);
    slice.cells = copy_rows(begin, end, index, [&](State& cell) {
      const std::atomic_ref mark(marks_[cell]);
      State seen = mark.load(std::memory_order_relaxed);
      if (seen - 1 < kLowestSliceMark - 1) {
        cell = seen - 1;
        return;
      }
      slice.open_cells.push_back(&cell);
      while (seen < own) {
        if (!mark.compare_exchange_weak(seen, own, std::memory_order_relaxed)) continue;
        if (seen != 0) slices_[~seen].lost.fetch_add(1);
        slice.claimed.push_back(cell);
        return;
      }
    });
    note_traffic(
        {.streamed_bytes = 64 * std::uint64_t{end - begin} + 2 * sizeof(State) * slice.cells,
         .reads = slice.cells,
         .writes = slice.open_cells.size(),
         .table_bytes = sizeof(State) * marks_.size()});
    note_task();
  }

  void number_claims(int index) {
    const Slice& slice = slices_[index];
    State number = slice.first_number;
    for (std::size_t claim = 0; claim < slice.claimed.size(); ++claim) {
      if (claim + kAhead < slice.claimed.size())
        prefetch_line_to_write(&marks_[slice.claimed[claim + kAhead]]);
      const std::atomic_ref mark(marks_[slice.claimed[claim]]);
      if (mark.load(std::memory_order_relaxed) != ~static_cast<State>(index)) continue;
      queue_[number] = slice.claimed[claim];
      mark.store(++number, std::memory_order_relaxed);
    }
  }

  void fill_open_cells(const Slice& slice) {
    const std::span cells(slice.open_cells);
    for (std::size_t index = 0; index < cells.size(); ++index) {
      if (index + kAhead < cells.size()) prefetch_line(&marks_[*cells[index + kAhead]]);
      *cells[index] = marks_[*cells[index]] - 1;
    }
  }

  static constexpr std::size_t kAhead = 32;

  const DfaRows& rows_;
  DfaRows result_;
  Team& team_;
  Buffer<State> marks_;
  Buffer<State> queue_;  // the old number of each new one
  std::size_t found_ = 0;
  State next_ = 0;  // the first state without a row
  std::uint64_t cells_per_row_ = 1;
  std::vector<Slice> slices_;
};

}  // namespace

DfaRows renumbered(const DfaRows& rows, State start, Governor& governor, Team& team,
                   std::uint64_t shared_cells) {
  return Renumbering(rows, start, team).run(governor, shared_cells);
}

}  // namespace powerset::detail
