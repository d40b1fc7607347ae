#include "formats/state_names.hpp"

#include <fmt/format.h>

#include "system/governed.hpp"
#include "text/text.hpp"

namespace powerset::detail {

void StateNames::choose_style(std::string_view name) {
  for (const Style style : {Style::kBare, Style::kWithQ, Style::kInBrackets}) {
    if (is_digits(digits_of(name, style))) style_ = style;
  }
}

std::optional<StateNames::Numbering> StateNames::numbering() const {
  if (!style_) return std::nullopt;
  if (style_ == Style::kInBrackets) return Numbering{'[', ']', first_other_};
  return Numbering{style_ == Style::kWithQ ? 'q' : '\0', 0, first_other_};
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
    draft.change_transitions([&](NfaDraft::Transition& transition) {
      close_gaps(transition.source);
      close_gaps(transition.target);
    });
    std::ranges::for_each(draft.initial, close_gaps);
    std::ranges::for_each(draft.finals, close_gaps);
    for (auto& [state, value] : draft.outputs) close_gaps(state);
  }
  const Style style = style_.value_or(Style::kWithQ);
  if (gapless && style == Style::kWithQ) return;  // these are the default names
  reserve_more(draft.state_names, draft.states);
  constexpr std::size_t kWordsInPiece = 256;
  Team team(threads_for(used_.size() / (8 * kWordsInPiece)));
  fault_in_room(team, draft.state_names.data(), numbered * sizeof(std::string));
  draft.state_names.resize(numbered);
  team.run_pieces(used_.size(), kWordsInPiece, [&](std::size_t begin, std::size_t end) {
    std::string* name = draft.state_names.data() + used_before[begin];
    for_each_bit(used_.data() + begin, end - begin, [&](State bit) {
      if (style != Style::kBare) *name += style == Style::kWithQ ? 'q' : '[';
      *name += fmt::format_int(64 * begin + bit).c_str();
      if (style == Style::kInBrackets) *name += ']';
      ++name;
    });
  });
  draft.state_names.insert(draft.state_names.end(), others_.names().begin(), others_.names().end());
}

}  // namespace powerset::detail
