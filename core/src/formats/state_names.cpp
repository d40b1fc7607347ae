#include "formats/state_names.hpp"

#include "system/governed.hpp"
#include "text/text.hpp"

namespace powerset::detail {

void StateNames::choose_style(std::string_view name) {
  for (const Style style : {Style::kBare, Style::kWithQ, Style::kInBrackets}) {
    if (is_digits(digits_of(name, style))) style_ = style;
  }
}

bool StateNames::contains(std::string_view name) const {
  const State own = own_number(name);
  if (own == kNoState) return others_.contains(name);
  return own / 64 < used_.size() && test_bit(used_.data(), own);
}

std::vector<State> StateNames::all() const {
  std::vector<State> states;
  for_each_bit(used_.data(), used_.size(), [&](State state) { states.push_back(state); });
  for (State other = 0; other < others_.names().size(); ++other)
    states.push_back(first_other_ + other);
  return states;
}

void StateNames::finish(NfaDraft& draft) const {
  std::vector<State> used_before(used_.size() + 1);
  for (std::size_t word = 0; word < used_.size(); ++word) {
    used_before[word + 1] = used_before[word] + std::popcount(used_[word]);
  }
  const State numbered = used_before.back();
  const auto close_gaps = [&](State& state) {
    state = state >= first_other_ ? state - first_other_ + numbered
                                  : used_before[state / 64] +
                                        std::popcount(used_[state / 64] & (bit_mask(state) - 1));
  };
  draft.states = numbered + static_cast<State>(others_.names().size());
  const bool gapless =
      others_.names().empty() &&
      (used_.empty() || numbered == 64 * used_.size() - std::countl_zero(used_[used_.size() - 1]));
  if (!gapless) {
    for (auto& transition : draft.transitions) {
      close_gaps(transition.source);
      close_gaps(transition.target);
    }
    std::ranges::for_each(draft.initial, close_gaps);
    std::ranges::for_each(draft.finals, close_gaps);
  }
  const Style style = style_.value_or(Style::kWithQ);
  if (gapless && style == Style::kWithQ) return;  // these are the default names
  reserve_more(draft.state_names, draft.states);
  for_each_bit(used_.data(), used_.size(), [&](State state) {
    std::string& name = draft.state_names.emplace_back();
    if (style != Style::kBare) name += style == Style::kWithQ ? 'q' : '[';
    name += std::to_string(state);
    if (style == Style::kInBrackets) name += ']';
  });
  draft.state_names.insert(draft.state_names.end(), others_.names().begin(), others_.names().end());
}

}  // namespace powerset::detail
