#include "symbolic/listing.hpp"
#include <fmt/format.h>
#include "language/shapes.hpp"
#include "symbolic/form.hpp"
#include "symbolic/guards.hpp"
#include "symbolic/minterm_names.hpp"
#include "symbolic/order.hpp"
#include "symbolic/partition.hpp"
#include "symbolic/variables.hpp"

namespace powerset::detail::symbolic {
namespace {

const Letters& letters_of(const Nfa& graph) { return *graph.alphabet().data().letters; }

std::vector<Ref> distinct_guards(const Letters& letters) {
  std::vector<Ref> distinct = letters.guards;
  sort_unique(distinct);
  return distinct;
}

// Minterms are named and numbered in the order that is shown, where they may be far larger. So they
// are counted first.
Letters as_shown(const Letters& letters, std::size_t most_minterms) {
  constexpr std::size_t kGrowth = 32;
  partition_by(letters.nodes, distinct_guards(letters), most_minterms);
  Letters shown{tested_as_shown(letters.variables)};
  NodeMaker maker;
  maker.allow_nodes(std::min(kMostFormulaNodes, kGrowth * (most_minterms + letters.nodes.size())));
  shown.guards = copied_guards(letters, shown.variables, maker);
  shown.nodes = reachable_nodes(maker.nodes(), shown.guards);
  return shown;
}

// The minterms, and those that each guard holds on.
Spelling minterms_of(const Letters& given, std::size_t most) {
  const auto shown =
      is_tested_as_shown(given.variables) ? std::nullopt : std::optional(as_shown(given, most));
  const Letters& letters = shown ? *shown : given;
  const std::vector<Ref> distinct = distinct_guards(letters);
  const Diagram partition = partition_by(letters.nodes, distinct, most);
  const auto within = minterms_within(partition, letters.nodes, distinct);
  SymbolParts parts;
  for (const Ref guard : letters.guards) {
    const auto& own = within[std::ranges::lower_bound(distinct, guard) - distinct.begin()];
    ask_for_memory(own.size() * sizeof(Symbol));
    parts.emplace_back(own.begin(), own.end());
  }
  const auto minterms = std::make_shared<Letters>(Letters{given.variables});
  EdgeFinder finder(partition);
  for (const GuardedEdge& edge : finder.edges_of(0)) minterms->guards.push_back(edge.guard);
  minterms->nodes = reachable_nodes(finder.guards().nodes(), minterms->guards);
  RefValues<Word> weights(1, minterms->nodes.size());
  weights[kHolds] = 1;
  weigh(minterms->nodes, minterms->variables, all_places(minterms->variables.size()), weights);
  for (const Ref guard : minterms->guards) minterms->weights.push_back(weights[guard]);
  return {make_alphabet({.names = names_of_minterms(*minterms), .letters = minterms}),
          std::move(parts)};
}

Nfa on_few_parts(const Nfa& nfa, const Alphabet& alphabet, const SymbolParts& parts,
                 std::uint64_t most_edges) {
  if (edges_on_parts(nfa.graph(), parts) > std::max(most_edges, nfa.graph().edges.size()))
    throw TooManyMinterms(fmt::format("the minterms pass the limit of {} edges", most_edges));
  return on_parts(nfa, alphabet, parts);
}

// Taking all rows apart can cost far more than the call that asks. A few mostly show that there
// are too many minterms.
void count_some_minterms(const Diagram& diagram, std::size_t most) {
  constexpr std::uint64_t kSamples = 16;
  EdgeFinder finder(diagram);
  std::vector<Ref> guards;
  for (std::uint64_t sample = 0; sample < kSamples && diagram.states() > kSamples; ++sample) {
    for (const GuardedEdge& edge : finder.edges_of(sample * diagram.states() / kSamples))
      guards.push_back(edge.guard);
    sort_unique(guards);
    if (std::has_single_bit(sample + 1)) partition_by(finder.guards().nodes(), guards, most);
  }
}

Nfa as_graph(const Nfa& nfa, std::size_t most_minterms) {
  return is_diagram(nfa)
             ? graph_over_guards(*diagram_of(nfa), most_minterms, copied_state_names(nfa))
             : nfa;
}

}  // namespace

Alphabet alphabet_of_guards(Letters letters) {
  auto names = numbered_names(letters.guards.size());
  return make_alphabet(
      {.names = std::move(names), .letters = std::make_shared<Letters>(std::move(letters))});
}

Nfa graph_over_guards(const Diagram& diagram, std::size_t most_minterms,
                      std::vector<std::string> state_names) {
  count_some_minterms(diagram, most_minterms);
  EdgeFinder finder(diagram);
  PairNumbers symbols;
  Letters letters{diagram.variables};
  Graph graph(kEpsilon);
  graph.initial = diagram.initial;
  for (State state = 0; state < diagram.states(); ++state) {
    for (const auto [source, target, guard] : finder.edges_of(state)) {
      const auto [symbol, is_new] = symbols.number({guard, 0});
      if (is_new) letters.guards.push_back(guard);
      graph.edges.push_back({symbol, target});
    }
    graph.close_row(diagram.finals[state] != 0);
  }
  graph.symbols = symbols.size();
  letters.nodes = reachable_nodes(finder.guards().nodes(), letters.guards);
  return make_nfa(alphabet_of_guards(std::move(letters)), std::move(graph), std::move(state_names));
}

Diagram diagram_of_graph(const Nfa& nfa) {
  const Letters& letters = letters_of(nfa);
  Diagram diagram{letters.variables, {}, {}, {}, nfa.graph().initial};
  for (State state = 0; state < nfa.num_states(); ++state)
    diagram.finals.push_back(nfa.is_final(state) ? 1 : 0);
  Guarded guarded;
  if (letters.are_minterms()) {
    EdgeJoiner joiner(letters, letters.variables);
    for (State state = 0; state < nfa.num_states(); ++state)
      guarded.edges.append(joiner.edges_of(state, nfa.edges(state)));
    guarded.guards = std::move(joiner.guards()).finish();
  } else {
    // The union of any other guards can be exponentially larger than they are.
    for (State state = 0; state < nfa.num_states(); ++state) {
      for (const Edge edge : nfa.edges(state))
        guarded.edges.push_back({state, edge.target, letters.guards[edge.symbol]});
    }
    sort_unique(guarded.edges);
    guarded.guards.append(letters.nodes);
  }
  set_rows(diagram, guarded);
  return diagram;
}

Nfa over_minterms(const Nfa& nfa, std::size_t most, std::uint64_t most_edges) {
  const auto [alphabet, parts] = minterms_of(letters_of(nfa), most);
  return on_few_parts(nfa, alphabet, parts, most_edges);
}

std::pair<Nfa, Nfa> over_common_letters(const Nfa& first, const Nfa& second, std::size_t most) {
  const Nfa one = as_graph(first, most);
  if (&first.data() == &second.data()) {
    const Nfa only = is_diagram(first) ? over_minterms(one, most) : one;
    return {only, only};
  }
  const Nfa other = as_graph(second, most);
  // A minterm is named after its set.
  if (!is_diagram(first) && !is_diagram(second) && *variables_of(one) == *variables_of(other) &&
      one.alphabet().names() == other.alphabet().names())
    return {one, other};
  Letters both{joint_variables(letters_of(one).variables, letters_of(other).variables)};
  merge_orders(both.variables, letters_of(one).variables, letters_of(other).variables);
  NodeMaker maker;
  maker.allow_nodes(kMostFormulaNodes);
  both.guards = copied_guards(letters_of(one), both.variables, maker);
  std::ranges::copy(copied_guards(letters_of(other), both.variables, maker),
                    std::back_inserter(both.guards));
  both.nodes = reachable_nodes(maker.nodes(), both.guards);
  const auto [alphabet, parts] = minterms_of(both, most);
  const auto middle = parts.begin() + one.alphabet().size();
  return {on_few_parts(one, alphabet, {parts.begin(), middle}, kMostMintermEdges),
          on_few_parts(other, alphabet, {middle, parts.end()}, kMostMintermEdges)};
}

Nfa in_better_form(const Nfa& nfa) {
  constexpr std::uint64_t kFewMintermEdges = 1 << 16;
  constexpr std::uint64_t kMintermsOnAnEdge = 16;
  const Nfa plain = without_epsilon(nfa);
  try {
    return plain.has_outputs()
               ? over_minterms(plain, kMostMinterms)
               : over_minterms(plain, kFewMinterms,
                               kFewMintermEdges + kMintermsOnAnEdge * plain.graph().edges.size());
  } catch (const TooManyMinterms& error) {
    if (!plain.has_outputs()) return nfa_of(diagram_of_graph(plain), copied_state_names(plain));
    throw TooManyMinterms(
        std::string("an automaton with outputs needs its symbols as a list, but ") + error.what());
  }
}

void fail_to_list(const TooManyMinterms& cause) {
  throw LimitError(fmt::format(
      "this needs the automaton's symbols as a list, but {}. Without one, an automaton over "
      "variables can be determinized, minimized, combined, projected, compared, and written as "
      "mata or mona",
      cause.what()));
}

}  // namespace powerset::detail::symbolic
