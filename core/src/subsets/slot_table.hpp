// The hash index from keys to DFA state numbers: open addressing with linear probing.
//
// A slot is 0, or the top 32 bits of the hash above the number plus one. The hash's top bits also
// pick the home slot, so growing streams through the table in order and reads no key.
// It costs 8 bytes a slot, at a load between 5/16 and 5/8.
#pragma once

#include <cstdint>
#include <functional>

#include "system/bits.hpp"
#include "system/pages.hpp"
#include "system/team.hpp"

namespace powerset::detail {

class SlotTable {
 public:
  static constexpr Word kTagMask = ~Word{0} << 32;

  [[nodiscard]] Word* slots() const { return static_cast<Word*>(pages_.data()); }
  [[nodiscard]] std::size_t size() const { return std::size_t{1} << bits_; }
  // The home of a hash, or of a full slot, is its value shifted right by this.
  [[nodiscard]] int shift() const { return 64 - bits_; }
  [[nodiscard]] std::uint64_t capacity() const { return size() / 8 * 5; }
  // How much more memory the table will hold after grow().
  [[nodiscard]] std::uint64_t growth_bytes() const {
    return (sizeof(Word) << next_bits()) - pages_.size();
  }

  // No thread may use the table meanwhile. `each_thread` wraps the work of each thread that helps.
  using Wrapper = std::function<void(int thread, const std::function<void()>& work)>;
  void grow(Team& team, const Wrapper& each_thread);

 private:
  static constexpr int kFirstBits = 11;
  static constexpr int kLastFourfoldBits = 16;

  [[nodiscard]] int next_bits() const {
    if (pages_.size() == 0) return kFirstBits;
    return bits_ + (bits_ <= kLastFourfoldBits ? 2 : 1);
  }
  void move_into(SlotTable& larger, std::size_t begin, std::size_t end) const;

  Pages pages_;
  int bits_ = 0;
};

}  // namespace powerset::detail
