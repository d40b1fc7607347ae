// A key is a subset as a fixed number of words: either a bit set or a list record.
//
// A list record has four words. A short list lies in them, each member stored plus one and the
// rest zero. A long list lies elsewhere, and the record is {0, its bytes, its hash, its address}.
// No key is the empty set.
#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdint>
#include <cstring>
#include <span>

#include "powerset/automata.hpp"
#include "system/arena.hpp"
#include "system/bits.hpp"
#include "system/buffer.hpp"

namespace powerset::detail {

inline constexpr std::uint32_t kListWords = 4;

struct KeyShape {
  std::uint32_t words = kListWords;
  bool lists = true;

  [[nodiscard]] bool is_long(const Word* key) const { return lists && key[0] == 0; }
};

inline std::size_t long_bytes(const Word* key) { return key[1]; }
inline const char* long_data(const Word* key) { return std::bit_cast<const char*>(key[3]); }
inline void set_long_data(Word* key, const void* data) { key[3] = std::bit_cast<Word>(data); }

// The hash comes later.
inline void point_at_long_list(Word* key, std::span<const std::byte> members) {
  key[0] = key[2] = 0;
  key[1] = members.size();
  set_long_data(key, members.data());
}

// Points a long list's record at a copy of its members in `arena`.
inline void adopt_long_list(Word* key, Arena& arena) {
  char* copy = arena.allocate<char>(long_bytes(key));
  std::memcpy(copy, long_data(key), long_bytes(key));
  set_long_data(key, copy);
}

template <class Member>
inline constexpr std::size_t kShortListMembers = kListWords * sizeof(Word) / sizeof(Member);

// `members` are sorted, and at least one.
template <class Member>
void write_list(std::span<const Member> members, Word* key, Arena& arena) {
  assert(!members.empty() && std::ranges::is_sorted(members));
  if (members.size() > kShortListMembers<Member>) {
    point_at_long_list(key, std::as_bytes(members));
    adopt_long_list(key, arena);
    return;
  }
  std::memset(key, 0, kListWords * sizeof(Word));
  char* out = reinterpret_cast<char*>(key);
  for (const Member member : members) {
    const auto stored = static_cast<Member>(member + 1);
    std::memcpy(out, &stored, sizeof stored);
    out += sizeof stored;
  }
}

// Returns the number of members.
template <class Member, class Visit>
std::size_t for_each_listed(const Word* key, Visit visit) {
  using Value = std::common_type_t<Member, State>;
  const auto read = [](const char* bytes, std::size_t index) {
    Member member = 0;
    std::memcpy(&member, bytes + index * sizeof member, sizeof member);
    return Value{member};
  };
  if (key[0] == 0) {
    const char* bytes = long_data(key);
    const std::size_t count = long_bytes(key) / sizeof(Member);
    for (std::size_t index = 0; index < count; ++index) visit(read(bytes, index));
    return count;
  }
  std::size_t index = 0;
  for (; index < kShortListMembers<Member>; ++index) {
    const Value stored = read(reinterpret_cast<const char*>(key), index);
    if (stored == 0) break;
    visit(stored - 1);
  }
  return index;
}

template <class Member>
void read_list(const Word* key, Buffer<State>& members) {
  members.clear();
  for_each_listed<Member>(key, [&](State state) { members.push_back(state); });
}

}  // namespace powerset::detail
