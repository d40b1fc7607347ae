#include "reduce/ranking.hpp"

namespace powerset::detail {

Ranking::Ranking(const BitMatrix& below, State size, Governor& governor)
    : below_(below), governor_(governor), counts_(size), leaders_(size, kNoState) {
  Pacer pacer(governor);
  for (State state = 0; state < size; ++state)
    counts_[state] = static_cast<State>(count_bits(below.row(state), below.words()));
  for (State state = 0; state < size; ++state) {
    if (leaders_[state] != kNoState) continue;
    for_each_bit(below.row(state), below.words(), [&](State other) {
      if (counts_[other] == counts_[state] && below.has(other, state)) leaders_[other] = state;
    });
    pacer.step(below.words() + counts_[state]);
  }
}

// A state simulates more than any that it stands above. Asking for that rules out cycles.
template <class Visit>
void Ranking::for_each_lower_leader(State upper, Pacer& pacer, Visit visit) const {
  if (counts_[upper] == 1) return;
  for_each_bit(below_.row(upper), below_.words(), [&](State lower) {
    if (leaders_[lower] == lower && counts_[lower] < counts_[upper]) visit(lower);
  });
  pacer.step(below_.words() + counts_[upper]);
}

// Kahn's topological sort, depth first.
std::vector<State> Ranking::leaders_in_order() const {
  const auto size = static_cast<State>(leaders_.size());
  Pacer pacer(governor_);
  std::vector<State> uppers_left(size);
  for (State state = 0; state < size; ++state) {
    if (leaders_[state] == state)
      for_each_lower_leader(state, pacer, [&](State lower) { ++uppers_left[lower]; });
  }
  std::vector<State> ready;
  for (State state = size; state-- > 0;) {
    if (leaders_[state] == state && uppers_left[state] == 0) ready.push_back(state);
  }
  std::vector<State> order;
  while (!ready.empty()) {
    order.push_back(ready.back());
    ready.pop_back();
    for_each_lower_leader(order.back(), pacer, [&](State lower) {
      if (--uppers_left[lower] == 0) ready.push_back(lower);
    });
  }
  return order;
}

}  // namespace powerset::detail
