#include "symbolic/listing.hpp"

#include <fmt/format.h>

#include <unordered_map>

#include "automata/canonical.hpp"
#include "symbolic/partition.hpp"
#include "symbols/assignments.hpp"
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
  std::vector<Symbol> symbols(order.size());
  for (const State minterm : order) {
    symbols[minterm] =
        draft.symbols.number(keeper.keep(id_of(sets[minterm].guard), [&](std::uint32_t id) {
          const auto [variable, low, high] = nodes[id - 2];
          return MintermSets::Node{variable, id_of(low), id_of(high)};
        }));
  }
  draft.minterms = std::move(keeper).finish();
  return symbols;
}

// The set of each symbol, over the variables in the order that they are given in.
std::vector<Ref> guards_of(const Alphabet& alphabet, const std::vector<std::string>& variables,
                           NodeMaker& maker) {
  std::unordered_map<std::string_view, std::uint32_t> place_of;
  for (const std::string& name : variables) place_of.emplace(name, place_of.size());
  const auto& kept = alphabet.data().minterms;
  Vector<Ref> copies{kNowhere, kHolds};
  while (kept && copies.size() < kept->nodes.size()) {
    const auto [own, low, high] = kept->nodes[copies.size()];
    copies.push_back(maker.branch(place_of.at(kept->variables[own]), copies[low], copies[high]));
  }
  std::vector<Ref> guards;
  for (const std::string& name : alphabet.names()) {
    const bool is_kept = kept && kept->root_of.contains(name);
    Ref& guard = guards.emplace_back(is_kept ? copies[kept->root_of.at(name)] : kHolds);
    for (const std::string_view literal :
         is_kept ? std::vector<std::string_view>() : cube_in(name)) {
      guard = literal.starts_with('!')
                  ? maker.branch(place_of.at(literal.substr(1)), guard, kNowhere)
                  : maker.branch(place_of.at(literal), kNowhere, guard);
    }
  }
  return guards;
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

// Each row is the partition into minterms, with the targets on each in its place.
Diagram diagram_of_listing(const AutomatonView& automaton) {
  const std::vector<std::string> variables = variables_in(automaton.alphabet());
  NodeMaker sets;
  const std::vector<Ref> guards = guards_of(automaton.alphabet(), variables, sets);
  const Diagram partition = partition_by(sets.nodes(), guards, kMostMinterms);
  const auto within = minterms_within(partition, sets.nodes(), guards);

  Diagram diagram{variables_named(variables)};
  diagram.initial.assign(automaton.initial().begin(), automaton.initial().end());
  NodeMaker maker;
  RefValues<Ref> copies(partition);
  Buffer<Ref> targets;
  for (State state = 0; state < automaton.size(); ++state) {
    for (State part = 0; part < partition.states(); ++part) copies[leaf_of(part)] = kNowhere;
    for (auto edges = automaton.edges(state); !edges.empty();
         edges = edges.subspan(targets.size())) {
      targets.clear();
      while (targets.size() < edges.size() && edges[targets.size()].symbol == edges[0].symbol)
        targets.push_back(leaf_of(edges[targets.size()].target));
      const Ref all = maker.choice_of(targets);
      for (const State part : within[edges[0].symbol]) {
        Ref& copy = copies[leaf_of(part)];
        copy = copy == kNowhere ? all : maker.choice(copy, all);
      }
    }
    copy_nodes(partition.nodes, copies, maker, std::identity());
    diagram.add_state(copies[partition.rows[0]], automaton.is_final(state));
  }
  diagram.nodes = std::move(maker).finish();
  return diagram;
}

}  // namespace powerset::detail::symbolic
