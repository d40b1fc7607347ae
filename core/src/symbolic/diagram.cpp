#include "symbolic/diagram.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <array>
#include "system/governor.hpp"

namespace powerset::detail::symbolic {

void fail_for_nodes() {
  throw TooManyMinterms(
      fmt::format("the formulas pass the limit of {} BDD nodes", kMostFormulaNodes));
}

bool can_name_variable(std::string_view name) {
  return !name.empty() && !name.starts_with('!') &&
         name.find_first_of("&+ \t\r\n") == std::string_view::npos;
}

std::span<const State> TargetFinder::find(std::span<const Ref> rows,
                                          std::span<const std::uint8_t> letter, bool takes_all) {
  seen_in_[kNowhere] = ++search_;
  has_met_unknown_ = false;
  targets_.clear();
  const auto meet = [&](Ref ref) {
    if (std::exchange(seen_in_[ref], search_) == search_) return;
    is_leaf(ref) ? targets_.push_back(state_of(ref)) : pending_.push_back(ref);
  };
  std::ranges::for_each(rows, meet);
  while (!pending_.empty()) {
    const Node node = nodes_[pending_.pop_back()];
    const bool takes_both = takes_all || node.variable == kChoice;
    if (takes_both || letter[node.variable] == 0) meet(node.low);
    if (takes_both || letter[node.variable] == 1) meet(node.high);
    has_met_unknown_ = has_met_unknown_ || (!takes_both && letter[node.variable] == kUnknown);
  }
  return targets_;
}

std::uint64_t count_edges(const Diagram& diagram) {
  TargetFinder finder(diagram);
  RefValues<State> known(diagram);  // many states may have one large row
  std::uint64_t edges = 0;
  Pacer pacer;
  for (const Ref row : diagram.rows) {
    if (known[row] == 0) pacer.step(known[row] = static_cast<State>(finder.all_of(row).size()));
    edges += known[row];
  }
  return edges;
}

bool has_choices(const Diagram& diagram) {
  return std::ranges::find(diagram.nodes, kChoice, &Node::variable) != diagram.nodes.end();
}

Nodes reachable_nodes(const Nodes& nodes, std::span<Ref> roots) {
  Buffer<Ref> places(nodes.size());
  const auto mark = [&](Ref ref) {
    if (!is_leaf(ref)) places[ref] = 1;
  };
  std::ranges::for_each(roots, mark);
  for (std::size_t ref = nodes.size(); ref-- > 0;) {
    if (places[ref] != 0) std::ranges::for_each(std::array{nodes[ref].low, nodes[ref].high}, mark);
  }
  Nodes kept;
  const auto moved = [&](Ref ref) { return is_leaf(ref) ? ref : places[ref]; };
  for (Ref ref = 0; ref < nodes.size(); ++ref) {
    if (std::exchange(places[ref], static_cast<Ref>(kept.size())) != 0)
      kept.push_back({nodes[ref].variable, moved(nodes[ref].low), moved(nodes[ref].high)});
  }
  std::ranges::transform(roots, roots.begin(), moved);
  return kept;
}

void weigh(const Nodes& nodes, const Variables& variables, RefValues<Word>& weights) {
  std::vector<Word> shares;  // of the assignments in which each is true
  shares.reserve(variables.size());
  for (const Variable& variable : variables)
    shares.push_back(reduced_weight(XXH64(variable.name.data(), variable.name.size(), 0)));
  for (Ref ref = 0; ref < nodes.size(); ++ref) {
    const auto [variable, low, high] = nodes[ref];
    const Word rise = weights[high] + kWeightModulus - weights[low];
    weights[ref] = reduced_weight(weights[low] + WideWord{shares[variable]} * rise);
  }
}

std::uint64_t fingerprint_of(const Diagram& diagram) {
  RefValues<Word> weights(diagram);
  for (State state = 0; state < diagram.states(); ++state) weights[leaf_of(state)] = state + 1;
  weigh(diagram.nodes, diagram.variables, weights);
  Word hash = hash_of_variables(diagram.variables);
  for (State state = 0; state < diagram.states(); ++state)
    hash += hash_of_weighed_row(state, diagram.finals[state] != 0, weights[diagram.rows[state]]);
  return hash;
}

void require_refs(std::uint64_t states_or_nodes) {
  constexpr std::uint64_t kMostRefs = 2'000'000'000;
  if (states_or_nodes > kMostRefs)
    throw LimitError(fmt::format("the diagrams pass the limit of {} states or nodes", kMostRefs));
}

}  // namespace powerset::detail::symbolic
