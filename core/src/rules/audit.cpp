// A rule can only lie within those that match all of its sample words. One run of each word through
// the whole set finds those, and only they are then compared with it.

#include <numeric>

#include <string>
#include <vector>
#include "automata/nfa_data.hpp"
#include "determinize/job.hpp"
#include "powerset/automata.hpp"
#include "powerset/language.hpp"
#include "powerset/rules.hpp"
#include "regex/compile.hpp"
#include "text/unicode.hpp"

namespace powerset {
namespace detail {
namespace {

// The fewest edges from each state to a final one, or kNoState.
Vector<State> edges_to_go(const Graph& graph) {
  const Graph backward = reversed(graph);
  Vector<State> distances(graph.size(), kNoState);
  Buffer<State> queue;
  queue.append(backward.initial);
  for (const State state : queue) distances[state] = 0;
  for (std::size_t next = 0; next < queue.size(); ++next) {  // NOLINT(modernize-loop-convert)
    for (const Edge edge : backward.row(queue[next])) {
      if (distances[edge.target] != kNoState) continue;
      distances[edge.target] = distances[queue[next]] + 1;
      queue.push_back(edge.target);
    }
  }
  return distances;
}

std::string drawn_name(const std::string& name, Word draw) {
  const auto range = range_named(name);
  if (!range) return name;
  const auto character =
      static_cast<char32_t>(range->first + draw % (range->last - range->first + 1));
  return to_utf8(is_character(character) ? character : range->first);
}

// Some of the NFA's words, as the names of their symbols: a shortest one, and others with detours.
// They are the same on every run. There are none if the language is empty.
std::vector<std::vector<std::string>> sample_words(const Nfa& nfa, std::size_t count) {
  constexpr Word kStepsForEachDetour = 3;
  const Graph& graph = nfa.graph();
  const Vector<State> distances = edges_to_go(graph);
  const auto start =
      std::ranges::min_element(graph.initial, {}, [&](State own) { return distances[own]; });
  if (start == graph.initial.end() || distances[*start] == kNoState) return {};
  std::vector<std::vector<std::string>> words(count);
  std::vector<Edge> choices;
  Word draws = 0;
  Pacer pacer;
  for (std::size_t index = 0; index < count; ++index) {
    std::size_t detours = 4 * index;
    for (State state = *start; distances[state] != 0; choices.clear()) {
      const bool strays = detours != 0 && mix(++draws) % kStepsForEachDetour == 0;
      for (const Edge edge : graph.row(state)) {
        if (distances[edge.target] < (strays ? kNoState : distances[state]))
          choices.push_back(edge);
      }
      const Edge edge = choices[mix(++draws) % choices.size()];
      detours -= distances[edge.target] >= distances[state] ? 1 : 0;
      if (edge.symbol != kEpsilon)
        words[index].push_back(drawn_name(nfa.alphabet().name(edge.symbol), mix(++draws)));
      state = edge.target;
      pacer.step(choices.size());
    }
  }
  return words;
}

class Audit {
 public:
  Audit(const std::vector<Rule>& rules, const Nfa& whole, const PatternOptions& pattern_options,
        const Limits& each)
      : rules_(rules),
        whole_(whole),
        pattern_options_(pattern_options),
        each_{.variant = "sequential", .threads = 1, .limits = each} {}

  [[nodiscard]] RuleFindings of(std::size_t index) const {
    RuleFindings findings{rules_[index].line};
    std::vector<CountedRepeat> repeats;
    const Nfa nfa = compiled(index, repeats);
    try {
      findings.minimal_states = minimize(nfa, "auto", each_).num_states();
    } catch (const LimitError& error) {
      end_if_all_time_is_up();
      findings.is_out_of_time = dynamic_cast<const TimeoutError*>(&error) != nullptr;
      findings.blamed = most_to_blame(index, repeats);
    }
    compare_with_earlier(index, nfa, findings);
    return findings;
  }

 private:
  static void end_if_all_time_is_up() { Governor::current()->poll(); }

  Nfa compiled(std::size_t index, std::vector<CountedRepeat>& repeats,
               std::size_t shortened = SIZE_MAX) const {
    PatternUnion one(pattern_options_);
    one.parser().watch_repeats(repeats, shortened);
    one.add(rules_[index].pattern, "rule", 1);
    return one.translated({.variant = each_.variant}, "rule", {});
  }

  [[nodiscard]] Nfa compiled(std::size_t index, std::size_t shortened = SIZE_MAX) const {
    std::vector<CountedRepeat> repeats;
    return compiled(index, repeats, shortened);
  }

  template <class Work>
  static auto unless_limited(Work work) -> std::optional<decltype(work())> {
    try {
      return work();
    } catch (const LimitError&) {
      end_if_all_time_is_up();
      return std::nullopt;
    }
  }

  // Of the longest few, the one without which the rule is smallest.
  [[nodiscard]] std::optional<CountedRepeat> most_to_blame(
      std::size_t index, const std::vector<CountedRepeat>& repeats) const {
    constexpr std::size_t kMostTried = 4;
    std::vector<std::size_t> order(repeats.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, std::greater(),
                      [&](auto own) { return std::pair(repeats[own].copies, order.size() - own); });
    order.resize(std::min(order.size(), kMostTried));
    std::optional<CountedRepeat> blamed;
    for (State fewest = kNoState; const std::size_t place : order) {
      const auto states = unless_limited(
          [&] { return minimize(compiled(index, place), "auto", each_).num_states(); });
      if (!states || *states >= fewest) continue;
      fewest = *states;
      blamed = repeats[place];
    }
    return blamed;
  }

  // Keeps the rules whose lines match the word.
  void narrow(std::vector<std::size_t>& candidates, const std::vector<std::string>& word) const {
    const std::vector<std::string_view> names(word.begin(), word.end());
    const Outputs lines = whole_.which(names).value_or(Outputs());
    std::erase_if(candidates, [&](std::size_t other) {
      return !std::ranges::binary_search(lines, static_cast<std::int32_t>(rules_[other].line));
    });
  }

  void compare_with_earlier(std::size_t index, const Nfa& nfa, RuleFindings& findings) const {
    constexpr std::size_t kSamples = 8;
    std::vector<std::size_t> candidates(index);  // the earliest last
    std::iota(candidates.rbegin(), candidates.rend(), 0);
    for (const auto& word : sample_words(nfa, kSamples)) {
      if (!candidates.empty()) narrow(candidates, word);
    }
    while (!candidates.empty() && !findings.same_as) {
      const std::size_t earlier = candidates.back();
      candidates.pop_back();
      ++findings.compared;
      const Nfa other = compiled(earlier);
      // Once it lies within one rule, only an equal one is of interest.
      const bool may_be_same = matches_all(nfa, sample_words(other, kSamples));
      if (findings.within && !may_be_same) continue;
      const auto inside = inclusion(nfa, other);
      if (inside && !*inside) narrow(candidates, inside->word);
      if (inside && *inside && !findings.within) findings.within = rules_[earlier].line;
      const bool asks_back = inside && *inside && may_be_same;
      const auto around = asks_back ? inclusion(other, nfa) : std::nullopt;
      if (around && *around) findings.same_as = rules_[earlier].line;
      if (!inside || (asks_back && !around)) findings.unsettled.push_back(rules_[earlier].line);
    }
  }

  static bool matches_all(const Nfa& nfa, const std::vector<std::vector<std::string>>& words) {
    return std::ranges::all_of(words, [&](const auto& word) {
      return nfa.accepts_named(std::vector<std::string_view>(word.begin(), word.end()));
    });
  }

  [[nodiscard]] std::optional<Verdict> inclusion(const Nfa& inner, const Nfa& outer) const {
    return unless_limited([&] { return included(inner, outer, each_, Witness::kAny); });
  }

  const std::vector<Rule>& rules_;
  const Nfa& whole_;  // it reports all lines
  const PatternOptions& pattern_options_;
  Options each_;
};

// compile(options, rules) gives the whole set, and fills in its rules.
template <class Compile>
std::vector<RuleFindings> audit_of(AuditOptions own, const Options& options, Compile compile) {
  Governor governor(options);
  std::vector<Rule> rules;
  own.pattern.report = "all";
  const Nfa whole = compile(own.pattern, rules);
  std::ignore = whole.which({});  // so that the threads do not each prepare it
  own.pattern.report.clear();
  const Audit audit(rules, whole, own.pattern, own.each);
  std::vector<RuleFindings> findings(rules.size());
  governor.begin_count("rules");
  Team(team_size(options)).run_each(rules.size(), [&](std::size_t index) {
    findings[index] = audit.of(index);
    governor.add_states(1);
  });
  return findings;
}

}  // namespace
}  // namespace detail

std::vector<RuleFindings> audit_rules(std::span<const std::string> patterns,
                                      const AuditOptions& audit, const Options& options) {
  return detail::audit_of(audit, options,
                          [&](const PatternOptions& own, std::vector<detail::Rule>& rules) {
                            for (const std::string& pattern : patterns)
                              rules.push_back({pattern, rules.size() + 1});
                            return compile_patterns(patterns, own, options);
                          });
}

std::vector<RuleFindings> audit_rule_file(const std::string& path, const AuditOptions& audit,
                                          const Options& options) {
  return detail::audit_of(
      audit, options, [&](const PatternOptions& own, std::vector<detail::Rule>& rules) {
        return compile_pattern_lines(
            detail::decode_unchecked(detail::read_bytes(path), detail::display_name(path),
                                     audit.encoding),
            own, options, options.on_warning, &rules);
      });
}

}  // namespace powerset
