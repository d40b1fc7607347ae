// A state simulates only states with higher numbers, so one pass from the front is enough.
#include "minimize/pruning.hpp"

#include "automata/closure.hpp"
#include "determinize/plan/choice.hpp"
#include "minimize/sliced_pruning.hpp"
#include "subsets/encodings/sliced_kernel.hpp"

namespace powerset::detail {
namespace {

// The members are in order. `simulated` is all zero, before and after.
bool prune_members(const OrderedGraph& ordered, Buffer<State>& members, Word* simulated) {
  const Word* has_lower = ordered.has_lower.data();
  State* kept = members.data();
  std::size_t written = 0;
  for (const State state : members) {
    if (test_bit(simulated, state)) continue;
    *kept++ = state;
    if (!test_bit(has_lower, state)) continue;
    for (const auto [bits, index] : ordered.lower(state)) simulated[index] |= bits;
    written += ordered.lower(state).size();
  }
  const bool has_dropped = kept != members.end();
  members.resize(kept - members.data());
  if (8 * written >= ordered.has_lower.size()) {
    std::fill_n(simulated, ordered.has_lower.size(), 0);
    return has_dropped;
  }
  for (const State state : members) {
    if (!test_bit(has_lower, state)) continue;
    for (const RowWord word : ordered.lower(state)) simulated[word.index] = 0;
  }
  return has_dropped;
}

// Costs are in row words.
constexpr std::uint64_t kCostOfAPlane = 1200;
constexpr std::uint64_t kCostOfARow = 8;

// Without ε-edges, a key's bits are the states.
bool prune_bits(const OrderedGraph& ordered, Word* key, std::uint64_t& cost) {
  const Word* has_lower = ordered.has_lower.data();
  Word dropped = 0;
  for (std::size_t word = 0; word < ordered.has_lower.size(); ++word) {
    for (Word left = key[word] & has_lower[word]; left != 0; left &= (left - 1) & key[word]) {
      const auto row = ordered.lower(static_cast<State>(64 * word + std::countr_zero(left)));
      cost += kCostOfARow + row.size();
      for (const auto [bits, index] : row) {
        dropped |= key[index] & bits;
        key[index] &= ~bits;
      }
    }
  }
  return dropped != 0;
}

}  // namespace

void Pruner::rewrite(Candidates& candidates, std::size_t first) {
  if (!ordered_.has_order()) return;
  pruned_subsets_ +=
      candidates.shape.lists ? prune_lists(candidates, first) : prune_bit_sets(candidates, first);
}

std::size_t Pruner::prune_lists(Candidates& candidates, std::size_t first) {
  std::size_t pruned = 0;
  for (std::size_t index = first; index < candidates.size; ++index) {
    Word* key = candidates.key(index);
    encoding_.read_members(key, members_);
    if (!prune_members(ordered_, members_, simulated_.data())) continue;
    encoding_.write_key(members_, key, candidates.long_lists);
    ++pruned;
  }
  return pruned;
}

// What the latest keys took one by one shows whether the next ones are better sliced.
std::size_t Pruner::prune_bit_sets(Candidates& candidates, std::size_t first) {
  const Switches& switches = Switches::current();
  const std::size_t width = sliced_width();
  const std::uint64_t sliced_cost = kCostOfAPlane * candidates.shape.words + ordered_.pairs;
  std::size_t pruned = 0;
  for (std::size_t index = first; index < candidates.size;) {
    std::uint64_t cost = candidates.shape.words;
    pruned += prune_bits(ordered_, candidates.key(index++), cost) ? 1 : 0;
    single_cost_ = (7 * single_cost_ + cost) / 8;
    const std::size_t count = std::min(width, candidates.size - index);
    if (count == 0 || !switches.allows(Step::kSlicing, count * single_cost_ > sliced_cost))
      continue;
    pruned += prune_sliced(ordered_, candidates.key(index), count, slices_);
    ++sliced_prunings_;
    index += count;
  }
  return pruned;
}

void saturate(const OrderedGraph& ordered, std::span<const RowWord> members, Word* bits) {
  std::fill_n(bits, ordered.has_lower.size(), 0);
  for (const RowWord word : members) {
    bits[word.index] |= word.bits;
    for (Word left = word.bits & ordered.has_lower[word.index]; left != 0; left &= left - 1) {
      for (const RowWord lower :
           ordered.lower(static_cast<State>(64 * word.index + std::countr_zero(left))))
        bits[lower.index] |= lower.bits;
    }
  }
}

EncodingChoice encoding_for_pruned(const OrderedGraph& ordered) {
  Buffer<Word> simulated(words_for(ordered.graph.size()));
  return choice_for_pruned(ordered.graph, [&](Buffer<State>& subset) {
    prune_members(ordered, subset, simulated.data());
  });
}

}  // namespace powerset::detail
