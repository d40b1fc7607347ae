// A curve is a variant with its switches. Its name, such as auto+twins=no+sets=bit-sets, stands in
// the column `variant`, so tables, plots and comparisons need to know nothing more of switches.
#pragma once

#include "experiment/experiment.hpp"

namespace powerset::bench {

// These throw InputError for a name that is no curve's.
const detail::Variant& variant_of(std::string_view curve);
SwitchValues switches_of(std::string_view curve);

// Whether the variant has the steps that switches force or forbid.
bool takes_switches(const detail::Variant& variant);

// The plain base, and then each variant with each combination of the swept values.
std::vector<std::string> curves_of(const Experiment& experiment);

}  // namespace powerset::bench
