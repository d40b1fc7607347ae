#include <array>
#include <numeric>

#include "determinize/job.hpp"
#include "distributed/numbering.hpp"
#include "distributed/results.hpp"
#include "symbols/alphabet.hpp"
#include "system/resources.hpp"

namespace powerset::distributed {
namespace {

using detail::Buffer;

// Calls deliver(chunk) for bounded chunks, and last with an empty one.
template <class Deliver>
void pack_states(const PlacedRows& own, Deliver deliver) {
  constexpr std::size_t kChunk = 1 << 15;
  Buffer<Edge> packed;
  State state = 0;
  for (const detail::IdRange place : own.places) {
    for (State number = place.begin; number < place.end; ++number, ++state) {
      const std::size_t head = packed.size();
      packed.push_back({});
      own.rows.for_each_arc(state, [&](Symbol symbol_class, State target) {
        packed.push_back({symbol_class, target});
      });
      packed[head] = packed_head(number, packed.size() - head - 1, own.rows.accepting(state));
      if (packed.size() < kChunk) continue;
      deliver(packed);
      packed.clear();
    }
  }
  if (!packed.empty()) deliver(packed);
  deliver({});
}

void send_states(World& world, const PlacedRows& own) {
  pack_states(own, [&](std::span<const Edge> chunk) {
    const std::size_t size = chunk.size();
    world.exchange(std::array{Message(0, &size, 1), Message(0, chunk.data(), size)}, {});
  });
}

void receive_states(World& world, int rank, detail::DfaRows& rows) {
  Buffer<Edge> chunk;
  std::size_t size = 0;
  do {
    world.exchange({}, std::array{Message(rank, &size, 1)});
    chunk.resize(size);
    world.exchange({}, std::array{Message(rank, chunk.data(), size)});
    world.attempt([&] { unpack_rows(chunk, rows); });
  } while (size != 0);
}

// The rows go straight to their places.
void gather_dense(World& world, PlacedRows& own, detail::DfaRows& rows) {
  const std::vector<std::uint64_t> counts = world.gather(own.places.size());
  std::vector<std::vector<detail::IdRange>> places(world.rank() == 0 ? world.size() : 0);
  std::vector<Message> receives;
  for (int rank = 0; rank < static_cast<int>(places.size()); ++rank) {
    places[rank].resize(counts[rank]);
    receives.emplace_back(rank, places[rank].data(), counts[rank]);
  }
  world.exchange(std::array{Message(0, own.places.data(), own.places.size())}, receives);

  const auto list = [](std::vector<Message>& messages, int rank, detail::DfaRows& held, State first,
                       std::size_t count) {
    if (count == 0) return;
    messages.emplace_back(rank, held.dense_row(first), count * held.classes());
    messages.emplace_back(rank, held.accepting_from(first), count);
  };
  std::vector<Message> sends;
  State first = 0;
  for (const detail::IdRange place : own.places)
    list(sends, 0, own.rows, std::exchange(first, first + place.size()), place.size());
  receives.clear();
  for (int rank = 0; rank < static_cast<int>(places.size()); ++rank) {
    for (const detail::IdRange place : places[rank])
      list(receives, rank, rows, place.begin, place.size());
  }
  world.exchange(sends, receives);
}

void gather_by_states(World& world, const PlacedRows& own, detail::DfaRows& rows) {
  if (world.rank() != 0) return send_states(world, own);
  world.attempt(
      [&] { pack_states(own, [&](std::span<const Edge> chunk) { unpack_rows(chunk, rows); }); });
  for (int rank = 1; rank < world.size(); ++rank) receive_states(world, rank, rows);
}

// Sharing takes about three times the work, and rank 0 still receives all rows.
bool shares_numbering(const World& world, const DfaPart& part) {
  constexpr int kFewestRanks = 16;
  return world.size() >= kFewestRanks && is_wide(part);
}

}  // namespace

std::uint64_t count_transitions(World& world, const DfaPart& part, const Alphabet& alphabet) {
  const auto sizes = detail::symbol_sizes(alphabet);
  std::vector<std::uint64_t> class_sizes;
  for (const auto& members : part.classes.members()) {
    class_sizes.push_back(0);
    for (const Symbol symbol : members) class_sizes.back() += sizes[symbol];
  }
  std::uint64_t count = 0;
  part.for_each_state([&](State state) {
    part.rows.for_each_arc(
        state, [&](Symbol symbol_class, State /*target*/) { count += class_sizes[symbol_class]; });
  });
  return world.sum(count);
}

bool fits_on_one_rank(World& world, const DfaPart& part, const Options& options) {
  const std::uint64_t numbers = world.sum(part.rows.size());
  // It holds the rows twice.
  const std::uint64_t needed = 2 * world.sum(bytes_to_renumber(part)) - 2 * sizeof(State) * numbers;
  const bool fits = numbers <= detail::Governor::kMostStates &&
                    detail::resident_bytes() + needed <= options.limits.max_memory_bytes;
  return world.gather(fits ? 1 : 0).front() == 1;
}

std::optional<Dfa> gather_dfa(World& world, DfaPart part, const Nfa& nfa, const Options& options,
                              detail::RouteLog& route) {
  detail::Governor governor(options);
  const detail::Governor::Scope unwatched(nullptr);  // no rank may fail between two collectives
  detail::RawDfa raw{part.classes, {part.rows.classes(), part.rows.dense()}};
  raw.in_order = shares_numbering(world, part);
  PlacedRows own = raw.in_order ? numbered_breadth_first(world, std::exchange(part, {}), governor)
                                : numbered_by_rank(world, std::move(part));
  if (raw.in_order) route.note("shared-numbering");
  raw.start = own.start;
  world.together([&] {
    const detail::Governor::Scope watched(&governor);
    raw.rows.resize(world.rank() == 0 ? own.numbers : 0);
  });
  if (world.sum(own.rows.dense() ? 0 : 1) == 0) {
    gather_dense(world, own, raw.rows);
  } else {
    gather_by_states(world, own, raw.rows);
  }
  own = {};

  std::optional<Dfa> dfa;
  world.together([&] {
    const detail::Governor::Scope watched(&governor);
    Options numbering = options;
    numbering.variant = Options().variant;  // for its threads
    if (world.rank() == 0) dfa = finish_dfa(nfa, std::move(raw), numbering, governor);
  });
  return dfa;
}

}  // namespace powerset::distributed
