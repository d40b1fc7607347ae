// Ranges of characters, and the names of the symbols that stand for them.
//
// A character is a Unicode scalar value. A range may span the surrogates, and does not hold them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace powerset::detail {

inline constexpr char32_t kLastCharacter = 0x10FFFF;
inline constexpr char32_t kFirstSurrogate = 0xD800;
inline constexpr char32_t kLastSurrogate = 0xDFFF;

constexpr bool is_character(char32_t code) {
  return code <= kLastCharacter && (code < kFirstSurrogate || code > kLastSurrogate);
}
constexpr char32_t character_after(char32_t character) {
  return character + 1 == kFirstSurrogate ? kLastSurrogate + 1 : character + 1;
}
constexpr char32_t character_before(char32_t character) {
  return character - 1 == kLastSurrogate ? kFirstSurrogate - 1 : character - 1;
}

struct Range {
  [[nodiscard]] constexpr std::uint32_t size() const {
    const bool spans_surrogates = first < kFirstSurrogate && last > kLastSurrogate;
    return last - first + 1 - (spans_surrogates ? kLastSurrogate - kFirstSurrogate + 1 : 0);
  }
  friend auto operator<=>(const Range&, const Range&) = default;

  char32_t first;
  char32_t last;
};

inline constexpr Range kAllCharacters{0, kLastCharacter};

// One character is its own name. More are named like U+0061..U+007A.
std::string range_name(Range range);
// Nothing unless the name is exactly of that second form.
std::optional<Range> range_named(std::string_view name);
// Either form.
std::optional<Range> characters_named(std::string_view name);

// The fewest disjoint ranges, in order, such that each of the given ones is a union of some.
std::vector<Range> cut_apart(const std::vector<Range>& ranges);

// The same characters as the fewest ranges, in order.
std::vector<Range> joined_ranges(std::vector<Range> ranges);
// The parts of the range that lie inside those, which are joined, and the parts outside.
std::array<std::vector<Range>, 2> parts_inside_and_outside(Range range,
                                                           const std::vector<Range>& others);

// The sum of name_hash() over the names of its characters.
std::uint64_t range_hash(Range range);
std::uint64_t name_hash(std::string_view name);

}  // namespace powerset::detail
