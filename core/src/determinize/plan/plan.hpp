// All that is settled before a search: the prepared graph, its encoding, and the review of that.
#pragma once

#include <memory>

#include "determinize/job.hpp"
#include "determinize/plan/choice.hpp"

namespace powerset::detail {

class Plan {
 public:
  // Our own search can start again with another encoding. Ranks and plugins cannot, and have no
  // trees.
  enum class Use : std::uint8_t { kOwnSearch, kLent };
  // It makes the encoding, unless the choice has.
  Plan(const Job& job, Use use, SymbolClasses classes, Choice choice);

  [[nodiscard]] const SymbolClasses& classes() const { return classes_; }
  [[nodiscard]] const Graph& graph() const { return choice_.prepared.graph(); }
  [[nodiscard]] const Survey& survey() const { return choice_.prepared.survey(); }
  // Null if the DFA is a single state without transitions.
  [[nodiscard]] const Encoding* encoding() const { return choice_.made.get(); }
  [[nodiscard]] EncodingChoice kind() const { return choice_.encoding; }
  [[nodiscard]] bool has_dense_rows() const;
  [[nodiscard]] const EncodingReview& review() const { return choice_.review; }

 private:
  SymbolClasses classes_;
  Choice choice_;
};

}  // namespace powerset::detail
