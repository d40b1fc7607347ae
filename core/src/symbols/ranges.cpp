#include "symbols/ranges.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

std::optional<char32_t> character_in_hex(std::string_view digits) {
  std::uint32_t value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value, 16);
  if (!is_character(value)) return std::nullopt;
  return value;
}

// range_hash() of each of the 17 planes, so that a large range takes no time. A test derives them.
constexpr std::array<std::uint64_t, 17> kPlaneHashes = {
    0x45498df53175626e, 0xcd81a0518860d80c, 0x3d773b14f86652d8, 0xeea8bee8f8b01682,
    0xd26577730fedaf5c, 0x14411aefd5f42ffc, 0xb4d6186dac2cf6b6, 0x9187dba1a930e33a,
    0x56d910b338bd69e6, 0x177773f218b30e36, 0x52cc0d157987a2c6, 0xc9301a5da143da16,
    0x2c115020dd091e5e, 0x93fae35f62f52ea6, 0x6fe5270fd6218190, 0xb6b70b4f3cd2f34a,
    0xc79164c44cfeb092};

}  // namespace

std::string range_name(Range range) {
  if (range.first == range.last) return to_utf8(range.first);
  return fmt::format("U+{:04X}..U+{:04X}", std::uint32_t{range.first}, std::uint32_t{range.last});
}

std::optional<Range> range_named(std::string_view name) {
  if (!name.starts_with("U+")) return std::nullopt;
  const std::size_t dots = name.find("..U+");
  if (dots == std::string_view::npos) return std::nullopt;
  const auto first = character_in_hex(name.substr(2, dots - 2));
  const auto last = character_in_hex(name.substr(dots + 4));
  if (!first || !last || *first >= *last || range_name({*first, *last}) != name)
    return std::nullopt;
  return Range{*first, *last};
}

std::optional<Range> characters_named(std::string_view name) {
  if (const auto character = single_code_point(name)) return Range{*character, *character};
  return range_named(name);
}

std::vector<Range> cut_apart(const std::vector<Range>& ranges) {
  // Where a range begins or is over, and what that does to the number of open ones.
  std::vector<std::pair<char32_t, int>> cuts;
  cuts.reserve(2 * ranges.size());
  for (const Range range : ranges) {
    cuts.emplace_back(range.first, 1);
    cuts.emplace_back(character_after(range.last), -1);
  }
  std::ranges::sort(cuts);
  std::vector<Range> parts;
  std::int64_t open = 0;
  for (std::size_t index = 0; index + 1 < cuts.size(); ++index) {
    open += cuts[index].second;
    if (open > 0 && cuts[index].first != cuts[index + 1].first)
      parts.push_back({cuts[index].first, character_before(cuts[index + 1].first)});
  }
  return parts;
}

std::vector<Range> joined_ranges(std::vector<Range> ranges) {
  std::ranges::sort(ranges);
  std::vector<Range> joined;
  for (const Range range : ranges) {
    if (joined.empty() || character_after(joined.back().last) < range.first)
      joined.push_back(range);
    joined.back().last = std::max(joined.back().last, range.last);
  }
  return joined;
}

std::array<std::vector<Range>, 2> parts_inside_and_outside(Range range,
                                                           const std::vector<Range>& others) {
  std::array<std::vector<Range>, 2> parts;
  auto& [inside, outside] = parts;
  for (auto other = std::ranges::lower_bound(others, range.first, {}, &Range::last);
       other != others.end() && other->first <= range.last; ++other) {
    if (range.first < other->first)
      outside.push_back({range.first, character_before(other->first)});
    inside.push_back({std::max(range.first, other->first), std::min(range.last, other->last)});
    range.first = character_after(other->last);
  }
  if (range.first <= range.last) outside.push_back(range);
  return parts;
}

std::uint64_t name_hash(std::string_view name) { return XXH64(name.data(), name.size(), 0) | 1; }

std::uint64_t range_hash(Range range) {
  constexpr char32_t kPlane = 0x10000;
  const auto one_by_one = [](char32_t first, char32_t end) {
    std::uint64_t sum = 0;
    for (char32_t character = first; character < end; ++character) {
      if (character < kFirstSurrogate || character > kLastSurrogate)
        sum += name_hash(to_utf8(character));
    }
    return sum;
  };
  std::uint64_t sum = 0;
  for (char32_t plane = range.first / kPlane; plane <= range.last / kPlane; ++plane) {
    const char32_t begin = std::max<char32_t>(range.first, plane * kPlane);
    const char32_t end = std::min<char32_t>(range.last + 1, (plane + 1) * kPlane);
    sum += 2 * (end - begin) < kPlane ? one_by_one(begin, end)
                                      : kPlaneHashes.at(plane) - one_by_one(plane * kPlane, begin) -
                                            one_by_one(end, (plane + 1) * kPlane);
  }
  return sum;
}

}  // namespace powerset::detail
