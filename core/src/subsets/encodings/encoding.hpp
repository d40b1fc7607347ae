// An encoding is a way to write subsets as keys, with the kernel that computes their successors.
// It works on a prepared graph, in which each symbol stands for a class of the NFA's symbols.
// Schedules call a kernel once for hundreds of states, so the virtual call costs nothing.
#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "prepare/survey.hpp"
#include "subsets/table/batch.hpp"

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

// Any number of threads may use it. It refers to the graph and the survey that it was made from.
class Encoding {
 public:
  virtual ~Encoding() = default;
  [[nodiscard]] virtual std::string_view name() const = 0;
  [[nodiscard]] virtual KeyShape shape() const = 0;
  [[nodiscard]] virtual bool dense_rows() const = 0;
  [[nodiscard]] virtual std::unique_ptr<Kernel> make_kernel() const = 0;
  // Its kernel takes nearly as long for fewer states as for so many.
  [[nodiscard]] virtual State states_in_run() const { return 1; }
  // How many it keeps beside the keys.
  [[nodiscard]] virtual std::uint64_t tree_nodes() const { return 0; }
  // Between shared steps: makes room for the nodes that the next one is likely to add.
  virtual void grow_ahead(Team& /*team*/) const {}

  // A key's members are the entries of its subset, as states of the graph, in ascending order.
  virtual void read_members(const Word* key, Buffer<State>& members) const = 0;
  // There must be at least one member. A long list goes into the arena.
  virtual void write_key(std::span<const State> members, Word* key, Arena& long_lists) const = 0;
};

// Replaces subsets by others before they are looked up. It owns one thread's scratch space. The
// replacement must depend on the subset alone, or the DFA would depend on the schedule.
class Rewriter {
 public:
  virtual ~Rewriter() = default;
  // The keys from `first` on have just been added, and are not hashed yet.
  virtual void rewrite(Candidates& candidates, std::size_t first) = 0;
};

// For few entries, or subsets that hold a good part of them.
std::unique_ptr<Encoding> make_bit_sets(const Graph& graph, const Survey& survey, Team& team);

// For many entries. Its keys mean nothing to another encoding, even of the same graph.
struct TreeSettings;
std::unique_ptr<Encoding> make_bit_trees(const Graph& graph, const Survey& survey, Team& team,
                                         const TreeSettings& settings);

// For small subsets of a mid-sized graph without ε-edges.
inline constexpr State kMostMaskedStates = UINT16_MAX - 1;
inline constexpr Symbol kMostMaskedSymbols = 64;
inline bool fits_masks(const Graph& graph) {
  return graph.epsilon_edges == 0 && graph.size() <= kMostMaskedStates && graph.symbols != 0 &&
         graph.symbols <= kMostMaskedSymbols;
}
std::unique_ptr<Encoding> make_masked_lists(const Graph& graph);

// For long rows whose targets on a symbol can be put close together. Nothing if the graph is too
// large for packed rows, or if an ε-edge leads to an entry.
struct Clustering {
  std::unique_ptr<Encoding> encoding;
  double mean_edges;  // of an entry, with the ε-edges folded in
  bool shortens_rows;
};
std::optional<Clustering> cluster_entries(const Graph& graph, const Survey& survey);

// For any graph.
std::unique_ptr<Encoding> make_walked_lists(const Graph& graph, const Survey& survey);
// Likewise. It suits many classes, where most rows are full.
std::unique_ptr<Encoding> make_patched_lists(const Graph& graph, const Survey& survey);

}  // namespace powerset::detail
