// A state's number is decided by the first arc that leads to it. The breadth-first search goes in
// rounds over a stretch of its queue, in which each arc has a ticket: its place in that order.
//   1. The owners of the stretch's states send each arc's ticket to the owner of its target.
//   2. The lowest ticket for a new state wins. All ranks learn the winners, as one bit for each
//      ticket, and a winner's number follows from the bits before its own.
//   3. The targets' owners answer with numbers.
//   4. The finished rows go to the ranks that keep them, each of which gets a consecutive slice.
#include "distributed/numbering.hpp"

#include <numeric>

namespace powerset::distributed {
namespace {

using detail::Buffer;
using detail::Word;
using Counts = std::vector<std::uint64_t>;  // for each rank

// Both arrays hold the items of one rank after another.
template <class T>
void deliver(World& world, const Buffer<T>& out, const Counts& sent, Buffer<T>& in,
             const Counts& received) {
  in.resize(std::reduce(received.begin(), received.end()));
  std::vector<Message> sends;
  std::vector<Message> receives;
  const T* from = out.data();
  T* into = in.data();
  for (int rank = 0; rank < world.size(); from += sent[rank], into += received[rank++]) {
    sends.emplace_back(rank, from, sent[rank]);
    receives.emplace_back(rank, into, received[rank]);
  }
  world.exchange(sends, receives);
}

// A set of tickets that can say how many of them lie before one.
class Winners {
 public:
  // Returns how many there are.
  State count() {
    before_.resize(bits.size());
    State sum = 0;
    for (std::size_t word = 0; word < bits.size(); ++word)
      before_[word] = std::exchange(sum, sum + static_cast<State>(detail::count_bits(bits[word])));
    return sum;
  }
  [[nodiscard]] State before(State ticket) const {
    return before_[ticket / 64] + static_cast<State>(detail::count_bits(
                                      bits[ticket / 64] & (detail::bit_mask(ticket) - 1)));
  }

  std::vector<Word> bits;

 private:
  Buffer<State> before_;
};

std::uint64_t widest_row(const World& world, const DfaPart& part) {
  if (part.rows.dense()) return world.max(std::max<Symbol>(1, part.rows.classes()));
  std::size_t widest = 1;
  part.for_each_state(
      [&](State state) { widest = std::max(widest, part.rows.sparse_row(state).size()); });
  return world.max(widest);
}

class SharedNumbering {
 public:
  SharedNumbering(World& world, const DfaPart& part)
      : world_(world),
        part_(part),
        width_(widest_row(world, part)),
        result_{{part.rows.classes(), part.rows.dense()}, {}, 0, 1} {}

  PlacedRows run(detail::Governor& governor) && {
    const auto watched = [&](const std::function<void()>& work) {
      world_.together([&] {
        const detail::Governor::Scope scope(&governor);
        governor.poll();
        work();
      });
    };
    watched([&] {
      marks_.resize(part_.rows.size());
      if (world_.rank() != part_.start_rank) return;
      marks_[0] = ~State{0};
      queue_.push_back({0, 0});
    });
    for (detail::IdRange stretch; stretch.end < result_.numbers;) {
      stretch = next_stretch(stretch.end);
      number_targets(stretch);
      watched([&] { keep_rows(slice_of(stretch, world_.rank())); });
    }
    return std::move(result_);
  }

 private:
  static constexpr std::size_t kAhead = 16;

  struct Numbered {
    State state;
    State number;
  };
  struct Question {
    State target;
    State ticket;
  };
  struct Arc {
    std::uint32_t place;  // in rows_
    State owner;
    State ticket;
  };

  [[nodiscard]] detail::IdRange next_stretch(State first) const {
    constexpr std::uint64_t kTicketsEach = 1 << 15;
    // Every rank counts the bits of all.
    constexpr std::uint64_t kMostTickets = 1 << 23;
    const std::uint64_t states = 1 + std::min(kMostTickets, kTicketsEach * world_.size()) / width_;
    return {first, static_cast<State>(std::min<std::uint64_t>(result_.numbers, first + states))};
  }

  [[nodiscard]] detail::IdRange slice_of(detail::IdRange stretch, std::uint64_t rank) const {
    const auto cut = [&](std::uint64_t index) {
      return static_cast<State>(stretch.begin + stretch.size() * index / world_.size());
    };
    return {cut(rank), cut(rank + 1)};
  }

  void number_targets(detail::IdRange stretch) {
    const detail::Governor::Scope unwatched(nullptr);  // no rank may fail between two collectives
    const Counts rows_sent = pack_rows(stretch);
    const Counts asked = sort_questions();
    const Counts heard = world_.all_to_all(asked);
    deliver(world_, own_questions_, asked, questions_, heard);
    number_winners(stretch.size() * width_);
    answers_.resize(questions_.size());
    std::ranges::transform(questions_, answers_.begin(),
                           [&](Question question) { return ~marks_[question.target]; });
    deliver(world_, answers_, heard, own_answers_, asked);
    for (std::size_t index = 0; index < own_answers_.size(); ++index)
      rows_[asking_places_[index]].target = own_answers_[index];
    deliver(world_, rows_, rows_sent, arrived_rows_, world_.all_to_all(rows_sent));
  }

  // Its own rows of the stretch. Returns their sizes for each rank that will keep them.
  Counts pack_rows(detail::IdRange stretch) {
    Counts sizes;
    rows_.clear();
    arcs_.clear();
    for (int rank = 0; rank < world_.size(); ++rank) {
      const std::size_t before = rows_.size();
      const detail::IdRange slice = slice_of(stretch, rank);
      for (; head_ < queue_.size() && queue_[head_].number < slice.end; ++head_) {
        if (head_ + kAhead < queue_.size()) {
          part_.rows.prefetch_row(queue_[head_ + kAhead].state);
          part_.ranks.prefetch_row(queue_[head_ + kAhead].state);
        }
        pack_row(queue_[head_],
                 static_cast<State>((queue_[head_].number - stretch.begin) * width_));
      }
      sizes.push_back(rows_.size() - before);
    }
    return sizes;
  }

  void pack_row(Numbered own, State first_ticket) {
    Edge* const head = rows_.extend(1 + width_);
    Arc* const arcs = arcs_.extend(width_);
    const auto place = static_cast<std::uint32_t>(head + 1 - rows_.data());
    State degree = 0;
    part_.for_each_arc(own.state, [&](Symbol symbol_class, State owner, State target) {
      head[1 + degree] = {symbol_class, target};
      arcs[degree] = {place + degree, owner, first_ticket + degree};
      ++degree;
    });
    *head = packed_head(own.number, degree, part_.rows.accepting(own.state));
    rows_.resize(place + degree);
    arcs_.resize(arcs_.size() - width_ + degree);
  }

  // By the owners of their targets. Returns how many each gets.
  Counts sort_questions() {
    Counts counts(world_.size());
    for (const Arc arc : arcs_) ++counts[arc.owner];
    Counts next(counts.size());
    std::exclusive_scan(counts.begin(), counts.end(), next.begin(), std::uint64_t{0});
    own_questions_.resize(arcs_.size());
    asking_places_.resize(arcs_.size());
    for (const Arc arc : arcs_) {
      const std::uint64_t index = next[arc.owner]++;
      own_questions_[index] = {rows_[arc.place].target, arc.ticket};
      asking_places_[index] = arc.place;
    }
    return counts;
  }

  // Whether a question wins is a coin toss, so no branch asks.
  void number_winners(std::size_t tickets) {
    const State first = result_.numbers;
    for (std::size_t index = 0; index < questions_.size(); ++index) {
      detail::prefetch_line(
          &marks_[questions_[std::min(index + 2 * kAhead, questions_.size() - 1)].target]);
      State& mark = marks_[questions_[index].target];
      mark = std::max(mark, ~(first + questions_[index].ticket));
    }
    won_.resize(questions_.size());
    std::size_t count = 0;
    for (const Question question : questions_) {
      won_[count] = question;
      count += ~marks_[question.target] == first + question.ticket ? 1 : 0;
    }
    won_.resize(count);
    own_winners_.bits.assign(detail::words_for(tickets), 0);
    for (const Question question : won_) detail::set_bit(own_winners_.bits.data(), question.ticket);
    World::unite(all_winners_.bits = own_winners_.bits);
    result_.numbers += all_winners_.count();
    forget_packed_states();
    Numbered* const added = queue_.extend(own_winners_.count());
    for (const auto [state, ticket] : won_) {
      const State number = first + all_winners_.before(ticket);
      marks_[state] = ~number;
      added[own_winners_.before(ticket)] = {state, number};
    }
  }

  void forget_packed_states() {
    if (2 * head_ <= queue_.size()) return;
    queue_.resize(
        std::copy(queue_.begin() + std::exchange(head_, 0), queue_.end(), queue_.begin()) -
        queue_.begin());
  }

  void keep_rows(detail::IdRange slice) {
    const State first_row = result_.rows.size();
    result_.rows.resize(std::size_t{first_row} + slice.size());
    unpack_rows(arrived_rows_, result_.rows, first_row - slice.begin);
    result_.places.push_back(slice);
  }

  World& world_;
  const DfaPart& part_;
  std::uint64_t width_;  // the tickets of a state
  // Each state's number, or the lowest ticket for it above all numbers. It is complemented, so that
  // fresh memory stands for none.
  Buffer<State> marks_;
  Buffer<Numbered> queue_;  // its own states, by their numbers
  std::size_t head_ = 0;
  // As the owner of arcs.
  Buffer<Edge> rows_;
  Buffer<Arc> arcs_;
  Buffer<Question> own_questions_;
  Buffer<std::uint32_t> asking_places_;  // of each of those, in rows_
  Buffer<State> own_answers_;
  // As the owner of targets.
  Buffer<Question> questions_;
  Buffer<Question> won_;
  Winners own_winners_;
  Winners all_winners_;
  Buffer<State> answers_;
  // As the keeper of a slice.
  Buffer<Edge> arrived_rows_;
  PlacedRows result_;
};

}  // namespace

void unpack_rows(std::span<const Edge> packed, detail::DfaRows& rows, State shift) {
  while (!packed.empty()) {
    const State degree = packed[0].symbol / 2;
    rows.set_row(packed[0].target + shift, packed.subspan(1, degree), packed[0].symbol % 2 != 0);
    packed = packed.subspan(1 + degree);
  }
}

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

bool is_wide(const DfaPart& part) {
  constexpr std::uint64_t kFewestStatesForEachRound = 2048;
  return part.rounds != 0 && part.total_states >= kFewestStatesForEachRound * part.rounds;
}

std::uint64_t bytes_to_renumber(const DfaPart& part) {
  std::uint64_t bytes = part.rows.size() * (part.rows.bytes_per_state() + 2 * sizeof(State));
  if (part.rows.dense()) return bytes;
  part.for_each_state(
      [&](State state) { bytes += sizeof(Edge) + part.rows.sparse_row(state).size_bytes(); });
  return bytes;
}

PlacedRows numbered_breadth_first(World& world, const DfaPart& part, detail::Governor& governor) {
  return SharedNumbering(world, part).run(governor);
}

}  // namespace powerset::distributed
