#include "reduce/ranking.hpp"

namespace powerset::detail {

Ranking::Ranking(const BitMatrix& below, State size, Team& team, Governor& governor)
    : below_(below),
      governor_(governor),
      counts_(size),
      leaders_(size, kNoState),
      deputies_(size, kNoState),
      is_leader_(below.words()),
      telling_words_(size * words_for(below.words())) {
  const auto in_pieces = [&](std::size_t count, const auto& task) {
    constexpr std::size_t kFewestRows = 256;
    team.run_pieces(count, std::max(kFewestRows, count / 8 / team.size()), task);
    governor.offer_turn();
  };
  std::vector<State> ranked(size);
  in_pieces(size, [&](std::size_t begin, std::size_t end) {
    for (auto state = static_cast<State>(begin); state < end; ++state) {
      ranked[state] = state;
      counts_[state] = static_cast<State>(count_bits(below.row(state), below.words()));
    }
  });
  std::ranges::sort(ranked, {}, [&](State state) { return std::pair(~counts_[state], state); });
  in_pieces(size, [&](std::size_t begin, std::size_t end) { find_leaders(ranked, begin, end); });
  std::erase_if(ranked, [&](State state) { return leaders_[state] != state; });
  for (const State leader : ranked) set_bit(is_leader_.data(), leader);
  in_pieces(ranked.size(),
            [&](std::size_t begin, std::size_t end) { find_deputies(ranked, begin, end); });
}

// A state's row holds the rows of all that it simulates. One with as many bits is the same row.
void Ranking::find_leaders(std::span<const State> ranked, std::size_t begin, std::size_t end) {
  std::vector<Word> not_lower(below_.words());
  Pacer pacer;
  auto marked = ranked.begin();
  for (const State state : ranked.subspan(begin, end - begin)) {
    for (; marked != ranked.end() && counts_[*marked] >= counts_[state]; ++marked)
      set_bit(not_lower.data(), *marked);
    const Word* row = below_.row(state);
    std::size_t word = counts_[state] == 1 ? state / 64 : 0;
    while ((row[word] & not_lower[word]) == 0) ++word;
    leaders_[state] = static_cast<State>(64 * word + std::countr_zero(row[word] & not_lower[word]));
    pacer.step(word);
  }
}

// The search for one takes no longer than visiting the whole row would.
void Ranking::find_deputies(std::span<const State> ranked_leaders, std::size_t begin,
                            std::size_t end) {
  Pacer pacer;
  for (; begin < end && counts_[ranked_leaders[begin]] > 1; ++begin) {
    const State leader = ranked_leaders[begin];
    const auto rest = ranked_leaders.subspan(begin + 1);
    const auto tried = rest.first(std::min<std::size_t>(rest.size(), counts_[leader] - 1));
    const auto deputy =
        std::ranges::find_if(tried, [&](State lower) { return below_.has(leader, lower); });
    if (deputy != tried.end()) deputies_[leader] = *deputy;
    Word* telling = telling_words_.data() + leader * words_for(below_.words());
    const Word* row = below_.row(leader);
    for (std::size_t word = 0; word < below_.words(); ++word) {
      if (row[word] != 0 && beside_deputy(leader, word) != 0) set_bit(telling, word);
    }
    pacer.step(below_.words() + (deputy - tried.begin()));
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
