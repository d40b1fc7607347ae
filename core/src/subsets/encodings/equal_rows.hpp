// Finds the subsets whose successors are, on every symbol, those of an earlier subset. They need no
// expanding, and their rows are copied in the end. Automata from provers have many.
//
// To saturate a subset is to add each NFA state whose edges would change none of its successors.
// Two subsets have equal rows just if that makes them equal, so one lookup stands for a whole row.
// A skipped subset finds nothing that the earlier one does not, so the numbering stays as it is.
#pragma once

#include <mutex>

#include "automata/dfa_rows.hpp"
#include "subsets/encodings/slice_program.hpp"
#include "subsets/table/shared_keys.hpp"

namespace powerset::detail {

// Any number of threads may use it, each with a scratch of its own.
class EqualRows {
 public:
  struct Scratch {
    explicit Scratch(KeyShape shape) : saturated(shape) {}

    Candidates saturated;
    Inserter inserter;
    Buffer<Word> planes;
    Buffer<Word> fresh_keys;
  };

  // For keys that are whole bit sets: whether a row costs much more than one more key does.
  static bool may_pay(const Graph& graph);
  // A small DFA would not repay the set-up, so the first states are left alone unless `at_once`.
  EqualRows(const Graph& graph, const SharedKeys::Settings& settings, bool at_once);

  [[nodiscard]] bool is_worth_trying(IdRange states) const;
  // Enters the range's first states into the batch, as sources or as skipped, and shortens the
  // range. Returns the keys of the sources, which are valid until the next call.
  std::span<const Word> sift(const KeyStore& store, IdRange& range, Scratch& scratch, Batch& batch);
  // After the search. Threads may take different states at once.
  void fill_rows(std::span<const SkippedState> states, const KeyStore& store, DfaRows& rows) const;

 private:
  void sift_run(const KeyStore& store, IdRange states, Scratch& scratch, Batch& batch);

  SharedKeys saturated_;
  const Graph& graph_;
  std::uint64_t first_state_;
  std::once_flag sources_found_;
  SourceSets sources_;
  // For each saturated subset, the complement of the lowest state that has it.
  Buffer<State> not_first_;
  std::atomic<std::uint64_t> sifted_ = 0;
};

}  // namespace powerset::detail
