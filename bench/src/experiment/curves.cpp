#include "experiment/curves.hpp"

#include <fmt/format.h>

#include <set>

#include "experiment/pinning.hpp"
#include "text/choice.hpp"
#include "text/text.hpp"
#include "text/values.hpp"

namespace powerset::bench {
namespace {

SwitchValues settings_of(std::string_view curve) {
  SwitchValues values;
  for (std::size_t plus = curve.find('+'); plus != std::string_view::npos; plus = curve.find('+')) {
    curve.remove_prefix(plus + 1);
    const auto [place, is_new] = values.insert(detail::parse_switch(plain_name(curve)));
    if (!is_new) throw InputError(fmt::format("a variant sets the switch {} twice", place->first));
  }
  return values;
}

bool takes(const std::string& curve, std::string_view setting, const Experiment& experiment) {
  if (guest_of(curve, experiment) != nullptr) return setting == kPin;
  const detail::Variant& variant = variant_of(curve);
  if (setting == kDelay) return variant.is_in_library();
  return variant.runs_on != detail::RunsOn::kPeer && variant.name != "textbook";
}

// Notes in `taken` the swept settings that the variant takes.
std::vector<std::string> with_swept_values(const std::string& variant, const Experiment& experiment,
                                           std::set<std::string>& taken) {
  constexpr std::size_t kMostCurves = 1000;
  std::vector<std::string> curves{variant};
  for (const auto& [name, values] : experiment.swept_switches) {
    if (!takes(variant, name, experiment)) continue;
    taken.insert(name);
    if (settings_of(variant).contains(name))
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

const Guest* guest_of(std::string_view curve, const Experiment& experiment) {
  const auto found = std::ranges::find(experiment.guests, plain_name(curve), &Guest::name);
  return found == experiment.guests.end() ? nullptr : &*found;
}

const detail::Variant& variant_of(std::string_view curve) {
  return detail::variant_named(plain_name(curve));
}

SwitchValues switches_of(std::string_view curve) {
  SwitchValues values = settings_of(curve);
  values.erase(kPin);
  values.erase(kDelay);
  return values;
}

std::string setting_of(std::string_view curve, const std::string& name,
                       const std::string& fallback) {
  return settings_of(curve).try_emplace(name, fallback).first->second;
}

double delay_of(std::string_view curve) {
  return detail::parse_fraction(kDelay, setting_of(curve, kDelay, "0"));
}

void check_curve(const std::string& curve, const Experiment& experiment) {
  if (guest_of(curve, experiment) == nullptr) variant_of(curve);
  for (const auto& [name, value] : settings_of(curve)) {
    if (!takes(curve, name, experiment))
      throw InputError(fmt::format("the variant {} takes no switch {}", plain_name(curve), name));
  }
  check_switches(switches_of(curve));
  parse_pin(setting_of(curve, kPin, kUnpinned));
  delay_of(curve);
}

bool can_be_simulated(const std::string& curve, const Experiment& experiment) {
  const Guest* guest = guest_of(curve, experiment);
  return guest != nullptr ? guest->may_be_simulated
                          : variant_of(curve).runs_on == detail::RunsOn::kThreads;
}

std::vector<std::string> curves_of(const Experiment& experiment) {
  std::vector<std::string> curves;
  std::set<std::string> taken;
  for (const std::string& variant : experiment.variants) {
    if (variant == kBaseVariant) curves.push_back(variant);
    if (variant == kBaseVariant && !experiment.names_base) continue;
    for (std::string& curve : with_swept_values(variant, experiment, taken)) {
      if (curve != kBaseVariant) curves.push_back(std::move(curve));
    }
  }
  for (const auto& [name, values] : experiment.swept_switches) {
    if (!taken.contains(name))
      throw InputError(fmt::format("none of the variants takes a switch {}", name));
  }
  return curves;
}

std::vector<std::string> pins_of(const Experiment& experiment) {
  std::vector<std::string> pins;
  for (const std::string& curve : curves_of(experiment)) {
    std::string pin = setting_of(curve, kPin, experiment.conditions.pin);
    if (std::ranges::count(pins, pin) == 0) pins.push_back(std::move(pin));
  }
  return pins;
}

}  // namespace powerset::bench
