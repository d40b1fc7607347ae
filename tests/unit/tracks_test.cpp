// Formulas over numbers, decided by automata and by arithmetic.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/variants.hpp"

namespace powerset::test {
namespace {

using testing::HasSubstr;
using Numbers = std::map<std::string, int>;

// Every quantifier ranges below this, so that trying all numbers decides it.
constexpr int kBound = 7;

struct System {
  [[nodiscard]] std::string header() const { return (is_lsd ? "lsd_" : "msd_") + name; }

  [[nodiscard]] int weight_of(std::size_t place) const {
    std::pair weights(1, name == "fib" ? 2 : std::stoi(name));
    for (; place > 0; --place) {
      weights = {weights.second,
                 name == "fib" ? weights.first + weights.second : weights.second * std::stoi(name)};
    }
    return weights.first;
  }

  // With as few digits as will do, and so many more. The greedy way gives the valid word.
  [[nodiscard]] Names word_of(std::vector<int> numbers, std::size_t zeros) const {
    std::size_t length = 0;
    while (weight_of(length) <= std::ranges::max(numbers)) ++length;
    Names word;
    for (std::size_t place = length + zeros; place-- > 0;) {
      std::vector<int> tuple;
      tuple.reserve(numbers.size());
      for (int& number : numbers)
        tuple.push_back(std::exchange(number, number % weight_of(place)) / weight_of(place));
      word.push_back(tuple.size() == 1 ? std::to_string(tuple[0])
                                       : fmt::format("[{}]", fmt::join(tuple, ",")));
    }
    if (is_lsd) std::ranges::reverse(word);
    return word;
  }

  // The numbers below kBound.
  [[nodiscard]] Nfa small_numbers() const {
    NfaBuilder builder;
    builder.set_tracks(System{name, false}.header());
    const State start = builder.add_state();
    builder.set_initial(start);
    builder.add_edge(start, builder.symbol("0"), start);
    for (int number = 0; number < kBound; ++number) {
      State state = start;
      for (const std::string& digit : System{name, false}.word_of({number}, 0)) {
        const State next = builder.add_state();
        builder.add_edge(std::exchange(state, next), builder.symbol(digit), next);
      }
      builder.set_final(state);
    }
    const Nfa nfa = std::move(builder).build();
    return is_lsd ? reverse(nfa) : nfa;
  }

  // A state is what x + y - z has come to, as multiples of the next two Fibonacci numbers.
  [[nodiscard]] Nfa adder() const {
    if (name != "fib") return relation("+", header());
    constexpr int kSpan = 11;
    NfaBuilder builder;
    builder.set_tracks("{0, 1} {0, 1} {0, 1}");
    builder.add_states(kSpan * kSpan);
    const auto state_of = [](int high, int low) {
      return static_cast<State>((high + kSpan / 2) * kSpan + low + kSpan / 2);
    };
    builder.set_initial(state_of(0, 0));
    for (int state = 0; state < kSpan * kSpan; ++state) {
      const auto [high, low] = std::pair(state / kSpan - kSpan / 2, state % kSpan - kSpan / 2);
      if (high + low == 0) builder.set_final(state);
      for (int bits = 0; bits < 8; ++bits) {
        const int next = high + low + (bits >> 2) + (bits >> 1 & 1) - (bits & 1);
        if (std::abs(next) > kSpan / 2) continue;
        builder.add_edge(
            state, builder.symbol(fmt::format("[{},{},{}]", bits >> 2, bits >> 1 & 1, bits & 1)),
            state_of(next, high));
      }
    }
    const Nfa nfa = minimize(with_system(std::move(builder).build(), "msd_fib")).to_nfa();
    return is_lsd ? reverse(nfa) : nfa;
  }

  std::string name;
  bool is_lsd;
};

// NOLINTBEGIN(misc-no-recursion): the formulas are a few levels deep
struct Statement {
  static Statement drawn(int depth) {
    const auto variable = [] { return std::string(1, "wxyz"[pick(4)]); };
    if (depth == 0 || pick(8) == 0) {
      Statement atom{"<=+" [pick(3)], { variable(), variable() }};
      if (atom.kind == '+') atom.variables.push_back(variable());
      return atom;
    }
    Statement statement{"&|-~EA" [pick(6)], { variable() }, {drawn(depth - 1)}};
    if (std::string_view("&|-").find(statement.kind) != std::string::npos)
      statement.parts.push_back(drawn(depth - 1));
    return statement;
  }

  [[nodiscard]] bool holds(Numbers numbers) const {
    const auto value = [&](std::size_t place) { return numbers[variables[place]]; };
    if (kind == '<' || kind == '=') return kind == '<' ? value(0) < value(1) : value(0) == value(1);
    if (kind == '+') return value(0) + value(1) == value(2);
    if (kind == '~') return !parts[0].holds(numbers);
    if (kind == '|') return parts[0].holds(numbers) || parts[1].holds(numbers);
    if (parts.size() == 2)
      return parts[0].holds(numbers) && parts[1].holds(numbers) == (kind == '&');
    for (int& number = numbers[variables[0]] = 0; number < kBound; ++number) {
      if (parts[0].holds(numbers) == (kind == 'E')) return kind == 'E';
    }
    return kind != 'E';
  }

  [[nodiscard]] Nfa automaton(const System& system, const Options& options) const {
    if (parts.empty())
      return with_tracks(kind == '+' ? system.adder() : relation({kind}, system.header()),
                         variables);
    Nfa first = parts[0].automaton(system, options);
    if (first.num_states() > 30) first = minimize(first).to_nfa();
    if (kind == '~') return complement(first, options).to_nfa();
    if (parts.size() == 2) {
      const Nfa second = minimize(parts[1].automaton(system, options)).to_nfa();
      return (kind == '&'   ? intersect
              : kind == '|' ? union_of
                            : difference)(first, second, options);
    }
    const Nfa small = with_tracks(system.small_numbers(), variables);
    if (kind == 'E') return project(intersect(small, first, options), variables);
    return for_all(union_of(complement(small).to_nfa(), first, options), variables).to_nfa();
  }

  char kind;
  Names variables;
  std::vector<Statement> parts{};
};
// NOLINTEND(misc-no-recursion)

TEST(Tracks, FormulasAgreeWithArithmetic) {
  std::set<std::string> seen;
  EXPECT_TRUE(rc::check([&] {
    const System system{Names{"2", "3", "fib"}[pick(3)], pick(2) == 0};
    const Statement statement = Statement::drawn(3);
    const Nfa nfa = statement.automaton(
        system, options_for(kParallelVariants.at(pick(7)), static_cast<int>(1 + pick(3))));
    const Names names = nfa.alphabet().track_names();
    RC_ASSERT(std::ranges::is_sorted(names));
    for (int trial = 0; trial < 40; ++trial) {
      Numbers numbers;
      std::vector<int> in_order;
      for (const std::string& name : names)
        in_order.push_back(numbers[name] = static_cast<int>(pick(trial < 30 ? 9 : 40)));
      const Names word = names.empty() ? Names() : system.word_of(in_order, pick(3));
      RC_ASSERT(simulate(nfa, word) == statement.holds(numbers));
      seen.insert(system.header() + (statement.holds(numbers) ? " yes" : " no"));
    }
    if (names.empty()) seen.insert("sentence");
  }));
  EXPECT_EQ(seen.size(), 13U);
}

Nfa walnut(const std::string& text) { return parse_automaton(text, "file"); }

// Wide enough for the threads to share its layers.
TEST(Tracks, EveryVariantBuildsTheSameProduct) {
  const Nfa one = with_tracks(load_source("random-dfa:states=250,symbols=2,seed=1"), {"i"});
  const Nfa other = with_tracks(load_source("random-dfa:states=250,symbols=3,seed=2"), {"j"});
  const Nfa loose = with_tracks(load_source("tabakov-vardi:states=200,seed=1"), {"j"});
  for (const auto& [operation, second] :
       {std::pair(&intersect, other), {&union_of, other}, {&intersect, loose}}) {
    const Nfa expected = operation(one, second, sequential());
    EXPECT_GT(expected.num_states(), 5000U);
    for (const char* variant : kParallelVariants) {
      EXPECT_EQ(format_automaton(operation(one, second, options_for(variant, 3)), {"npz"}),
                format_automaton(expected, {"npz"}))
          << variant;
    }
  }
  EXPECT_THAT(
      failure_of<LimitError>([&] { intersect(one, other, {.limits = {.max_states = 1000}}); }),
      HasSubstr("building the product"));
}

TEST(Tracks, OnlyValidRepresentationsCount) {
  for (const auto& [system, invalid] :
       {std::pair{"fib", "11"}, {"trib", "111"}, {"pell", "2"}, {"pell", "21"}}) {
    for (const std::string order : {"msd_", "lsd_"}) {
      const Nfa none = walnut(order + system + "\n0 0\n");
      const Nfa every = complement(none).to_nfa();
      Names word;
      for (const char digit : std::string_view(invalid))
        word.insert(order == "msd_" ? word.end() : word.begin(), {digit});
      EXPECT_FALSE(simulate(every, word)) << order << system;
      EXPECT_TRUE(simulate(every, {"0", "1", "0"}));
      EXPECT_TRUE(universal(every) && empty(complement(every).to_nfa()));
      const Nfa all_words = walnut(order + system + "\n0 1\n* -> 0\n");
      EXPECT_FALSE(simulate(difference(all_words, none), word));
      EXPECT_TRUE(equivalent(all_words, every));
    }
  }
}

TEST(Tracks, HeadersThatDoNotFitAreBothNamed) {
  const auto refusal = [](const std::string& first, const std::string& second) {
    return failure_of([&] { equivalent(walnut(first + "\n0 1\n"), walnut(second + "\n0 1\n")); });
  };
  EXPECT_THAT(refusal("msd_2", "lsd_2"), HasSubstr("tracks msd_2, and the second lsd_2"));
  EXPECT_THAT(refusal("msd_2", "msd_fib"), HasSubstr("cannot be both msd_2 and msd_fib"));
  EXPECT_THAT(refusal("msd_2", "msd_2 msd_2 msd_2"), HasSubstr("not equally many"));
  EXPECT_EQ(refusal("msd_2", "msd"), "nothing was thrown");
  EXPECT_EQ(union_of(walnut("{0, 1}\n0 1\n"), walnut("lsd_fib\n0 1\n")).alphabet().tracks(),
            "lsd_fib");
  EXPECT_THAT(failure_of([] { with_tracks(walnut("msd_2 lsd_2\n0 1\n"), {"i", "i"}); }),
              HasSubstr("track i cannot be both"));
  EXPECT_THAT(failure_of([] { with_tracks(relation("<"), {"i"}); }), HasSubstr("has 2 tracks"));
  EXPECT_THAT(failure_of([] { project(relation("<"), {"3"}); }),
              HasSubstr("there is no track '3'"));
  EXPECT_THAT(failure_of([] { relation("+", "msd_fib"); }), HasSubstr("from a file"));
}

TEST(Tracks, ASentenceIsEveryWordOrNoneBesideAnother) {
  const Nfa less = relation("<", "msd_fib");
  EXPECT_TRUE(equivalent(intersect(walnut("true"), less), less));
  EXPECT_TRUE(universal(union_of(less, walnut("true"))));
  EXPECT_TRUE(equivalent(union_of(less, walnut("false")), less));
  EXPECT_TRUE(included(less, walnut("true")) && !included(walnut("true"), less));
  EXPECT_EQ(format_automaton(complement(walnut("true")), {"walnut"}), "false\n");
  EXPECT_EQ(format_automaton(project(less, {"1", "2"}), {"walnut"}), "true\n");
}

RC_GTEST_PROP(Tracks, PaddingAddsAndRemovesLeadingZerosAndRemovesTrailingOnes, ()) {
  const Nfa nfa = pick_nfa({"0", "1"}, 4);
  const bool is_lsd = pick(2) == 0;
  const Nfa padded = project(nfa, {}, is_lsd ? "lsd" : "msd");
  for (const Names& word : all_words({"0", "1"}, 4)) {
    Names other = word;
    while (!is_lsd && !other.empty() && other.front() == "0") other.erase(other.begin());
    bool expected = false;
    for (int zeros = 0; zeros < 8; ++zeros, other.insert(is_lsd ? other.end() : other.begin(), "0"))
      expected = expected || simulate(nfa, other);
    RC_ASSERT(simulate(padded, word) == expected);
  }
}

}  // namespace
}  // namespace powerset::test
