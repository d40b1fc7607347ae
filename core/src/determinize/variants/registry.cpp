#include "determinize/variants/registry.hpp"

#include <algorithm>
#include <array>

#include "determinize/job.hpp"
#include "powerset/determinize.hpp"
#include "text/choice.hpp"

namespace powerset {
namespace detail {

#include "variant_table.inc"

constexpr auto kLibraryVariants = [] {
  std::array<Variant, std::ranges::count_if(kVariants, &Variant::is_in_library)> own{};
  std::ranges::copy_if(kVariants, own.begin(), &Variant::is_in_library);
  return own;
}();

std::span<const Variant> all_variants() { return kVariants; }
const Variant& variant_named(std::string_view name) { return choose(kVariants, "variant", name); }
const Variant& library_variant(std::string_view name) {
  return choose(kLibraryVariants, "variant", name);
}

}  // namespace detail

std::vector<std::string> variant_names() {
  std::vector<std::string> names;
  names.reserve(detail::kLibraryVariants.size());
  for (const auto& variant : detail::kLibraryVariants) names.emplace_back(variant.name);
  return names;
}

}  // namespace powerset
