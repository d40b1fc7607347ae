#include "support/pattern_tree.hpp"
#include "to_regex/printer.hpp"

namespace powerset::test {
namespace {

const std::vector<Names>& short_words() {
  static const auto words = all_words({"a", "b", "c"}, 4);
  return words;
}

Names slice(const Names& word, std::size_t begin, std::size_t end) {
  return {word.data() + begin, word.data() + end};
}

// Table filling, on the DFA and a sink.
State count_live_classes(const Dfa& dfa) {
  const State sink = dfa.num_states();
  const auto next = [&](State state, Symbol symbol) {
    return state == sink ? sink : std::min(sink, dfa.next(state, symbol));
  };
  std::vector<std::size_t> colour(sink + 1);
  for (State state = 0; state < sink; ++state) colour[state] = dfa.is_final(state) ? 1 : 0;
  for (State round = 0; round <= sink; ++round) {
    std::map<std::vector<std::size_t>, std::size_t> colours;
    std::vector<std::size_t> refined;
    for (State state = 0; state <= sink; ++state) {
      std::vector signature{colour[state]};
      for (Symbol symbol = 0; symbol < dfa.alphabet().size(); ++symbol)
        signature.push_back(colour[next(state, symbol)]);
      refined.push_back(colours.emplace(signature, colours.size()).first->second);
    }
    if (std::exchange(colour, refined) == refined) break;
  }
  return std::max<State>(1, std::set(colour.begin(), colour.end()).size() - 1);
}

RC_GTEST_PROP(Language, BothMinimizersGiveTheMinimalDfa, ()) {
  const Nfa nfa = pick_nfa({"a", "b", "c"}, 9);
  const Dfa minimal = minimize(nfa, "hopcroft", sequential());
  RC_ASSERT(minimal.num_states() == count_live_classes(determinize(nfa, sequential()).dfa));
  RC_ASSERT(format_automaton(minimal) ==
            format_automaton(minimize(nfa, "brzozowski", sequential())));
  for (const Names& word : short_words())
    RC_ASSERT(accepts_names(minimal, word) == simulate(nfa, word));
}

TEST(Language, MinimizersAgreeOnLargerDfas) {
  for (int seed = 1; seed <= 12; ++seed) {
    const Nfa nfa =
        load_source("tabakov-vardi:states=25,symbols=3,r=1.1,f=0.2,seed=" + std::to_string(seed));
    EXPECT_EQ(minimize(nfa).num_states(), count_live_classes(determinize(nfa).dfa));
    EXPECT_EQ(minimize(nfa).fingerprint(), minimize(nfa, "brzozowski").fingerprint());
  }
}

RC_GTEST_PROP(Language, UnaryOperationsMatchTheirDefinitions, ()) {
  const Nfa nfa = pick_nfa();
  const Nfa reversed = reverse(nfa);
  const Nfa starred = star(nfa);
  const Dfa complemented = complement(nfa, sequential());
  const std::vector unchanged{trim(nfa), remove_epsilon(nfa), complete(nfa), to_thompson_form(nfa),
                              reverse(reversed)};
  std::map<Names, bool> in_star{{{}, true}};
  for (const Names& word : short_words()) {
    const bool accepted = simulate(nfa, word);
    for (const Nfa& other : unchanged) RC_ASSERT(simulate(other, word) == accepted);
    RC_ASSERT(simulate(reversed, {word.rbegin(), word.rend()}) == accepted);
    RC_ASSERT(accepts_names(complemented, word) == !accepted);
    for (std::size_t cut = 0; cut < word.size(); ++cut) {
      in_star[word] = in_star[word] || (in_star[slice(word, 0, cut)] &&
                                        simulate(nfa, slice(word, cut, word.size())));
    }
    RC_ASSERT(simulate(starred, word) == in_star[word]);
  }
  RC_ASSERT(is_thompson_form(unchanged[3]));
  RC_ASSERT(language_of(complement(complemented.to_nfa(), sequential()).to_nfa()) ==
            language_of(nfa));
  for (State state = 0; state < unchanged[1].num_states(); ++state) {
    for (const Edge edge : unchanged[1].edges(state)) RC_ASSERT(edge.symbol != kEpsilon);
  }
  for (State state = 0; state < unchanged[2].num_states(); ++state) {
    std::set<Symbol> symbols{kEpsilon};
    for (const Edge edge : unchanged[2].edges(state)) symbols.insert(edge.symbol);
    RC_ASSERT(symbols.size() == 4U);
  }
}

TEST(Language, TrimKeepsOnlyUsefulStates) {
  const Nfa nfa =
      parse_automaton("@NFA\n%Initial p\n%Final q\np a q\np a dead\nlost a q\n", "file");
  EXPECT_EQ(format_automaton(trim(nfa), {"vtf"}),
            "@NFA\n%Alphabet a\n%Initial p\n%Final q\np a q\n");
}

RC_GTEST_PROP(Language, BinaryOperationsMatchSymbolsByName, ()) {
  const Nfa first = pick_nfa({"a", "b"});
  const Nfa second = pick_nfa({"c", "b"});
  const Nfa either = union_of(first, second);
  const Nfa both = intersect(first, second, sequential());
  const Nfa in_turn = concatenate(first, second);
  for (const Names& word : short_words()) {
    RC_ASSERT(simulate(either, word) == (simulate(first, word) || simulate(second, word)));
    RC_ASSERT(simulate(both, word) == (simulate(first, word) && simulate(second, word)));
    bool splits = false;
    for (std::size_t cut = 0; cut <= word.size(); ++cut) {
      splits = splits || (simulate(first, slice(word, 0, cut)) &&
                          simulate(second, slice(word, cut, word.size())));
    }
    RC_ASSERT(simulate(in_turn, word) == splits);
  }
}

RC_GTEST_PROP(Language, DeMorgansLawsHold, ()) {
  const Nfa first = pick_nfa();
  const Nfa second = pick_nfa();
  const auto other = [](const Nfa& nfa) { return complement(nfa, sequential()).to_nfa(); };
  RC_ASSERT(language_of(other(union_of(first, second))) ==
            language_of(intersect(other(first), other(second))));
  RC_ASSERT(language_of(other(intersect(first, second))) ==
            language_of(union_of(other(first), other(second))));
}

RC_GTEST_PROP(Language, EachCounterexampleIsRealAndShortest, ()) {
  const Nfa first = pick_nfa({"a", "b"});
  const Nfa second = pick(2) == 0 ? pick_nfa({"a", "b", "c"})
                                  : union_of(first, concatenate(pick_nfa(), pick_nfa()));
  Options options = sequential();
  options.variant = variant_names()[pick(variant_names().size())];
  options.threads = 2;
  const auto difference = find_difference(first, second, options);
  RC_ASSERT(difference.has_value() == (language_of(first) != language_of(second)));
  if (!difference) return;
  RC_ASSERT(simulate(first, difference->word) == difference->accepted_by_first);
  RC_ASSERT(simulate(second, difference->word) != difference->accepted_by_first);
  for (const Names& word : short_words()) {
    if (word == difference->word) break;
    RC_ASSERT(simulate(first, word) == simulate(second, word));
  }
}

TEST(Language, EquivalenceStopsAtTheFirstDifference) {
  const Nfa huge = load_source("blowup:n=60");
  for (const int threads : {1, 3}) {
    const auto difference = find_difference(huge, union_of(huge, compile_pattern("0110{12}")),
                                            {"auto", threads, false, {200'000}});
    EXPECT_EQ(joined(difference.value_or(Difference()).word), "011000000000000");
  }
}

// NOLINTNEXTLINE(misc-no-recursion): the trees are a few levels deep
detail::Term simplified(const PatternTree& tree, detail::Terms& terms) {
  using detail::Terms;
  if (tree.kind == 'e' || tree.kind == '0')
    return tree.kind == 'e' ? Terms::kEmptyWord : Terms::kNothing;
  if (tree.parts.empty()) return terms.symbols({static_cast<Symbol>(tree.kind - 'a')});
  const detail::Term first = simplified(tree.parts.front(), terms);
  if (tree.kind == '*') return terms.star(first);
  if (tree.kind == '+') return terms.concat(first, terms.star(first));
  const detail::Term second =
      tree.kind == '?' ? Terms::kEmptyWord : simplified(tree.parts[1], terms);
  return tree.kind == '.' ? terms.concat(first, second) : terms.unite({first, second});
}

RC_GTEST_PROP(Language, SimplifyingAndTheRoundTripKeepTheLanguage, ()) {
  const auto tree = PatternTree::pick_tree(4, "...||*+?");
  detail::Terms terms;
  Names patterns{print_term(terms, simplified(tree, terms), Alphabet({"a", "b"}), 10'000)};
  for (const char* construction : {"thompson", "sipser", "gnfa"}) {
    const Nfa nfa = compile_pattern(tree.text(), {"standard", construction, "ab"}, sequential());
    for (const char* method : {"elimination", "kleene"}) {
      patterns.push_back(to_regex(nfa, {method}, sequential()));
      patterns.push_back(
          to_regex(determinize(nfa, sequential()).dfa.to_nfa(), {method}, sequential()));
    }
  }
  RC_LOG() << tree.text();
  std::vector<Dfa> dfas;
  for (const auto& pattern : patterns)
    dfas.push_back(
        determinize(compile_pattern(pattern, {.alphabet = "ab"}, sequential()), sequential()).dfa);
  for (const Names& word : all_words({"a", "b"}, 5)) {
    const bool expected = tree.matches(joined(word));
    for (const Dfa& dfa : dfas) RC_ASSERT(accepts_names(dfa, word) == expected);
  }
}

RC_GTEST_PROP(Language, ToRegexSpellsAnySymbol, ()) {
  const Nfa nfa = pick_nfa({"]", "-", "\n", "e", "\u0301", "\u212B", "1}\\ 0"}, 5);
  const std::string pattern =
      to_regex(nfa, {pick(2) == 0 ? "elimination" : "kleene"}, sequential());
  RC_ASSERT(pattern.find('\n') == std::string::npos);
  RC_ASSERT(language_of(pattern.c_str()) == language_of(nfa));
}

TEST(Language, ToRegexSimplifies) {
  for (const auto& [pattern, expected] :
       std::map<std::string, std::string>{{"(a|b)*abb", "[ab]*abb"},
                                          {"((a*)*)*", "a*"},
                                          {"a|a|", "a?"},
                                          {"aa*", "a+"},
                                          {"(a*b*)*", "[ab]*"},
                                          {"", "()"},
                                          {"a[^\\s\\S]", "[^\\s\\S]"}}) {
    EXPECT_EQ(to_regex(compile_pattern(pattern)), expected);
  }
  for (const char* method : {"elimination", "kleene"}) {
    EXPECT_THAT(
        failure_of<LimitError>([&] { to_regex(dfa_of("blowup:n=7").to_nfa(), {method, 100'000}); }),
        testing::HasSubstr("size limit"));
  }
}

}  // namespace
}  // namespace powerset::test
