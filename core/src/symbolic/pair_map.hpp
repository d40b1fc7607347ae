// Remembers a Ref for a pair of them. It uses open addressing, and only grows until it is cleared.
#pragma once

#include "symbolic/diagram.hpp"
#include "system/bits.hpp"
#include "system/governor.hpp"

namespace powerset::detail::symbolic {

class PairMap {
 public:
  // Calls make() unless the pair is known. That may use the map too.
  template <class Make>
  Ref remembered(Ref first, Ref second, Make make) {  // NOLINT(misc-no-recursion)
    if (const Slot& slot = slot_of(first, second); slot.era == era_) return slot.value;
    const Ref value = make();
    pacer_.step();
    if (2 * ++size_ > slots_.size()) grow();
    slot_of(first, second) = {first, second, value, era_};
    return value;
  }
  [[nodiscard]] std::size_t size() const { return size_; }
  void clear() {
    size_ = 0;
    if (++era_ == 0) *this = PairMap();
  }

 private:
  struct Slot {
    Ref first;
    Ref second;
    Ref value;
    std::uint32_t era;  // the slot is free unless this is the map's
  };

  Slot& slot_of(Ref first, Ref second) {
    for (Word place = mix(Word{first} << 32 | second);; ++place) {
      Slot& slot = slots_[place & (slots_.size() - 1)];
      if (slot.era != era_ || (slot.first == first && slot.second == second)) return slot;
    }
  }
  void grow() {
    const Buffer<Slot> old = std::exchange(slots_, Buffer<Slot>(4 * slots_.size()));
    for (const Slot& slot : old) {
      if (slot.era == era_) slot_of(slot.first, slot.second) = slot;
      pacer_.step();
    }
  }

  Buffer<Slot> slots_{64};
  std::size_t size_ = 0;
  std::uint32_t era_ = 1;
  Pacer pacer_;
};

}  // namespace powerset::detail::symbolic
