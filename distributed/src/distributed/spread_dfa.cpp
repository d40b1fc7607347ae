#include "distributed/spread_dfa.hpp"

#include <numeric>
#include <ranges>

#include "automata/automaton_view.hpp"
#include "automata/canonical.hpp"
#include "automata/row_hashes.hpp"
#include "distributed/results.hpp"
#include "distributed/shared_file.hpp"
#include "formats/mata_lines.hpp"
#include "symbols/alphabet.hpp"

namespace powerset::distributed {
namespace {

using detail::IdRange;

// Calls visit(the slice's numbers, its first row).
template <class Visit>
void for_each_slice(const PlacedRows& own, Visit visit) {
  State row = 0;
  for (const IdRange slice : own.places) visit(slice, std::exchange(row, row + slice.size()));
}

// One state, with a loop on each class that any rank has an arc on.
Dfa stand_in_for(const SpreadDfa& dfa, const Alphabet& alphabet) {
  std::vector<std::uint64_t> is_used(detail::words_for(dfa.classes.count));
  for (State row = 0; row < dfa.own.rows.size(); ++row) {
    dfa.own.rows.for_each_arc(
        row, [&](Symbol own, State /*target*/) { detail::set_bit(is_used.data(), own); });
  }
  World::unite(is_used);
  std::vector<Edge> loops;
  detail::for_each_bit(is_used.data(), is_used.size(),
                       [&](Symbol own) { loops.push_back({own, 0}); });
  detail::DfaRows rows(dfa.classes.count, true);
  rows.append(loops, false);
  return Dfa(std::make_shared<detail::DfaData>(alphabet, dfa.classes, std::move(rows)));
}

detail::MataHead shared_head(World& world, const Dfa& like, const WriteOptions& options) {
  detail::MataHead head;
  world.together([&] {
    if (world.rank() == 0) head = detail::mata_head(like, options);
  });
  world.broadcast(head.prefix, 0);
  world.broadcast(head.symbols);
  head.classes.count = like.data().classes.count;
  head.classes.of_symbol.resize(head.symbols.size());
  World::broadcast({0, head.classes.of_symbol.data(), head.symbols.size()});
  return head;
}

void write_final_states(World& world, const PlacedRows& own, const detail::MataLines& lines,
                        SharedFile& file) {
  std::uint64_t finals = 0;
  for_each_slice(own, [&](IdRange slice, State first_row) {
    const auto is_final = [&](State state) {
      return own.rows.accepting(first_row + (state - slice.begin));
    };
    const auto counts =
        world.gather(std::ranges::count_if(std::views::iota(slice.begin, slice.end), is_final));
    std::uint64_t before = std::reduce(counts.begin(), counts.begin() + world.rank(), finals);
    finals = std::reduce(counts.begin(), counts.end(), finals);
    file.append([&](detail::Output& out) {
      for (State state = slice.begin; state < slice.end; ++state) {
        if (is_final(state)) lines.write_member(out, detail::MataHead::kFinalKey, before++, state);
      }
    });
  });
  file.append([&](detail::Output& out) {
    if (world.rank() == 0) out << (finals == 0 ? detail::MataHead::kNoStates : "") << '\n';
  });
}

}  // namespace

bool can_stay_spread(World& world, const DfaPart& part, const Nfa& nfa, const Options& options) {
  if (world.size() == 1 || !is_wide(part) || part.total_states > detail::Governor::kMostStates)
    return false;
  const bool needs_sink =
      options.complete && count_transitions(world, part, nfa.alphabet()) !=
                              part.total_states * detail::counted_symbols(nfa.alphabet());
  const bool has_room =
      detail::resident_bytes() + bytes_to_renumber(part) <= options.limits.max_memory_bytes;
  return world.max(needs_sink || !has_room || nfa.has_outputs() || nfa.is_symbolic() ? 1 : 0) == 0;
}

SpreadDfa spread_dfa(World& world, DfaPart part, const Nfa& nfa, const Options& options,
                     detail::RouteLog& route) {
  detail::Governor governor(options);
  const detail::Governor::Scope unwatched(nullptr);  // no rank may fail between two collectives
  SpreadDfa dfa{part.classes, numbered_breadth_first(world, std::exchange(part, {}), governor)};
  route.note("shared-numbering");
  std::vector<detail::Word> hashes(dfa.classes.count);
  std::vector<detail::Word> symbols(dfa.classes.count);
  weigh_classes(nfa.alphabet(), dfa.classes, hashes, symbols);
  for_each_slice(dfa.own, [&](IdRange slice, State row) {
    if (slice.empty()) return;
    const auto sums =
        sum_rows(dfa.own.rows, {hashes, symbols}, row, row + slice.size(), slice.begin);
    dfa.fingerprint += sums.hash;
    dfa.transitions += sums.transitions;
  });
  dfa.fingerprint = world.sum(dfa.fingerprint);
  dfa.transitions = world.sum(dfa.transitions);
  return dfa;
}

bool write_as_mata(World& world, const SpreadDfa& dfa, const Nfa& nfa, const std::string& path,
                   const WriteOptions& options) {
  const detail::MataHead head = shared_head(world, stand_in_for(dfa, nfa.alphabet()), options);
  const detail::MataLines lines(head.prefix, head.symbols);
  const auto members = head.classes.members();
  SharedFile file(world, path);
  file.append([&](detail::Output& out) { out << head.text; });
  write_final_states(world, dfa.own, lines, file);
  detail::Buffer<Edge> edges;
  for_each_slice(dfa.own, [&](IdRange slice, State first_row) {
    file.append([&](detail::Output& out) {
      lines.write_rows(out, slice.begin, slice.end, [&](State state) {
        edges.clear();
        append_edges(dfa.own.rows, head.classes, members, first_row + (state - slice.begin), edges);
        return std::span<const Edge>(edges);
      });
    });
  });
  file.commit();
  return file.is_open_everywhere();
}

}  // namespace powerset::distributed
