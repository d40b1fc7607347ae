// What this machine's memory allows: no hash table can beat these.
#include <benchmark/benchmark.h>

#include "system/bits.hpp"
#include "system/buffer.hpp"

namespace powerset::detail {
namespace {

Buffer<Word> touched_words(const benchmark::State& state) {
  Buffer<Word> words(state.range(0) << 17);
  for (std::size_t index = 0; index < words.size(); ++index) words[index] = mix(index);
  return words;
}

constexpr Word kAccesses = 1 << 20;

// As a table is used: a random slot is requested early, and then read and written.
void independent_accesses(benchmark::State& state) {
  constexpr Word kAhead = 32;
  Buffer<Word> words = touched_words(state);
  const Word mask = words.size() - 1;
  Word next = 0;
  while (state.KeepRunningBatch(kAccesses)) {
    for (const Word end = next + kAccesses; next < end; ++next) {
      prefetch_line(&words[mix(next + kAhead) & mask]);
      ++words[mix(next) & mask];
    }
  }
  benchmark::DoNotOptimize(words[0]);
}
BENCHMARK(independent_accesses)->ArgName("MiB")->Arg(8)->Arg(64)->Arg(1024)->UseRealTime();

void dependent_accesses(benchmark::State& state) {
  const Buffer<Word> words = touched_words(state);
  Word value = 0;
  while (state.KeepRunningBatch(kAccesses)) {
    for (Word step = 0; step < kAccesses; ++step) value += words[value & (words.size() - 1)] + step;
  }
  benchmark::DoNotOptimize(value);
}
BENCHMARK(dependent_accesses)->ArgName("MiB")->Arg(8)->Arg(64)->Arg(1024)->UseRealTime();

void first_touch(benchmark::State& state) {
  const std::size_t bytes = state.range(0) << 20;
  for ([[maybe_unused]] const auto iteration : state) {
    Buffer<char> fresh(bytes);
    for (std::size_t page = 0; page < bytes; page += 4096) fresh[page] = 1;
    benchmark::DoNotOptimize(fresh.data());
    benchmark::ClobberMemory();
  }
  state.SetBytesProcessed(state.iterations() * static_cast<std::int64_t>(bytes));
}
BENCHMARK(first_touch)->ArgName("MiB")->Arg(128)->UseRealTime()->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace powerset::detail
