#include <fmt/format.h>

#include <filesystem>

#include "distributed/results.hpp"
#include "formats/alphabet_keys.hpp"
#include "formats/mata_tokens.hpp"
#include "text/output.hpp"

namespace powerset::distributed {
namespace {

std::string part_path(const std::string& path, int rank) {
  return fmt::format("{}.part{:04}", path, rank);
}

// What one part must know of all.
struct Whole {
  std::uint64_t unused_name;
  bool has_final;
};

Whole survey_parts(const World& world, const DfaPart& part) {
  bool has_final = false;
  part.for_each_state([&](State state) { has_final = has_final || part.rows.accepting(state); });
  return {world.max(part.rows.size()) * world.size(), world.max(has_final ? 1 : 0) != 0};
}

void write_part(const World& world, const DfaPart& part, const Alphabet& alphabet, Sink sink,
                const Whole& whole, detail::Output& out) {
  const auto name = [&](std::uint64_t rank, State state) {
    return std::uint64_t{state} * world.size() + rank;
  };
  const std::uint64_t sink_name = sink == Sink::kStart ? 0 : whole.unused_name;
  const Spelling spelling = spelling_of(alphabet);
  const detail::SymbolClasses classes = spelled_classes(part.classes, spelling);
  std::vector<std::string> symbols;
  for (const auto& symbol : spelling.alphabet.names())
    symbols.push_back(detail::mata_symbol_spelling(symbol));
  if (world.rank() == 0) {
    out << "@NFA-explicit\n" << (symbols.empty() ? "%Alphabet-auto" : "%Alphabet-enum");
    for (const auto& symbol : symbols) out << ' ' << symbol;
    out << '\n';
    write_alphabet_keys(alphabet, spelling.alphabet, out);
    out << "%Initial q" << name(part.start_rank, 0)
        << (whole.has_final ? "\n" : "\n%Final \\false\n");
    for (const auto& symbol : symbols) {
      if (sink == Sink::kNewState)
        out << 'q' << sink_name << ' ' << symbol << " q" << sink_name << '\n';
    }
  }
  out << fmt::format("# part {} of {}\n", world.rank() + 1, world.size());

  const auto members = classes.members();
  part.for_each_state([&](State state) {
    const std::uint64_t source = name(world.rank(), state);
    if (part.rows.accepting(state)) out << "%Final q" << source << '\n';
    part.for_each_arc(state, [&](Symbol symbol_class, State owner, State target) {
      for (const Symbol symbol : members[symbol_class])
        out << 'q' << source << ' ' << symbols[symbol] << " q" << name(owner, target) << '\n';
    });
    for (Symbol symbol = 0; sink != Sink::kNone && symbol < symbols.size(); ++symbol) {
      if (part.rows.next(state, classes.of_symbol[symbol]) != kNoState) continue;
      out << 'q' << source << ' ' << symbols[symbol] << " q" << sink_name << '\n';
    }
  });
}

}  // namespace

void write_parts(World& world, const DfaPart& part, const Alphabet& alphabet, Sink sink,
                 const std::string& path) {
  const std::string own_path = part_path(path, world.rank());
  const Whole whole = survey_parts(world, part);
  std::unique_ptr<detail::Output> out;
  world.together([&] {
    // Joined with the new parts, one from a run with more ranks would make a wrong automaton.
    if (const auto stale = part_path(path, world.size()); std::filesystem::exists(stale)) {
      throw InputError(
          fmt::format("{} is left from a run with more ranks; remove those parts first", stale));
    }
    out = std::make_unique<detail::Output>(own_path);
    write_part(world, part, alphabet, sink, whole, *out);
    out->sync();
  });
  world.together([&] { out->commit(); });
}

}  // namespace powerset::distributed
