// How much work on diagrams is done before a call asks whether another way would do better.
#pragma once

#include <cstdint>
#include <functional>
#include "system/shared.hpp"

namespace powerset::detail::symbolic {

struct OverBudget {};

// Thread-safe. A unit of work is about one visit to a node.
class Budget {
 public:
  static constexpr std::int64_t kEndless = INT64_MAX;
  // The thread that uses the work up calls it. It throws OverBudget, or grants so much more.
  using Review = std::function<std::int64_t()>;

  explicit Budget(std::int64_t work = kEndless, Review review = {})
      : left_(work), review_(std::move(review)) {}

  void allow(std::int64_t work) { left_ = work; }
  [[nodiscard]] bool is_spent() const { return left_ < 0; }
  void spend(std::uint64_t work) {
    const auto cost = static_cast<std::int64_t>(work);
    if (const std::int64_t before = left_.fetch_sub(cost); before < 0 || before >= cost) return;
    if (!review_) throw OverBudget();
    left_ = review_();
  }

 private:
  Shared<std::int64_t> left_;
  Review review_;
};

// What a call may spend on so many nodes and states before it asks.
inline std::int64_t usual_work(std::uint64_t size) {
  constexpr std::uint64_t kLeastWork = 1 << 17;
  constexpr std::uint64_t kWorkForEachNode = 32;
  return static_cast<std::int64_t>(kLeastWork + kWorkForEachNode * size);
}

}  // namespace powerset::detail::symbolic
