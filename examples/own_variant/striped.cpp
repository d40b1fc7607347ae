// A layered subset construction whose table is cut into stripes, each with a lock of its own.
#include <algorithm>
#include <atomic>
#include <mutex>
#include <powerset/variant.hpp>
#include <string>
#include <unordered_map>
#include <utility>

namespace {

using powerset::Edge;
using powerset::State;
using Subset = std::u32string;  // sorted states, in a type that has a hash function
using Entry = std::pair<const Subset, State>;

class StripedTable {
 public:
  // A new subset gets the next number, and is added to `fresh`.
  State number(Subset subset, std::vector<const Entry*>& fresh) {
    Stripe& stripe = stripes_[std::hash<Subset>()(subset) % stripes_.size()];
    const std::lock_guard lock(stripe.mutex);
    const auto [entry, is_new] = stripe.numbers.try_emplace(std::move(subset));
    if (is_new) {
      entry->second = size_++;
      fresh.push_back(&*entry);
    }
    return entry->second;
  }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  struct alignas(64) Stripe {
    std::mutex mutex;
    std::unordered_map<Subset, State> numbers;
  };
  std::vector<Stripe> stripes_ = std::vector<Stripe>(1024);
  std::atomic<State> size_ = 0;
};

// The states and all that ε-edges lead to, each once. `seen` is false before and after.
Subset closed(const powerset::Nfa& nfa, Subset pending, std::vector<bool>& seen) {
  Subset subset;
  while (!pending.empty()) {
    const State state = pending.back();
    pending.pop_back();
    if (seen[state]) continue;
    seen[state] = true;
    subset.push_back(state);
    for (const Edge edge : nfa.edges(state)) {
      if (edge.symbol == powerset::kEpsilon) pending.push_back(edge.target);
    }
  }
  for (const State state : subset) seen[state] = false;
  std::ranges::sort(subset);
  return subset;
}

}  // namespace

void powerset_variant(const powerset::Nfa& nfa, int threads, powerset::Rows& rows) {
  const std::size_t symbols = nfa.alphabet().size();
  StripedTable table;
  std::vector<const Entry*> next;
  std::vector<bool> seen(nfa.num_states());
  const Subset initial(nfa.initial_states().begin(), nfa.initial_states().end());
  rows.start = table.number(closed(nfa, initial, seen), next);
  while (!next.empty()) {
    const std::vector<const Entry*> layer = std::exchange(next, {});
    rows.targets.resize(table.size() * symbols, powerset::kNoState);
    rows.finals.resize(table.size());
#pragma omp parallel num_threads(threads) firstprivate(seen)
    {
      std::vector<const Entry*> fresh;
      std::vector<Subset> moves(symbols);
#pragma omp for schedule(dynamic, 64) nowait
      for (const Entry* entry : layer) {
        for (const State state : entry->first) {
          if (nfa.is_final(state)) rows.finals[entry->second] = 1;
          for (const Edge edge : nfa.edges(state)) {
            if (edge.symbol != powerset::kEpsilon) moves[edge.symbol].push_back(edge.target);
          }
        }
        for (std::size_t symbol = 0; symbol < symbols; ++symbol) {
          if (moves[symbol].empty()) continue;
          rows.targets[entry->second * symbols + symbol] =
              table.number(closed(nfa, std::exchange(moves[symbol], {}), seen), fresh);
        }
      }
#pragma omp critical
      next.insert(next.end(), fresh.begin(), fresh.end());
    }
  }
}
