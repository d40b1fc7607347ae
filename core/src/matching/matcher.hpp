// Runs words through an NFA by building as much of its DFA as they need. One for each thread.
//
// A known step is one read of a table. Any other costs as much as the subset has members. When the
// table is full, it is cleared, so it serves automata whose whole DFA would fit nowhere.
#pragma once

#include <string_view>

#include "automata/subset_outputs.hpp"
#include "matching/match_plan.hpp"
#include "system/interner.hpp"

namespace powerset::detail {

class Matcher {
 public:
  static constexpr std::size_t kUsualBytes = 160 << 20;
  static constexpr std::size_t kLargestBytes = std::size_t{4} << 30;

  // The table passes `usual_bytes` only while it knows most steps. It also stays well within the
  // memory that the current governor has left.
  Matcher(const MatchPlan& plan, std::size_t most_bytes, std::size_t usual_bytes = kUsualBytes);

  void begin_word() { begin_word(0, plan_.graph().initial); }
  // The same number always stands for the same states.
  void begin_word(std::size_t number, std::span<const State> states);
  // With one rule, the rest of a word makes no difference once it has reported, or cannot.
  void read_columns(std::span<const Symbol> columns, bool has_one_rule = false);
  // Returns how many bytes it has read: all, or those before the first that stops it.
  std::size_t read_bytes(std::string_view text, const ByteColumns& columns);
  // The word's outputs, which are valid until the next word. Nothing if it is rejected.
  std::optional<OutputSpan> finish();

  [[nodiscard]] std::uint64_t clearings() const { return clearings_ - 1; }
  [[nodiscard]] std::uint64_t symbols() const { return symbols_; }
  // What its unknown steps have cost, where a known one costs 1.
  [[nodiscard]] std::uint64_t cost_of_misses() const { return cost_of_misses_; }

 private:
  // A cell holds the place of its target's row, with this bit if the target reports something, or
  // is empty.
  static constexpr std::uint32_t kReports = 1U << 31;
  static constexpr std::uint32_t kUnknown = UINT32_MAX;

  // A row is its columns, and then the number of its subset.
  struct Subset {
    std::size_t begin;  // in members_
    std::uint32_t size;
    std::uint32_t outputs;
    bool accepts;
    std::uint64_t last_word;  // that its outputs were collected for
  };

  Subset& current() { return subsets_[table_[row_ + plan_.columns()]]; }
  [[nodiscard]] std::span<const State> members_of(const Subset& subset) const {
    return {members_.data() + subset.begin, subset.size};
  }
  void step(Symbol column);
  void enter(std::uint32_t cell);
  std::uint32_t gather(std::span<const State> seeds);
  std::uint32_t cell_for(std::span<const State> seeds, bool was_empty = false);
  bool is_full();
  void clear();

  const MatchPlan& plan_;
  std::size_t most_bytes_;
  std::size_t room_;                       // for now
  std::size_t next_look_bytes_ = 1 << 18;  // at the memory that is left
  std::size_t most_cells_ = SIZE_MAX;
  std::size_t most_members_ = SIZE_MAX;
  Closure closure_;
  Buffer<State> moved_;
  Buffer<State> gathered_;
  Buffer<std::uint16_t> stamps_;  // the gathered states have the current one
  std::uint16_t stamp_ = 0;
  std::optional<SubsetOutputs> outputs_;
  Buffer<std::uint32_t> table_;
  Buffer<Subset> subsets_;
  Buffer<State> members_;
  Interner numbers_;  // of the subsets
  std::vector<std::uint32_t> starts_;
  std::uint32_t row_ = 0;
  std::uint64_t words_ = 0;
  std::uint64_t clearings_ = 0;
  std::uint64_t symbols_ = 0;
  std::uint64_t symbols_before_clearing_ = 0;
  std::uint64_t cost_of_misses_ = 0;
  WordOutputs collected_;
  Pacer pacer_;
};

}  // namespace powerset::detail
