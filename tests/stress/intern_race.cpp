// Two threads intern the same keys at the same time. Each key must get one number.
//
// A race on a bucket shows only in optimized code, and depends on the instructions that the
// compiler chose. So this is a program of its own, built once for each instruction set, with the
// table's code.
#include <atomic>
#include <cstdio>
#include <optional>
#include <thread>

#include "subsets/table/intern.hpp"

namespace powerset::detail {
namespace {

constexpr int kRounds = 20'000;
constexpr Word kKeys = 256;
constexpr int kSkipped = 77;

struct Racer {
  void load(int round) {
    candidates.clear();
    inserter = {};
    for (Word key = 1; key <= kKeys; ++key) *candidates.add() = mix(round * kKeys + key);
    // Few buckets, so that the threads keep meeting in the same cache lines.
    hash_candidates(candidates, ~Word{0} >> 4);
  }

  Candidates candidates{{1, false}};
  Inserter inserter;
};

void wait_for(const std::atomic<int>& counter, int value) {
  for (int spins = 0; counter < value; ++spins) {
    if (spins > 2000) std::this_thread::yield();
  }
}

int race() {
  Team alone(1);
  SlotTable table;
  table.grow(table.usual_growth_bytes(), alone, {});
  std::optional<KeyStore> store;
  Racer first;
  Racer second;
  std::atomic<int> started = 0;
  std::atomic<int> finished = 0;
  const std::jthread other([&] {
    for (int round = 1; round <= kRounds; finished = round++) {
      wait_for(started, round);
      intern_candidates(second.candidates, *store, table, second.inserter, Access::kShared);
    }
  });

  std::size_t duplicates = 0;
  std::size_t contested = 0;
  for (int round = 1; round <= kRounds; ++round) {
    std::fill(table.bucket(0), table.bucket(table.buckets()), 0);
    store.emplace(KeyShape{1, false}).grow(2 * KeyStore::kBlock);
    first.load(round);
    second.load(round);
    started = round;
    // The other thread starts late, by a delay that depends on the machine.
    for (int delay = round % 64 * 64; delay > 0; --delay) static_cast<void>(started.load());
    intern_candidates(first.candidates, *store, table, first.inserter, Access::kShared);
    wait_for(finished, round);
    for (Word key = 0; key < kKeys; ++key)
      duplicates += first.candidates.ids[key] != second.candidates.ids[key] ? 1 : 0;
    contested += first.inserter.added != 0 && second.inserter.added != 0 ? 1 : 0;
  }
  std::printf("%zu keys got two numbers; the threads met in %zu of %d rounds\n", duplicates,
              contested, kRounds);
  if (duplicates != 0) return 1;
  return contested == 0 ? kSkipped : 0;
}

}  // namespace
}  // namespace powerset::detail

int main() try { return powerset::detail::race(); } catch (...) {
  return 1;
}
