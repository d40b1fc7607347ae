// From minterms back to diagrams. Each row is the partition into minterms, with the targets on each
// in its place.
#include <unordered_map>

#include "automata/canonical.hpp"
#include "symbolic/listing.hpp"
#include "symbolic/merging.hpp"
#include "symbolic/numbering.hpp"
#include "symbolic/partition.hpp"
#include "symbols/assignments.hpp"
#include "symbols/minterms.hpp"

namespace powerset::detail::symbolic {
namespace {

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

struct Letters {
  Diagram partition;                  // with its variables
  std::vector<Vector<State>> within;  // for each symbol
};

Letters letters_of(const Alphabet& alphabet) {
  const std::vector<std::string> variables = variables_in(alphabet);
  NodeMaker sets;
  const std::vector<Ref> guards = guards_of(alphabet, variables, sets);
  Letters letters{partition_by(sets.nodes(), guards, kMostMinterms), {}};
  letters.partition.variables = variables_named(variables);
  letters.within = minterms_within(letters.partition, sets.nodes(), guards);
  return letters;
}

// The partition's node of rank r has its copy for state s at r × states + s.
Levelled copies_for_each_state(const Dfa& dfa, const Letters& letters, Team& team) {
  const Diagram& partition = letters.partition;
  const DfaData& data = dfa.data();
  const State states = dfa.num_states();
  require_refs(std::uint64_t{states} * partition.nodes.size());
  std::vector<Ref> order(partition.nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](Ref ref) { return partition.nodes[ref].variable; });
  Levelled result{{partition.variables, {}, Buffer<Ref>(states), {}, {0}}, {}};
  RefValues<std::uint32_t> place(partition);  // a node's first copy, or a leaf's class
  for (Ref rank = 0; rank < order.size(); ++rank) {
    place[order[rank]] = rank * states;
    if (rank + 1 == order.size() ||
        partition.nodes[order[rank]].variable != partition.nodes[order[rank + 1]].variable)
      result.level_ends.push_back((rank + 1) * states);
  }
  for (State part = 0; part < partition.states(); ++part) place[leaf_of(part)] = kNoClass;
  for (Symbol symbol = 0; symbol < letters.within.size(); ++symbol) {
    for (const State part : letters.within[symbol])
      place[leaf_of(part)] = data.classes.of_symbol[symbol];
  }
  Diagram& diagram = result.diagram;
  diagram.nodes.resize(states * order.size());
  diagram.finals.append(dfa.finals());
  fault_in(team, diagram.nodes);
  team.run_pieces(states, rows_per_piece(data.rows), [&](std::size_t begin, std::size_t end) {
    const auto copy = [&](Ref ref, State state) {
      if (!is_leaf(ref)) return place[ref] + state;
      const State target = data.rows.next(state, place[ref]);
      return target == kNoState ? kNowhere : leaf_of(target);
    };
    for (const Ref ref : order) {
      const auto [variable, low, high] = partition.nodes[ref];
      for (auto state = static_cast<State>(begin); state < end; ++state)
        diagram.nodes[place[ref] + state] = {variable, copy(low, state), copy(high, state)};
    }
    for (auto state = static_cast<State>(begin); state < end; ++state)
      diagram.rows[state] = copy(partition.rows[0], state);
  });
  return result;
}

}  // namespace

Diagram diagram_of_listing(const Dfa& dfa, int threads) {
  Team team(threads);
  Levelled copies = copies_for_each_state(dfa, letters_of(dfa.alphabet()), team);
  const Ref start = merge_equal_nodes(copies, team);
  return numbered(copies.diagram, start, false);
}

Diagram diagram_of_listing(const Nfa& nfa) {
  const auto [partition, within] = letters_of(nfa.alphabet());
  Diagram diagram{partition.variables};
  diagram.initial = nfa.graph().initial;
  NodeMaker maker;
  RefValues<Ref> copies(partition);
  Buffer<Ref> targets;
  for (State state = 0; state < nfa.num_states(); ++state) {
    for (State part = 0; part < partition.states(); ++part) copies[leaf_of(part)] = kNowhere;
    for (auto edges = nfa.edges(state); !edges.empty(); edges = edges.subspan(targets.size())) {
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
    diagram.add_state(copies[partition.rows[0]], nfa.is_final(state));
  }
  diagram.nodes = std::move(maker).finish();
  return diagram;
}

}  // namespace powerset::detail::symbolic
