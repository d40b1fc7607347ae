#include "experiment/curves.hpp"

#include <fmt/format.h>

#include "text/text.hpp"
#include "text/values.hpp"

namespace powerset::bench {
namespace {

std::vector<std::string> with_swept_values(const std::string& variant,
                                           const Experiment& experiment) {
  constexpr std::size_t kMostCurves = 1000;
  std::vector<std::string> curves{variant};
  for (const auto& [name, values] : experiment.swept_switches) {
    if (switches_of(variant).contains(name))
      throw InputError(fmt::format("the switch {} is swept, and also set in {}", name, variant));
    if (curves.size() * values.size() > kMostCurves)
      throw InputError(fmt::format("the switches give a variant over {} curves", kMostCurves));
    for (const std::string& curve : std::exchange(curves, {})) {
      for (const std::string& value : values)
        curves.push_back(fmt::format("{}+{}={}", curve, name, value));
    }
  }
  return curves;
}

}  // namespace

const detail::Variant& variant_of(std::string_view curve) {
  return detail::variant_named(curve.substr(0, curve.find('+')));
}

SwitchValues switches_of(std::string_view curve) {
  SwitchValues values;
  for (std::size_t plus = curve.find('+'); plus != std::string_view::npos; plus = curve.find('+')) {
    curve.remove_prefix(plus + 1);
    const auto [place, is_new] =
        values.insert(detail::parse_switch(curve.substr(0, curve.find('+'))));
    if (!is_new) throw InputError(fmt::format("a variant sets the switch {} twice", place->first));
  }
  return values;
}

bool takes_switches(const detail::Variant& variant) {
  return variant.runs_on != detail::RunsOn::kPeer && variant.name != "textbook";
}

std::vector<std::string> curves_of(const Experiment& experiment) {
  std::vector<std::string> curves;
  bool has_swept = false;
  for (const std::string& variant : experiment.variants) {
    const bool is_swept = !experiment.swept_switches.empty() &&
                          takes_switches(variant_of(variant)) &&
                          (variant != kBaseVariant || experiment.names_base);
    if (!is_swept || variant == kBaseVariant) curves.push_back(variant);
    if (!is_swept) continue;
    has_swept = true;
    for (std::string& curve : with_swept_values(variant, experiment))
      curves.push_back(std::move(curve));
  }
  if (!has_swept && !experiment.swept_switches.empty())
    throw InputError("none of the variants takes a switch");
  return curves;
}

}  // namespace powerset::bench
