// What a cell's process does, whichever program it is: time one repetition, and report it as JSON.
#pragma once

#include <functional>

#include "determinize/plugin.hpp"
#include "experiment/experiment.hpp"

namespace powerset::bench {

struct Subject {
  std::function<void()> prepare;  // before each run, and not timed
  std::function<void()> run;
  // The first run was a warm-up, and more follow.
  std::function<void()> forget_runs = [] {};
  // Processes that run in step must decide alike from the first run's seconds.
  std::function<double(double)> agree = [](double seconds) { return seconds; };
  // Only where child processes do the work: how long they have lacked a core so far.
  std::function<double()> children_starved{};
};

using detail::WrongResult;

// Times it with Google Benchmark. The fields are seconds, cpu_seconds, iterations, warm, timed,
// peak_rss_bytes, and those of Signs.
Json time_repetition(const Subject& subject, const CellRequest& request);

// Runs `measure`, and turns what it throws into the status of the fields that it has filled so far.
Json with_status(const std::function<void(Json&)>& measure);
// On a line of their own, whatever a guest has printed before.
std::string fields_line(const Json& fields);
void print_fields(const Json& fields);

}  // namespace powerset::bench
