// What the library's automata say about a word.
#include "automata/canonical.hpp"
#include "automata/nfa_data.hpp"
#include "matching/matcher.hpp"
#include "symbols/assignments.hpp"

namespace powerset {
namespace detail {
namespace {

// An NFA keeps its plan and some matchers, so that later words find their tables filled.
class Matching final : public Attachment::Value {
 public:
  explicit Matching(const Nfa& nfa) : plan_(nfa) {}
  Matching(const Matching&) = delete;
  Matching& operator=(const Matching&) = delete;
  ~Matching() override {
    for (const auto& place : idle_) delete place.load();
  }

  [[nodiscard]] const MatchPlan& plan() const { return plan_; }

  std::optional<Outputs> run(std::span<const Symbol> word) {
    std::unique_ptr<Matcher> matcher = take_matcher();
    matcher->begin_word();
    Pacer pacer;
    for (const Symbol symbol : word) {
      matcher->read(symbol);
      pacer.step();
    }
    std::optional<Outputs> result;
    if (const auto outputs = matcher->finish()) result.emplace(outputs->begin(), outputs->end());
    for (auto place = idle_.begin(); matcher && place != idle_.end(); ++place)
      matcher.reset(place->exchange(matcher.release()));
    return result;
  }

 private:
  static constexpr std::size_t kKeptBytes = 32 << 20;

  std::unique_ptr<Matcher> take_matcher() {
    for (auto& place : idle_) {
      if (Matcher* matcher = place.exchange(nullptr)) return std::unique_ptr<Matcher>(matcher);
    }
    return std::make_unique<Matcher>(plan_, kKeptBytes);
  }

  MatchPlan plan_;
  std::array<std::atomic<Matcher*>, 8> idle_{};
};

Matching& matching_of(const Nfa& nfa) { return nfa.data().matching.get<Matching>(nfa); }

// Where the symbols are minterms, a letter may be an assignment too.
std::optional<std::vector<Symbol>> symbols_or_minterms(const Alphabet& alphabet,
                                                       std::span<const std::string_view> word) {
  auto symbols = symbols_for(alphabet, word);
  if (symbols || !has_known_minterms(alphabet)) return symbols;
  symbols.emplace();
  for (const std::string_view letter : word) {
    auto symbol = alphabet.find(letter);
    if (!symbol) symbol = minterm_holding(letter, alphabet);
    if (!symbol) return std::nullopt;
    symbols->push_back(*symbol);
  }
  return symbols;
}

std::optional<Outputs> run_named(const Nfa& kept, std::span<const std::string_view> word) {
  const auto symbols = symbols_or_minterms(kept.alphabet(), word);
  return symbols ? matching_of(kept).run(*symbols) : std::nullopt;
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

std::optional<Outputs> plain_verdict(bool accepts) {
  return accepts ? std::optional(Outputs()) : std::nullopt;
}

bool has_only_symbols_of(const Alphabet& alphabet, std::span<const Symbol> word) {
  return std::ranges::all_of(word, [size = alphabet.size()](Symbol own) { return own < size; });
}

}  // namespace

const MatchPlan& match_plan_of(const Nfa& nfa) { return matching_of(nfa).plan(); }

}  // namespace detail

bool Nfa::accepts(std::span<const Symbol> word) const {
  if (!detail::has_only_symbols_of(alphabet(), word)) return false;
  if (!data_->spelled) return detail::matching_of(*this).run(word).has_value();
  std::vector<std::string_view> names;
  names.reserve(word.size());
  for (const Symbol symbol : word) names.emplace_back(alphabet().name(symbol));
  return detail::run_named(detail::ranged(*this), names).has_value();
}

std::optional<Outputs> Nfa::which(std::span<const std::string_view> word) const {
  if (data_->symbolic) return detail::plain_verdict(data_->symbolic->accepts(word));
  const Nfa& kept = detail::ranged(*this);
  const Nfa* wider = detail::form_beyond(kept.alphabet(), data_->open, word);
  return detail::run_named(wider != nullptr ? detail::ranged(*wider) : kept, word);
}

bool Nfa::accepts_named(std::span<const std::string_view> word) const {
  return which(word).has_value();
}

bool Dfa::accepts(std::span<const Symbol> word) const {
  return detail::run_through(*this, word).has_value() &&
         detail::has_only_symbols_of(alphabet(), word);
}

std::optional<Outputs> Dfa::which(std::span<const std::string_view> word) const {
  if (data_->symbolic) return detail::plain_verdict(data_->symbolic->accepts(word));
  if (const Nfa* wider = detail::form_beyond(alphabet(), data_->open, word))
    return detail::run_named(detail::ranged(*wider), word);
  const auto symbols = detail::symbols_or_minterms(alphabet(), word);
  return symbols ? detail::run_through(*this, *symbols) : std::nullopt;
}

bool Dfa::accepts_named(std::span<const std::string_view> word) const {
  return which(word).has_value();
}

}  // namespace powerset
