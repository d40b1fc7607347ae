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

  // The table also stays well within the memory that the current governor has left.
  explicit Matcher(const MatchPlan& plan, std::size_t most_bytes = kUsualBytes);

  void begin_word();
  void read(Symbol symbol) { step(plan_.column_of(symbol)); }
  // Returns how many bytes it has read: all, or those before the first that stops it.
  std::size_t read_bytes(std::string_view text, const ByteColumns& columns);
  // The word's outputs, which are valid until the next word. Nothing if it is rejected.
  std::optional<OutputSpan> finish();

  [[nodiscard]] std::uint64_t clearings() const { return clearings_ - 1; }

 private:
  // A cell holds the place of its target's row, with this bit if the target reports something.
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
  std::uint32_t cell_for(std::span<const State> seeds);
  bool is_full();
  void clear();

  const MatchPlan& plan_;
  std::size_t most_bytes_;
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
  std::uint32_t start_ = kUnknown;
  std::uint32_t row_ = 0;
  std::uint64_t words_ = 0;
  std::uint64_t clearings_ = 0;
  WordOutputs collected_;
  Pacer pacer_;
};

}  // namespace powerset::detail
