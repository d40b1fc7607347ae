#include "subsets/families/subset_family.hpp"

#include <algorithm>

namespace powerset::detail {
namespace {

constexpr std::size_t kFewStates = 256;
constexpr std::size_t kRounds = 8;

}  // namespace

bool SubsetFamily::has_one_within(const Block& block, const Word* states) {
  Word left = ~Word{0};
  for (std::size_t round = 0; round < block.rarest.size(); round += 64) {
    const State* members = &block.rarest[round];
    for (Word untested = left; untested != 0; untested &= untested - 1)
      left ^=
          untested & -untested & (Word{test_bit(states, members[std::countr_zero(untested)])} - 1);
    if (left == 0) return false;
  }
  Word ruled_out = ~left;
  for (const Block::UnionWord word : block.words) {
    for (Word outside = word.states & ~states[word.index]; outside != 0; outside &= outside - 1) {
      ruled_out |=
          block.masks[word.first_mask + count_bits(word.states & (outside - 1) & ~outside)];
      if (ruled_out == ~Word{0}) return false;
    }
  }
  return true;
}

// The newest subsets are the most like those that are being explored.
bool SubsetFamily::has_one_within(const Word* states) const {
  for (std::size_t index = ends_.size(); index-- > 0;) {
    if (lies_within(loose(index), states)) return true;
  }
  return std::any_of(blocks_.rbegin(), blocks_.rend(),
                     [&](const Block& block) { return has_one_within(block, states); });
}

void SubsetFamily::add(SparseSet members) {
  words_.insert(words_.end(), members.begin(), members.end());
  ends_.push_back(words_.size());
  if (ends_.size() == 64) close_block();
}

void SubsetFamily::take_over(SubsetFamily other) {
  std::ranges::move(other.blocks_, std::back_inserter(blocks_));
  for (std::size_t index = 0; index < other.ends_.size(); ++index) add(other.loose(index));
}

// Empty if a subset is. Neighbouring states tell less apart, so each word offers only one member.
std::vector<State> SubsetFamily::rarest_members(std::span<const Word> subsets_of) const {
  std::vector<State> rarest(64 * kRounds);
  std::vector<std::pair<std::size_t, State>> offers;
  for (std::size_t index = 0; index < ends_.size(); ++index) {
    offers.clear();
    for (const RowWord& word : loose(index)) {
      auto& offer = offers.emplace_back(SIZE_MAX, 0);
      for_each_member({&word, 1}, [&](State state) {
        offer = std::min(offer, {count_bits(subsets_of[state]), state});
      });
    }
    if (offers.empty()) return {};
    const std::size_t count = std::min(kRounds, offers.size());
    std::partial_sort(offers.data(), offers.data() + count, offers.data() + offers.size());
    for (std::size_t round = 0; round < kRounds; ++round)
      rarest[64 * round + index] = offers[round % count].second;
  }
  return rarest;
}

void SubsetFamily::close_block() {
  std::size_t words = 0;
  for (const RowWord word : words_) words = std::max(words, word.index + 1);
  std::vector<Word> subsets_of(64 * words);
  std::vector<Word> all(words);
  for (std::size_t index = 0; index < ends_.size(); ++index) {
    for (const RowWord word : loose(index)) {
      all[word.index] |= word.bits;
      for_each_bit(&word.bits, 1,
                   [&](std::size_t bit) { subsets_of[64 * word.index + bit] |= bit_mask(index); });
    }
  }
  Block& block = blocks_.emplace_back();
  for (std::uint32_t index = 0; index < words; ++index) {
    if (all[index] == 0) continue;
    block.words.push_back({all[index], index, static_cast<std::uint32_t>(block.masks.size())});
    for_each_bit(&all[index], 1,
                 [&](std::size_t bit) { block.masks.push_back(subsets_of[64 * index + bit]); });
  }
  block.masks.shrink_to_fit();
  if (block.masks.size() > kFewStates) block.rarest = rarest_members(subsets_of);
  words_.clear();
  ends_.clear();
}

}  // namespace powerset::detail
