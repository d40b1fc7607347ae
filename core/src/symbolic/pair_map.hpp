// Remembers a Ref for a pair of them.
#pragma once

#include "symbolic/diagram.hpp"
#include "system/interner.hpp"

namespace powerset::detail::symbolic {

class PairMap {
 public:
  // Calls make() unless the pair is known. That may use the map too, for other pairs.
  template <class Make>
  Ref remembered(Ref first, Ref second, Make make) {  // NOLINT(misc-no-recursion)
    if (const auto known = pairs_.find({first, second})) return values_[*known];
    const Ref value = make();
    pacer_.step();
    pairs_.number({first, second});
    values_.push_back(value);
    return value;
  }
  [[nodiscard]] std::size_t size() const { return values_.size(); }
  void clear() {
    pairs_.clear();
    values_.clear();
  }

 private:
  PairNumbers pairs_;
  Buffer<Ref> values_;
  Pacer pacer_;
};

}  // namespace powerset::detail::symbolic
