#include "measuring/plugin_cell.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <omp.h>

#include "app/fields.hpp"
#include "app/placement.hpp"
#include "automata/canonical.hpp"
#include "automata/nfa_data.hpp"
#include "experiment/guests.hpp"
#include "measuring/foreign_code.hpp"
#include "measuring/timing.hpp"
#include "powerset/variant.hpp"
#include "system/clock.hpp"

namespace powerset::bench {
namespace {

auto* load_variant(const CellRequest& request) {
  const std::string& path = request.command.at(0);
  if (identity_of_file(path) != request.guest.identity)
    throw Error(fmt::format("{} has changed since the sweep began", path));
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* function = library == nullptr ? nullptr : dlsym(library, "powerset_variant");
  if (function == nullptr) throw Error(dlerror());
  return reinterpret_cast<decltype(&powerset_variant)>(function);
}

// A pattern's alphabet has all of Latin-1, for which each row would need a kilobyte.
Nfa without_unused_symbols(const Nfa& nfa) {
  if (nfa.is_symbolic()) return nfa;
  const std::vector<bool> is_used = detail::symbols_on_edges(nfa.graph());
  std::vector<std::string> names;
  SymbolParts parts(is_used.size());
  for (Symbol symbol = 0; symbol < is_used.size(); ++symbol) {
    if (!is_used[symbol]) continue;
    parts[symbol] = {static_cast<Symbol>(names.size())};
    names.push_back(nfa.alphabet().name(symbol));
  }
  return detail::on_parts(nfa, Alphabet(std::move(names)), parts);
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
detail::RawDfa raw_dfa_of(const Rows& rows, Symbol symbols, detail::Team& team) {
  require_whole_table(rows, symbols);
  const auto stray = static_cast<State>(rows.finals.size());
  detail::RawDfa raw{detail::SymbolClasses::singletons(symbols), {symbols, true}, rows.start};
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

void measure_plugin(const CellRequest& request, Json& fields) {
  const Nfa nfa =
      without_unused_symbols(spelled_out(app::load_noted([&] { return request.load(); }, fields)));
  const Options options = request.source_options().run;
  const app::Watchdog watchdog(orders_for_cell(options, fields));
  app::Watchdog::allow_seconds(options.limits.timeout_seconds);
  auto* const variant = load_variant(request);
  omp_set_num_threads(request.threads);

  std::optional<Dfa> dfa;
  double search_seconds = 0;
  int threads = request.threads;
  const auto prepare = [&] {
    dfa.reset();
    app::Watchdog::allow_seconds(options.limits.timeout_seconds);
  };
  // As for our own variants, the call ends with the canonical DFA.
  const auto run = [&] {
    const double start = detail::now();
    Rows rows;
    variant(nfa, request.threads, rows);
    search_seconds += detail::now() - start;
    detail::Governor governor(options);
    detail::Team team(request.threads);
    detail::RawDfa raw = raw_dfa_of(rows, nfa.alphabet().size(), team);
    rows = {};
    dfa = canonical_dfa(nfa.alphabet(), std::move(raw), governor, team);
    threads = team.size();
  };
  fields["start_core"] = app::start_on_core_of_turn(request.turn);
  fields.update(time_repetition({prepare, run, [&] { search_seconds = 0; }}, request));
  app::Watchdog::allow_seconds(0);
  search_seconds /= fields["iterations"].get<double>();
  fields.update({{"threads", threads},
                 {"cores", app::usable_count(app::cores_of_team(threads))},
                 {"search_seconds", search_seconds},
                 {"numbering_seconds", fields["seconds"].get<double>() - search_seconds}});
  if (!dfa) return;
  fields.update(app::dfa_fields(*dfa));
  check_limit_on_states(*dfa, request.conditions);
}

}  // namespace powerset::bench
