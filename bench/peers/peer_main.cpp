// Times a peer on one cell, and checks its result against ours.
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <iostream>

#include "app/fields.hpp"
#include "app/placement.hpp"
#include "app/watchdog.hpp"
#include "automata/closure.hpp"
#include "formats/format.hpp"
#include "measuring/foreign_code.hpp"
#include "measuring/timing.hpp"
#include "peer.hpp"
#include "running/cell_process.hpp"
#include "system/clock.hpp"
#include "system/governor.hpp"

namespace powerset::bench {
namespace {

// The start swaps numbers with state 0. Several initial states become a new one with all their
// edges: ε-edges to them would make the peer pay for ε-handling on an NFA that has none.
PeerAutomaton to_peer(const Nfa& nfa) {
  const bool adds_start = nfa.initial_states().size() != 1;
  const State start = adds_start ? nfa.num_states() : nfa.initial_states().front();
  const auto swapped = [&](State state) { return detail::swapped_with_start(state, start); };
  PeerAutomaton automaton{
      static_cast<int>(nfa.alphabet().size()), 0, {}, {}, nfa.graph().epsilon_edges != 0};
  std::vector<Edge> row;
  for (State number = 0; number < nfa.num_states() + (adds_start ? 1 : 0); ++number) {
    const State state = swapped(number);
    const auto members = number == 0 ? nfa.initial_states() : std::span(&state, 1);
    row.clear();
    for (const State member : members) {
      for (const Edge edge : nfa.edges(member))
        row.push_back({edge.symbol + 1, swapped(edge.target)});
    }
    detail::sort_unique(row);
    for (const Edge edge : row) {
      automaton.arcs.push_back(
          {static_cast<int>(number), static_cast<int>(edge.symbol), static_cast<int>(edge.target)});
    }
    automaton.is_final.push_back(any_final(nfa.graph(), members));
  }
  return automaton;
}

Nfa from_peer(const PeerAutomaton& automaton, const Alphabet& alphabet) {
  NfaBuilder builder;
  for (const auto& name : alphabet.names()) builder.symbol(name);
  for (const bool is_final : automaton.is_final) {
    const State state = builder.add_state();
    if (is_final) builder.set_final(state);
  }
  if (automaton.start >= 0) builder.set_initial(automaton.start);
  for (const auto& arc : automaton.arcs) builder.add_edge(arc.source, arc.label - 1, arc.target);
  return std::move(builder).build();
}

// Either way can be twenty times slower than the other. So the two race in child processes, before
// anything is timed.
bool removing_epsilon_wins(Peer& peer, const std::function<PeerAutomaton()>& load,
                           const Options& options) {
  peer.prepare(load);
  app::Watchdog::allow_seconds(options.limits.timeout_seconds);
  const std::uint64_t memory_each = detail::Governor(options).max_memory_bytes() / 2;
  std::array<pid_t, 2> racers{};
  for (const bool removes : {false, true}) {
    racers.at(removes ? 1 : 0) = fork();
    if (racers.at(removes ? 1 : 0) != 0) continue;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    app::run_on(app::cores_at_start());
    // The parent's watchdog cannot see this process's memory.
    const rlimit memory{memory_each, memory_each};
    setrlimit(RLIMIT_DATA, &memory);
    // An exception must not reach the parent's code, which this process has a copy of.
    const Json outcome = with_status([&](Json& /*fields*/) { peer.determinize(removes); });
    _exit(outcome["status"] == "ok" ? 0 : 1);
  }
  int status = 0;
  pid_t winner = 0;
  while ((winner = wait(&status)) > 0 && status != 0) continue;
  for (const pid_t racer : racers) {
    if (racer > 0 && waitpid(racer, nullptr, WNOHANG) == 0 && kill(racer, SIGKILL) == 0)
      waitpid(racer, nullptr, 0);
  }
  if (std::ranges::min(racers) < 0) throw LimitError("the system's limit on processes was reached");
  if (winner <= 0) {
    throw LimitError(
        "the peer died both with ε kept and with ε removed, each given half the memory limit");
  }
  return winner == racers[1];
}

void measure_peer(const CellRequest& request, Json& fields) {
  // With the symbols that a file for the peer would have.
  const auto load = [&] {
    return spelled_out(app::load_noted([&] { return request.load(); }, fields));
  };
  const bool minimizes = request.conditions.task == "minimize";
  const bool has_epsilon = load().graph().epsilon_edges != 0;
  const Options options = request.source_options().run;
  const app::Watchdog watchdog(orders_for_cell(options, fields));
  const auto peer = make_peer();
  const auto fresh_input = [&] { return to_peer(load()); };
  const bool removes_epsilon = has_epsilon && (!peer->can_determinize_with_epsilon() ||
                                               removing_epsilon_wins(*peer, fresh_input, options));
  if (has_epsilon) fields["encoding"] = removes_epsilon ? "epsilon removed first" : "epsilon kept";
  double minimize_seconds = 0;
  const auto prepare = [&] {
    peer->prepare(fresh_input);
    app::Watchdog::allow_seconds(options.limits.timeout_seconds);
  };
  const auto run = [&] {
    peer->determinize(removes_epsilon);
    const double start = detail::now();
    if (minimizes) peer->minimize();
    minimize_seconds += detail::now() - start;
    app::Watchdog::allow_seconds(0);
  };
  fields["start_core"] = app::start_on_core_of_turn(request.turn);
  fields.update(time_repetition({prepare, run, [&] { minimize_seconds = 0; }}, request));
  fields["cores"] = app::usable_count(app::cores_of_team(1));
  if (minimizes) fields["minimize_seconds"] = minimize_seconds / fields["iterations"].get<double>();
  const Nfa nfa = load();
  check_peer_result(from_peer(peer->result(), nfa.alphabet()), nfa, request, fields);
}

}  // namespace
}  // namespace powerset::bench

int main(int argc, char** argv) try {
  using namespace powerset::bench;
  if (argc != 3 || argv[1] != kCellCommand) {
    std::cerr << "This helper is started by 'powerset bench'.\n";
    return 2;
  }
  print_fields(with_status([&](Json& fields) { measure_peer(Json::parse(argv[2]), fields); }));
  return 0;
} catch (...) {
  return 4;
}
