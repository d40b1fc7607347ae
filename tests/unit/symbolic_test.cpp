// Automata over variables, against automata that have a symbol for each assignment.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reduce/simulation.hpp"
#include "support/symbolic.hpp"
#include "symbolic/reducing.hpp"
#include "symbolic/splitting.hpp"

namespace powerset::test {
namespace {

using testing::HasSubstr;

Nfa on_assignments(const Nfa& nfa, unsigned variables) {
  const auto diagram = detail::symbolic::diagram_of(nfa);
  NfaBuilder builder = builder_over(variables, diagram->states());
  detail::symbolic::TargetFinder finder(*diagram);
  for (Symbol letter = 0; letter < 1U << variables; ++letter) {
    std::vector<std::uint8_t> values;
    for (const std::uint32_t place : places_by_level(diagram->variables))
      values.push_back(letter >> (diagram->variables[place].name[1] - '0') & 1);
    for (State state = 0; state < diagram->states(); ++state) {
      for (const State target : finder.on({&diagram->rows[state], 1}, values))
        builder.add_edge(state, letter, target);
      if (diagram->finals[state] != 0) builder.set_final(state);
    }
  }
  for (const State state : diagram->initial) builder.set_initial(state);
  return std::move(builder).build();
}

Names assignments_of(const Names& numbers, unsigned variables) {
  Names word;
  for (const std::string& number : numbers) {
    Names literals;
    for (unsigned own = 0; own < variables; ++own)
      literals.push_back(
          std::string((std::stoi(number) >> own & 1) != 0 ? "" : "!").append(wire(own)));
    word.push_back(fmt::format("{}", fmt::join(literals, "&")));
  }
  return word;
}

void check_language(const Nfa& result, const Nfa& expected, unsigned variables,
                    const Options& options) {
  RC_ASSERT(language_of(on_assignments(result, variables)) == language_of(expected));
  RC_ASSERT(minimize(result, "auto", options).num_states() == minimize(expected).num_states());
}

TEST(Symbolic, EveryRouteAndScheduleGivesOneCanonicalDfa) {
  EXPECT_TRUE(rc::check([] {
    const unsigned variables = 1 + pick(8);
    const Picked own = pick_over(variables);
    Options listed = on_minterms();
    listed.complete = pick(2) == 0;
    const Dfa subsets = determinize(own.by_diagrams, listed).dfa;
    const Dfa minimal = minimize(own.by_diagrams, "auto", listed);
    RC_ASSERT(subsets.num_states() == determinize(own.by_assignments, listed).dfa.num_states());
    RC_ASSERT(minimal.num_states() == minimize(own.by_assignments, "auto", listed).num_states());
    check_language(subsets.to_nfa(), own.by_assignments, variables, {});
    for (const int threads : {1, 2, 3}) {
      const Names variants{"auto", "layered", "sharded", "concurrent", "relay", "pipelined"};
      Options options = on_diagrams(threads, variants[pick(variants.size())]);
      options.complete = listed.complete;
      const Dfa dfa =
          by_diagrams(own.by_diagrams, options, {.parallel_work = 0, .oversubscribes = true});
      RC_ASSERT(dfa.fingerprint() == subsets.fingerprint());
      RC_ASSERT(format_automaton(dfa) == format_automaton(subsets));
      RC_ASSERT(minimize(own.by_diagrams, "auto", options).fingerprint() == minimal.fingerprint());
    }
  }));
}

TEST(Symbolic, OperationsAgreeWithThoseOnAssignments) {
  EXPECT_TRUE(rc::check([] {
    const unsigned variables = 1 + pick(8);
    const Picked one = pick_over(variables);
    const Picked other = pick_over(variables);
    const Nfa& second = pick(3) == 0 ? other.by_minterms : other.by_diagrams;
    for (const Options& options : {on_diagrams(1 + static_cast<int>(pick(3))), on_minterms()}) {
      for (const auto operation : {intersect, union_of, difference}) {
        check_language(operation(one.by_diagrams, second, options),
                       operation(one.by_assignments, other.by_assignments, {}), variables, options);
      }
      check_language(complement(one.by_diagrams, options).to_nfa(),
                     complement(one.by_assignments).to_nfa(), variables, options);
      check_language(concatenate(one.by_diagrams, second, options),
                     concatenate(one.by_assignments, other.by_assignments), variables, options);
      for (const auto operation : {reverse, star, trim, remove_epsilon, complete}) {
        const Nfa result = operation(one.by_diagrams, options);
        const Nfa expected = operation(one.by_assignments, {});
        RC_ASSERT(detail::is_diagram(result) || options.switches.at("symbolic") == "no");
        RC_ASSERT(result.num_states() == expected.num_states() || operation == star);
        check_language(result, expected, variables, options);
      }
      const Nfa total = on_assignments(complete(one.by_diagrams, options), variables);
      RC_ASSERT(complete(total).num_states() == total.num_states());
      for (const char* relation : {"bisimulation", "simulation"}) {
        const Nfa reduced = reduce(union_of(second, second, options), relation, options);
        RC_ASSERT(reduced.num_states() <= second.num_states());
        check_language(reduced, other.by_assignments, variables, options);
      }
    }
  }));
}

TEST(Symbolic, TheSimulationIsThatOnAssignments) {
  int pairs = 0;
  EXPECT_TRUE(rc::check([&] {
    const unsigned variables = 1 + pick(4);
    const auto diagram = detail::symbolic::diagram_of(pick_over(variables).by_diagrams);
    detail::symbolic::Budget endless;
    detail::symbolic::Reducer reducer(*diagram, endless);
    const auto above = reducer.simulation().value_or(detail::BitMatrix());
    const Nfa listed = on_assignments(nfa_of(reducer.diagram()), variables);
    detail::Governor governor;
    detail::Team alone(1);
    std::uint64_t budget = UINT32_MAX;
    const auto expected =
        find_simulation(listed.graph(), budget, alone, governor).value_or(detail::Simulation{});
    for (State state = 0; state < listed.num_states(); ++state) {
      for (State other = 0; other < listed.num_states(); ++other) {
        RC_ASSERT(above.has(state, other) == expected.below.has(other, state));
        pairs += state != other && above.has(state, other) ? 1 : 0;
      }
    }
  }));
  EXPECT_GT(pairs, 100);
}

TEST(Symbolic, SplittingAloneFindsTheEquivalentStates) {
  EXPECT_TRUE(rc::check([] {
    namespace symbolic = detail::symbolic;
    const Dfa dfa = determinize(star(pick_over(1 + pick(4)).by_diagrams)).dfa;
    const auto diagram = symbolic::diagram_of(dfa);
    symbolic::RefValues<symbolic::Ref> same(*diagram);
    for (State state = 0; state < dfa.num_states(); ++state)
      same[symbolic::leaf_of(state)] = dfa.is_final(state) ? 1 : 0;
    split_groups(*diagram, same, pick(100));
    std::set<symbolic::Ref> live;
    for (State state = 0; state < dfa.num_states(); ++state)
      live.insert(same[symbolic::leaf_of(state)]);
    live.erase(symbolic::kNowhere);
    RC_ASSERT(live.size() == minimize(dfa, on_minterms()).num_states());
  }));
}

TEST(Symbolic, GuardsRebuildTheAutomaton) {
  EXPECT_TRUE(rc::check([] {
    const Picked own = pick_over(1 + pick(6));
    const Nfa nfa = pick(2) == 0 ? own.by_minterms : trim(own.by_diagrams, on_diagrams(1));
    NfaBuilder builder;
    builder.add_states(nfa.num_states());
    for (const State state : nfa.initial_states()) builder.set_initial(state);
    for (State state = 0; state < nfa.num_states(); ++state) {
      if (nfa.is_final(state)) builder.set_final(state);
      for (const auto& [formula, target] : nfa.guards(state))
        builder.add_edge(state, builder.symbol(formula), target);
    }
    RC_ASSERT(format_automaton(with_formulas(std::move(builder).build(), nfa.variables())) ==
              format_automaton(nfa));
    const Dfa listed = determinize(nfa, on_minterms()).dfa;
    RC_ASSERT(listed.guards(0) == determinize(nfa, on_diagrams(1)).dfa.guards(0));
  }));
}

TEST(Symbolic, QuestionsHaveTheSameAnswersAndShortestWords) {
  EXPECT_TRUE(rc::check([] {
    const unsigned variables = 1 + pick(8);
    const Picked one = pick_over(variables);
    const Picked other = pick_over(variables);
    const Nfa& first = one.by_diagrams;
    const Nfa second = pick(3) == 0 ? union_of(first, other.by_diagrams) : other.by_diagrams;
    const Nfa plain = on_assignments(second, variables);
    const auto agrees = [](const Verdict& found, const Verdict& expected) {
      RC_ASSERT(found.answer == expected.answer);
      RC_ASSERT(found.word.size() == expected.word.size());
      return found.answer;
    };
    for (const Options& options : {on_diagrams(1), on_minterms()}) {
      Verdict found = included(first, second, options);
      RC_ASSERT((found.method == "diagrams") == (options.switches.at("symbolic") == "yes"));
      RC_ASSERT(agrees(found, included(one.by_assignments, plain)) ||
                (accepts_word(first, found.word) && !accepts_word(second, found.word)));
      found = equivalent(first, second, options);
      RC_ASSERT(agrees(found, equivalent(one.by_assignments, plain)) ||
                accepts_word(first, found.word) != accepts_word(second, found.word));
      found = universal(first, options);
      RC_ASSERT(agrees(found, universal(one.by_assignments)) || !accepts_word(first, found.word));
      found = empty(first, options);
      RC_ASSERT(agrees(found, empty(one.by_assignments)) || accepts_word(first, found.word));
    }
    Names word(pick(4));
    for (std::string& letter : word) letter = std::to_string(pick(1U << variables));
    for (const Nfa& own : {first, one.by_minterms})
      RC_ASSERT(accepts_word(own, assignments_of(word, variables)) ==
                simulate(one.by_assignments, word));
  }));
}

// A letter of the result is one of the source but for the dropped variables.
Nfa with_free_bits(const Nfa& nfa, unsigned variables, Symbol mask) {
  NfaBuilder builder = builder_over(variables, nfa.num_states());
  for (State state = 0; state < nfa.num_states(); ++state) {
    if (nfa.is_final(state)) builder.set_final(state);
    for (const Edge edge : nfa.edges(state)) {
      for (Symbol bits = mask + 1; bits != 0;)
        builder.add_edge(state, (edge.symbol & ~mask) | (bits = (bits - 1) & mask), edge.target);
    }
  }
  for (const State state : nfa.initial_states()) builder.set_initial(state);
  return std::move(builder).build();
}

TEST(Symbolic, ProjectionDropsVariablesAndPads) {
  EXPECT_TRUE(rc::check([] {
    const unsigned variables = 1 + pick(8);
    const Picked own = pick_over(variables);
    const Names all = own.by_diagrams.variables();
    Names dropped;
    Symbol kept = 0;
    for (const std::string& name : all) {
      pick(3) == 0 ? dropped.push_back(name) : void(kept |= 1U << (name[1] - '0'));
    }
    const Symbol free = ((1U << variables) - 1) & ~kept;
    const Nfa expected = with_free_bits(own.by_assignments, variables, free);
    check_language(project(own.by_diagrams, dropped), expected, variables, on_diagrams(2));
    for (const bool leads : {true, false}) {
      const Nfa padded = project(own.by_diagrams, dropped, leads ? "msd" : "lsd");
      RC_ASSERT(padded.variables().size() == all.size() - dropped.size());
      Names word(pick(5));
      for (std::string& letter : word)
        letter = std::to_string(pick(2) == 0 ? 0 : pick(1U << variables));
      const bool accepts = accepts_word(padded, assignments_of(word, variables));
      if (leads) std::ranges::reverse(word);
      while (leads && !word.empty() && (std::stoi(word.back()) & kept) == 0) word.pop_back();
      bool with_some_zeros = false;
      for (State zeros = 0; zeros <= expected.num_states(); ++zeros, word.emplace_back("0"))
        with_some_zeros =
            with_some_zeros || simulate(expected, leads ? Names(word.rbegin(), word.rend()) : word);
      RC_ASSERT(accepts == with_some_zeros);
    }
  }));
}

TEST(Symbolic, RenamingMayIdentifyVariables) {
  const Nfa differ = parsed("@NFA-bits\n%Initial p\n%Final q\np a&!b|!a&b&c q\n");
  EXPECT_TRUE(empty(with_tracks(differ, {"x", "x", "y"})));
  EXPECT_TRUE(equivalent(with_tracks(differ, {"x", "y", "x"}),
                         parsed("@NFA-bits\n%Initial p\n%Final q\np x&!y q\n")));
  EXPECT_THAT(failure_of<InputError>([&] { return project(differ, {"d"}); }),
              HasSubstr("variables a, b, c"));
}

TEST(Symbolic, WrittenFilesKeepTheLanguageAndTheVariables) {
  EXPECT_TRUE(rc::check([] {
    const unsigned variables = 1 + pick(8);
    const Picked own = pick_over(variables);
    for (const Nfa& nfa : {own.by_diagrams, own.by_minterms}) {
      for (const char* format : {"mata-bits", "mona", "npz"}) {
        const Nfa back = parsed(format_automaton(nfa, {format}));
        check_language(back, own.by_assignments, variables, {});
        RC_ASSERT(back.variables() == nfa.variables());
      }
    }
  }));
}

TEST(Symbolic, GraphsAndDiagramsGiveTheSameResults) {
  EXPECT_TRUE(rc::check([] {
    const Nfa one = pick_over(5).by_minterms;
    const Nfa other = pick_over(6).by_minterms;
    const auto results = [&](const Options& options) {
      const Dfa minimal = minimize(difference(one, other, options), "auto", options);
      RC_ASSERT(detail::is_diagram(minimal) || options.switches.at("symbolic") == "no");
      const Nfa joined_twice = intersect(union_of(one, other, options), minimal.to_nfa(), options);
      return Names{std::to_string(joined_twice.num_states()),
                   std::to_string(intersect(one, other, options).num_states()),
                   format_automaton(determinize(one, options).dfa),
                   format_automaton(determinize(intersect(one, other, options)).dfa),
                   format_automaton(minimal),
                   minimal.fingerprint(),
                   format_automaton(minimize(one, "auto", options), {"mata-bits"}),
                   joined(included(one, other, options).word)};
    };
    RC_ASSERT(results(on_diagrams(2)) == results(on_minterms()));
  }));
}

}  // namespace
}  // namespace powerset::test
