// Numbers distinct values in the order in which they come. For one thread.
//
// The caller keeps the values, by their numbers, and says whether one of them is the value that it
// looks for. A slot holds a number and half of its hash, so few values are compared, and growing
// reads none. A lookup takes constant time on average, and a value takes 16 to 32 bytes.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <optional>
#include <utility>
#include "system/bits.hpp"
#include "system/buffer.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

class Interner {
 public:
  template <class IsSame>
  [[nodiscard]] std::optional<std::uint32_t> find(Word hash, IsSame is_same) const {
    if (size_ == 0) return std::nullopt;
    const Slot slot = slots_[place_of(hash, is_same)];
    return slot.number_plus_one == 0 ? std::nullopt : std::optional(slot.number_plus_one - 1);
  }

  // Also says whether the value is new. Its number is then the size before the call.
  template <class IsSame>
  std::pair<std::uint32_t, bool> number(Word hash, IsSame is_same) {
    if (2 * std::size_t{size_} >= slots_.size()) [[unlikely]] {
      grow();
    }
    Slot& slot = slots_[place_of(hash, is_same)];
    if (slot.number_plus_one != 0) return {slot.number_plus_one - 1, false};
    slot = {static_cast<std::uint32_t>(hash), ++size_};
    return {size_ - 1, true};
  }
  // For a value that is known to be new.
  std::uint32_t add(Word hash) { return number(hash, is_no_other).first; }

  // Takes time for the values that it then has room for, however many it had.
  void clear(std::size_t room = 0) {
    slots_.resize(std::bit_ceil(std::max(kFewestSlots, 2 * room)));
    std::ranges::fill(slots_, Slot{});
    size_ = 0;
  }
  [[nodiscard]] std::uint32_t size() const { return size_; }
  [[nodiscard]] std::size_t bytes() const { return slots_.size() * sizeof(Slot); }

 private:
  static constexpr std::size_t kFewestSlots = 32;

  struct Slot {
    std::uint32_t hash;
    std::uint32_t number_plus_one;
  };

  static bool is_no_other(std::uint32_t /*number*/) { return false; }

  template <class IsSame>
  [[nodiscard]] std::size_t place_of(Word hash, IsSame is_same) const {
    const auto half = static_cast<std::uint32_t>(hash);
    for (std::size_t place = half;; ++place) {
      const Slot slot = slots_[place &= slots_.size() - 1];
      if (slot.number_plus_one == 0 || (slot.hash == half && is_same(slot.number_plus_one - 1)))
        return place;
    }
  }

  [[gnu::noinline]] void grow() {
    Pacer pacer;
    for (const Slot slot :
         std::exchange(slots_, Buffer<Slot>(std::max(kFewestSlots, 2 * slots_.size())))) {
      if (slot.number_plus_one != 0) slots_[place_of(slot.hash, is_no_other)] = slot;
      pacer.step();
    }
  }

  Buffer<Slot> slots_;
  std::uint32_t size_ = 0;
};

// The same for pairs of numbers, which it keeps.
class PairNumbers {
 public:
  using Pair = std::array<std::uint32_t, 2>;

  [[nodiscard]] std::optional<std::uint32_t> find(Pair pair) const {
    return numbers_.find(hash_of(pair), [&](std::uint32_t own) { return are_equal(own, pair); });
  }
  std::pair<std::uint32_t, bool> number(Pair pair) {
    const auto found =
        numbers_.number(hash_of(pair), [&](std::uint32_t own) { return are_equal(own, pair); });
    if (found.second) pairs_.push_back(pair);
    return found;
  }
  Pair operator[](std::size_t number) const { return pairs_[number]; }
  [[nodiscard]] std::uint32_t size() const { return numbers_.size(); }
  void clear() {
    numbers_.clear(size());
    pairs_.clear();
  }

 private:
  static Word hash_of(Pair pair) { return mix(std::bit_cast<Word>(pair)); }
  [[nodiscard]] bool are_equal(std::uint32_t number, Pair pair) const {
    return std::bit_cast<Word>(pairs_[number]) == std::bit_cast<Word>(pair);
  }

  Interner numbers_;
  Buffer<Pair> pairs_;
};

}  // namespace powerset::detail
