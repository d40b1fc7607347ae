#include "symbolic/variables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "automata/graph.hpp"
#include "symbolic/combine.hpp"
#include "symbolic/order.hpp"
#include "system/interner.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail::symbolic {
namespace {

Ref on_zeros_to(Diagram& diagram, Ref target) {
  for (auto variable = static_cast<std::uint32_t>(diagram.variables.size()); variable-- > 0;)
    target = diagram.add_node({variable, target, kNowhere});
  return target;
}

// The words in which the variable is true somewhere after MONA's first letter, which is for
// Booleans.
Diagram with_position(const Variables& variables, std::uint32_t place) {
  Diagram words{variables, {}, {}, {}, {0}};
  words.add_state(leaf_of(1), false);
  words.add_state(words.add_node({levels_of(variables)[place], leaf_of(1), leaf_of(2)}), false);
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

Places places_among(const Variables& all, const Variables& some) {
  const std::hash<std::string_view> hash;
  Interner names;
  names.clear(all.size());
  for (const Variable& variable : all) names.add(hash(variable.name));
  Places places;
  places.reserve(some.size());
  for (const Variable& own : some) {
    const auto is_same = [&](std::uint32_t place) { return all[place].name == own.name; };
    places.push_back(names.find(hash(own.name), is_same).value_or(kNoVariable));
  }
  return places;
}

Variables joint_variables(const Variables& first, const Variables& second) {
  const Places in_first = places_among(first, second);
  Places in_second(first.size(), kNoVariable);
  for (std::uint32_t place = 0; place < second.size(); ++place) {
    if (in_first[place] != kNoVariable) in_second[in_first[place]] = place;
  }
  const auto as_in_alphabets = [](const Variable& own) {
    return std::pair(own.name.size(), std::string_view(own.name));
  };
  Variables joint;
  joint.reserve(first.size() + second.size());
  std::size_t next = 0;
  const auto take_next = [&] {
    Variable& own = joint.emplace_back(first[next]);
    // 2 is also the order of a variable for which none was given.
    if (own.order == 2 && in_second[next] != kNoVariable) own.order = second[in_second[next]].order;
    ++next;
  };
  for (std::size_t place = 0; place < second.size(); ++place) {
    if (in_first[place] != kNoVariable) {
      while (next <= in_first[place]) take_next();
      continue;
    }
    while (next < first.size() && in_second[next] == kNoVariable &&
           as_in_alphabets(first[next]) < as_in_alphabets(second[place]))
      take_next();
    joint.push_back(second[place]);
  }
  while (next < first.size()) take_next();
  if (joint.size() > kMostVariables)
    throw LimitError(
        fmt::format("the two automata pass the limit of {} variables", kMostVariables));
  return tested_as_shown(std::move(joint));
}

Diagram renamed(const Diagram& diagram, const std::vector<std::string>& names) {
  if (names.size() != diagram.variables.size()) {
    throw InputError(fmt::format("the automaton has the {} variables {}, but {} names are given",
                                 diagram.variables.size(),
                                 fmt::join(names_of(diagram.variables), ", "), names.size()));
  }
  Variables variables;
  Places places;
  for (std::size_t place = 0; place < names.size(); ++place) {
    if (is_digits(names[place]) || !can_name_variable(names[place]))
      throw InputError(fmt::format("a variable cannot be named {}", excerpt(names[place])));
    places.push_back(std::ranges::find(variables, names[place], &Variable::name) -
                     variables.begin());
    if (places.back() == variables.size())
      variables.emplace_back(diagram.variables[place]).name = names[place];
  }
  return over(diagram, variables, places);
}

Diagram without(const Diagram& diagram, const std::vector<std::string>& dropped) {
  Places places(diagram.variables.size());
  for (const std::string& name : dropped) {
    std::size_t place =
        std::ranges::find(diagram.variables, name, &Variable::name) - diagram.variables.begin();
    if (place == places.size()) place = parse_number<std::size_t>(name).value_or(0) - 1;
    if (place >= places.size()) {
      throw InputError(fmt::format("there is no track {}: the automaton has the {} variables {}",
                                   excerpt(name), places.size(),
                                   fmt::join(names_of(diagram.variables), ", ")));
    }
    places[place] = kChoice;
  }
  std::optional<Diagram> placed;
  for (std::uint32_t place = 0; place < places.size(); ++place) {
    if (places[place] != kChoice || diagram.variables[place].order != 1) continue;
    const Diagram& so_far = placed ? *placed : diagram;
    placed = product(so_far, with_position(so_far.variables, place));
  }
  const Diagram& whole = placed ? *placed : diagram;
  Variables kept;
  for (std::uint32_t place = 0; place < places.size(); ++place) {
    if (places[place] == kChoice) continue;
    places[place] = static_cast<std::uint32_t>(kept.size());
    kept.push_back(whole.variables[place]);
  }
  return relabelled(whole, kept, new_levels(places_by_level(whole.variables), places, kept));
}

void close_under_leading_zeros(Diagram& diagram) {
  Graph zeros = zero_edges(diagram);
  const bool takes_further_zeros = spread_initial_states(zeros);
  diagram.initial = zeros.initial;
  if (takes_further_zeros) return;
  Vector<Ref> targets{leaf_of(diagram.states())};
  for (const State state : diagram.initial) targets.push_back(leaf_of(state));
  const Ref row = on_zeros_to(diagram, diagram.add_choice_among(std::move(targets)));
  diagram.initial.push_back(diagram.add_state(row, false));
}

void drop_trailing_zeros(Diagram& diagram) {
  Graph backwards = reversed(zero_edges(diagram));
  spread_initial_states(backwards);
  for (const State state : backwards.initial) diagram.finals[state] = 1;
}

}  // namespace powerset::detail::symbolic
