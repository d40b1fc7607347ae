// A rule can only lie within those that match all of its sample words. One run of each word through
// the whole set finds those, and only they are then compared with it. A copy of an earlier rule
// takes over that one's findings, and stays out of the set.
#include <map>
#include <numeric>

#include "automata/nfa_data.hpp"
#include "determinize/job.hpp"
#include "powerset/language.hpp"
#include "powerset/rules.hpp"
#include "regex/compile.hpp"
#include "rules/sample_words.hpp"

namespace powerset {
namespace detail {
namespace {

using Names = std::vector<std::string>;  // the names of a word's symbols
using Indices = std::vector<std::size_t>;

class Audit {
 public:
  Audit(const std::vector<Rule>& rules, const AuditOptions& audit, const Options& options)
      : rules_(rules),
        pattern_options_(audit.pattern),
        each_{.variant = "sequential", .threads = 1, .limits = audit.each},
        team_(team_size(options)),
        entries_(rules.size()) {
    pattern_options_.report.clear();
  }

  // `whole` reports the lines of all rules.
  std::vector<RuleFindings> run(const Nfa& whole, Governor& governor) && {
    find_originals(governor);
    whole_ = originals_.size() == rules_.size() ? whole : united(originals_, "all");
    std::ignore = whole_.which({});  // so that the threads do not each prepare it
    for_each(originals_, governor, [&](std::size_t index) {
      const std::vector<Names> samples = sample_words(entries_[index].nfa, kSamples);
      compare_with_each(index, samples);
      compare_with_all(index, samples);
    });
    std::vector<RuleFindings> all;
    for (const Entry& entry : entries_) {
      RuleFindings own = entry.findings;
      if (entry.original != all.size()) {
        const RuleFindings& original = all[entry.original];
        own.same_as = original.same_as.value_or(original.line);
        own.within = original.within.value_or(original.line);
        own.unsettled = original.unsettled;
        own.covered = true;
        own.covered_by = {*own.within};
      }
      own.line = rules_[all.size()].line;
      all.push_back(std::move(own));
    }
    return all;
  }

 private:
  static constexpr std::size_t kSamples = 8;

  struct Entry {
    Nfa nfa = NfaBuilder().build();
    std::string fingerprint;   // of its minimal DFA, if that keeps within the limits
    std::size_t original = 0;  // the first rule that is known to have its language
    RuleFindings findings;
  };

  template <class Work>
  void for_each(const Indices& indices, Governor& governor, Work work) {
    governor.begin_count("rules");
    team_.run_each(indices.size(), [&](std::size_t place) {
      work(indices[place]);
      governor.add_states(1);
    });
  }

  void find_originals(Governor& governor) {
    std::map<std::string_view, std::size_t> by_text;
    Indices distinct;
    for (std::size_t index = 0; index < rules_.size(); ++index) {
      entries_[index].original = by_text.try_emplace(rules_[index].pattern, index).first->second;
      if (entries_[index].original == index) distinct.push_back(index);
    }
    for_each(distinct, governor, [&](std::size_t index) { measure(index); });
    std::map<std::string_view, std::size_t> by_language;
    for (const std::size_t index : distinct)
      by_language.try_emplace(entries_[index].fingerprint, index);
    for_each(distinct, governor, [&](std::size_t index) {
      Entry& own = entries_[index];
      const std::size_t first = by_language.at(own.fingerprint);
      if (first == index || own.fingerprint.empty()) return;
      const auto is_same =
          unless_limited([&] { return equivalent(own.nfa, entries_[first].nfa, each_); });
      if (is_same && *is_same) own.original = first;
    });
    for (std::size_t index = 0; index < rules_.size(); ++index) {
      Entry& own = entries_[index];
      if (const std::size_t first = by_text.at(rules_[index].pattern); first != index)
        own = entries_[first];
      if (own.original == index) originals_.push_back(index);
    }
  }

  void measure(std::size_t index) {
    Entry& own = entries_[index];
    std::vector<CountedRepeat> repeats;
    own.nfa = compiled(index, repeats);
    try {
      const Dfa minimal = minimize(own.nfa, "auto", each_);
      own.findings.minimal_states = minimal.num_states();
      own.fingerprint = minimal.fingerprint();
    } catch (const LimitError& error) {
      end_if_all_time_is_up();
      own.findings.is_out_of_time = dynamic_cast<const TimeoutError*>(&error) != nullptr;
      own.findings.blamed = most_to_blame(index, repeats);
    }
  }

  static void end_if_all_time_is_up() { Governor::current()->poll(); }

  Nfa compiled(std::size_t index, std::vector<CountedRepeat>& repeats,
               std::size_t shortened = SIZE_MAX) const {
    PatternUnion one(pattern_options_);
    one.parser().watch_repeats(repeats, shortened);
    one.add(rules_[index].pattern, "rule", 1);
    return one.translated({.variant = each_.variant}, "rule", {});
  }

  [[nodiscard]] Nfa compiled(std::size_t index, std::size_t shortened) const {
    std::vector<CountedRepeat> repeats;
    return compiled(index, repeats, shortened);
  }

  [[nodiscard]] Nfa united(const Indices& indices, const std::string& report) const {
    PatternOptions options = pattern_options_;
    options.report = report;
    PatternUnion all(options);
    for (const std::size_t index : indices)
      all.add(rules_[index].pattern, "rule", rules_[index].line);
    return all.translated({.variant = each_.variant}, "rules", {});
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

  // The originals before this rule whose lines match the word, in their order.
  [[nodiscard]] Indices earlier_matches(std::size_t index, const Names& word) const {
    const std::vector<std::string_view> names(word.begin(), word.end());
    const auto earlier = std::span(originals_.begin(), std::ranges::lower_bound(originals_, index));
    Indices matches;
    for (const std::size_t line : whole_.which(names).value_or(Outputs())) {
      std::ranges::copy(std::ranges::equal_range(earlier, line, {},
                                                 [&](std::size_t own) { return rules_[own].line; }),
                        std::back_inserter(matches));
    }
    return matches;
  }

  void compare_with_each(std::size_t index, const std::vector<Names>& samples) {
    const Nfa& nfa = entries_[index].nfa;
    RuleFindings& findings = entries_[index].findings;
    Indices candidates =
        samples.empty() ? Indices(originals_.begin(), std::ranges::lower_bound(originals_, index))
                        : earlier_matches(index, samples.front());
    std::ranges::reverse(candidates);
    const auto narrow = [&](const Names& word) {
      if (candidates.empty()) return;
      const Indices matches = earlier_matches(index, word);
      std::erase_if(candidates,
                    [&](std::size_t other) { return !std::ranges::binary_search(matches, other); });
    };
    std::ranges::for_each(samples, narrow);
    while (!candidates.empty() && !findings.same_as) {
      const std::size_t earlier = candidates.back();
      candidates.pop_back();
      // Once it lies within one rule, only an equal one is of interest.
      const Nfa& other = entries_[earlier].nfa;
      const bool may_be_same = matches_all(nfa, sample_words(other, kSamples));
      ++findings.compared;
      if (findings.within && !may_be_same) continue;
      const auto inside = inclusion(nfa, other);
      if (inside && !*inside) narrow(inside->word);
      if (inside && *inside && !findings.within) findings.within = rules_[earlier].line;
      const bool asks_back = inside && *inside && may_be_same;
      const auto around = asks_back ? inclusion(other, nfa) : std::nullopt;
      if (around && *around) findings.same_as = rules_[earlier].line;
      if (!inside || (asks_back && !around)) findings.unsettled.push_back(rules_[earlier].line);
    }
  }

  void compare_with_all(std::size_t index, const std::vector<Names>& samples) {
    RuleFindings& findings = entries_[index].findings;
    if (findings.within) findings.covered_by = {*findings.within};
    if (findings.within || samples.empty()) {
      findings.covered = true;
      return;
    }
    Indices cover;
    findings.covered = unless_limited([&] { return find_cover(index, samples, cover); });
    if (findings.covered != true) return;
    for (const std::size_t other : cover) findings.covered_by.push_back(rules_[other].line);
    sort_unique(findings.covered_by);
  }

  // Each word that the cover lacks so far brings in an earlier rule, or shows that there is none.
  bool find_cover(std::size_t index, const std::vector<Names>& samples, Indices& cover) const {
    const Governor all_steps({.limits = {.timeout_seconds = each_.limits.timeout_seconds}});
    const auto is_in_cover = [&](std::size_t other) {
      return std::ranges::count(cover, other) != 0;
    };
    for (const Names& word : samples) {
      const Indices matches = earlier_matches(index, word);
      if (matches.empty()) return false;
      if (std::ranges::none_of(matches, is_in_cover)) cover.push_back(matches.front());
    }
    for (;;) {
      const Verdict verdict =
          included(entries_[index].nfa, united(cover, ""), each_, Witness::kAny);
      if (verdict) return true;
      const Indices matches = earlier_matches(index, verdict.word);
      const auto next = std::ranges::find_if_not(matches, is_in_cover);
      if (next == matches.end()) return false;
      cover.push_back(*next);
    }
  }

  static bool matches_all(const Nfa& nfa, const std::vector<Names>& words) {
    return std::ranges::all_of(words, [&](const auto& word) {
      return nfa.accepts_named(std::vector<std::string_view>(word.begin(), word.end()));
    });
  }

  [[nodiscard]] std::optional<Verdict> inclusion(const Nfa& inner, const Nfa& outer) const {
    return unless_limited([&] { return included(inner, outer, each_, Witness::kAny); });
  }

  const std::vector<Rule>& rules_;  // in the order of their lines
  PatternOptions pattern_options_;
  Options each_;
  Team team_;
  std::vector<Entry> entries_;
  Indices originals_;
  Nfa whole_ = NfaBuilder().build();  // it reports the lines of those
};

// compile(options, rules) gives the whole set, and fills in its rules.
template <class Compile>
std::vector<RuleFindings> audit_of(AuditOptions own, const Options& options, Compile compile) {
  Governor governor(options);
  std::vector<Rule> rules;
  own.pattern.report = "all";
  const Nfa whole = compile(own.pattern, rules);
  return Audit(rules, own, options).run(whole, governor);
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
