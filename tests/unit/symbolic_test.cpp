// Automata over variables, against automata that have a symbol for each assignment.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "automata/symbolic_rows.hpp"
#include "minimize/minimize.hpp"
#include "support/reading.hpp"
#include "support/variants.hpp"
#include "symbolic/form.hpp"

namespace powerset::test {
namespace {

using testing::HasSubstr;

// Bit i of an assignment is the value of the variable xi.
std::string wire(unsigned index) { return fmt::format("x{}", index); }

struct PickedFormula {
  std::string text;
  std::vector<bool> holds;
};

// NOLINTNEXTLINE(misc-no-recursion)
PickedFormula pick_formula(const std::vector<unsigned>& wires, unsigned letters, int depth) {
  if (depth == 0 || pick(4) == 0) {
    if (pick(8) == 0) return {"\\true", std::vector(letters, true)};
    const unsigned own = wires[pick(wires.size())];
    const bool value = pick(2) == 0;
    PickedFormula literal{std::string(value ? "" : "!").append(wire(own)), {}};
    for (unsigned letter = 0; letter < letters; ++letter)
      literal.holds.push_back(((letter >> own & 1) != 0) == value);
    return literal;
  }
  const bool is_and = pick(2) == 0;
  PickedFormula left = pick_formula(wires, letters, depth - 1);
  const PickedFormula right = pick_formula(wires, letters, depth - 1);
  left.text = fmt::format("({} {} {})", left.text, is_and ? '&' : '|', right.text);
  for (unsigned letter = 0; letter < letters; ++letter) {
    left.holds[letter] = is_and ? left.holds[letter] && right.holds[letter]
                                : left.holds[letter] || right.holds[letter];
  }
  return left;
}

NfaBuilder builder_over(unsigned variables, State states) {
  NfaBuilder builder;
  for (unsigned letter = 0; letter < 1U << variables; ++letter)
    builder.symbol(std::to_string(letter));
  builder.add_states(states);
  return builder;
}

// One automaton three times.
struct Picked {
  Nfa by_assignments;
  Nfa by_minterms;  // as a plain file gives it
  Nfa by_diagrams;  // with some of the variables, in any order
};

Picked pick_over(unsigned variables) {
  std::vector<unsigned> wires(variables);
  std::iota(wires.begin(), wires.end(), 0);
  for (unsigned place = variables; place > 1; --place)
    std::swap(wires[place - 1], wires[pick(place)]);
  if (pick(2) == 0) wires.resize(1 + pick(variables));
  const State states = 1 + pick(5);
  NfaBuilder builder = builder_over(variables, states);
  std::string body;
  for (State state = 0; state < states; ++state) {
    const bool is_initial = state == 0 ? pick(12) != 0 : pick(5) == 0;
    const bool is_final = pick(3) == 0;
    if (is_initial) builder.set_initial(state);
    if (is_final) builder.set_final(state);
    body += fmt::format("%States q{0}\n{1}{2}", state,
                        is_initial ? fmt::format("%Initial q{}\n", state) : "",
                        is_final ? fmt::format("%Final q{}\n", state) : "");
  }
  for (unsigned edges = 1 + pick(3 * states); edges > 0; --edges) {
    const State source = pick(states);
    const State target = pick(states);
    const PickedFormula label = pick_formula(wires, 1U << variables, 3);
    body += fmt::format("q{} {} q{}\n", source, label.text, target);
    for (Symbol letter = 0; letter < label.holds.size(); ++letter) {
      if (label.holds[letter]) builder.add_edge(source, letter, target);
    }
  }
  Names names(wires.size());
  std::ranges::transform(wires, names.begin(), wire);
  return {std::move(builder).build(), parsed(fmt::format("@NFA-bits\n{}", body)),
          parsed(fmt::format("@NFA-bits\n%Variables {}\n{}", fmt::join(names, " "), body))};
}

Nfa on_assignments(const Nfa& nfa, unsigned variables) {
  const auto diagram = detail::symbolic::diagram_of(nfa);
  NfaBuilder builder = builder_over(variables, diagram->states());
  detail::symbolic::TargetFinder finder(*diagram);
  for (Symbol letter = 0; letter < 1U << variables; ++letter) {
    std::vector<std::uint8_t> values;
    for (const auto& own : diagram->variables) values.push_back(letter >> (own.name[1] - '0') & 1);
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

bool accepts_word(const Nfa& nfa, const Names& word) {
  return nfa.accepts_named(std::vector<std::string_view>(word.begin(), word.end()));
}

Options on_diagrams(int threads, const std::string& variant = "auto") {
  return options_for(variant, threads, {{"symbolic", "yes"}});
}
Options on_minterms() { return options_for("auto", 1, {{"symbolic", "no"}}); }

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
      const auto run = determinize_measured(
          own.by_diagrams, options, detail::Tuning{.parallel_work = 0, .oversubscribes = true});
      RC_ASSERT(took(run.statistics, "symbolic:done"));
      RC_ASSERT(run.dfa.fingerprint() == subsets.fingerprint());
      RC_ASSERT(format_automaton(run.dfa) == format_automaton(subsets));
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
    }
    check_language(reverse(one.by_diagrams), reverse(one.by_assignments), variables, {});
    check_language(concatenate(one.by_diagrams, second),
                   concatenate(one.by_assignments, other.by_assignments), variables, {});
  }));
}

TEST(Symbolic, QuestionsHaveTheSameAnswersAndShortestWords) {
  EXPECT_TRUE(rc::check([] {
    const unsigned variables = 1 + pick(8);
    const Picked one = pick_over(variables);
    const Picked other = pick_over(variables);
    const Nfa& first = one.by_diagrams;
    const Nfa second = pick(3) == 0 ? unite(first, other.by_diagrams) : other.by_diagrams;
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
      while (!word.empty() && (std::stoi(word.back()) & kept) == 0) word.pop_back();
      bool with_some_zeros = false;
      for (State zeros = 0; zeros <= expected.num_states(); ++zeros, word.emplace_back("0"))
        with_some_zeros =
            with_some_zeros || simulate(expected, leads ? Names(word.rbegin(), word.rend()) : word);
      RC_ASSERT(accepts == with_some_zeros);
    }
  }));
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

TEST(Symbolic, APlainFileIsKnownByItsMintermsOnEveryRoute) {
  EXPECT_TRUE(rc::check([] {
    const Nfa one = pick_over(5).by_minterms;
    const Nfa other = pick_over(6).by_minterms;
    const auto results = [&](const Options& options) {
      const Dfa minimal = minimize(difference(one, other, options), "auto", options);
      RC_ASSERT(minimal.is_symbolic() == (options.switches.at("symbolic") == "yes"));
      const Nfa joined_twice = intersect(union_of(one, other, options), minimal.to_nfa(), options);
      // The size is asked first, while it still comes from the diagram.
      return Names{std::to_string(joined_twice.num_states()),
                   std::to_string(intersect(one, other, options).num_states()),
                   format_automaton(determinize(one, options).dfa),
                   format_automaton(intersect(one, other, options)),
                   format_automaton(minimal),
                   minimal.fingerprint(),
                   format_automaton(minimize(one, "auto", options), {"mata-bits"}),
                   joined(included(one, other, options).word)};
    };
    RC_ASSERT(results(on_diagrams(2)) == results(on_minterms()));
  }));
}

// State i loops on everything, and goes on with the variable ai.
std::string waiting_chain(int length) {
  std::string text = fmt::format("@NFA-bits\n%Initial q0\n%Final q{0}\nq{0} \\true q{0}\n", length);
  for (int state = 0; state < length; ++state)
    text += fmt::format("q{0} \\true q{0}\nq{0} a{0} q{1}\n", state, state + 1);
  return text;
}

TEST(Symbolic, ManyMintermsAreListedOnRequestAsIfTheyWereFew) {
  const Nfa nfa = parsed(waiting_chain(10));
  ASSERT_TRUE(nfa.is_symbolic());
  EXPECT_EQ(nfa.alphabet().size(), 1024U);
  // As the release gave them that always listed its minterms.
  EXPECT_EQ(determinize(nfa).dfa.fingerprint(), "7187b3c3926b9340");
  EXPECT_EQ(nfa.num_transitions(), 16'384U);
}

TEST(Symbolic, TheWorkFollowsTheDiagrams) {
  const auto run = detail::determinize_measured(parsed(waiting_chain(600)), sequential());
  EXPECT_EQ(run.dfa.num_states(), 601U);
  EXPECT_LT(run.statistics.lookups, 2000U);
  EXPECT_THAT(failure_of<LimitError>([&] { return reverse(run.dfa.to_nfa()); }),
              HasSubstr("65536 minterms"));

  Nfa chain = parsed("@NFA-bits\n%Initial q\n%Final q\nq \\true q\n");
  for (int index = 1; index < 300; ++index) {
    chain = intersect(chain, parsed(fmt::format("@NFA-bits\n%Initial q\n%Final q\nq !a{}|a{} q\n",
                                                index, index + 1)));
    EXPECT_EQ(chain.num_states(), 1U);
    ASSERT_FALSE(chain.is_symbolic() && detail::symbolic::form_of(chain)->is_listed_already());
  }
  EXPECT_EQ(detail::symbolic::diagram_of(chain)->nodes.size(), 2 * 299U);
}

TEST(Symbolic, WhatHasTooManyMintermsToKeepListsItsOwn) {
  const Nfa nfa =
      intersect(parsed(waiting_chain(20)), parsed("@NFA-bits\n%Initial p\n%Final q\np a0 q\n"));
  EXPECT_TRUE(detail::hides_symbols(nfa));
  EXPECT_EQ(nfa.alphabet().names(), (Names{"bits:a0", "bits:!a0"}));
}

TEST(Symbolic, AParityIsWrittenWithoutListingItsPaths) {
  std::string mona = "MONA DFA\nnumber of variables: 64\nvariables:";
  std::string orders;
  std::string nodes;
  for (int index = 0; index < 64; ++index) {
    mona += fmt::format(" v{}", index);
    orders += " 2";
    nodes += fmt::format("{0} {1} {2}\n{0} {2} {1}\n", index, 2 * index + 2, 2 * index + 3);
  }
  const Nfa parity =
      parsed(fmt::format("{}\norders:{}\nstates: 2\ninitial: 0\nbdd nodes: 130\nfinal: -1 "
                         "1\nbehaviour: 0 1\nbdd:\n{}-1 0 0\n-1 1 0\nend\n",
                         mona, orders, nodes));
  const std::string written = format_automaton(parity);
  EXPECT_LT(written.size(), 200'000U);
  EXPECT_TRUE(equivalent(parsed(written), parity));
}

TEST(Symbolic, CollidingHashesAreNoticed) {
  const Nfa nfa = load_source("monitor:pairs=3,n=4");
  detail::MinimizeTuning tuning;
  tuning.search.hash_mask = 3;  // for more states than that
  detail::MinimizeCounts counts;
  const auto [dfa, winner] = minimize_by(nfa, "auto", on_diagrams(1), tuning, counts);
  EXPECT_EQ(winner, "diagrams");
  EXPECT_EQ(dfa.num_states(), 48U);
}

TEST(Symbolic, LargeLevelsAreSharedAndTheRouteLooksAtTheMinterms) {
  const Nfa few = load_source("monitor:pairs=2,n=15");
  const auto listed = detail::determinize_measured(few, options_for("auto", 2));
  EXPECT_TRUE(took(listed.statistics, "symbolic:declined"));
  for (const int threads : {1, 2, 3}) {
    EXPECT_EQ(determinize(few, on_diagrams(threads)).dfa.fingerprint(), listed.dfa.fingerprint());
    EXPECT_EQ(minimize(few, "auto", on_diagrams(threads)).fingerprint(),
              minimize(few).fingerprint());
  }
  const auto many =
      detail::determinize_measured(load_source("monitor:pairs=20,n=11"), options_for("auto", 2));
  EXPECT_TRUE(took(many.statistics, "symbolic:done"));
  EXPECT_EQ(many.dfa.num_states(), 20U << 11);
  EXPECT_EQ(many.dfa.fingerprint(), "54ab619961a765f1");
}

TEST(Symbolic, TheLimitOnStatesCountsStatesAndNotNodes) {
  Options options = on_diagrams(2);
  options.limits.max_states = 20 << 6;
  EXPECT_EQ(determinize(load_source("monitor:pairs=20,n=6"), options).dfa.num_states(), 20U << 6);
  --options.limits.max_states;
  EXPECT_THROW(determinize(load_source("monitor:pairs=20,n=6"), options), LimitError);
  EXPECT_THROW(determinize(load_source("monitor:pairs=20,n=60"), options), LimitError);
}

TEST(Symbolic, RenamingMayIdentifyVariables) {
  const Nfa differ = parsed("@NFA-bits\n%Initial p\n%Final q\np a&!b|!a&b&c q\n");
  EXPECT_TRUE(empty(with_tracks(differ, {"x", "x", "y"})));
  EXPECT_TRUE(equivalent(with_tracks(differ, {"x", "y", "x"}),
                         parsed("@NFA-bits\n%Initial p\n%Final q\np x&!y q\n")));
  EXPECT_THAT(failure_of<InputError>([&] { return project(differ, {"d"}); }),
              HasSubstr("variables a, b, c"));
}

TEST(Mona, BadFilesAreRefusedWithTheirLine) {
  const std::string sound =
      "MONA DFA\nnumber of variables: 2\nvariables: A B\norders: 2 2\nstates: 2\ninitial: 0\n"
      "bdd nodes: 4\nfinal: -1 1\nbehaviour: 0 3\nbdd:\n 0 1 2\n 1 2 3\n -1 0 0\n -1 1 0\nend\n";
  EXPECT_TRUE(accepts_word(parsed(sound), {"!A&B"}));
  const auto with = [&](const std::string& old, const std::string& other) {
    return std::string(sound).replace(sound.find(old), old.size(), other);
  };
  expect_refusals({{with("A B", "A A"), "file:3: two variables"},
                   {with("A B", "A"), "file:4: there are fewer"},
                   {with("states: 2", "states: 99999999999"), "file:5: expected a number"},
                   {with("initial: 0", "initial: 2"), "file:6: expected a number from 0 to 1"},
                   {with("-1 1\n", "-1 2\n"), "file:8: expected a status"},
                   {with(" 1 2 3", " 1 0 3"), "file:12: a node must test an earlier"},
                   {with(" 1 2 3", " 2 2 3"), "file:12: expected a variable's index"},
                   {with("-1 1 0", "-1 2 0"), "file:14: expected a state"},
                   {with("end\n", ""), "the file ends where 'end'"},
                   {sound + sound, "file:16: a second automaton"},
                   {"MONA GTA\n", "tree automata"},
                   {"@NFA-bits\n%Variables a\np b q\n", "file:3: the variable"},
                   {"@NFA-bits\np b q\n%Variables b\n", "file:3: %Variables must come"}});
  EXPECT_THAT(warnings_for(with("-1 1\n", "1 0\n")),
              HasSubstr("1 don't-care state is read as rejecting"));
}

}  // namespace
}  // namespace powerset::test
