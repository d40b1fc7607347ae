// The record of which steps a determinization took, and why it left others out.
#pragma once

#include <optional>
#include <utility>

#include "powerset/determinize.hpp"
#include "system/clock.hpp"

namespace powerset::detail {

struct Declined {
  std::string_view reason;  // a literal
};

inline constexpr Declined kForbidden{"a switch rules it out"};
inline constexpr std::string_view kForced = "a switch forces it";

// What a step gives: its result, or its reason for declining.
template <class Result>
class Attempt {
 public:
  // NOLINTBEGIN(*-explicit-*): a step returns either as it is
  Attempt(Result&& result) : result_(std::move(result)) {}
  Attempt(Declined declined) : reason_(declined.reason) {}
  // NOLINTEND(*-explicit-*)

  [[nodiscard]] std::string_view reason() const { return reason_; }
  explicit operator bool() const { return result_.has_value(); }
  Result& operator*() { return result_.value(); }  // NOLINT(bugprone-unchecked-optional-access)
  [[nodiscard]] Result value_or(const Result& other) const { return result_.value_or(other); }

 private:
  std::optional<Result> result_;
  std::string_view reason_;
};

// A step's time runs from the end of the step before it.
class RouteLog {
 public:
  void begin(double time) { last_began_ = last_ended_ = time; }

  void note(std::string_view step, std::string_view outcome = "done",
            std::string_view reason = {}) {
    constexpr std::size_t kUsualSteps = 16;
    steps_.reserve(kUsualSteps);
    last_began_ = std::exchange(last_ended_, now());
    steps_.push_back({step, outcome, reason, last_ended_ - last_began_});
  }
  void note(std::string_view step, std::optional<Declined> declined) {
    note(step, declined ? "declined" : "done", declined.value_or(Declined{}).reason);
  }
  // For a part of the next step, which has no time of its own.
  void note_within_next(std::string_view step, std::string_view outcome = "done",
                        std::string_view reason = {}) {
    steps_.push_back({step, outcome, reason, 0});
  }
  // Says whether it has a result.
  template <class Result>
  bool note(std::string_view step, const Attempt<Result>& attempt) {
    note(step, attempt ? "done" : "declined", attempt.reason());
    return static_cast<bool>(attempt);
  }

  [[nodiscard]] double last_began() const { return last_began_; }
  [[nodiscard]] double last_ended() const { return last_ended_; }
  [[nodiscard]] const std::vector<RouteStep>& steps() const& { return steps_; }
  [[nodiscard]] std::vector<RouteStep> steps() && { return std::move(steps_); }

 private:
  double last_began_ = 0;
  double last_ended_ = 0;
  std::vector<RouteStep> steps_;
};

}  // namespace powerset::detail
