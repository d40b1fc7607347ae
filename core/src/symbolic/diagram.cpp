#include "symbolic/diagram.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include "system/governor.hpp"

namespace powerset::detail::symbolic {

std::vector<std::string> names_of(const Variables& variables) {
  std::vector<std::string> names;
  names.reserve(variables.size());
  for (const Variable& variable : variables) names.push_back(variable.name);
  return names;
}

Variables variables_named(const std::vector<std::string>& names) {
  Variables variables;
  variables.reserve(names.size());
  for (const std::string& name : names) variables.push_back({name});
  return variables;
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

std::uint64_t fingerprint_of(const Diagram& diagram) {
  std::uint64_t hash = 0;
  const auto add = [&](const auto& values) {
    hash = XXH3_64bits_withSeed(values.data(), values.size() * sizeof(*values.data()), hash);
  };
  for (const Variable& variable : diagram.variables) add(variable.name);
  add(diagram.nodes);
  add(diagram.rows);
  add(diagram.finals);
  return hash;
}

void require_refs(std::uint64_t states_or_nodes) {
  constexpr std::uint64_t kMostRefs = 2'000'000'000;
  if (states_or_nodes > kMostRefs)
    throw LimitError(fmt::format("the diagrams pass the limit of {} states or nodes", kMostRefs));
}

}  // namespace powerset::detail::symbolic
