#include "symbolic/order.hpp"

#include "symbolic/top_down.hpp"
#include "symbolic/variables.hpp"

namespace powerset::detail::symbolic {
namespace {

Diagram without_nodes(const Diagram& diagram, Variables variables) {
  Diagram result{std::move(variables), {}, {}, {}, diagram.initial};
  result.rows.append(diagram.rows);
  result.finals.append(diagram.finals);
  return result;
}

Diagram rebuilt(const Diagram& diagram, Variables variables, const Places& levels,
                std::size_t most_nodes) {
  NodeMaker maker;
  maker.allow_nodes(most_nodes);
  const RefValues<Ref> copies = maker.copy(diagram.nodes, diagram.states(), levels);
  Diagram result = without_nodes(diagram, std::move(variables));
  for (Ref& row : result.rows) row = copies[row];
  result.nodes = reachable_nodes(maker.nodes(), result.rows);
  return result;
}

// Nothing unless it then has at most so many nodes.
std::optional<Diagram> retested(const Diagram& diagram, const Variables& variables,
                                std::size_t most_nodes, std::size_t most_on_the_way) {
  try {
    Diagram result = over(diagram, variables, all_places(variables.size()), most_on_the_way);
    if (result.nodes.size() <= most_nodes) return result;
  } catch (const TooManyMinterms&) {  // NOLINT(bugprone-empty-catch): the old order stays
  }
  return std::nullopt;
}

// Judged by a few of the rows. A variable that those do not test stays behind its neighbour.
std::optional<Variables> narrower_order(const Diagram& diagram) {
  constexpr std::uint64_t kSamples = 4;
  constexpr std::uint64_t kWidestUsualCut = 8;
  std::array<Ref, kSamples> rows{};
  for (std::uint64_t sample = 0; sample < kSamples; ++sample)
    rows.at(sample) = diagram.rows[sample * diagram.states() / kSamples];
  const Places places = places_by_level(diagram.variables);
  TopDown samples(diagram.nodes, rows, all_places(places.size()));
  Budget budget(static_cast<std::int64_t>(kWidestUsualCut * places.size() * samples.size()));
  std::optional<TopDown::Result> found;
  try {
    found = samples.rebuilt(TopDown::Order::kNarrowest, samples.size() / 2, budget);
  } catch (const OverBudget&) {  // NOLINT(bugprone-empty-catch): nothing is found then
  }
  if (!found) return std::nullopt;
  Places ranks(places.size());
  for (std::uint32_t rank = 0; const std::uint32_t level : found->levels) ranks[level] = ++rank;
  Variables variables = diagram.variables;
  for (std::uint32_t level = 0, rank = 0; level < places.size(); ++level) {
    rank = ranks[level] != 0 ? ranks[level] : rank;
    variables[places[level]].depth = rank * places.size() + level;
  }
  return variables;
}

}  // namespace

Diagram relabelled(const Diagram& diagram, Variables variables, const Places& levels) {
  Diagram result = without_nodes(diagram, std::move(variables));
  result.nodes.append(diagram.nodes);
  for (Node& node : result.nodes) {
    if (node.variable != kChoice) node.variable = levels[node.variable];
  }
  return result;
}

Diagram over(const Diagram& diagram, const Variables& variables, const Places& places,
             std::size_t most_nodes) {
  const Places levels = new_levels(places_by_level(diagram.variables), places, variables);
  const bool keeps_order = std::ranges::adjacent_find(levels, std::greater_equal()) == levels.end();
  return keeps_order ? relabelled(diagram, variables, levels)
                     : rebuilt(diagram, variables, levels, most_nodes);
}

void merge_orders(Variables& joint, const Variables& kept, const Variables& other) {
  // Each kept variable has room for all others before it, and after it.
  const auto room = static_cast<std::uint32_t>(2 * other.size() + 2);
  for (Variable& variable : joint) variable.depth = 0;
  const Places of_kept = places_among(joint, kept);
  std::uint32_t last_shared = 0;
  for (const std::uint32_t place : places_by_level(kept))
    joint[of_kept[place]].depth = last_shared += room;
  const Places of_other = places_among(joint, other);
  Places waiting;
  for (const std::uint32_t place : places_by_level(other)) {
    if (joint[of_other[place]].depth == 0) {
      waiting.push_back(of_other[place]);
      continue;
    }
    last_shared = joint[of_other[place]].depth;
    for (std::uint32_t depth = last_shared; !waiting.empty(); waiting.pop_back())
      joint[waiting.back()].depth = --depth;
  }
  for (const std::uint32_t place : waiting) joint[place].depth = ++last_shared;
}

std::pair<Diagram, Diagram> on_joint_variables(const Diagram& first, const Diagram& second) {
  constexpr std::size_t kLeastRoom = 1024;
  Variables joint = joint_variables(first.variables, second.variables);
  const Places of_first = places_among(joint, first.variables);
  const Places of_second = places_among(joint, second.variables);
  const Diagram* kept = first.size() >= second.size() ? &first : &second;
  const Diagram* other = kept == &first ? &second : &first;
  for (std::size_t room = kLeastRoom + 4 * kept->size();; room *= 2, std::swap(kept, other)) {
    merge_orders(joint, kept->variables, other->variables);
    try {
      return {over(first, joint, of_first, room), over(second, joint, of_second, room)};
    } catch (const TooManyMinterms&) {
      continue;
    }
  }
}

Diagram as_shown_if_small(const Diagram& diagram) {
  constexpr std::size_t kAlwaysSmall = 4096;
  const std::size_t most = kAlwaysSmall + 2 * diagram.nodes.size();
  auto shown = retested(diagram, tested_as_shown(diagram.variables), most, 8 * most);
  return shown ? std::move(*shown) : copy_of(diagram);
}

// It looks each time that a row has doubled, once rows are longer than a chain of tests would be.
void mend_order(Diagram& result, std::uint64_t operands_nodes_a_state) {
  constexpr std::size_t kFewestNodes = 512;
  constexpr std::size_t kNodesForEachVariable = 4;
  const std::uint64_t own = nodes_a_state(result);
  if (result.nodes.size() < kFewestNodes || own < kNodesForEachVariable * result.variables.size() ||
      std::bit_width(own) <= std::bit_width(operands_nodes_a_state))
    return;
  const auto variables = narrower_order(result);
  if (!variables) return;
  const std::size_t nodes = result.nodes.size();
  if (auto better = retested(result, *variables, nodes, variables->size() * nodes))
    result = std::move(*better);
}

}  // namespace powerset::detail::symbolic
