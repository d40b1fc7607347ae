// Times the MPI search on a cluster that SimGrid simulates. Usage: smpirun ... powerset-cluster
// SOURCE
//
// Rank 0 prints a line of CSV: the ranks, the DFA's states and fingerprint, the rounds, and the
// simulated seconds of the search and of numbering its result.
#include <iostream>

#include "automata/canonical.hpp"
#include "distributed/results.hpp"
#include "distributed/search.hpp"
#include "distributed/spread_dfa.hpp"
#include "powerset/source.hpp"

int main(int argc, char** argv) try {
  using namespace powerset;
  using distributed::World;
  World world;
  if (argc != 2) return 2;
  Options options{.variant = "sequential", .threads = 1};
  // All ranks are in one process, whose size says nothing about any of them.
  options.limits.max_memory_bytes = UINT64_MAX / 2;
  const Nfa nfa = load_source(argv[1], {.run = options});
  world.agree();
  const double start = World::seconds();
  distributed::DfaPart part = determinize_across(world, nfa, options, false);
  const double searched = World::seconds();
  const std::uint64_t rounds = part.rounds;
  detail::RouteLog route;
  const std::uint64_t states = part.total_states;
  std::string fingerprint;
  if (can_stay_spread(world, part, nfa, options)) {
    fingerprint = detail::fingerprint_text(
        spread_dfa(world, std::move(part), nfa, options, route).fingerprint);
  } else if (const auto dfa = gather_dfa(world, std::move(part), nfa, options, route)) {
    fingerprint = dfa->fingerprint();
  }
  if (world.rank() == 0) {
    std::cout << world.size() << ',' << states << ',' << fingerprint << ',' << rounds << ','
              << searched - start << ',' << World::seconds() - searched << '\n';
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 4;
}
