// A curve is a variant with its settings. Its name, such as auto+twins=no+pin=cores, stands in the
// column `variant`, so tables, plots and comparisons need to know nothing more of them.
#pragma once

#include "experiment/experiment.hpp"

namespace powerset::bench {

// These settings are the harness's own. All others are switches of the engine.
inline constexpr const char* kPin = "pin";
inline constexpr const char* kDelay = "delay";  // a planted slowdown, as a share of the call's time

inline std::string_view plain_name(std::string_view curve) {
  return curve.substr(0, curve.find('+'));
}
// Null if the curve is not a guest's.
const Guest* guest_of(std::string_view curve, const Experiment& experiment);

// These throw InputError for a name that is no curve's. The first does so for a guest's too.
const detail::Variant& variant_of(std::string_view curve);
SwitchValues switches_of(std::string_view curve);
std::string setting_of(std::string_view curve, const std::string& name,
                       const std::string& fallback);
double delay_of(std::string_view curve);
void check_curve(const std::string& curve, const Experiment& experiment);

// Whether it is a variant of the library that runs on threads.
bool can_be_simulated(const std::string& curve, const Experiment& experiment);

// The plain base, and then each variant with each combination of the swept values that it takes.
std::vector<std::string> curves_of(const Experiment& experiment);
// Each placement that a curve has, in the order of the curves.
std::vector<std::string> pins_of(const Experiment& experiment);

}  // namespace powerset::bench
