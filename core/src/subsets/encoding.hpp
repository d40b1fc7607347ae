// An encoding is a way to write subsets as keys, with the kernel that computes their successors.
// Schedules call a kernel once for hundreds of states, so the virtual call costs nothing.
#pragma once

#include <memory>
#include <string_view>

#include "prepare/survey.hpp"
#include "subsets/batch.hpp"

namespace powerset::detail {

// Owns one thread's scratch space.
class Kernel {
 public:
  // A kernel takes at most so many states at once, and fewer if their successors are many: a
  // batch should still be in the cache when it is interned.
  static constexpr State kMostStates = 512;
  static constexpr std::size_t kUsualCandidates = 2048;

  virtual ~Kernel() = default;
  // Appends the successors of the first few of `count` keys. Returns how many, at least one.
  virtual State expand(const Word* keys, State count, Batch& batch) = 0;
};

// Read-only once made. It refers to the graph and the survey that it was made from.
class Encoding {
 public:
  virtual ~Encoding() = default;
  [[nodiscard]] virtual std::string_view name() const = 0;
  [[nodiscard]] virtual KeyShape shape() const = 0;
  [[nodiscard]] virtual bool dense_rows() const = 0;
  virtual void add_start(Candidates& candidates) const = 0;
  [[nodiscard]] virtual std::unique_ptr<Kernel> make_kernel() const = 0;
};

// For few entries, or subsets that hold a good part of them.
std::unique_ptr<Encoding> make_bit_sets(const Graph& graph, const Survey& survey, Team& team);

// For small subsets of a mid-sized graph without ε-edges.
inline constexpr State kMostMaskedStates = UINT16_MAX - 1;
inline constexpr Symbol kMostMaskedLabels = 64;
std::unique_ptr<Encoding> make_masked_lists(const Graph& graph);

// For any graph.
std::unique_ptr<Encoding> make_walked_lists(const Graph& graph, const Survey& survey);

}  // namespace powerset::detail
