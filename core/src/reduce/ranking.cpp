#include "reduce/ranking.hpp"

namespace powerset::detail {

Ranking::Ranking(const BitMatrix& below, State size, Governor& governor)
    : below_(below),
      governor_(governor),
      counts_(size),
      leaders_(size, kNoState),
      deputies_(size, kNoState) {
  Pacer pacer(governor);
  std::vector<State> ranked(size);
  for (State state = 0; state < size; ++state) {
    ranked[state] = state;
    counts_[state] = static_cast<State>(count_bits(below.row(state), below.words()));
    pacer.step(below.words());
  }
  std::ranges::sort(ranked, {}, [&](State state) { return std::pair(~counts_[state], state); });
  find_leaders(ranked, pacer);
  std::erase_if(ranked, [&](State state) { return leaders_[state] != state; });
  find_deputies(ranked, pacer);
}

// A state's row holds the rows of all that it simulates. One with as many bits is the same row.
void Ranking::find_leaders(std::span<const State> ranked, Pacer& pacer) {
  std::vector<Word> not_lower(below_.words());
  for (auto state = ranked.begin(), marked = state; state != ranked.end(); ++state) {
    for (; marked != ranked.end() && counts_[*marked] == counts_[*state]; ++marked)
      set_bit(not_lower.data(), *marked);
    if (leaders_[*state] != kNoState) continue;
    const Word* row = below_.row(*state);
    for (std::size_t word = 0; word < not_lower.size(); ++word) {
      for (Word left = row[word] & not_lower[word]; left != 0; left &= left - 1)
        leaders_[64 * word + std::countr_zero(left)] = *state;
    }
    pacer.step(below_.words());
  }
}

// The search for one takes no longer than visiting the whole row would.
void Ranking::find_deputies(std::span<const State> ranked_leaders, Pacer& pacer) {
  for (auto rest = ranked_leaders; !rest.empty();) {
    const State leader = rest.front();
    rest = rest.subspan(1);
    const auto tried = rest.first(std::min<std::size_t>(rest.size(), counts_[leader] - 1));
    const auto deputy =
        std::ranges::find_if(tried, [&](State lower) { return below_.has(leader, lower); });
    if (deputy != tried.end()) deputies_[leader] = *deputy;
    pacer.step(1 + (deputy - tried.begin()));
  }
}

// Kahn's topological sort, depth first.
std::vector<State> Ranking::leaders_in_order() const {
  const auto size = static_cast<State>(leaders_.size());
  Pacer pacer(governor_);
  std::vector<State> uppers_left(size);
  for (State state = 0; state < size; ++state) {
    if (leaders_[state] == state)
      for_each_beside_deputy(state, pacer, [&](State lower) { ++uppers_left[lower]; });
  }
  std::vector<State> ready;
  for (State state = size; state-- > 0;) {
    if (leaders_[state] == state && uppers_left[state] == 0) ready.push_back(state);
  }
  std::vector<State> order;
  while (!ready.empty()) {
    order.push_back(ready.back());
    ready.pop_back();
    for_each_beside_deputy(order.back(), pacer, [&](State lower) {
      if (--uppers_left[lower] == 0) ready.push_back(lower);
    });
  }
  return order;
}

}  // namespace powerset::detail
