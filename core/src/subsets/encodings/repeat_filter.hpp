// Lets the subsets of one sliced run share a candidate where they have the same successor on a
// symbol. With many symbols, that saves most lookups. One for each thread.
#pragma once

#include "subsets/encodings/planes.hpp"

namespace powerset::detail {

class RepeatFilter {
 public:
  // Whether this run is to be filtered. After one with few repeats, many are not.
  bool begin(std::size_t subsets, std::size_t symbols, std::size_t words);
  // The successors on the next symbol.
  void add(Planes successors);
  // Appends the choices, and each distinct successor where it is first chosen.
  void finish(Batch& batch);

 private:
  std::size_t runs_to_skip_ = 0;
  std::size_t subsets_ = 0;
  std::size_t words_ = 0;
  std::size_t repeated_ = 0;
  Repeats repeats_;
  Buffer<std::uint32_t> counts_;  // of each subset's own candidates
  // Symbol by symbol, each successor's origin. That names the subset which has it first, and its
  // place among that subset's own candidates.
  Buffer<std::uint32_t> origins_;
  Buffer<Word> distinct_;  // each candidate's origin, and then its key
};

}  // namespace powerset::detail
