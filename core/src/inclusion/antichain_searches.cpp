#include "inclusion/antichain_searches.hpp"

namespace powerset::detail {

// Counting the nodes that wait holds back a search that is exploding. The bound keeps it from
// starving.
double AntichainSearches::Entry::expected_work() const {
  constexpr double kMostAhead = 7;
  const double ahead = search ? 3 * static_cast<double>(search->waiting()) * work_for_each_node : 0;
  return work + std::min(ahead, kMostAhead * work);
}

void AntichainSearches::add(const char* method, bool is_backwards,
                            const std::function<const Sides&()>& sides, double delay) {
  for (const Side side : kBothSides)
    entries_.emplace_back(method, is_backwards, side, sides, delay);
}

void AntichainSearches::run() {
  governor_.begin_stage("searching");
  governor_.begin_count("subsets");
  while (!inquiry_.is_settled()) {
    entries_.remove_if([&](const Entry& entry) { return !inquiry_.is_open(entry.side); });
    if (entries_.empty()) return;
    step(*std::ranges::min_element(entries_, {}, &Entry::expected_work));
    if (!inquiry_.is_settled()) governor_.offer_turn();
  }
}

void AntichainSearches::step(Entry& entry) {
  const Sides& sides = entry.sides();
  if (!entry.search)
    entry.search.emplace(sides, entry.side, inquiry_.witness(), tuning_, own_counts_);
  PairSearch& search = *entry.search;
  const double work_before = search.work();
  const std::size_t nodes = search.nodes();
  const std::size_t done = nodes - search.waiting();
  if (!search.step(inquiry_.most_symbols(), governor_)) {
    const auto word = search.word(entry.is_backwards, governor_);
    inquiry_.settle(entry.side, word,
                    sides.below && !word && nodes == 0 ? "simulation" : entry.method);
    return;
  }
  entry.work = search.work();
  entry.work_for_each_node =
      (entry.work - work_before) / static_cast<double>(search.nodes() - search.waiting() - done);
  governor_.add_states(search.nodes() - nodes);
}

}  // namespace powerset::detail
