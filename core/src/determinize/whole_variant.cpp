// A plugin that does the whole search, and hands over its rows.
#include <fmt/format.h>

#include "automata/nfa_data.hpp"
#include "determinize/plugin.hpp"

namespace powerset::detail {
namespace {

// A pattern's alphabet has all characters, and a row would need a column for each of their ranges.
std::pair<Nfa, SymbolClasses> without_unused_symbols(const Nfa& nfa) {
  const std::vector<bool> is_used = symbols_on_edges(nfa.graph());
  if (nfa.is_symbolic() || std::ranges::count(is_used, false) == 0)
    return {nfa, SymbolClasses::singletons(nfa.alphabet().size())};
  std::vector<std::string> names;
  for (Symbol symbol = 0; symbol < is_used.size(); ++symbol) {
    if (is_used[symbol]) names.push_back(nfa.alphabet().name(symbol));
  }
  SymbolClasses classes{std::vector(is_used.size(), kNoClass)};
  SymbolParts parts(is_used.size());
  for (Symbol symbol = 0; symbol < is_used.size(); ++symbol) {
    if (is_used[symbol]) parts[symbol] = {classes.of_symbol[symbol] = classes.count++};
  }
  return {on_parts(nfa, Alphabet(std::move(names)), parts), std::move(classes)};
}

void require_whole_table(const Rows& rows, std::size_t symbols) {
  const std::size_t states = rows.finals.size();
  if (states >= kNoState || rows.targets.size() != states * symbols) {
    throw WrongResult(fmt::format("the rows have {} targets for {} states and {} symbols",
                                  rows.targets.size(), states, symbols));
  }
  if (rows.start >= states)
    throw WrongResult(fmt::format("the start is state {}, of {} states", rows.start, states));
}

// Unused rows may hold anything. So a target that does not exist is sent to a state of ours, which
// only matters if the start reaches it, and then changes the fingerprint.
RawDfa raw_dfa_of(const Rows& rows, const SymbolClasses& classes, Team& team) {
  const Symbol symbols = classes.count;
  require_whole_table(rows, symbols);
  const auto stray = static_cast<State>(rows.finals.size());
  RawDfa raw{classes, {symbols, true}, rows.start};
  raw.rows.resize(std::size_t{stray} + 1);
  std::fill_n(raw.rows.dense_row(stray), symbols, kNoState);
  team.run_pieces(stray, rows_per_piece(raw.rows), [&](std::size_t begin, std::size_t end) {
    std::transform(rows.finals.data() + begin, rows.finals.data() + end,
                   raw.rows.accepting_from(begin), [](auto flag) { return flag != 0 ? 1 : 0; });
    std::transform(rows.targets.data() + begin * symbols, rows.targets.data() + end * symbols,
                   raw.rows.dense_row(begin), [&](State target) {
                     return target == kNoState ? target : std::min(target, stray);
                   });
  });
  return raw;
}

}  // namespace

RawDfa search_by_whole_variant(Job& job, decltype(Plugin::variant) variant) {
  const auto [nfa, classes] = without_unused_symbols(job.nfa);
  Rows rows;
  variant(nfa, job.team.size(), rows);
  job.statistics.search_ended = now();
  job.statistics.states = rows.finals.size();
  return raw_dfa_of(rows, classes, job.team);
}

}  // namespace powerset::detail
