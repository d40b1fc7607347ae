// Expands one huge subset of a walked graph on all threads.
//
// The successors of a union are the unions of the successors. So each thread expands a piece of the
// subset as if it were a key, and the pieces' successors are then united, symbol by symbol.
#pragma once

#include <functional>

#include "subsets/encodings/encoding.hpp"

namespace powerset::detail {

class SplitSubset {
 public:
  // `follows_epsilon`: the key may be small, and its closure huge. That takes a search to find out.
  SplitSubset(const Graph& graph, const Survey& survey, const Word* key, bool follows_epsilon,
              std::size_t wanted_seeds);

  // The states whose closures the threads would share.
  [[nodiscard]] std::size_t seeds() const { return seeds_.size(); }
  // Appends what Kernel::expand() would. `kernel_of` is called on the thread that it names.
  void expand(Team& team, const std::function<Kernel&(int thread)>& kernel_of, Batch& batch) const;

 private:
  void follow_epsilon(std::size_t wanted_seeds);
  void add_passed_moves(Batch& piece) const;

  const Graph& graph_;
  const Survey& survey_;
  Buffer<State> seeds_;
  std::size_t members_;
  Buffer<State> passed_;  // in the closure, with their ε-targets among the seeds
};

}  // namespace powerset::detail
