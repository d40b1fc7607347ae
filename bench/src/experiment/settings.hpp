// The settings of an experiment by name: a suite's header and the flags of `bench` both set them.
#pragma once

#include <string_view>

#include "experiment/experiment.hpp"

namespace powerset::bench {

// Throws InputError for an unknown name or a bad value.
void apply_setting(Experiment& experiment, std::string_view name, std::string_view value);
// The name is one of unicode, utf8, search and skip-unsupported, and the value yes or no.
void set_switch(PatternSwitches& switches, std::string_view name, std::string_view value);
std::vector<std::string_view> setting_names();

// 1, 2, 4, ..., the boundaries of the machine, and the most threads that there are cores for.
std::vector<int> default_sweep(const Experiment& experiment);

}  // namespace powerset::bench
