#include "system/switches.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

#include "system/governor.hpp"
#include "system/numa.hpp"
#include "system/system_files.hpp"
#include "system/vector_dispatch.hpp"

namespace powerset {
namespace detail {
namespace {

struct Entry {
  std::string_view name;
  std::string_view values;  // beside "auto", each followed by a space
  std::string_view meaning;
};

// In the order of Step.
constexpr std::array<Entry, kSwitchCount> kEntries{
    {{"copy", "yes no ", "Copy an NFA that is deterministic already"},
     {"direct", "yes no ", "Search without setting the engine up"},
     {"one-word", "yes no ", "In the direct search, keep a subset in one machine word"},
     {"classes", "yes no ", "Group the symbols that behave alike"},
     {"twins", "yes no ", "Merge the states that are in the same subsets"},
     {"folding", "yes no ", "Fold the epsilon edges into the others"},
     {"sets", "bit-sets bit-trees masked-lists clustered-lists walked-lists patched-lists ",
      "The encoding of subsets"},
     {"rows", "dense sparse ", "The layout of the DFA's rows"},
     {"slicing", "yes no ", "Expand hundreds of bit sets at once"},
     {"repeats", "yes no ", "Filter out the successors that repeat among those"},
     {"screening", "yes no ", "Look many subsets up together before adding any"},
     {"ahead", "yes no ", "Expand several narrow layers before looking any of them up"},
     {"hash", "own xxh3 ", "The hash function of the engine's table"},
     {"huge-pages", "yes no ", "Ask the system for huge pages"},
     {"vectors", "", "The vector instructions, of those that this processor has"},
     {"pages", "first-touch interleaved ", "The NUMA node that a page of memory comes from"},
     {"symbolic", "yes no ", "Work on decision diagrams, and not on a list of minterms"},
     {"side-by-side", "yes no ", "Let the methods of a race share the cores, and not take turns"}}};

const Entry& entry_of(Step step) { return kEntries.at(static_cast<std::size_t>(step)); }

std::vector<std::string> values_of(Step step) {
  std::vector<std::string> values{"auto"};
  for (auto rest = entry_of(step).values; !rest.empty(); rest.remove_prefix(rest.find(' ') + 1))
    values.emplace_back(rest.substr(0, rest.find(' ')));
  if (step != Step::kVectors) return values;
  for (const std::int64_t target : vector_targets()) {
    for (char& letter : values.emplace_back(hwy::TargetName(target)))
      letter = static_cast<char>(std::tolower(letter));
  }
  return values;
}

Step step_named(const std::string& name) {
  std::vector<std::string_view> names;
  for (const Entry& entry : kEntries) {
    if (entry.name == name) return static_cast<Step>(names.size());
    names.push_back(entry.name);
  }
  throw InputError(
      fmt::format("unknown switch {:?}; the valid ones are {}", name, fmt::join(names, ", ")));
}

bool system_gives_huge_pages() {
  const std::string setting = small_file("/sys/kernel/mm/transparent_hugepage/enabled");
  return !setting.empty() && setting.find("[never]") == std::string::npos;
}

}  // namespace

std::string_view name_of(Step step) { return entry_of(step).name; }

const Switches& Switches::current() {
  static constinit Switches none;
  const Governor* governor = Governor::current();
  return governor != nullptr ? governor->switches() : none;
}

bool Switches::forces_any(std::initializer_list<Step> steps) const {
  return forced_ != 0 && std::ranges::any_of(steps, [&](Step step) { return forces(step); });
}

void Switches::refuse(Step step, std::string_view reason) const {
  throw SwitchError(fmt::format("the switch {} cannot apply: {}", spelled(step), reason));
}

void Switches::refuse_forced(std::initializer_list<Step> steps, std::string_view reason) const {
  for (const Step step : steps) {
    if (forces(step)) refuse(step, reason);
  }
}

void Switches::read(const SwitchValues& given) {
  for (const auto& [name, value] : given) set(step_named(name), value);
  imply(Step::kOneWord, Step::kDirect, {"yes"});
  imply(Step::kRepeats, Step::kSlicing, {"yes"});
  imply(Step::kSlicing, Step::kSets, {"bit-sets", "bit-trees"});
  // Copying and the direct search each make the whole DFA.
  for (const Step step : {Step::kTwins, Step::kFolding, Step::kSets, Step::kRows, Step::kScreening,
                          Step::kAhead, Step::kHash}) {
    imply(step, Step::kDirect, {"no"});
    imply(step, Step::kCopy, {"no"});
  }
  imply(Step::kDirect, Step::kCopy, {"no"});

  if (forces(Step::kHugePages) && !system_gives_huge_pages())
    refuse(Step::kHugePages, "the system has transparent huge pages turned off");
  if (forces(Step::kPages) && !can_place_pages())
    refuse(Step::kPages, "the system does not let this process place its pages");
  if (forces(Step::kVectors))
    vector_target_ = vector_targets().at(value<std::size_t>(Step::kVectors) - 1);
}

void Switches::set(Step step, std::string_view value) {
  const std::vector<std::string> values = values_of(step);
  const auto found = std::ranges::find(values, value);
  if (found == values.end()) {
    throw InputError(fmt::format("unknown value {:?} of the switch {}; the valid ones are {}",
                                 value, name_of(step), fmt::join(values, ", ")));
  }
  values_.at(static_cast<std::size_t>(step)) = static_cast<std::uint8_t>(found - values.begin());
  if (value != "auto") (value == "no" ? forbidden_ : forced_) |= bit_of(step);
}

// If the cause is forced, the step needs one of these values. It gets the first unless it is set.
void Switches::imply(Step cause, Step step, std::initializer_list<std::string_view> values) {
  if (!forces(cause)) return;
  if (value<std::size_t>(step) == 0) set(step, *values.begin());
  if (std::ranges::count(values, values_of(step)[value<std::size_t>(step)]) == 0)
    refuse(cause, fmt::format("it needs {}={}, and excludes {}", name_of(step),
                              fmt::join(values.begin(), values.end(), " or "), spelled(step)));
}

std::string Switches::spelled(Step step) const {
  return fmt::format("{}={}", name_of(step), values_of(step)[value<std::size_t>(step)]);
}

}  // namespace detail

std::vector<Switch> switches() {
  std::vector<Switch> all;
  all.reserve(detail::kSwitchCount);
  for (const detail::Entry& entry : detail::kEntries) {
    all.push_back({std::string(entry.name),
                   detail::values_of(static_cast<detail::Step>(all.size())),
                   std::string(entry.meaning)});
  }
  return all;
}

void check_switches(const SwitchValues& values) { const detail::Switches checked(values); }

}  // namespace powerset
