// The breadth-first search goes in rounds, and each rank takes a consecutive slice of its queue:
//   1. The owners send the rows of a slice to the rank that has it.
//   2. That rank asks the owner of each target about it. The first to ask for a new state wins it.
//   3. The counts of states won give each slice its first new number, and the owners learn those.
//   4. The owners answer every question with a number.
#include "distributed/numbering.hpp"

#include <numeric>

namespace powerset::distributed {
namespace {

using detail::Buffer;

// What a rank has for each other rank, or has from it.
using Mail = std::vector<Buffer<State>>;

// Empties `out`.
void deliver(World& world, Mail& out, Mail& in) {
  std::vector<std::uint64_t> sizes;
  for (const auto& words : out) sizes.push_back(words.size());
  sizes = world.all_to_all(sizes);
  std::vector<Message> sends;
  std::vector<Message> receives;
  for (int rank = 0; rank < world.size(); ++rank) {
    in[rank].resize(sizes[rank]);
    sends.emplace_back(rank, out[rank].data(), out[rank].size());
    receives.emplace_back(rank, in[rank].data(), in[rank].size());
  }
  world.exchange(sends, receives);
  for (auto& words : out) words.clear();
}

class SharedNumbering {
 public:
  SharedNumbering(World& world, const DfaPart& part)
      : world_(world),
        part_(part),
        out_(world.size()),
        in_(world.size()),
        questions_(world.size()),
        cursors_(world.size()),
        result_{{part.rows.classes(), part.rows.dense()}, {}, 0, 1} {}

  PlacedRows run(detail::Governor& governor) && {
    world_.together([&] {
      marks_.resize(part_.rows.size());
      queue_.reserve(part_.rows.size());
      if (world_.rank() != part_.start_rank) return;
      marks_[0] = 1;
      queue_.push_back(0);
    });
    for (State next = 0; next < result_.numbers;) {
      const detail::IdRange slice = number_targets(next);
      world_.together([&] {
        const detail::Governor::Scope watched(&governor);
        governor.poll();
        keep_rows(slice);
      });
    }
    return std::move(result_);
  }

 private:
  // A state's mark is 0, this, or its number plus one.
  static constexpr State kWon = kNoState;
  static constexpr std::uint64_t kArcsEach = 1 << 16;

  // Advances `next` past the round's states, and returns this rank's slice of them.
  detail::IdRange number_targets(State& next) {
    const detail::Governor::Scope unwatched(nullptr);  // no rank may fail between two collectives
    const auto ranks = static_cast<std::uint64_t>(world_.size());
    const std::uint64_t each = std::min(1 + kArcsEach / (1 + part_.rows.classes()),
                                        (result_.numbers - next + ranks - 1) / ranks);
    const State first = next;
    const auto cut = [&](std::uint64_t rank) {
      return static_cast<State>(std::min<std::uint64_t>(result_.numbers, first + rank * each));
    };
    const detail::IdRange slice{cut(world_.rank()), cut(world_.rank() + 1)};
    for (int rank = 0; rank < world_.size(); ++rank) send_rows(out_[rank], cut(rank + 1));
    next = cut(ranks);
    deliver(world_, out_, in_);
    ask_about_targets(slice);
    deliver(world_, out_, questions_);
    award_new_states();
    deliver(world_, out_, in_);
    number_states_won();
    deliver(world_, out_, in_);
    answer_with_numbers();
    deliver(world_, out_, in_);
    return slice;
  }

  // A row travels as its number, whether it accepts, its degree, and three words for each arc.
  void send_rows(Buffer<State>& words, State end) {
    for (; head_ < queue_.size() && marks_[queue_[head_]] <= end; ++head_) {
      if (head_ + kAhead < queue_.size()) {
        part_.rows.prefetch_row(queue_[head_ + kAhead]);
        part_.ranks.prefetch_row(queue_[head_ + kAhead]);
      }
      const State state = queue_[head_];
      words.append(std::array{marks_[state] - 1, part_.rows.accepting(state) ? 1U : 0U, 0U});
      const std::size_t first_arc = words.size();
      part_.for_each_arc(state, [&](Symbol symbol_class, State owner, State target) {
        words.append(std::array{symbol_class, owner, target});
      });
      words[first_arc - 1] = static_cast<State>((words.size() - first_arc) / 3);
    }
  }

  void ask_about_targets(detail::IdRange slice) {
    arrived_.resize(slice.size());
    for (const auto& words : in_) {
      for (const State* row = words.begin(); row != words.end(); row += 3 + 3 * std::size_t{row[2]})
        arrived_[row[0] - slice.begin] = row;
    }
    shapes_.clear();
    arcs_.clear();
    for (const State* row : arrived_) {
      shapes_.push_back({row[2], row[1] != 0});
      for (const State* arc = row + 3; arc != row + 3 + 3 * std::size_t{row[2]}; arc += 3) {
        arcs_.push_back({arc[0], arc[1]});
        out_[arc[1]].push_back(arc[2]);
      }
    }
  }

  // Earlier ranks have earlier slices, so the first question is that of the earliest arc.
  void award_new_states() {
    unnumbered_ = queue_.size();
    for (int rank = 0; rank < world_.size(); ++rank) {
      State* wins = out_[rank].extend(questions_[rank].size());
      for (const State state : questions_[rank]) {
        *wins++ = marks_[state] == 0 ? 1 : 0;
        if (marks_[state] != 0) continue;
        marks_[state] = kWon;
        queue_.push_back(state);
      }
    }
  }

  void number_states_won() {
    std::uint64_t won = 0;
    for (const auto& wins : in_) won = std::reduce(wins.begin(), wins.end(), won);
    const std::vector<std::uint64_t> counts = world_.gather(won);
    auto mark = static_cast<State>(result_.numbers +
                                   std::reduce(counts.begin(), counts.begin() + world_.rank()));
    result_.numbers += static_cast<State>(std::reduce(counts.begin(), counts.end()));
    for_each_answer([&](Edge arc, State has_won) {
      if (has_won != 0) out_[arc.target].push_back(++mark);
    });
  }

  void answer_with_numbers() {
    for (const auto& marks : in_) {
      for (const State mark : marks) marks_[queue_[unnumbered_++]] = mark;
    }
    for (int rank = 0; rank < world_.size(); ++rank) {
      std::ranges::transform(questions_[rank], out_[rank].extend(questions_[rank].size()),
                             [&](State state) { return marks_[state] - 1; });
    }
  }

  void keep_rows(detail::IdRange slice) {
    for_each_answer([](Edge& arc, State number) { arc.target = number; });
    State state = result_.rows.size();
    result_.rows.resize(std::size_t{state} + slice.size());
    const Edge* arcs = arcs_.data();
    for (const auto [degree, accepts] : shapes_)
      result_.rows.set_row(state++, {std::exchange(arcs, arcs + degree), degree}, accepts);
    if (!slice.empty()) result_.places.push_back(slice);
  }

  // Calls visit(arc, what the owner of its target has just sent about it), in the arcs' order.
  template <class Visit>
  void for_each_answer(Visit visit) {
    std::ranges::transform(in_, cursors_.begin(), [](const auto& words) { return words.data(); });
    for (Edge& arc : arcs_) visit(arc, *cursors_[arc.target]++);
  }

  static constexpr std::size_t kAhead = 16;

  struct RowShape {
    State degree;
    bool accepts;
  };

  World& world_;
  const DfaPart& part_;
  Mail out_;
  Mail in_;
  // As an owner.
  Mail questions_;
  Buffer<State> marks_;
  Buffer<State> queue_;  // its states, by their new numbers
  std::size_t head_ = 0;
  std::size_t unnumbered_ = 0;  // the first place in the queue that is only won
  // As the holder of a slice.
  Buffer<const State*> arrived_;
  Buffer<RowShape> shapes_;
  Buffer<Edge> arcs_;  // until the numbers come, each has its target's owner
  std::vector<const State*> cursors_;
  PlacedRows result_;
};

}  // namespace

PlacedRows numbered_by_rank(World& world, DfaPart part) {
  std::vector<std::uint64_t> offsets = world.gather(part.rows.size());
  const auto numbers = static_cast<State>(std::reduce(offsets.begin(), offsets.end()));
  std::exclusive_scan(offsets.begin(), offsets.end(), offsets.begin(), std::uint64_t{0});
  part.for_each_state([&](State state) {
    if (part.rows.dense() && state < part.ranks.size()) {
      const State* owner = part.ranks.dense_row(state);
      for (State& target : std::span(part.rows.dense_row(state), part.rows.classes())) {
        if (target != kNoState) target += static_cast<State>(offsets[*owner]);
        ++owner;
      }
    } else if (!part.rows.dense()) {
      Edge* arc = part.rows.sparse_row_to_change(state).data();
      part.for_each_arc(state, [&](Symbol /*symbol_class*/, State owner, State /*target*/) {
        arc++->target += static_cast<State>(offsets[owner]);
      });
    }
  });
  const auto first = static_cast<State>(offsets[world.rank()]);
  const detail::IdRange place{first, first + part.rows.size()};
  return {std::move(part.rows), {place}, static_cast<State>(offsets[part.start_rank]), numbers};
}

PlacedRows numbered_breadth_first(World& world, const DfaPart& part, detail::Governor& governor) {
  return SharedNumbering(world, part).run(governor);
}

}  // namespace powerset::distributed
