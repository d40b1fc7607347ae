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
    if (detail::hides_symbols(nfa))
      throw InputError("ranks work on listed symbols, and this automaton keeps decision diagrams");
  });

  std::string letters;
  std::vector<std::size_t> lengths;
  for (const auto& name : detail::ranged(nfa).alphabet().names()) {
    letters += name;
    lengths.push_back(name.size());
  }
  std::vector<std::size_t> shared_lengths;
  world.broadcast(letters, 0);
  share_array(world, lengths, shared_lengths);

  const detail::Graph& original = detail::ranged(nfa).graph();
  detail::Graph graph(static_cast<Symbol>(shared_lengths.size()));
  share_array(world, original.offsets, graph.offsets);
  share_array(world, original.edges, graph.edges);
  share_array(world, original.initial, graph.initial);
  share_array(world, original.finals, graph.finals);
  graph.epsilon_edges = world.max(original.epsilon_edges);
  const bool is_spelled_out = world.max(nfa.data().spelled ? 1 : 0) != 0;
  if (world.rank() == 0) return nfa;

  std::vector<std::string> names;
  names.reserve(shared_lengths.size());
  for (std::size_t begin = 0; const std::size_t length : shared_lengths) {
    names.push_back(letters.substr(std::exchange(begin, begin + length), length));
  }
  nfa = make_nfa(Alphabet(std::move(names)), std::move(graph));
  return is_spelled_out ? detail::spelled_out(nfa) : nfa;
}

}  // namespace powerset::distributed
