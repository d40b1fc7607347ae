#include "experiment/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <set>

#include "determinize/job.hpp"
#include "experiment/curves.hpp"
#include "experiment/pinning.hpp"
#include "experiment/sweep.hpp"
#include "experiment/tasks.hpp"
#include "minimize/minimize.hpp"
#include "system/team.hpp"
#include "system/thread_supply.hpp"
#include "text/choice.hpp"
#include "text/text.hpp"
#include "text/values.hpp"

namespace powerset::bench {
namespace {

using Value = std::string_view;

// An empty list is one item, which no setting accepts.
std::vector<std::string_view> items_of(Value list) {
  std::vector<std::string_view> items;
  detail::split_fields(list, ", ", items);
  if (items.empty()) items = {list};
  return items;
}

// In "2,4,...,256", the dots go on with the factor between the two counts before them.
std::vector<int> parse_counts(std::string_view name, Value text) {
  std::vector<int> counts;
  int factor = 0;
  for (const auto& item : expand_values(boost::replace_all_copy(std::string(text), "...", "…"))) {
    if (item == "…" && counts.size() >= 2 && counts.back() % counts.end()[-2] == 0) {
      factor = counts.back() / counts.end()[-2];
      continue;
    }
    const auto count =
        static_cast<int>(detail::parse_whole(name, item, 1, detail::Team::kMostThreads));
    while (factor > 1 && counts.back() * factor < count) counts.push_back(counts.back() * factor);
    factor = 0;
    counts.push_back(count);
  }
  std::ranges::sort(counts);
  counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
  return counts;
}

void set_variants(Experiment& experiment, Value text) {
  const auto names = items_of(text);
  // It is the base of every speedup, and the first to give a fingerprint.
  experiment.variants = {kBaseVariant};
  experiment.names_base = std::ranges::count(names, kBaseVariant) != 0;
  for (const auto name : names) {
    check_curve(std::string(name), experiment);
    if (std::ranges::count(experiment.variants, name) == 0) experiment.variants.emplace_back(name);
  }
}

void set_swept_switch(Experiment& experiment, Value text) {
  const auto [name, list] = detail::parse_switch(text);
  std::vector<std::string>& swept = experiment.swept_switches[name] = {};
  for (const auto value : items_of(list)) {
    check_switches({{name, std::string(value)}});
    if (std::ranges::count(swept, value) == 0) swept.emplace_back(value);
  }
}

// One placement holds for the whole folder, and several are a sweep.
void set_pins(Experiment& experiment, Value text) {
  const auto names = items_of(text);
  std::vector<std::string> pins;
  for (const auto name : names) {
    if (std::ranges::count(pins, name) == 0) pins.push_back(parse_pin(name));
  }
  experiment.conditions.pin = pins.size() == 1 ? pins[0] : kUnpinned;
  experiment.swept_switches.erase(kPin);
  if (pins.size() > 1) experiment.swept_switches[kPin] = pins;
}

void set_bandwidth(Experiment& experiment, Value text) {
  experiment.assumptions.bytes_per_second =
      text == "none" ? 0 : 1e9 * detail::parse_real("bandwidth", text, 0.001, 1e9);
}

void set_assumptions(Experiment& experiment, Value path) {
  std::filesystem::path file(path);
  if (is_directory(file)) file /= "machine.json";
  const detail::Text text = detail::read_text(file);
  const Json machine = Json::parse(text.content, nullptr, false);
  const auto figure = [&](const char* key) {
    return machine.contains(key) && machine[key].is_number() ? machine[key].get<double>() : 0;
  };
  if (figure("core_to_core_ns") <= 0)
    text.fail(0, "this is no machine.json with a core_to_core_ns");
  experiment.assumptions.core_to_core_ns = figure("core_to_core_ns");
  if (figure("memory_bytes_per_second") > 0)
    experiment.assumptions.bytes_per_second = figure("memory_bytes_per_second");
}

void set_algorithms(Experiment& experiment, Value text) {
  experiment.algorithms.clear();
  for (const std::string& name : expand_values(text))
    experiment.algorithms.push_back(
        detail::choose_word(detail::minimizer_names(), "algorithm", name));
}

struct Setting {
  std::string_view name;
  void (*apply)(Experiment&, Value);
};

constexpr std::array kSettings = {
    Setting{"variants", set_variants},
    Setting{"switch", set_swept_switch},
    Setting{"algorithm", set_algorithms},
    Setting{"threads", [](Experiment& e, Value v) { e.threads = parse_counts("threads", v); }},
    Setting{"ranks", [](Experiment& e, Value v) { e.ranks = parse_counts("ranks", v); }},
    Setting{"simulate",
            [](Experiment& e, Value v) { e.simulated_threads = parse_counts("simulate", v); }},
    Setting{"machine", set_assumptions},
    Setting{"latency",
            [](Experiment& e, Value v) {
              e.assumptions.core_to_core_ns = detail::parse_real("latency", v, 0.001, 1e6);
            }},
    Setting{"bandwidth", set_bandwidth},
    Setting{"size-for-cores",
            [](Experiment& e, Value v) {
              e.size_for_cores = static_cast<int>(
                  detail::parse_whole("size-for-cores", v, 1, detail::Team::kMostThreads));
            }},
    Setting{"repetitions",
            [](Experiment& e, Value v) {
              e.repetitions = static_cast<int>(detail::parse_whole("repetitions", v, 1, 1000));
            }},
    Setting{"warmups",
            [](Experiment& e, Value v) {
              e.warmups = static_cast<int>(detail::parse_whole("warmups", v, 0, 100));
            }},
    Setting{"precision",
            [](Experiment& e, Value v) { e.precision = detail::parse_fraction("precision", v); }},
    Setting{"budget", [](Experiment& e,
                         Value v) { e.budget_seconds = detail::parse_real("budget", v, 0, 1e9); }},
    Setting{"cell-budget",
            [](Experiment& e, Value v) {
              e.cell_budget_seconds = detail::parse_real("cell-budget", v, 0, 1e9);
            }},
    Setting{"ceiling",
            [](Experiment& e, Value v) {
              e.ceiling = detail::choose_word({"yes", "no"}, "ceiling", v) == "yes";
            }},
    Setting{"task",
            [](Experiment& e, Value v) {
              operation_of(v);
              e.conditions.task = v;
            }},
    Setting{"pin", set_pins},
    Setting{"rerun",
            [](Experiment& e, Value v) {
              e.reruns = detail::choose_word({"yes", "no"}, "rerun", v) == "yes";
            }},
    Setting{"min-time",
            [](Experiment& e, Value v) {
              e.conditions.min_time = detail::parse_real("min-time", v, 0, 60);
            }},
    Setting{"warm-below",
            [](Experiment& e, Value v) {
              e.conditions.warm_below = detail::parse_real("warm-below", v, 0, 1e9);
            }},
    Setting{"max-states",
            [](Experiment& e, Value v) { e.conditions.max_states = detail::parse_max_states(v); }},
    Setting{"max-memory",
            [](Experiment& e, Value v) {
              e.conditions.max_memory_bytes = detail::parse_bytes("max-memory", v);
            }},
    Setting{"timeout", [](Experiment& e,
                          Value v) { e.conditions.timeout_seconds = detail::parse_timeout(v); }},
    Setting{"from", [](Experiment& e, Value v) { e.conditions.format = v; }},
    Setting{"encoding", [](Experiment& e, Value v) { e.conditions.encoding = v; }},
    Setting{"symbols", [](Experiment& e, Value v) { e.conditions.symbols = v; }},
    Setting{"att-labels", [](Experiment& e, Value v) { e.conditions.att_labels = v; }},
    Setting{"att-start", [](Experiment& e, Value v) { e.conditions.att_start = v; }},
    Setting{"epsilon", [](Experiment& e, Value v) { e.conditions.epsilon = v; }},
    Setting{"index",
            [](Experiment& e, Value v) {
              e.conditions.index = detail::parse_whole("index", v, 1, UINT32_MAX);
            }},
    Setting{"syntax", [](Experiment& e, Value v) { e.conditions.syntax = v; }},
    Setting{"unicode",
            [](Experiment& e, Value v) { set_switch(e.conditions.switches, "unicode", v); }},
    Setting{"utf8", [](Experiment& e, Value v) { set_switch(e.conditions.switches, "utf8", v); }},
    Setting{"search",
            [](Experiment& e, Value v) { set_switch(e.conditions.switches, "search", v); }},
    Setting{
        "skip-unsupported",
        [](Experiment& e, Value v) { set_switch(e.conditions.switches, "skip-unsupported", v); }},
    Setting{"alphabet",
            [](Experiment& e, Value v) {
              e.conditions.has_alphabet = true;
              e.conditions.alphabet = v;
            }},
};

}  // namespace

void set_switch(PatternSwitches& switches, std::string_view name, std::string_view value) {
  // A flag without a value comes as "true".
  const bool is_on = value == "true" || detail::choose_word({"yes", "no"}, name, value) == "yes";
  if (name == "unicode") switches.unicode = is_on;
  if (name == "utf8") switches.utf8 = is_on;
  if (name == "search") switches.search = is_on;
  if (name == "skip-unsupported") switches.skip_unsupported = is_on;
}

void apply_setting(Experiment& experiment, std::string_view name, std::string_view value) {
  if (std::ranges::count(kSettings, name, &Setting::name) == 0) {
    const std::vector<std::string_view> names = setting_names();
    return set_flag(experiment.conditions.flags, detail::choose_word(names, "setting", name),
                    value);
  }
  detail::choose(kSettings, "setting", name).apply(experiment, value);
}

std::vector<std::string_view> setting_names() {
  std::vector<std::string_view> names;
  names.reserve(kSettings.size());
  for (const Setting& setting : kSettings) names.push_back(setting.name);
  for (const Parameter& flag : passed_flags()) names.push_back(flag.name);
  return names;
}

std::vector<int> default_sweep(const Experiment& experiment) {
  const Topology& topology = Topology::get();
  const bool is_preset = detail::threads_from_openmp_settings() != 0;
  const int most =
      topology.is_this_machine() || is_preset
          ? detail::requested_threads({})
          : std::min(static_cast<int>(topology.hardware_threads()), detail::Team::kMostThreads);
  std::set<int> counts{most};
  for (int count = 1; count < most; count *= 2) counts.insert(count);
  for (const std::string& pin : pins_of(experiment)) {
    for (const Boundary& boundary : topology.boundaries(fill_of(pin)))
      counts.insert(std::min(boundary.threads, most));
  }
  return {counts.begin(), counts.end()};
}

}  // namespace powerset::bench
