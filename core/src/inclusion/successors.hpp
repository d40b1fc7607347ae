// Expands subsets that no table holds, with whichever of the engine's encodings suits each batch.
#pragma once

#include <functional>

#include "subsets/families/sparse_sets.hpp"
#include "system/switches.hpp"

namespace powerset::detail {

class Successors {
 public:
  // The graph has no ε-edges.
  explicit Successors(const Graph& graph);

  // Takes the source's place among the subsets, a symbol and the successor. False ends the work.
  using Visit = std::function<bool(std::size_t, Symbol, SparseSet)>;
  // In the order of the subsets, and then of the symbols. They are all read before the first visit.
  // Returns the nanoseconds that the cost model expects.
  double expand(std::span<const SparseSet> subsets, const Visit& visit);

 private:
  struct Coder {
    explicit Coder(std::unique_ptr<Encoding> own)
        : encoding(std::move(own)),
          kernel(encoding->make_kernel()),
          sources(encoding->shape()),
          batch(encoding->shape()) {}

    std::unique_ptr<Encoding> encoding;
    std::unique_ptr<Kernel> kernel;
    Candidates sources;
    Batch batch;
  };

  Coder& coder_for(EncodingChoice encoding);
  void expand_with(Coder& coder, std::span<const SparseSet> subsets, const Visit& visit);

  const Graph& graph_;
  Survey survey_;  // says that all states are entries
  std::unique_ptr<Coder> lists_;
  std::unique_ptr<Coder> bit_sets_;
  Buffer<State> members_;
  Buffer<State> places_;  // 0, 1, 2 and so on
  WordReader reader_;
};

}  // namespace powerset::detail
