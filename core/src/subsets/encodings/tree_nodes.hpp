// Wide bit sets as trees whose nodes all sets share (Laarman, van de Pol and Weber, 2011).
//
// A set is cut into nodes of four words, and each is replaced by its 32-bit number. That is
// repeated until few words are left, which are the set's key. Equal sets get equal keys, and the
// empty set gets zeros. A node costs about 48 bytes, so this pays only where most nodes recur.
#pragma once

#include "subsets/encodings/planes.hpp"
#include "subsets/table/shared_keys.hpp"

namespace powerset::detail {

inline constexpr std::size_t kNodeWords = 4;

struct TreeSettings {
  std::size_t most_key_words;
  SharedKeys::Settings nodes;
};

// Any number of threads may use it, each through a packer of its own.
class TreeNodes {
 public:
  TreeNodes(std::size_t set_words, const TreeSettings& settings);

  [[nodiscard]] std::size_t key_words() const { return level_words_.back(); }
  [[nodiscard]] std::uint64_t size() const { return shared_.size(); }
  void grow_ahead(Team& team) { shared_.grow_ahead(team); }

 private:
  friend class TreePacker;

  SharedKeys shared_;
  std::vector<std::size_t> level_words_;  // from a whole set to its key
};

// Both ways work in place. A key takes the first words of its set.
class TreePacker {
 public:
  explicit TreePacker(TreeNodes& nodes) : nodes_(nodes), user_(nodes.shared_) {}

  [[nodiscard]] std::size_t key_words() const { return nodes_.key_words(); }
  void pack(Planes sets);
  void unpack(Planes keys);

 private:
  void pack_level(Planes sets, std::size_t words);
  void add_nodes(Planes nodes, std::size_t words);
  void write_numbers(Planes sets, std::size_t first_node, std::size_t end_node);

  TreeNodes& nodes_;
  SharedKeys::User user_;
  Candidates waiting_{{kNodeWords, false}};
  Repeats repeats_;
  Buffer<std::uint32_t> places_;  // of each node in numbers_
  Buffer<State> numbers_;         // of the empty node, and then of the waiting ones
};

}  // namespace powerset::detail
