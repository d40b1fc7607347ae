// All that is settled before a search: the prepared graph, its encoding, and the review of that.
#pragma once

#include <memory>

#include "determinize/plan/choice.hpp"

namespace powerset::detail {

class Plan {
 public:
  // One process copies a deterministic graph without any subsets, and can start again with
  // another encoding. Ranks do neither, and have no trees, and no narrow or copied rows.
  enum class Use : std::uint8_t { kOneProcess, kRanks };
  Plan(const Job& job, Use use);

  [[nodiscard]] bool is_for_one_process() const { return is_for_one_process_; }
  [[nodiscard]] const SymbolClasses& classes() const { return prepared_.classes(); }
  [[nodiscard]] const Graph& graph() const { return prepared_.graph(); }
  [[nodiscard]] const Survey& survey() const { return prepared_.survey(); }
  // Null if the DFA is a single state without transitions, or if the graph is to be copied.
  [[nodiscard]] const Encoding* encoding() const { return encoding_.get(); }
  [[nodiscard]] bool has_whole_bit_sets() const { return choice_ == EncodingChoice::kBitSets; }
  [[nodiscard]] const EncodingReview& review() const { return review_; }

  // After the review has regretted the encoding. No engine may be using the plan.
  void switch_encoding();

  // The whole DFA, if the direct search has finished it. There is no encoding then.
  std::optional<DfaRows>& direct_rows() { return direct_rows_; }

 private:
  void adopt(Choice choice);

  const Job& job_;
  bool is_for_one_process_;
  bool allows_trees_;
  bool allows_lists_ = true;
  EncodingChoice choice_ = EncodingChoice::kBest;
  PreparedGraph prepared_;
  std::optional<DfaRows> direct_rows_;
  EncodingReview review_;
  std::unique_ptr<Encoding> encoding_;
};

}  // namespace powerset::detail
