// Outputs on states, against an oracle that follows subsets and compares their futures.
#include <map>

#include "minimize/minimize.hpp"
#include "support/variants.hpp"

namespace powerset::test {
namespace {

using Verdicts = std::vector<std::optional<Outputs>>;

Nfa with_some_outputs(const Nfa& plain, bool keeps_first = false) {
  std::string text = format_automaton(plain) + (keeps_first ? "%Report first\n" : "");
  const unsigned values = 1 + pick(pick(2) == 0 ? 3 : 40);
  for (State state = 0; state < plain.num_states(); ++state) {
    for (unsigned count = state == 0 ? 1 : pick(4); count > 0 && count < 3; --count) {
      text += "%Outputs q" + std::to_string(state) + " " +
              std::to_string(static_cast<int>(pick(values)) - 1) + "\n";
    }
  }
  return parse_automaton(text, "drawn");
}

Nfa pick_with_outputs(bool keeps_first) {
  return with_some_outputs(pick(2) == 0 ? pick_nfa({"0", "1", "2"}) : pick_busy_nfa(9),
                           keeps_first);
}

class Oracle {
 public:
  Oracle(const Nfa& nfa, bool keeps_first) : nfa_(nfa), keeps_first_(keeps_first) {
    number({nfa.initial_states().begin(), nfa.initial_states().end()});
    while (rows_.size() < subsets_.size()) {
      std::vector<std::size_t> row(nfa.alphabet().size());
      for (Symbol symbol = 0; symbol < row.size(); ++symbol)
        row[symbol] = number(moved(subsets_[rows_.size()], symbol));
      rows_.push_back(row);
    }
  }

  [[nodiscard]] std::optional<Outputs> which(const Names& word) const {
    std::size_t state = 0;
    for (const std::string& name : word) {
      const auto symbol = nfa_.alphabet().find(name);
      if (!symbol) return std::nullopt;
      state = rows_[state][*symbol];
    }
    return verdict(state);
  }

  // By Moore's refinement, without the class of the states that reject everything.
  [[nodiscard]] std::size_t minimal_states() const {
    std::vector<std::size_t> classes(rows_.size());
    for (std::size_t count = 0;;) {
      std::map<std::pair<std::optional<Outputs>, std::vector<std::size_t>>, std::size_t> known;
      std::vector<std::size_t> next;
      for (std::size_t state = 0; state < rows_.size(); ++state) {
        std::vector<std::size_t> row;
        for (const std::size_t target : rows_[state]) row.push_back(classes[target]);
        next.push_back(known.try_emplace({verdict(state), row}, known.size()).first->second);
      }
      classes = next;
      if (std::exchange(count, known.size()) != known.size()) continue;
      for (std::size_t state = 0; state < rows_.size(); ++state) {
        const auto stays = [&](std::size_t target) { return classes[target] == classes[state]; };
        if (!verdict(state) && std::ranges::all_of(rows_[state], stays))
          return std::max<std::size_t>(1, count - 1);
      }
      return count;
    }
  }

 private:
  [[nodiscard]] std::set<State> moved(const std::set<State>& states, Symbol symbol) const {
    std::set<State> targets;
    for (const State state : states) {
      for (const Edge edge : nfa_.edges(state)) {
        if (edge.symbol == symbol) targets.insert(edge.target);
      }
    }
    return targets;
  }

  std::size_t number(std::set<State> states) {
    for (std::size_t size = 0; std::exchange(size, states.size()) != states.size();)
      states.merge(moved(states, kEpsilon));
    const auto [place, is_new] = numbers_.try_emplace(states, subsets_.size());
    if (is_new) subsets_.push_back(states);
    return place->second;
  }

  [[nodiscard]] std::optional<Outputs> verdict(std::size_t subset) const {
    std::set<std::int32_t> values;
    bool accepts = false;
    for (const State state : subsets_[subset]) {
      accepts = accepts || nfa_.is_final(state);
      values.insert(nfa_.outputs(state).begin(), nfa_.outputs(state).end());
    }
    if (keeps_first_ && !values.empty()) values = {*values.begin()};
    return accepts ? std::optional(Outputs(values.begin(), values.end())) : std::nullopt;
  }

  Nfa nfa_;
  bool keeps_first_;
  std::map<std::set<State>, std::size_t> numbers_;
  std::vector<std::set<State>> subsets_;
  std::vector<std::vector<std::size_t>> rows_;
};

const std::vector<Names>& words_of_digits() {
  static const std::vector<Names> kWords = all_words({"0", "1", "2"}, 4);
  return kWords;
}

template <class Automaton>
Verdicts verdicts_of(const Automaton& automaton) {
  Verdicts verdicts;
  for (const Names& word : words_of_digits()) {
    if constexpr (std::is_same_v<Automaton, Oracle>) {
      verdicts.push_back(automaton.which(word));
    } else {
      verdicts.push_back(automaton.which(std::vector<std::string_view>(word.begin(), word.end())));
    }
  }
  return verdicts;
}

TEST(Outputs, EveryVariantGivesASubsetThoseOfItsMembers) {
  std::set<std::string> steps;
  EXPECT_TRUE(rc::check([&] {
    const bool keeps_first = pick(3) == 0;
    const Nfa nfa = pick_with_outputs(keeps_first);
    const Verdicts expected = verdicts_of(Oracle(nfa, keeps_first));
    RC_ASSERT(verdicts_of(nfa) == expected);
    RC_ASSERT(verdicts_of(determinize(nfa, {.complete = pick(2) == 0}).dfa) == expected);
    const Written textbook = written_by(nfa, "textbook");
    RC_ASSERT(verdicts_of(parse_automaton(textbook.bytes, "written")) == expected);
    const std::vector<std::string> encodings = encodings_for(nfa);
    for (const char* variant : kParallelVariants) {
      SwitchValues switches = sets(encodings[pick(encodings.size())]);
      if (pick(2) == 0) switches["twins"] = "yes";
      const Written own = written_with(switches, nfa, variant, static_cast<int>(1 + pick(3)),
                                       {.parallel_work = 0, .alternates = true});
      RC_ASSERT(own == textbook);
      for (const std::string& step : route_of(own.statistics)) steps.insert(step);
    }
    if (!nfa.initial_states().empty())
      RC_ASSERT(written_with({{"direct", "yes"}}, nfa) == textbook);
  }));
  EXPECT_THAT(steps, testing::IsSupersetOf({"looping-twins:done", "folding:done", "sets:bit-trees",
                                            "sets:clustered-lists", "sets:patched-lists"}));
}

TEST(Outputs, EveryAlgorithmFindsTheOraclesMinimalDfa) {
  detail::MinimizeCounts counts;
  EXPECT_TRUE(rc::check([&] {
    const bool keeps_first = pick(3) == 0;
    const Nfa nfa = pick_with_outputs(keeps_first);
    const Oracle oracle(nfa, keeps_first);
    const Dfa expected = minimize(determinize(nfa).dfa);
    RC_ASSERT(expected.num_states() == oracle.minimal_states());
    RC_ASSERT(verdicts_of(expected) == verdicts_of(oracle));
    detail::MinimizeTuning tuning{.head_start_seconds = 0,
                                  .head_start_for_each_edge = 0,
                                  .head_start_for_each_state = 0,
                                  .turn_seconds = 0};
    tuning.passes = {1, static_cast<int>(pick(5)), pick(4) == 0 ? 0x7 : ~detail::Word{0}};
    for (const std::string_view algorithm : detail::minimizer_names()) {
      const Options options = options_for("auto", static_cast<int>(1 + pick(3)));
      const Dfa dfa = minimize_by(nfa, std::string(algorithm), options, tuning, counts).dfa;
      RC_ASSERT(format_automaton(dfa, {"npz"}) == format_automaton(expected, {"npz"}));
      RC_ASSERT(dfa.fingerprint() == expected.fingerprint());
    }
  }));
  EXPECT_GT(std::min<std::uint64_t>(counts.finished_by_passes, counts.finished_by_splitting), 10U);
}

RC_GTEST_PROP(Outputs, OperationsAndFormatsKeepThem, ()) {
  const bool keeps_first = pick(3) == 0;
  const Nfa nfa = pick_with_outputs(keeps_first);
  const Verdicts expected = verdicts_of(Oracle(nfa, keeps_first));
  const Dfa dfa = determinize(nfa).dfa;
  std::vector<Nfa> results{trim(nfa),
                           remove_epsilon(nfa),
                           complete(nfa),
                           union_of(nfa, nfa),
                           dfa.to_nfa(),
                           reduce(nfa),
                           reduce(nfa, "bisimulation"),
                           extend_alphabet(nfa, Alphabet({"x"}))};
  for (const char* format : {"mata", "vtf", "npz"}) {
    results.push_back(parse_automaton(format_automaton(nfa, {format}), "written"));
    results.push_back(parse_automaton(format_automaton(dfa, {format}), "written"));
  }
  for (const Nfa& result : results) {
    RC_ASSERT(verdicts_of(Oracle(result, keeps_first)) == expected);
    RC_ASSERT(equivalent(result, nfa).answer);
  }
  RC_ASSERT(reduce(nfa).num_states() <= nfa.num_states());
  RC_ASSERT(parse_dfa(format_automaton(dfa, {"npz"}), "written").fingerprint() ==
            dfa.fingerprint());
}

RC_GTEST_PROP(Outputs, SelectKeepsTheWordsOfOne, ()) {
  const bool keeps_first = pick(2) == 0;
  const Nfa nfa = pick_with_outputs(keeps_first);
  RC_PRE(nfa.has_outputs());
  const auto value = static_cast<int>(pick(3)) - 1;
  Verdicts expected = verdicts_of(Oracle(nfa, keeps_first));
  for (auto& verdict : expected)
    verdict = verdict && std::ranges::count(*verdict, value) != 0 ? std::optional(Outputs())
                                                                  : std::nullopt;
  RC_ASSERT(verdicts_of(select_output(nfa, value)) == expected);
}

RC_GTEST_PROP(Outputs, EquivalenceFindsTheFirstWordWithOtherOutputs, ()) {
  const bool keeps_first = pick(3) == 0;
  const Nfa plain = pick_nfa({"0", "1", "2"});
  const Nfa one = with_some_outputs(plain, keeps_first);
  const Nfa other = with_some_outputs(plain, keeps_first);
  const Verdicts left = verdicts_of(Oracle(one, keeps_first));
  const std::size_t first =
      std::ranges::mismatch(left, verdicts_of(Oracle(other, keeps_first))).in1 - left.begin();
  const Verdict verdict = equivalent(one, other);
  if (first < left.size()) RC_ASSERT(!verdict.answer && verdict.word == words_of_digits()[first]);
  if (first == left.size()) RC_ASSERT(verdict.answer || verdict.word.size() > 4U);
}

TEST(Outputs, WhatCannotKeepThemSaysSo) {
  const Nfa nfa = compile_patterns(Names{"0", "0|1"}, {.alphabet = "01", .report = "all"});
  const std::vector<std::function<void()>> steps{
      [&] { reverse(nfa); },
      [&] { star(nfa); },
      [&] { complement(nfa); },
      [&] { to_regex(nfa); },
      [&] { intersect(nfa, nfa); },
      [&] { difference(nfa, nfa); },
      [&] { concatenate(nfa, nfa); },
      [&] { to_thompson_form(nfa); },
      [&] { format_automaton(nfa, {"att"}); },
      [&] { format_automaton(nfa, {"ba"}); },
      [&] { format_automaton(nfa, {"jff"}); },
      [&] { format_automaton(minimize(nfa), {"walnut"}); }};
  for (const auto& step : steps) EXPECT_THAT(failure_of(step), testing::HasSubstr("cannot keep"));
  const Nfa search = compile_pattern("0", {.search = true, .report = "first"});
  EXPECT_THAT(failure_of([&] { union_of(nfa, search); }),
              testing::HasSubstr("the first output of a search"));
}

TEST(Outputs, ATableHasThem) {
  const Dfa dfa = minimize(compile_patterns(Names{"ab", "a[bc]"}, {.report = "all"}));
  const Table table = dfa.table();
  EXPECT_EQ(table.targets.size(), table.classes * table.finals.size());
  EXPECT_THAT(std::vector(table.output_sets.begin(), table.output_sets.end()),
              testing::ElementsAre(0, 0, 1, 2));
  EXPECT_THAT(std::vector(table.output_starts.begin(), table.output_starts.end()),
              testing::ElementsAre(0, 0, 2, 3));
  EXPECT_THAT(Outputs(table.output_values.begin(), table.output_values.end()),
              testing::ElementsAre(1, 2, 2));
  EXPECT_TRUE(minimize(compile_pattern("ab")).table().output_sets.empty());
}

}  // namespace
}  // namespace powerset::test
