// How much work on diagrams is done before a call asks whether minterms would do better.
#pragma once

#include <cstdint>
#include "system/shared.hpp"

namespace powerset::detail::symbolic {

struct OverBudget {};

// Thread-safe. A unit of work is about one visit to a node.
class Budget {
 public:
  explicit Budget(std::int64_t work = INT64_MAX) : left_(work), is_endless_(work == INT64_MAX) {}

  void spend(std::uint64_t work) {
    const auto cost = static_cast<std::int64_t>(work);
    if (!is_endless_ && left_.fetch_sub(cost) < cost) throw OverBudget();
  }

 private:
  Shared<std::int64_t> left_;
  bool is_endless_;
};

}  // namespace powerset::detail::symbolic
