#include <array>
#include <numeric>

#include "determinize/job.hpp"
#include "distributed/results.hpp"
#include "symbols/alphabet.hpp"
#include "system/resources.hpp"

namespace powerset::distributed {
namespace {

using detail::Buffer;

// A state travels as edges: first {accepting, its number}, then {0, its degree}, then its arcs.
void unpack_states(std::span<const Edge> packed, detail::DfaRows& rows) {
  while (!packed.empty()) {
    rows.set_row(packed[0].target, packed.subspan(2, packed[1].target), packed[0].symbol != 0);
    packed = packed.subspan(2 + packed[1].target);
  }
}

// Calls deliver(chunk) for bounded chunks, and last with an empty one.
template <class Deliver>
void pack_states(const DfaPart& part, const std::vector<std::uint64_t>& offsets, int rank,
                 Deliver deliver) {
  constexpr std::size_t kChunk = 1 << 15;
  Buffer<Edge> packed;
  part.for_each_state([&](State state) {
    packed.push_back(
        {part.rows.accepting(state) ? 1U : 0U, static_cast<State>(offsets[rank] + state)});
    packed.push_back({0, 0});
    const std::size_t first_arc = packed.size();
    part.for_each_arc(state, [&](Symbol symbol_class, State owner, State target) {
      packed.push_back({symbol_class, static_cast<State>(offsets[owner] + target)});
    });
    packed[first_arc - 1].target = static_cast<State>(packed.size() - first_arc);
    if (packed.size() < kChunk) return;
    deliver(packed);
    packed.clear();
  });
  if (!packed.empty()) deliver(packed);
  deliver({});
}

void send_states(World& world, const DfaPart& part, const std::vector<std::uint64_t>& offsets) {
  pack_states(part, offsets, world.rank(), [&](std::span<const Edge> chunk) {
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
    world.attempt([&] { unpack_states(chunk, rows); });
  } while (size != 0);
}

// Each rank puts the final numbers into its own rows, which then go straight to their places.
void gather_dense(World& world, DfaPart& part, const std::vector<std::uint64_t>& offsets,
                  detail::DfaRows& rows) {
  const std::size_t classes = rows.classes();
  part.for_each_state([&](State state) {
    const State* owner = part.ranks.dense_row(state);
    for (State& target : std::span(part.rows.dense_row(state), classes)) {
      if (target != kNoState) target += static_cast<State>(offsets[*owner]);
      ++owner;
    }
  });
  part.ranks = {};
  const auto list = [&](std::vector<Message>& messages, int rank, detail::DfaRows& own, State first,
                        std::size_t count) {
    if (count == 0) return;
    messages.emplace_back(rank, own.dense_row(first), count * classes);
    messages.emplace_back(rank, own.accepting_from(first), count);
  };
  std::vector<Message> sends;
  std::vector<Message> receives;
  list(sends, 0, part.rows, 0, part.rows.size());
  for (int rank = 0; world.rank() == 0 && rank < world.size(); ++rank) {
    const std::uint64_t end = rank + 1 < world.size() ? offsets[rank + 1] : rows.size();
    list(receives, rank, rows, static_cast<State>(offsets[rank]), end - offsets[rank]);
  }
  world.exchange(sends, receives);
}

void gather_by_states(World& world, const DfaPart& part, const std::vector<std::uint64_t>& offsets,
                      detail::DfaRows& rows) {
  if (world.rank() != 0) return send_states(world, part, offsets);
  world.attempt([&] {
    pack_states(part, offsets, 0, [&](std::span<const Edge> chunk) { unpack_states(chunk, rows); });
  });
  for (int rank = 1; rank < world.size(); ++rank) receive_states(world, rank, rows);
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
  std::uint64_t sparse_bytes = 0;
  if (!part.rows.dense()) {
    part.for_each_state([&](State state) {
      sparse_bytes += sizeof(Edge) + part.rows.sparse_row(state).size_bytes();
    });
  }
  // The rows twice, and the two arrays that renumber them.
  const std::uint64_t needed =
      2 * (numbers * (part.rows.bytes_per_state() + sizeof(State)) + world.sum(sparse_bytes));
  const bool fits = numbers <= detail::Governor::kMostStates &&
                    detail::resident_bytes() + needed <= options.limits.max_memory_bytes;
  return world.gather(fits ? 1 : 0).front() == 1;
}

std::optional<Dfa> gather_dfa(World& world, DfaPart part, const Nfa& nfa, const Options& options) {
  std::vector<std::uint64_t> offsets = world.gather(part.rows.size());
  const std::uint64_t numbers = std::reduce(offsets.begin(), offsets.end());
  std::exclusive_scan(offsets.begin(), offsets.end(), offsets.begin(), std::uint64_t{0});
  detail::RawDfa raw{part.classes,
                     {part.rows.classes(), part.rows.dense()},
                     static_cast<State>(offsets[part.start_rank])};
  world.together([&] { raw.rows.resize(world.rank() == 0 ? numbers : 0); });
  // A DFA without subsets has no rows of ranks.
  if (world.sum(part.rows.dense() && part.ranks.size() >= part.rows.size() ? 0 : 1) == 0) {
    gather_dense(world, part, offsets, raw.rows);
  } else {
    gather_by_states(world, part, offsets, raw.rows);
  }
  part = {};

  std::optional<Dfa> dfa;
  world.together([&] {
    detail::Governor governor(options);
    Options numbering = options;
    numbering.variant = Options().variant;  // for its threads
    if (world.rank() == 0) dfa = finish_dfa(nfa, std::move(raw), numbering, governor);
  });
  return dfa;
}

}  // namespace powerset::distributed
