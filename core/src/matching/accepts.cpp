// What the library's automata say about a word.
#include "automata/canonical.hpp"
#include "automata/nfa_data.hpp"
#include "matching/word_cutter.hpp"
#include "matching/word_matcher.hpp"
#include "powerset/words.hpp"
#include "symbolic/walk.hpp"
#include "system/shared.hpp"

namespace powerset {
namespace detail {
namespace {

// An NFA keeps its plan and some matchers, so that later words find their tables filled.
class Matching final : public Attachment::Value {
 public:
  explicit Matching(const Nfa& nfa) : plans_(nfa) {}
  Matching(const Matching&) = delete;
  Matching& operator=(const Matching&) = delete;
  ~Matching() override {
    for (const auto& place : idle_) delete place.load();
  }

  [[nodiscard]] const MatchPlans& plans() const { return plans_; }

  std::optional<Outputs> run(std::span<const Symbol> word) {
    std::unique_ptr<WordMatcher> matcher = take_matcher();
    matcher->begin_word();
    for (const Symbol symbol : word) matcher->read(symbol);
    std::optional<Outputs> result;
    if (const auto outputs = matcher->finish()) result.emplace(outputs->begin(), outputs->end());
    for (auto place = idle_.begin(); matcher && place != idle_.end(); ++place)
      matcher.reset(place->exchange(matcher.release()));
    return result;
  }

 private:
  static constexpr std::size_t kKeptBytes = 32 << 20;

  std::unique_ptr<WordMatcher> take_matcher() {
    for (auto& place : idle_) {
      if (WordMatcher* matcher = place.exchange(nullptr))
        return std::unique_ptr<WordMatcher>(matcher);
    }
    return std::make_unique<WordMatcher>(plans_, kKeptBytes);
  }

  MatchPlans plans_;
  std::array<Shared<WordMatcher*>, 8> idle_{};
};

Matching& matching_of(const Nfa& nfa) { return nfa.data().matching.get<Matching>(nfa); }

std::optional<std::vector<Symbol>> symbols_for(const Alphabet& alphabet,
                                               std::span<const std::string_view> word) {
  std::vector<Symbol> symbols;
  symbols.reserve(word.size());
  for (const std::string_view name : word) {
    const auto symbol = alphabet.symbol_for(name);
    if (!symbol) return std::nullopt;
    symbols.push_back(*symbol);
  }
  return symbols;
}

std::optional<Outputs> run_assignments(const Nfa& nfa, std::span<const std::string_view> word) {
  symbolic::Walk walk(nfa);
  Pacer pacer;
  for (const std::string_view letter : word) {
    if (!walk.read(letter)) return std::nullopt;
    pacer.step(letter.size());
  }
  const auto outputs = walk.finish();
  return outputs ? std::optional(Outputs(outputs->begin(), outputs->end())) : std::nullopt;
}

struct AsNfa final : Attachment::Value {
  explicit AsNfa(const Dfa& dfa) : nfa(dfa.to_nfa()) {}

  Nfa nfa;
};

template <class Kind>
std::optional<Outputs> run_text(const Kind& automaton, std::string_view text) {
  static const Alphabet kNone;
  const Alphabet& alphabet = automaton.is_symbolic() ? kNone : automaton.alphabet();
  require_text(text, alphabet.reads() == Reads::kBytes);
  std::string all;
  std::vector<std::size_t> ends;
  WordCutter(alphabet, automaton.is_symbolic() ? Cut::kAtSpaces : cut_for(alphabet, text))
      .read(text, true, [&](std::string_view piece) { ends.push_back(all.append(piece).size()); });
  std::vector<std::string_view> names;
  names.reserve(ends.size());
  for (std::size_t begin = 0; const std::size_t end : ends) {
    names.emplace_back(&all[begin], end - begin);
    begin = end;
  }
  return automaton.which(names);
}

std::optional<Outputs> run_through(const Dfa& dfa, std::span<const Symbol> word) {
  const StateOutputs& all = dfa.data().rows.outputs();
  const Reporting reporting = all.reporting();
  WordOutputs collected;
  State state = 0;
  for (const Symbol symbol : word) {
    if (reporting.is_anywhere) collected.pass(all[state]);
    state = dfa.next(state, symbol);
    if (state == kNoState) break;
  }
  const OutputSpan outputs =
      collected.finish(state == kNoState ? OutputSpan() : all[state], reporting);
  if (outputs.empty() && (state == kNoState || !dfa.is_final(state))) return std::nullopt;
  return Outputs(outputs.begin(), outputs.end());
}

bool has_only_symbols_of(const Alphabet& alphabet, std::span<const Symbol> word) {
  return std::ranges::all_of(word, [size = alphabet.size()](Symbol own) { return own < size; });
}

}  // namespace

const MatchPlans& match_plans_of(const Nfa& nfa) { return matching_of(nfa).plans(); }

}  // namespace detail

bool Nfa::accepts(std::span<const Symbol> word) const {
  return detail::has_only_symbols_of(alphabet(), word) &&
         detail::matching_of(*this).run(word).has_value();
}

std::optional<Outputs> Nfa::which(std::span<const std::string_view> word) const {
  if (is_symbolic()) return detail::run_assignments(*this, word);
  const auto symbols = detail::symbols_for(alphabet(), word);
  return symbols ? detail::matching_of(*this).run(*symbols) : std::nullopt;
}

bool Nfa::accepts_named(std::span<const std::string_view> word) const {
  return which(word).has_value();
}

bool Dfa::accepts(std::span<const Symbol> word) const {
  return detail::run_through(*this, word).has_value() &&
         detail::has_only_symbols_of(alphabet(), word);
}

std::optional<Outputs> Dfa::which(std::span<const std::string_view> word) const {
  if (is_symbolic()) return data_->walking.get<detail::AsNfa>(*this).nfa.which(word);
  const auto symbols = detail::symbols_for(alphabet(), word);
  return symbols ? detail::run_through(*this, *symbols) : std::nullopt;
}

bool Dfa::accepts_named(std::span<const std::string_view> word) const {
  return which(word).has_value();
}

std::optional<Outputs> which_text(const Automaton& automaton, std::string_view text) {
  return std::visit([&](const auto& own) { return detail::run_text(own, text); }, automaton);
}

}  // namespace powerset
