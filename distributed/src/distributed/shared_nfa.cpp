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
  detail::AlphabetData alphabet;
  share_array(world, nfa.alphabet().data().listed, alphabet.listed);
  if (world.rank() == 0) return nfa;

  for (std::size_t begin = 0; const std::size_t length : shared_lengths)
    alphabet.names.push_back(letters.substr(std::exchange(begin, begin + length), length));
  return make_nfa(make_alphabet(std::move(alphabet)), std::move(graph));
}

}  // namespace powerset::distributed
