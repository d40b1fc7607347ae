#include "symbolic/diagram.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <array>
#include <numeric>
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

Places all_places(std::size_t count) {
  Places places(count);
  std::iota(places.begin(), places.end(), 0);
  return places;
}

Places inverse_of(const Places& places) {
  Places inverse(places.size());
  for (std::uint32_t index = 0; index < places.size(); ++index) inverse[places[index]] = index;
  return inverse;
}

Places places_by_level(const Variables& variables) {
  Places places = all_places(variables.size());
  if (is_tested_as_shown(variables)) return places;
  std::ranges::sort(
      places, {}, [&](std::uint32_t place) { return Word{variables[place].depth} << 32 | place; });
  return places;
}

Places new_levels(Places by_level, const Places& places, const Variables& variables) {
  const Places levels = levels_of(variables);
  for (std::uint32_t& own : by_level) own = places[own] == kChoice ? kChoice : levels[places[own]];
  return by_level;
}

bool is_tested_as_shown(const Variables& variables) {
  return std::ranges::is_sorted(variables, {}, &Variable::depth);
}

Variables tested_as_shown(Variables variables) {
  for (Variable& variable : variables) variable.depth = 0;
  return variables;
}

Ref Diagram::add_node(Node node) {
  require_refs(nodes.size());
  nodes.push_back(node);
  return static_cast<Ref>(nodes.size() - 1);
}

Ref Diagram::add_choice(Ref one, Ref other) {
  return one == other || std::max(one, other) == kNowhere ? std::min(one, other)
                                                          : add_node({kChoice, one, other});
}

Ref Diagram::add_choice_among(Vector<Ref> refs) {
  for (std::size_t next = 0; next + 1 < refs.size(); next += 2)
    refs.push_back(add_choice(refs[next], refs[next + 1]));
  return refs.empty() ? kNowhere : refs.back();
}

Diagram copy_of(const Diagram& diagram) {
  Diagram copy{diagram.variables, {}, {}, {}, diagram.initial};
  copy.nodes.append(diagram.nodes);
  copy.rows.append(diagram.rows);
  copy.finals.append(diagram.finals);
  return copy;
}

Users::Users(const Diagram& diagram)
    : begins_(diagram.states(), diagram.nodes.size() + 1),
      users_(diagram.states() + 2 * diagram.nodes.size()) {
  const auto for_each_use = [&](auto visit) {
    for (State state = 0; state < diagram.states(); ++state)
      visit(diagram.rows[state], leaf_of(state));
    Pacer pacer;
    for (Ref ref = 0; ref < diagram.nodes.size(); ++ref, pacer.step()) {
      visit(diagram.nodes[ref].low, ref);
      visit(diagram.nodes[ref].high, ref);
    }
  };
  for_each_use([&](Ref used, Ref /*user*/) { ++begins_[used]; });
  std::partial_sum(begins_.memory().begin(), begins_.memory().end(), begins_.memory().begin());
  for_each_use([&](Ref used, Ref user) { users_[--begins_[used]] = user; });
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

void weigh(const Nodes& nodes, const Variables& variables, const Places& by_level,
           RefValues<Word>& weights) {
  std::vector<Word> shares;  // of the assignments in which each is true
  shares.reserve(variables.size());
  for (const std::uint32_t place : by_level) {
    const std::string& name = variables[place].name;
    shares.push_back(reduced_weight(XXH64(name.data(), name.size(), 0)));
  }
  for (Ref ref = 0; ref < nodes.size(); ++ref) {
    const auto [variable, low, high] = nodes[ref];
    const Word rise = weights[high] + kWeightModulus - weights[low];
    weights[ref] = reduced_weight(weights[low] + WideWord{shares[variable]} * rise);
  }
}

std::uint64_t fingerprint_of(const Diagram& diagram) {
  RefValues<Word> weights(diagram);
  for (State state = 0; state < diagram.states(); ++state) weights[leaf_of(state)] = state + 1;
  weigh(diagram.nodes, diagram.variables, places_by_level(diagram.variables), weights);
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
