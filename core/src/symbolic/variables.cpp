#include "symbolic/variables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <unordered_map>

#include "automata/graph.hpp"
#include "symbolic/combine.hpp"
#include "symbolic/guards.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail::symbolic {
namespace {

using PlaceByName = std::unordered_map<std::string_view, std::uint32_t>;

PlaceByName places_of(const Variables& variables) {
  PlaceByName places(variables.size());
  for (const Variable& variable : variables) places.emplace(variable.name, places.size());
  return places;
}

Diagram reordered(const Diagram& diagram, Variables variables,
                  const std::vector<std::uint32_t>& places) {
  Guarded guarded = guarded_edges(diagram);
  NodeMaker maker;
  const RefValues<Ref> copies = copied_guards(guarded.guards, places, maker);
  for (GuardedEdge& edge : guarded.edges) edge.guard = copies[edge.guard];
  guarded.guards = std::move(maker).finish();
  Diagram result{std::move(variables), {}, {}, {}, diagram.initial};
  result.finals.append(diagram.finals);
  set_rows(result, guarded);
  return result;
}

Ref add_node(Diagram& diagram, Node node) {
  require_refs(diagram.nodes.size());
  diagram.nodes.push_back(node);
  return static_cast<Ref>(diagram.nodes.size() - 1);
}

Ref on_zeros_to(Diagram& diagram, Ref target) {
  for (auto variable = static_cast<std::uint32_t>(diagram.variables.size()); variable-- > 0;)
    target = add_node(diagram, {variable, target, kNowhere});
  return target;
}

// The words in which the variable is true somewhere after MONA's first letter, which is for
// Booleans.
Diagram with_position(const Variables& variables, std::uint32_t variable) {
  Diagram words{variables, {}, {}, {}, {0}};
  words.add_state(leaf_of(1), false);
  words.add_state(add_node(words, {variable, leaf_of(1), leaf_of(2)}), false);
  words.add_state(leaf_of(2), true);
  return words;
}

// The edges on the letter whose variables are all 0.
Graph zero_edges(const Diagram& diagram) {
  const std::vector<std::uint8_t> zeros(diagram.variables.size());
  TargetFinder finder(diagram);
  Graph graph(1);
  Pacer pacer;
  for (State state = 0; state < diagram.states(); ++state, pacer.step(1 + zeros.size())) {
    for (const State target : finder.on({&diagram.rows[state], 1}, zeros))
      graph.edges.push_back({0, target});
    graph.close_row(diagram.finals[state] != 0);
  }
  graph.initial = diagram.initial;
  return graph;
}

// Adds to the initial states all that they reach. Says whether each then follows one of them.
bool spread_initial_states(Graph& graph) {
  Buffer<Word> is_initial(words_for(graph.size()));
  Buffer<Word> follows(words_for(graph.size()));
  for (const State state : graph.initial) set_bit(is_initial.data(), state);
  for (std::size_t next = 0; next < graph.initial.size(); ++next) {
    for (const Edge edge : graph.row(graph.initial[next])) {
      set_bit(follows.data(), edge.target);
      if (claim_bit(is_initial.data(), edge.target)) graph.initial.push_back(edge.target);
    }
  }
  sort_unique(graph.initial);
  return std::ranges::equal(is_initial, follows);
}

}  // namespace

Diagram relabelled(const Diagram& diagram, Variables variables,
                   const std::vector<std::uint32_t>& places) {
  Diagram result{std::move(variables), {}, {}, {}, diagram.initial};
  result.nodes.append(diagram.nodes);
  for (Node& node : result.nodes) {
    if (node.variable != kChoice) node.variable = places[node.variable];
  }
  result.rows.append(diagram.rows);
  result.finals.append(diagram.finals);
  return result;
}

Variables joint_variables(const Variables& first, const Variables& second) {
  const PlaceByName in_first = places_of(first);
  const PlaceByName in_second = places_of(second);
  const auto as_in_alphabets = [](const Variable& own) {
    return std::pair(own.name.size(), std::string_view(own.name));
  };
  Variables joint;
  auto one = first.begin();
  for (const Variable& other : second) {
    if (const auto shared = in_first.find(other.name); shared != in_first.end()) {
      while (one <= first.begin() + shared->second) joint.push_back(*one++);
      continue;
    }
    while (one != first.end() && !in_second.contains(one->name) &&
           as_in_alphabets(*one) < as_in_alphabets(other))
      joint.push_back(*one++);
    joint.push_back(other);
  }
  joint.insert(joint.end(), one, first.end());
  // 2 is also the order of a variable for which none was given.
  for (Variable& own : joint) {
    if (const auto shared = in_second.find(own.name); shared != in_second.end() && own.order == 2)
      own.order = second[shared->second].order;
  }
  if (joint.size() > kMostVariables)
    throw LimitError(
        fmt::format("the two automata pass the limit of {} variables", kMostVariables));
  return joint;
}

Diagram over(const Diagram& diagram, const Variables& variables,
             const std::vector<std::string>& names) {
  const PlaceByName place_of = places_of(variables);
  std::vector<std::uint32_t> places;
  places.reserve(names.size());
  for (const std::string& name : names) places.push_back(place_of.at(name));
  const bool keeps_order = std::ranges::adjacent_find(places, std::greater_equal()) == places.end();
  return (keeps_order ? relabelled : reordered)(diagram, variables, places);
}

Diagram renamed(const Diagram& diagram, const std::vector<std::string>& names) {
  if (names.size() != diagram.variables.size()) {
    throw InputError(fmt::format("the automaton has the {} variables {}, but {} names are given",
                                 diagram.variables.size(),
                                 fmt::join(names_of(diagram.variables), ", "), names.size()));
  }
  Variables variables;
  for (std::size_t place = 0; place < names.size(); ++place) {
    if (is_digits(names[place]) || !can_name_variable(names[place]))
      throw InputError(fmt::format("a variable cannot be named {}", excerpt(names[place])));
    if (std::ranges::count(variables, names[place], &Variable::name) == 0)
      variables.push_back({names[place], diagram.variables[place].order});
  }
  return over(diagram, variables, names);
}

Diagram without(const Diagram& diagram, const std::vector<std::string>& dropped) {
  const PlaceByName place_of = places_of(diagram.variables);
  std::vector<std::uint32_t> places(diagram.variables.size());
  for (const std::string& name : dropped) {
    const std::size_t place = place_of.contains(name)
                                  ? place_of.at(name)
                                  : parse_number<std::size_t>(name).value_or(0) - 1;
    if (place >= places.size()) {
      throw InputError(fmt::format("there is no track {}: the automaton has the {} variables {}",
                                   excerpt(name), places.size(),
                                   fmt::join(names_of(diagram.variables), ", ")));
    }
    places[place] = kChoice;
  }
  Variables kept;
  std::optional<Diagram> placed;
  for (std::uint32_t place = 0; place < places.size(); ++place) {
    if (places[place] == kChoice && diagram.variables[place].order == 1)
      placed = product(placed ? *placed : diagram, with_position(diagram.variables, place));
    if (places[place] == kChoice) continue;
    places[place] = static_cast<std::uint32_t>(kept.size());
    kept.push_back(diagram.variables[place]);
  }
  return relabelled(placed ? *placed : diagram, std::move(kept), places);
}

void close_under_leading_zeros(Diagram& diagram) {
  Graph zeros = zero_edges(diagram);
  const bool takes_further_zeros = spread_initial_states(zeros);
  diagram.initial = zeros.initial;
  if (takes_further_zeros) return;
  Vector<Ref> targets{leaf_of(diagram.states())};
  for (const State state : diagram.initial) targets.push_back(leaf_of(state));
  for (std::size_t next = 0; next + 1 < targets.size(); next += 2)
    targets.push_back(add_node(diagram, {kChoice, targets[next], targets[next + 1]}));
  diagram.initial.push_back(diagram.add_state(on_zeros_to(diagram, targets.back()), false));
}

void drop_trailing_zeros(Diagram& diagram) {
  Graph backwards = reversed(zero_edges(diagram));
  spread_initial_states(backwards);
  for (const State state : backwards.initial) diagram.finals[state] = 1;
}

}  // namespace powerset::detail::symbolic
