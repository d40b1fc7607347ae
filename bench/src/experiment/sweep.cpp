#include "experiment/sweep.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "generators/families.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::bench {
namespace {

constexpr std::size_t kMostWorkloads = 10'000;

[[noreturn]] void fail_sweep(std::string_view text, std::string_view cause) {
  throw InputError(fmt::format("{}: {}", detail::excerpt(text), cause));
}

double sweep_number(std::string_view digits, std::string_view whole) {
  const auto value = detail::parse_number<double>(detail::trimmed(digits));
  if (!value || !(std::abs(*value) < 1e15)) {
    fail_sweep(whole,
               "expected a range such as 1..10, 500..2000+500 or 1..64*2, or a size such as "
               "1000*threads or 20+log2(threads)");
  }
  return *value;
}

// Rounded, so that 0.1 + 0.2 is 0.3.
std::string sweep_value(double value) {
  return value == std::floor(value) ? fmt::format("{:.0f}", value) : fmt::format("{:.12g}", value);
}

void expand_range(std::string_view range, std::vector<std::string>& values) {
  const std::string_view rest = range.substr(range.find("..") + 2);
  std::size_t mark = rest.find_last_of("+*");
  if (mark != std::string_view::npos && mark > 0 && rest[mark - 1] == 'e')
    mark = std::string_view::npos;
  const bool multiplies = mark != std::string_view::npos && rest[mark] == '*';
  const double first = sweep_number(range.substr(0, range.find("..")), range);
  const double last = sweep_number(rest.substr(0, mark), range);
  const double step =
      mark == std::string_view::npos ? 1 : sweep_number(rest.substr(mark + 1), range);
  if (last < first || (multiplies ? step <= 1 || first <= 0 : step <= 0))
    fail_sweep(range, "a range must rise from its first value to its last");
  if (mark == std::string_view::npos && last - first != std::floor(last - first))
    fail_sweep(range, "this range needs a step, as in 0.1..0.5+0.1");
  for (int index = 0;; ++index) {
    const double value = multiplies ? first * std::pow(step, index) : first + step * index;
    if (value > last + (multiplies ? last : step) * 1e-9) return;
    if (values.size() == kMostWorkloads)
      fail_sweep(range, fmt::format("a sweep has a limit of {} values", kMostWorkloads));
    values.push_back(sweep_value(value));
  }
}

bool grows_with_threads(const detail::KeyValue& pair) {
  return pair.key != "file" &&
         (pair.value.ends_with("*threads") || pair.value.ends_with("+log2(threads)"));
}

std::string size_for(std::string_view formula, int threads) {
  const double base = sweep_number(formula.substr(0, formula.find_last_of("+*")), formula);
  return sweep_value(formula.ends_with(')') ? base + std::log2(threads) : base * threads);
}

// Calls spell(range) for each range in braces, as in a{10..12}, a{0,10..12} or rules-{1..8*2}.txt,
// and puts the result in its place. A pattern keeps the braces, since they are its repeat's.
template <class Spell>
std::string with_ranges_spelled(std::string_view source, Spell spell) {
  const bool is_pattern = source.starts_with("regex:");
  std::string result;
  for (bool is_in_class = false; !source.empty();) {
    const std::size_t close = source.find_first_not_of("0123456789.,+*", 1);
    const std::string_view inside = source.substr(1, close - 1);
    const std::size_t dots = inside.find("..");
    if (source[0] == '{' && !is_in_class && close != source.npos && source[close] == '}' &&
        dots != inside.npos && dots != 0) {
      const std::size_t begin = inside.rfind(',', dots) + 1;
      const std::size_t end = std::min(inside.size(), inside.find(',', dots));
      const std::string filled =
          fmt::format("{}{}{}", inside.substr(0, begin),
                      spell(std::string(inside.substr(begin, end - begin))), inside.substr(end));
      result += is_pattern ? '{' + filled + '}' : filled;
      source.remove_prefix(close + 1);
      continue;
    }
    is_in_class = is_pattern && (source[0] == '[' || (is_in_class && source[0] != ']'));
    const std::string_view taken = source.substr(0, is_pattern && source[0] == '\\' ? 2 : 1);
    result += taken;
    source.remove_prefix(taken.size());
  }
  return result;
}

std::string key_of_range(std::size_t index) {
  return index == 0 ? "size" : fmt::format("size{}", index + 1);
}

struct Axis {
  std::string key;
  std::vector<std::string> values;
};

// The first axis other than the seed becomes the plots' x axis; the rest name the series.
Workload at_point(Workload workload, std::vector<detail::KeyValue> pairs,
                  const std::vector<detail::KeyValue>& point) {
  std::vector<std::string> labels;
  std::vector<std::string> series_labels;
  for (const auto& [key, value] : point) {
    labels.push_back(fmt::format("{}={}", key, value));
    if (key == "seed") {
      workload.seed = value;
    } else if (workload.parameter.empty()) {
      workload.parameter = key;
      workload.value = value;
    } else {
      series_labels.push_back(labels.back());
    }
    if (key == "construction") workload.construction = value;
    if (key == "algorithm") workload.algorithm = value;
    if (key == "threads") workload.only_threads = std::stoi(value);
    for (auto& pair : pairs) {
      if (pair.key == key) pair.value = value;
      if (key == "threads" && grows_with_threads(pair))
        pair.value = size_for(pair.value, workload.only_threads);
    }
  }
  const auto labelled = [](const std::string& name, const std::vector<std::string>& parts) {
    return parts.empty() ? name : fmt::format("{}[{}]", name, fmt::join(parts, ","));
  };
  workload.series =
      labelled(workload.name.empty() ? workload.source : workload.name, series_labels);
  if (!pairs.empty() && !point.empty()) {
    workload.source.resize(workload.source.find(':'));
    for (const auto& pair : pairs)
      workload.source +=
          fmt::format("{}{}={}", &pair == pairs.data() ? ':' : ',', pair.key, pair.value);
  }
  if (const std::vector<std::string> ranges = ranges_in_braces(workload); !ranges.empty()) {
    // Their axes come first.
    const auto value_of = [&](const std::string& range) {
      return point.at(std::ranges::find(ranges, range) - ranges.begin()).value;
    };
    workload.source = with_ranges_spelled(workload.source, value_of);
    workload.within = with_ranges_spelled(workload.within, value_of);
  }
  if (workload.name.empty()) {
    workload.name = workload.source;
    std::erase_if(labels, [](const auto& label) {
      return !label.starts_with("construction=") && !label.starts_with("threads=") &&
             !label.starts_with("algorithm=");
    });
  }
  workload.name = labelled(workload.name, labels);
  return workload;
}

}  // namespace

std::vector<std::string> ranges_in_braces(const Workload& workload) {
  std::vector<std::string> ranges;
  for (const std::string& source : {workload.source, workload.within}) {
    std::error_code ignored;
    if (std::filesystem::exists(std::filesystem::path(workload.directory) / source, ignored))
      continue;
    with_ranges_spelled(source, [&](const std::string& range) {
      if (std::ranges::count(ranges, range) == 0) ranges.push_back(range);
      return range;
    });
  }
  return ranges;
}

std::vector<std::string> expand_values(std::string_view text) {
  std::vector<std::string_view> items;
  detail::split_fields(text, ",|;", items);
  std::vector<std::string> values;
  for (const std::string_view item : items) {
    if (item.find("..") == std::string_view::npos) {
      values.emplace_back(detail::trimmed(item));
    } else {
      expand_range(item, values);
    }
  }
  if (values.empty()) values.emplace_back();
  return values;
}

std::vector<Workload> expand_workload(const Workload& workload, std::string_view constructions,
                                      const std::vector<int>& threads,
                                      const std::vector<std::string>& algorithms) {
  std::vector<detail::KeyValue> pairs;
  if (detail::has_parameters(workload.source))
    pairs = detail::split_key_values(workload.source.substr(workload.source.find(':') + 1));
  std::vector<Axis> axes;
  const std::vector<std::string> ranges = ranges_in_braces(workload);
  axes.reserve(ranges.size());
  for (std::size_t index = 0; index < ranges.size(); ++index)
    axes.push_back({key_of_range(index), expand_values(ranges[index])});
  if (std::ranges::any_of(pairs, grows_with_threads)) {
    axes.push_back({"threads", {}});
    for (const int count : threads) axes.back().values.push_back(std::to_string(count));
  }
  for (const auto& pair : pairs) {
    // The last three name axes of their own, and no generator's keys.
    if (grows_with_threads(pair) || pair.key == "file" || pair.key == "threads" ||
        pair.key == "construction" || pair.key == "algorithm" ||
        pair.value.find('{') != std::string::npos)
      continue;
    if (auto values = expand_values(pair.value); values != std::vector{pair.value})
      axes.push_back({pair.key, std::move(values)});
  }
  Workload base = workload;
  if (!constructions.empty() &&
      family_of(workload.source).find("regex") != std::string_view::npos) {
    const auto values = expand_values(constructions);
    base.construction = values.front();
    if (values.size() > 1) axes.push_back({"construction", values});
  }
  if (!algorithms.empty()) base.algorithm = algorithms.front();
  if (algorithms.size() > 1) axes.push_back({"algorithm", algorithms});

  std::vector<std::vector<detail::KeyValue>> points(1);
  for (const Axis& axis : axes) {
    if (points.size() * axis.values.size() > kMostWorkloads) {
      fail_sweep(workload.source,
                 fmt::format("a sweep has a limit of {} workloads", kMostWorkloads));
    }
    for (const auto& point : std::exchange(points, {})) {
      for (const auto& value : axis.values) points.emplace_back(point).push_back({axis.key, value});
    }
  }
  std::vector<Workload> workloads;
  workloads.reserve(points.size());
  for (const auto& point : points) workloads.push_back(at_point(base, pairs, point));
  return workloads;
}

}  // namespace powerset::bench
