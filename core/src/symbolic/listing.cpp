#include "symbolic/listing.hpp"

#include "automata/canonical.hpp"
#include "symbolic/partition.hpp"
#include "symbols/minterms.hpp"

namespace powerset::detail::symbolic {
namespace {

// The order in which splitting by one guard after the other leaves the minterms. It shows in the
// bytes of an .npz file, which must not depend on how they were found.
std::vector<State> in_order_of_splitting(State minterms, const std::vector<Vector<State>>& within) {
  struct Block {
    State place;
    State size;
    State inside = 0;
    State inner_block = 0;
  };
  std::vector<Block> blocks{{0, minterms}};
  std::vector<State> block_of(minterms);
  for (const auto& held : within) {
    std::vector<State> touched;
    for (const State minterm : held) {
      if (blocks[block_of[minterm]].inside++ == 0) touched.push_back(block_of[minterm]);
    }
    std::ranges::sort(touched, std::greater(), [&](State own) { return blocks[own].place; });
    for (const State own : touched) {
      const State inside = std::exchange(blocks[own].inside, 0);
      const auto fresh = static_cast<State>(blocks.size());
      blocks[own].inner_block = inside == blocks[own].size ? own : fresh;
      if (inside == blocks[own].size) continue;
      blocks[own].size -= inside;
      blocks.push_back({std::exchange(blocks[own].place, fresh), inside});
    }
    for (const State minterm : held) block_of[minterm] = blocks[block_of[minterm]].inner_block;
  }
  std::vector<State> order(minterms);
  for (State minterm = 0; minterm < minterms; ++minterm)
    order[blocks[block_of[minterm]].place] = minterm;
  return order;
}

// Returns each minterm's symbol.
std::vector<Symbol> add_symbols(NfaDraft& draft, const Variables& variables,
                                const Diagram& partition, const std::vector<State>& order) {
  EdgeFinder finder(partition);
  const auto sets = finder.edges_of(0);
  const Nodes& nodes = finder.guards().nodes();
  MintermKeeper keeper(names_of(variables));
  const auto id_of = [](Ref ref) { return ref + 2 < 2 ? ~ref : ref + 2; };
  std::vector<std::string> names(order.size());
  for (const State minterm : order) {
    names[minterm] = keeper.keep(id_of(sets[minterm].guard), [&](std::uint32_t id) {
      const auto [variable, low, high] = nodes[id - 2];
      return MintermSets::Node{variable, id_of(low), id_of(high)};
    });
  }
  draft.minterms = std::move(keeper).finish();
  const Alphabet sorted(names);
  for (const std::string& name : sorted.names()) draft.symbols.number(name);
  std::vector<Symbol> symbols(names.size());
  std::ranges::transform(names, symbols.begin(),
                         [&](const auto& name) { return draft.symbols.number(name); });
  return symbols;
}

}  // namespace

void add_listed_edges(NfaDraft& draft, const Variables& variables, const Guarded& guarded,
                      std::span<const Ref> guards, std::size_t most) {
  const Diagram partition = partition_by(guarded.guards, guards, most);
  const auto within = minterms_within(partition, guarded.guards, guards);
  RefValues<std::uint32_t> index_of(1, guarded.guards.size());
  for (std::uint32_t index = 0; index < guards.size(); ++index) index_of[guards[index]] = index;
  std::uint64_t edges = 0;
  for (const GuardedEdge& edge : guarded.edges) edges += within[index_of[edge.guard]].size();
  if (edges > kMostMintermEdges) throw TooManyMinterms(too_many_minterm_edges());
  const auto symbols =
      add_symbols(draft, variables, partition, in_order_of_splitting(partition.states(), within));
  NfaDraft::Transition* out = draft.transitions.extend(edges);
  Pacer pacer;
  for (const auto [source, target, guard] : guarded.edges) {
    for (const State minterm : within[index_of[guard]]) *out++ = {source, symbols[minterm], target};
    pacer.step(within[index_of[guard]].size());
  }
}

Nfa listing_of(const Diagram& diagram, std::size_t most) {
  const Guarded guarded = guarded_edges(diagram);
  Buffer<Ref> guards;
  for (const GuardedEdge& edge : guarded.edges) guards.push_back(edge.guard);
  sort_unique(guards);
  NfaDraft draft;
  add_listed_edges(draft, diagram.variables, guarded, guards, most);
  draft.states = diagram.states();
  draft.initial = diagram.initial;
  for (State state = 0; state < diagram.states(); ++state) {
    if (diagram.finals[state] != 0) draft.finals.push_back(state);
  }
  return std::move(draft).build();
}

Dfa as_dfa(const Nfa& deterministic) {
  const Graph& graph = deterministic.graph();
  RawDfa raw{SymbolClasses::singletons(graph.symbols),
             DfaRows::sized_for(graph.symbols, graph.size(), graph.edges.size()), 0, true};
  Governor governor;
  Pacer pacer;
  for (State state = 0; state < graph.size(); pacer.step(graph.row(state++).size()))
    raw.rows.set_row(state, graph.row(state), graph.is_final(state));
  Team alone(1);
  return canonical_dfa(deterministic.alphabet(), std::move(raw), governor, alone);
}

}  // namespace powerset::detail::symbolic
