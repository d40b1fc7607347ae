#include "distributed/shared_nfa.hpp"

#include "automata/graph.hpp"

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
  });

  std::string letters;
  std::vector<std::size_t> lengths;
  for (const auto& name : nfa.alphabet().names()) {
    letters += name;
    lengths.push_back(name.size());
  }
  std::vector<std::size_t> shared_lengths;
  world.broadcast(letters, 0);
  share_array(world, lengths, shared_lengths);

  const detail::Graph& original = nfa.graph();
  detail::Graph graph(static_cast<Symbol>(shared_lengths.size()));
  share_array(world, original.offsets, graph.offsets);
  share_array(world, original.edges, graph.edges);
  share_array(world, original.initial, graph.initial);
  share_array(world, original.finals, graph.finals);
  graph.epsilon_edges = world.max(original.epsilon_edges);
  if (world.rank() == 0) return nfa;

  std::vector<std::string> names;
  names.reserve(shared_lengths.size());
  for (std::size_t begin = 0; const std::size_t length : shared_lengths) {
    names.push_back(letters.substr(std::exchange(begin, begin + length), length));
  }
  return make_nfa(Alphabet(std::move(names)), std::move(graph));
}

}  // namespace powerset::distributed
