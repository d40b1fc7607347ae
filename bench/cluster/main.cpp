// Times the MPI search on a cluster that SimGrid simulates. Usage: smpirun ... powerset-cluster
// SOURCE
//
// Rank 0 prints a line of CSV: the ranks, the DFA's states and fingerprint, the rounds, and the
// simulated seconds of the search and of gathering its result.
#include <iostream>

#include "distributed/results.hpp"
#include "distributed/search.hpp"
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
  if (const auto dfa = gather_dfa(world, std::move(part), nfa, options, route)) {
    std::cout << world.size() << ',' << dfa->num_states() << ',' << dfa->fingerprint() << ','
              << rounds << ',' << searched - start << ',' << World::seconds() - searched << '\n';
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 4;
}
