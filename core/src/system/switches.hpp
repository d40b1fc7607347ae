// A call's switches, which force or forbid steps of the engine, and the record of which steps ran.
// The call's governor holds them, so every step finds them, on any thread.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "powerset/options.hpp"
#include "system/shared.hpp"

namespace powerset::detail {

// Each is a switch.
enum class Step : std::uint8_t {
  kCopy,
  kDirect,
  kOneWord,
  kClasses,
  kTwins,
  kFolding,
  kSets,
  kRows,
  kSlicing,
  kRepeats,
  kScreening,
  kAhead,
  kHash,
  kHugePages,
  kVectors,
  kPages,
  kSymbolic,
  kSideBySide
};
inline constexpr std::size_t kSwitchCount = static_cast<std::size_t>(Step::kSideBySide) + 1;

// These are in the order of their switches' values.
enum class EncodingChoice : std::uint8_t {
  kBest,
  kBitSets,
  kBitTrees,
  kMaskedLists,
  kClusteredLists,
  kWalkedLists,
  kPatchedLists
};
enum class RowLayout : std::uint8_t { kBest, kDense, kSparse };
enum class HashFunction : std::uint8_t { kBest, kOwn, kXxh3 };
enum class PagePlacement : std::uint8_t { kAsTheProcess, kFirstTouch, kInterleaved };

// A forced step cannot apply.
class SwitchError : public InputError {
 public:
  using InputError::InputError;
};

std::string_view name_of(Step step);

class Switches {
 public:
  Switches() = default;
  // Throws InputError for a name or value that does not exist, or for two that exclude each other.
  explicit Switches(const SwitchValues& given) {
    if (!given.empty()) read(given);
  }

  // Those of the current governor. Without one, none is set.
  static const Switches& current();

  // It has a value that makes its step run, or run in one way.
  [[nodiscard]] bool forces(Step step) const { return (forced_ & bit_of(step)) != 0; }
  [[nodiscard]] bool forbids(Step step) const { return (forbidden_ & bit_of(step)) != 0; }
  [[nodiscard]] bool forces_any(std::initializer_list<Step> steps) const;
  [[nodiscard]] bool allows(Step step, bool would_pay) const {
    return forces(step) || (would_pay && !forbids(step));
  }

  [[nodiscard]] EncodingChoice sets() const { return value<EncodingChoice>(Step::kSets); }
  [[nodiscard]] RowLayout rows() const { return value<RowLayout>(Step::kRows); }
  [[nodiscard]] HashFunction hash() const { return value<HashFunction>(Step::kHash); }
  [[nodiscard]] PagePlacement pages() const { return value<PagePlacement>(Step::kPages); }
  // Highway's bit for the instruction set, or 0 for the best one.
  [[nodiscard]] std::int64_t vector_target() const { return vector_target_; }

  // Both throw SwitchError: the first always, the second if one of the steps is forced.
  [[noreturn]] void refuse(Step step, std::string_view reason) const;
  void refuse_forced(std::initializer_list<Step> steps, std::string_view reason) const;

  // For the steps within a search, which are decided anew for each batch.
  void note_taken(Step step) const {
    if (!was_taken(step)) taken_.fetch_or(bit_of(step), std::memory_order_relaxed);
  }
  bool takes(Step step, bool would_pay) const {
    if (!allows(step, would_pay)) return false;
    note_taken(step);
    return true;
  }
  [[nodiscard]] bool was_taken(Step step) const {
    return (taken_.load(std::memory_order_relaxed) & bit_of(step)) != 0;
  }
  void forget_taken() const { taken_.store(0, std::memory_order_relaxed); }

 private:
  static constexpr std::uint32_t bit_of(Step step) { return 1U << static_cast<int>(step); }
  template <class Value>
  [[nodiscard]] Value value(Step step) const {
    return static_cast<Value>(values_[static_cast<std::size_t>(step)]);
  }
  void read(const SwitchValues& given);
  void set(Step step, std::string_view value);
  void imply(Step cause, Step step, std::initializer_list<std::string_view> values);
  [[nodiscard]] std::string spelled(Step step) const;

  std::array<std::uint8_t, kSwitchCount> values_{};  // as places in each switch's list; 0 is auto
  std::uint32_t forced_ = 0;
  std::uint32_t forbidden_ = 0;
  std::int64_t vector_target_ = 0;
  mutable Shared<std::uint32_t> taken_ = 0;
};

}  // namespace powerset::detail
