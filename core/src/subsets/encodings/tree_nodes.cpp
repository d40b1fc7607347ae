#include "subsets/encodings/tree_nodes.hpp"

#include "subsets/table/screen.hpp"

namespace powerset::detail {
namespace {

std::size_t nodes_for(std::size_t words) { return (words + kNodeWords - 1) / kNodeWords; }

}  // namespace

TreeNodes::TreeNodes(std::size_t set_words, const TreeSettings& settings)
    : shared_(kNodeWords, settings.nodes), level_words_{set_words} {
  do {
    level_words_.push_back((nodes_for(level_words_.back()) + 1) / 2);
  } while (level_words_.back() > settings.most_key_words);
  // The empty node comes first, so its number is 0.
  Candidates empty(shared_.store().shape());
  std::fill_n(empty.add(), kNodeWords, 0);
  SharedKeys::User(shared_).intern(empty);
}

void TreePacker::pack(Planes sets) {
  const auto& levels = nodes_.level_words_;
  for (std::size_t level = 0; level + 1 < levels.size(); ++level) pack_level(sets, levels[level]);
}

void TreePacker::pack_level(Planes sets, std::size_t words) {
  for (std::size_t node = 0, first = 0; node < nodes_for(words);) {
    const std::size_t begin = kNodeWords * node++;
    add_nodes({sets.plane(begin), sets.stride, sets.count}, std::min(kNodeWords, words - begin));
    if (waiting_.size >= kScreenedAtOnce / 2 || node == nodes_for(words))
      write_numbers(sets, std::exchange(first, node), node);
  }
}

// The last node of a level may have fewer words.
void TreePacker::add_nodes(Planes nodes, std::size_t words) {
  repeats_.find(nodes, words);
  // NOLINTNEXTLINE(*-member-init): written before it is read
  std::array<std::uint32_t, Repeats::kMostSets + 1> of_fresh;
  of_fresh[Repeats::kEmpty] = 0;
  Word* out = waiting_.room_for(nodes.count);
  std::size_t size = waiting_.size;
  repeats_.for_each_fresh(nodes.count, [&](std::uint32_t set) {
    for (std::size_t word = 0; word < kNodeWords; ++word)
      *out++ = word < words ? nodes.plane(word)[set] : 0;
    of_fresh[set] = static_cast<std::uint32_t>(++size);
  });
  waiting_.size = size;
  std::uint32_t* places = places_.extend(nodes.count);
  for (std::size_t set = 0; set < nodes.count; ++set) places[set] = of_fresh[repeats_.firsts[set]];
}

// The planes that it overwrites have been read.
void TreePacker::write_numbers(Planes sets, std::size_t first_node, std::size_t end_node) {
  user_.intern(waiting_);
  numbers_.resize(1);
  numbers_.append({waiting_.ids.data(), waiting_.size});
  const State* numbers = numbers_.data();
  const std::uint32_t* places = places_.data();
  for (std::size_t node = first_node; node < end_node; ++node, places += sets.count) {
    Word* out = sets.plane(node / 2);
    if (node % 2 == 0) {
      for (std::size_t set = 0; set < sets.count; ++set) out[set] = numbers[places[set]];
    } else {
      for (std::size_t set = 0; set < sets.count; ++set)
        out[set] |= Word{numbers[places[set]]} << 32;
    }
  }
  waiting_.clear();
  places_.clear();
}

// From the last node to the first, so that no number is overwritten before it is read.
void TreePacker::unpack(Planes keys) {
  const std::lock_guard reading(user_);
  const Word* stored = nodes_.shared_.store().key(0);
  for (std::size_t level = nodes_.level_words_.size() - 1; level-- > 0;) {
    for (std::size_t node = nodes_for(nodes_.level_words_[level]); node-- > 0;) {
      const Word* numbers = keys.plane(node / 2);
      Word* out = keys.plane(kNodeWords * node);
      const std::size_t words =
          std::min(kNodeWords, nodes_.level_words_[level] - kNodeWords * node);
      for (std::size_t set = 0; set < keys.count; ++set) {
        const Word* own = stored + kNodeWords * static_cast<State>(numbers[set] >> node % 2 * 32);
        for (std::size_t word = 0; word < kNodeWords; ++word) {
          if (word < words) out[word * keys.stride + set] = own[word];
        }
      }
    }
  }
}

}  // namespace powerset::detail
