// What is asked about two NFAs, and what the methods have found out so far.
#pragma once

#include <string>

#include "inclusion/sides.hpp"
#include "powerset/language.hpp"
#include "system/shared.hpp"

namespace powerset::detail {

struct Counterexample {
  std::vector<Symbol> word;
  Side accepted_by;
};

// A side is open until it is known whether the other side accepts all its words. Methods may ask
// and settle at the same time. The counterexample and its method are read once all have ended.
class Inquiry {
 public:
  Inquiry(bool is_about_both, Witness witness) : is_open_{true, is_about_both}, witness_(witness) {}

  [[nodiscard]] Witness witness() const { return witness_; }
  [[nodiscard]] bool is_open(Side side) const {
    return is_open_.at(static_cast<std::size_t>(side));
  }
  [[nodiscard]] bool is_settled() const { return !is_open_[0] && !is_open_[1]; }
  // A longer counterexample is of no interest.
  [[nodiscard]] std::size_t most_symbols() const { return most_symbols_; }
  [[nodiscard]] const std::optional<Counterexample>& counterexample() const { return best_; }
  // The method that found the counterexample, or else the last that settled a side.
  [[nodiscard]] const std::string& method() const { return method_; }

  void settle(Side side, const std::optional<std::vector<Symbol>>& word,
              const std::string& method) {
    const std::lock_guard lock(mutex_);
    if (!is_open_.at(static_cast<std::size_t>(side)).exchange(false)) return;
    if (!best_) method_ = method;
    if (!word ||
        (best_ && std::pair(best_->word.size(), best_->word) < std::pair(word->size(), *word)))
      return;
    best_ = {*word, side};
    method_ = method;
    most_symbols_ = word->size();
    if (witness_ != Witness::kAny) return;
    for (Shared<bool>& is_open : is_open_) is_open = false;
  }

 private:
  Mutex mutex_;
  std::array<Shared<bool>, 2> is_open_;
  Shared<std::size_t> most_symbols_ = SIZE_MAX;
  Witness witness_;
  std::optional<Counterexample> best_;
  std::string method_;
};

}  // namespace powerset::detail
