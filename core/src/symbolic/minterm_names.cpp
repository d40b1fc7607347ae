#include "symbolic/minterm_names.hpp"
#include <fmt/format.h>
#include <xxhash.h>
#include "automata/nfa_data.hpp"
#include "symbolic/guards.hpp"
#include "symbolic/listing.hpp"
#include "symbolic/variables.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail::symbolic {
namespace {

// Calls visit(variable, value, is_forced) on the way to the guard's lowest assignment.
template <class Visit>
void follow_lowest(const Nodes& nodes, Ref guard, Visit visit) {
  while (!is_leaf(guard)) {
    const auto [variable, low, high] = nodes[guard];
    visit(variable, low == kNowhere, low == kNowhere || high == kNowhere);
    guard = low == kNowhere ? high : low;
  }
}

std::string_view variable_in(std::string_view literal) {
  return literal.substr(literal.starts_with('!') ? 1 : 0);
}

bool spells_cube(std::string_view name) {
  return is_minterm(name) && name.find('+') == std::string_view::npos &&
         std::ranges::count(cube_in(name), "!") == 0;
}

[[noreturn]] void fail_for_name(std::string_view name) {
  throw InputError(fmt::format(
      "the two automata have different minterms, and the name {} does not say what it stands for; "
      "write the step before as .mata or .npz",
      excerpt(name)));
}

Variables variables_named_in(const Alphabet& alphabet) {
  std::vector<std::string> names;
  for (const std::string& name : alphabet.names()) {
    if (!is_minterm(name)) continue;
    for (const std::string_view literal : cube_in(name)) {
      if (literal != "!") names.emplace_back(variable_in(literal));
    }
  }
  Variables variables;
  for (const Alphabet sorted(std::move(names)); const std::string& name : sorted.names())
    variables.push_back({name});
  return variables;
}

// `other` may be null.
Nfa over_named_guards(const Nfa& nfa, const Nfa* other) {
  const Alphabet& names = nfa.alphabet();
  const std::vector<bool> is_used = symbols_on_edges(nfa.graph());
  Letters letters{joint_variables(other != nullptr ? *variables_of(*other) : Variables(),
                                  variables_named_in(names))};
  const std::vector<std::string> variables = names_of(letters.variables);
  NodeMaker maker;
  std::vector<Ref> of_other;
  Ref named = kNowhere;
  for (const std::string& name : names.names()) {
    Ref guard = spells_cube(name) ? kHolds : kNowhere;
    if (guard == kHolds) {
      const auto cube = cube_in(name);
      for (auto literal = cube.rbegin(); literal != cube.rend(); ++literal) {
        const auto place = static_cast<std::uint32_t>(
            std::ranges::find(variables, variable_in(*literal)) - variables.begin());
        guard = literal->starts_with('!') ? maker.branch(place, guard, kNowhere)
                                          : maker.branch(place, kNowhere, guard);
      }
    } else if (other != nullptr && is_minterm(name) && is_used[letters.guards.size()]) {
      const auto same = other->alphabet().find(name);
      if (!same) fail_for_name(name);
      if (of_other.empty())
        of_other = copied_guards(*other->alphabet().data().letters, letters.variables, maker);
      guard = of_other[*same];
    }
    letters.guards.push_back(guard);
    named = maker.either(named, guard);
  }
  if (const auto stand_in = names.symbol_for(kMintermPrefix); stand_in && other != nullptr)
    letters.guards[*stand_in] = maker.negated(named);
  letters.nodes = reachable_nodes(maker.nodes(), letters.guards);
  return in_better_form(make_nfa(alphabet_of_guards(std::move(letters)), nfa.graph().copy(),
                                 copied_state_names(nfa)));
}

}  // namespace

std::vector<std::string> names_of_minterms(const Letters& minterms) {
  RefValues<Word> hashes(1, minterms.nodes.size());
  hashes[kHolds] = 1;
  Pacer pacer;
  for (Ref ref = 0; ref < minterms.nodes.size(); ++ref, pacer.step()) {
    const auto [variable, low, high] = minterms.nodes[ref];
    const std::string& name = minterms.variables[variable].name;
    hashes[ref] = XXH64(name.data(), name.size(), mix(hashes[low] + 1) ^ hashes[high]);
  }
  std::vector<std::string> names;
  for (const Ref guard : minterms.guards) {
    std::string& name = names.emplace_back(kMintermPrefix);
    bool is_cube = true;
    follow_lowest(minterms.nodes, guard, [&](std::uint32_t variable, bool value, bool is_forced) {
      name.append(name == kMintermPrefix ? "" : "&")
          .append(value ? "" : "!")
          .append(minterms.variables[variable].name);
      is_cube = is_cube && is_forced;
    });
    if (guard == kHolds) name += "true";
    if (!is_cube) name += fmt::format("+{:016x}", hashes[guard]);
    pacer.step(name.size());
  }
  return names;
}

std::vector<std::string_view> cube_in(std::string_view name) {
  const std::string_view cube = name.substr(0, name.find('+')).substr(kMintermPrefix.size());
  std::vector<std::string_view> literals;
  if (cube != "true") split_fields(cube, "&", literals);
  return literals;
}

std::string assignment_of(const Variables& variables,
                          std::span<const std::uint32_t> true_variables) {
  std::string text;
  for (std::uint32_t variable = 0; variable < variables.size(); ++variable) {
    text.append(text.empty() ? "" : "&")
        .append(std::ranges::binary_search(true_variables, variable) ? "" : "!")
        .append(variables[variable].name);
  }
  return text.empty() ? "true" : text;
}

std::string lowest_assignment(const Letters& letters, Symbol symbol) {
  std::vector<std::uint32_t> true_variables;
  follow_lowest(letters.nodes, letters.guards[symbol],
                [&](std::uint32_t variable, bool value, bool /*is_forced*/) {
                  if (value) true_variables.push_back(variable);
                });
  return assignment_of(letters.variables, true_variables);
}

Nfa with_minterms_read(const Nfa& nfa) {
  if (nfa.is_symbolic()) return nfa;
  const std::vector<std::string>& names = nfa.alphabet().names();
  if (names.empty() || !std::ranges::all_of(names, is_minterm)) return nfa;
  const std::vector<bool> is_used = symbols_on_edges(nfa.graph());
  for (Symbol symbol = 0; symbol < names.size(); ++symbol) {
    if (is_used[symbol] && !spells_cube(names[symbol])) return nfa;
  }
  return over_named_guards(nfa, nullptr);
}

Nfa beside_variables(const Nfa& nfa, const Nfa& other) {
  const auto stand_in = nfa.alphabet().symbol_for(kMintermPrefix);
  for (State state = 0; state < nfa.num_states(); ++state) {
    for (const Edge edge : nfa.graph().symbol_row(state)) {
      const std::string& name = nfa.alphabet().name(edge.symbol);
      if (is_minterm(name) ||
          (stand_in && std::ranges::binary_search(nfa.edges(state), Edge{*stand_in, edge.target})))
        continue;
      throw InputError(fmt::format(
          "one automaton reads assignments to Boolean variables, and the other has the symbol {}",
          excerpt(name)));
    }
  }
  return over_named_guards(nfa, &other);
}

void require_comparable_minterms(const Alphabet& first, const Alphabet& second) {
  // Formats without an alphabet drop unused minterms, so one side may have fewer of the same ones.
  const auto has_all_of = [](const Alphabet& own, const Alphabet& other) {
    return std::ranges::all_of(other.names(), [&](const std::string& name) {
      return !is_minterm(name) || own.find(name);
    });
  };
  if (has_all_of(first, second) || has_all_of(second, first)) return;
  for (const Alphabet* alphabet : {&first, &second}) {
    for (const std::string& name : alphabet->names()) {
      if (is_minterm(name) && !spells_cube(name)) fail_for_name(name);
    }
  }
  throw InputError("the two automata have different minterms beside other symbols");
}

}  // namespace powerset::detail::symbolic
