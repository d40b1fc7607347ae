// What surrounds a determinization: its own instruments, and reading and writing.
#include <benchmark/benchmark.h>

#include <array>

#include "determinize/job.hpp"
#include "determinize/variants/registry.hpp"
#include "powerset/language.hpp"
#include "powerset/source.hpp"
#include "statistics/intervals.hpp"

namespace powerset::detail {
namespace {

// Runs with and without the phase timers take turns. The counter is their median ratio.
void timer_overhead(benchmark::State& state, const char* source) {
  const Nfa nfa = load_source(source);
  const Options options{detail::kBaseVariant, 1};
  const auto seconds = [&](bool timers) {
    Governor governor(options);
    return build_raw_dfa(nfa, options, governor, {.timers = timers}).statistics.seconds;
  };
  bench::Sample ratios;
  for ([[maybe_unused]] const auto iteration : state) {
    const bool timers_first = ratios.size() % 2 == 0;
    const double first = seconds(timers_first);
    const double second = seconds(!timers_first);
    ratios.push_back(timers_first ? first / second : second / first);
  }
  state.counters["with_over_without"] = bench::median(ratios);
}
BENCHMARK_CAPTURE(timer_overhead, wide, "blowup:n=16")
    ->Iterations(400)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(timer_overhead, narrow, "corridor:length=10000")
    ->Iterations(400)
    ->Unit(benchmark::kMillisecond);

// The text stays in memory, so that the disk is left out.
void read_mata(benchmark::State& state, const char* source) {
  const std::string text = format_automaton(load_source(source));
  for ([[maybe_unused]] const auto iteration : state)
    benchmark::DoNotOptimize(parse_automaton(text, "text"));
  state.SetBytesProcessed(state.iterations() * std::ssize(text));
}
BENCHMARK_CAPTURE(read_mata, many_states, "random-dfa:states=1000000")
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(read_mata, short_lines, "density:states=600")->Unit(benchmark::kMillisecond);

void write_mata(benchmark::State& state) {
  const Dfa dfa = determinize(load_source("blowup:n=20")).dfa;
  for ([[maybe_unused]] const auto iteration : state) write_automaton(dfa, "/dev/null");
  state.SetBytesProcessed(state.iterations() * std::ssize(format_automaton(dfa)));
}
BENCHMARK(write_mata)->Unit(benchmark::kMillisecond);

// bench/micro/python_module.py makes the same calls.
template <class Call>
void tiny_call(benchmark::State& state, Call call) {
  const Nfa nfa = load_source("regex:(a|b)*abb");
  for ([[maybe_unused]] const auto iteration : state) benchmark::DoNotOptimize(call(nfa));
}
BENCHMARK_CAPTURE(tiny_call, determinize, [](const Nfa& nfa) { return determinize(nfa); });
BENCHMARK_CAPTURE(tiny_call, minimize, [](const Nfa& nfa) { return minimize(nfa); });
BENCHMARK_CAPTURE(tiny_call, included, [](const Nfa& nfa) { return included(nfa, nfa); });
BENCHMARK_CAPTURE(tiny_call, accepts, [](const Nfa& nfa) {
  return nfa.accepts_named(std::array<std::string_view, 3>{"a", "b", "b"});
});

}  // namespace
}  // namespace powerset::detail
