// Measures the constants of determinize/plan/cost_model.hpp.
//
// Each by_* series changes one property of an automaton whose DFA stays the same. Its time is that
// of one DFA state, and the counter `model` is what the cost model expects in nanoseconds.
#include "determinize/plan/cost_model.hpp"

#include <benchmark/benchmark.h>

#include "determinize/job.hpp"
#include "determinize/variants/registry.hpp"
#include "powerset/source.hpp"
#include "prepare/prepared_graph.hpp"

namespace powerset::detail {
namespace {

// Copies of the NFA for "the 12th symbol from the end is odd", beside unreachable states.
struct Probe {
  Symbol classes = 2;
  State words = 1;   // of a bit set, at least
  State copies = 1;  // a subset holds about 7 states of each
  State tail = 0;    // the states that ε-edges add behind each of those
  State degree = 0;  // of the unreachable states
};

Nfa nfa_of(const Probe& probe) {
  constexpr State kCopy = 13;
  NfaBuilder builder;
  for (Symbol symbol = 0; symbol < probe.classes; ++symbol) builder.symbol(std::to_string(symbol));
  const State reachable = kCopy * probe.copies;
  const State states = std::max(64 * probe.words, reachable + 16);
  builder.add_states(states);
  for (State state = 0; state < reachable; ++state) {
    const State place = state % kCopy;
    if (place == 0) builder.set_initial(state);
    for (Symbol symbol = 0; symbol < probe.classes && place + 1 < kCopy; ++symbol) {
      if (place == 0) builder.add_edge(state, symbol, state);
      if (place != 0 || symbol % 2 == 1) builder.add_edge(state, symbol, state + 1);
    }
    for (State length = 0, last = state; length < probe.tail; ++length) {
      const State next = builder.add_state();
      builder.add_edge(std::exchange(last, next), kEpsilon, next);
    }
  }
  // These edges keep the symbols in classes of their own.
  const State spare = states - reachable;
  for (Symbol symbol = 0; symbol < probe.classes; ++symbol)
    builder.add_edge(reachable + symbol % spare, symbol, reachable + symbol / spare);
  for (State state = reachable; state < states; ++state) {
    for (State edge = 0; edge < probe.degree; ++edge)
      builder.add_edge(state, 0, reachable + (state + edge) % spare);
  }
  return std::move(builder).build();
}

// A forced encoding gets the graph as it is, but for the folding that it cannot do without.
Statistics search_as(const Nfa& nfa, const std::string& encoding) {
  Options options{.variant = kBaseVariant, .switches = {{"sets", encoding}}};
  if (encoding != "auto") options.switches["twins"] = "no";
  if (encoding == "walked-lists") options.switches["folding"] = "no";
  Governor governor(options);
  return build_raw_dfa(nfa, options, governor).statistics;
}

double modelled_cost(const Nfa& nfa, const std::string& encoding) {
  Team alone(1);
  const PreparedGraph prepared = group_symbols(nfa, alone).prepared;
  const double of_bit_sets = cost::of_bit_sets(prepared.graph(), words_for(prepared.entries()));
  if (encoding == "bit-sets") return of_bit_sets;
  if (encoding == "bit-trees") return cost::kShareOfTrees * of_bit_sets;
  const SubsetSample sample = sample_subsets(prepared.graph(), prepared.survey());
  const cost::OfLists lists(prepared.graph().symbols, sample);
  return lists.fixed + lists.per_member * sample.entries;
}

void state_cost(benchmark::State& state, const Probe& probe, const std::string& encoding) {
  const Nfa nfa = nfa_of(probe);
  for ([[maybe_unused]] const auto iteration : state) {
    const Statistics run = search_as(nfa, encoding);
    state.SetIterationTime((run.search - run.prepare) / static_cast<double>(run.states));
    state.SetLabel(run.encoding);
  }
  state.counters["model"] = modelled_cost(nfa, encoding);
}

void add_series(const std::string& name, State Probe::* property, const std::vector<State>& values,
                Probe probe = {}) {
  for (const std::string encoding : {"bit-sets", "bit-trees", "masked-lists", "walked-lists"}) {
    for (const State value : values) {
      probe.*property = value;
      benchmark::RegisterBenchmark((name + "/" + std::to_string(value)).c_str(), state_cost, probe,
                                   encoding)
          ->UseManualTime()
          ->Iterations(20);
    }
  }
}

[[maybe_unused]] const bool kSeriesAdded = [] {
  add_series("by_classes", &Probe::classes, {2, 8, 32, 64});
  add_series("by_words", &Probe::words, {1, 6, 8, 16, 32, 64, 1000});
  add_series("by_edges", &Probe::degree, {0, 100, 400}, {.words = 8});
  add_series("by_members", &Probe::copies, {1, 2, 8, 32}, {.words = 8});
  add_series("by_closure", &Probe::tail, {0, 4, 16});
  return true;
}();

// The time is that of walking the graph as it is. The counters are what each step of preparation
// takes, and the whole run with the steps that are chosen, as shares of that time.
void preparing(benchmark::State& state, const char* source) {
  const Nfa nfa = load_source(source);
  Team alone(1);
  const PreparedGraph prepared = group_symbols(nfa, alone).prepared;
  double walking = 0;
  std::map<std::string, double> seconds;
  const auto time = [&](const char* name, auto step) {
    const double start = now();
    step();
    seconds[name] += now() - start;
  };
  for ([[maybe_unused]] const auto iteration : state) {
    const double walked = search_as(nfa, "walked-lists").search;
    state.SetIterationTime(walked);
    walking += walked;
    seconds["chosen"] += search_as(nfa, "auto").search;
    time("pilot", [&] { return sample_subsets(prepared.graph(), prepared.survey()); });
    time("twins", [&] { return prepared.without_twins(alone); });
    time("looping_twins", [&] {
      Governor governor;
      return prepared.without_looping_twins(alone, governor);
    });
    time("folding", [&] { return prepared.folded(cost::folding_budget(prepared.graph()), alone); });
  }
  for (const auto& [name, sum] : seconds) state.counters[name] = sum / walking;
}

void few_manual_runs(benchmark::internal::Benchmark* runs) {
  runs->UseManualTime()->Iterations(3)->Unit(benchmark::kMillisecond);
}

#define POWERSET_WORDS "dictionary:file=/usr/share/dict/american-english-huge"
BENCHMARK_CAPTURE(preparing, union_of_words, POWERSET_WORDS ",count=20000")->Apply(few_manual_runs);
BENCHMARK_CAPTURE(preparing, search_for_words, POWERSET_WORDS ",count=500,search=1")
    ->Apply(few_manual_runs);
BENCHMARK_CAPTURE(preparing, dense, "density:states=300,symbols=20,p=0.1")->Apply(few_manual_runs);
BENCHMARK_CAPTURE(preparing, thompson, "random-regex:leaves=3000,symbols=16")
    ->Apply(few_manual_runs);

// The time is that of bit sets on a Thompson NFA. The counter `chosen` is the time of the run with
// the encoding that is chosen, and named in the label, over that.
void by_clusters(benchmark::State& state, const char* source) {
  const Nfa nfa = load_source(source);
  Team alone(1);
  state.counters["words"] =
      static_cast<double>(words_for(group_symbols(nfa, alone).prepared.entries()));
  for ([[maybe_unused]] const auto iteration : state) {
    const double bit_sets = search_as(nfa, "bit-sets").search;
    const Statistics chosen = search_as(nfa, "auto");
    state.SetIterationTime(bit_sets);
    state.SetLabel(chosen.encoding);
    state.counters["members"] = chosen.mean_subset;
    state.counters["chosen"] = chosen.search / bit_sets;
  }
}
BENCHMARK_CAPTURE(by_clusters, narrow, "random-regex:leaves=1000,symbols=4,seed=3")
    ->Apply(few_manual_runs);
BENCHMARK_CAPTURE(by_clusters, middle, "random-regex:leaves=1500,symbols=6")
    ->Apply(few_manual_runs);
BENCHMARK_CAPTURE(by_clusters, wide, "random-regex:leaves=3000,symbols=8")->Apply(few_manual_runs);

// The pilot never gets past the long first word. The counters are the times of a run that starts
// again, and of one that keeps its lists, over that of a run with bit sets from the start.
void restart(benchmark::State& state) {
  const Nfa nfa = load_source("regex:c{300}(a|b)*a(a|b){13}|c{300}(a|b)*(a|b|c){1,40}d");
  for ([[maybe_unused]] const auto iteration : state) {
    const double bit_sets = search_as(nfa, "bit-sets").search;
    state.SetIterationTime(bit_sets);
    state.counters["restarted"] = search_as(nfa, "auto").search / bit_sets;
    state.counters["lists"] = search_as(nfa, "masked-lists").search / bit_sets;
  }
}
BENCHMARK(restart)->Apply(few_manual_runs);

}  // namespace
}  // namespace powerset::detail
