// Sets of outputs, and what they mean for a word.
#pragma once

#include <memory>
#include <span>

#include "powerset/automata.hpp"
#include "system/bits.hpp"
#include "system/buffer.hpp"
#include "system/governed.hpp"
#include "system/interner.hpp"

namespace powerset::detail {

using OutputValue = std::int32_t;
using OutputSpan = std::span<const OutputValue>;

struct Reporting {
  friend bool operator==(Reporting, Reporting) = default;

  // A word has the positive outputs of all states that it passes. The output -n gives it n only
  // where it ends. Otherwise it has just those of its last state.
  bool is_anywhere = false;
  bool keeps_first = false;  // only its lowest output counts
};

// The others have no negative.
inline bool counts_anywhere(OutputValue value) { return value != 0 && value != INT32_MIN; }

// Sorts a state's outputs, and drops those that can make no difference to any word.
void normalize(Outputs& values, Reporting reporting);

// Numbers distinct sets in the order in which they come. The empty set is number 0.
class OutputSets {
 public:
  explicit OutputSets(Reporting reporting) : reporting_(reporting) {}

  // The values may be in any order, and repeated.
  std::uint32_t number(OutputSpan values);
  // For a new set that is normalized, where none is ever looked up.
  std::uint32_t append(OutputSpan values);
  [[nodiscard]] std::uint32_t size() const {
    return static_cast<std::uint32_t>(starts_.size() - 1);
  }
  OutputSpan operator[](std::uint32_t set) const {
    return {values_.data() + starts_[set], values_.data() + starts_[set + 1]};
  }
  [[nodiscard]] std::span<const std::uint32_t> starts() const { return starts_; }
  [[nodiscard]] OutputSpan values() const { return values_; }
  [[nodiscard]] Reporting reporting() const { return reporting_; }

 private:
  Reporting reporting_;
  Buffer<std::uint32_t> starts_ = Buffer<std::uint32_t>(2);
  Buffer<OutputValue> values_;
  Interner numbers_;  // without the empty set
  Outputs scratch_;
};

// The outputs of a DFA's states.
struct StateOutputs {
  explicit operator bool() const { return sets != nullptr; }
  [[nodiscard]] std::uint32_t set_of(State state) const { return sets ? numbers[state] : 0; }
  OutputSpan operator[](State state) const { return sets ? (*sets)[numbers[state]] : OutputSpan(); }
  [[nodiscard]] Reporting reporting() const { return sets ? sets->reporting() : Reporting(); }
  // With empty sets for any further states.
  [[nodiscard]] StateOutputs copy(State states) const;

  std::shared_ptr<const OutputSets> sets;  // null if there are no outputs
  Buffer<std::uint32_t> numbers;           // of each state's set
};

class Team;

// State n of the result has the outputs of states[n].
StateOutputs outputs_of_states(const StateOutputs& outputs, std::span<const State> states,
                               Team& team);

// Keeps the sets that a state has, in lexicographic order. Returns their part of the fingerprint.
Word make_canonical(StateOutputs& outputs, Team& team);

// Gathers the outputs of one word after another.
class WordOutputs {
 public:
  void begin_word() {
    values_.clear();
    distinct_ = 0;
  }
  // For each state on the way, if outputs count anywhere.
  void pass(OutputSpan outputs);
  [[nodiscard]] bool has_any() const { return !values_.empty(); }
  // Valid until the next word.
  OutputSpan finish(OutputSpan of_last_state, Reporting reporting);

 private:
  Outputs values_;
  std::size_t distinct_ = 0;  // when they were last counted
};

}  // namespace powerset::detail
