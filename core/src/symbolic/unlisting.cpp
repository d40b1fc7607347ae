// From a DFA over minterms to its diagram. Each row is the partition into minterms, with the target
// on each in its place.

#include <numeric>

#include "automata/canonical.hpp"
#include "symbolic/guards.hpp"
#include "symbolic/listing.hpp"
#include "symbolic/merging.hpp"
#include "symbolic/numbering.hpp"
#include "symbolic/partition.hpp"
#include "symbols/alphabet.hpp"
#include "system/sharing.hpp"

namespace powerset::detail::symbolic {
namespace {

// The partition's node of rank r has its copy for state s at r × states + s.
Levelled copies_for_each_state(const Dfa& dfa, Team& team) {
  const Letters& letters = *dfa.alphabet().data().letters;
  NodeMaker maker;
  const std::vector<Ref> guards = copied_guards(letters, letters.variables, maker);
  const Diagram partition = partition_by(maker.nodes(), guards, kMostMinterms);
  const auto parts = minterms_within(partition, maker.nodes(), guards);
  const DfaData& data = dfa.data();
  const State states = dfa.num_states();
  require_refs(std::uint64_t{states} * partition.nodes.size());
  std::vector<Ref> order(partition.nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](Ref ref) { return partition.nodes[ref].variable; });
  Levelled result{{letters.variables, {}, Buffer<Ref>(states), {}, {0}}, {}};
  RefValues<std::uint32_t> place(partition);  // a node's first copy, or a leaf's class
  for (Ref rank = 0; rank < order.size(); ++rank) {
    place[order[rank]] = rank * states;
    if (rank + 1 == order.size() ||
        partition.nodes[order[rank]].variable != partition.nodes[order[rank + 1]].variable)
      result.level_ends.push_back((rank + 1) * states);
  }
  for (Symbol minterm = 0; minterm < partition.states(); ++minterm)
    place[leaf_of(parts[minterm].front())] = data.classes.of_symbol[minterm];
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

Diagram diagram_of_table(const Dfa& dfa, int threads) {
  Team team(threads);
  Levelled copies = copies_for_each_state(dfa, team);
  const Ref start = merge_equal_nodes(copies, team);
  return numbered(copies.diagram, start, false);
}

}  // namespace powerset::detail::symbolic
