#include "distributed/shared_nfa.hpp"

#include "automata/nfa_data.hpp"

namespace powerset::distributed {
namespace {

template <class Array>
void share_array(World& world, const Array& original, Array& copy) {
  const std::uint64_t size = world.gather(original.size()).front();
  world.together([&] { copy.resize(world.rank() == 0 ? 0 : size); });
  World::broadcast({0, world.rank() == 0 ? original.data() : copy.data(), size});
}

}  // namespace

Nfa load_everywhere(World& world, const std::function<Nfa()>& load) {
  Nfa nfa = NfaBuilder().build();
  world.together([&] {
    if (world.rank() == 0) nfa = load();
    static_cast<void>(nfa.alphabet());  // it may have to list minterms, and fail
  });

  detail::AlphabetData alphabet;
  alphabet.names = nfa.alphabet().names();
  world.broadcast(alphabet.names);

  const detail::Graph& original = nfa.graph();
  detail::Graph graph(static_cast<Symbol>(alphabet.names.size()));
  share_array(world, original.offsets, graph.offsets);
  share_array(world, original.edges, graph.edges);
  share_array(world, original.initial, graph.initial);
  share_array(world, original.finals, graph.finals);
  graph.epsilon_edges = world.max(original.epsilon_edges);
  share_array(world, nfa.alphabet().data().listed, alphabet.listed);
  if (world.rank() == 0) return nfa;
  return make_nfa(make_alphabet(std::move(alphabet)), std::move(graph));
}

}  // namespace powerset::distributed
