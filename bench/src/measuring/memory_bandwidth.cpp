#include "measuring/memory_bandwidth.hpp"

#include <benchmark/benchmark.h>

#include "system/buffer.hpp"
#include "system/resources.hpp"
#include "system/team.hpp"

namespace powerset::bench {

double memory_bytes_per_second(std::uint64_t most_bytes) {
  constexpr std::uint64_t kBytesEach = 128 << 20;  // far more than a core's share of any cache
  constexpr std::size_t kWordsInLine = 8;
  detail::Team team(detail::usable_cores());
  const std::size_t words = std::min(kBytesEach, most_bytes / team.size()) / sizeof(std::uint64_t);
  std::vector<detail::Buffer<std::uint64_t>> blocks(team.size());
  double shortest = 1e9;
  team.with_threads([&] {
    team.run([&](int thread) {
      blocks[thread].resize(words);
      std::ranges::fill(blocks[thread], 1);
    });
    for (int trial = 0; trial < 5; ++trial) {
      const double start = detail::now();
      team.run([&](int thread) {
        std::uint64_t sum = 0;
        for (std::size_t word = 0; word < words; word += kWordsInLine) sum += blocks[thread][word];
        benchmark::DoNotOptimize(sum);
      });
      shortest = std::min(shortest, detail::now() - start);
    }
  });
  return static_cast<double>(words * sizeof(std::uint64_t) * blocks.size()) / shortest;
}

}  // namespace powerset::bench
