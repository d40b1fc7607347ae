#include "minimize/convex_classes.hpp"

#include "minimize/pruning.hpp"

namespace powerset::detail {

ConvexClasses::ConvexClasses(const OrderedGraph& ordered, MembersOf members_of,
                             std::size_t fewest_indexed)
    : ordered_(ordered),
      members_of_(std::move(members_of)),
      fewest_indexed_(fewest_indexed),
      words_(words_for(ordered.graph.size())) {}

// Leaves the slots whose union has a sample of the members, as the words of a bit set that are not
// zero. Returns the number of those words.
std::size_t ConvexClasses::narrow_candidates(SparseSet members, Scratch& scratch) const {
  // A prime, so that the steps meet every word once. Neighbouring states tell less apart.
  constexpr std::size_t kStride = 1'000'003;
  const std::size_t used_words = words_for(slots_.size());
  scratch.candidates.resize(used_words);
  scratch.live_words.resize(used_words);
  Word* candidates = scratch.candidates.data();
  std::uint32_t* live = scratch.live_words.data();
  const std::size_t stride = kStride % members.size();
  std::size_t place = 0;
  const auto next_holders = [&] {
    const RowWord word = members[place];
    place += place + stride < members.size() ? stride : stride - members.size();
    return holders_.data() + (64 * word.index + std::countr_zero(word.bits)) * slot_words_;
  };
  const Word* first = next_holders();
  const Word* second = next_holders();
  std::size_t count = 0;
  for (std::uint32_t word = 0; word < used_words; ++word) {
    live[count] = word;
    candidates[count] = first[word] & second[word];
    count += candidates[count] != 0 ? 1 : 0;
  }
  for (std::size_t step = 2; step < members.size() && count != 0; ++step) {
    if (count == 1 && std::has_single_bit(candidates[0])) break;
    const Word* holders = next_holders();
    for (std::size_t index = 0, before = std::exchange(count, 0); index < before; ++index) {
      live[count] = live[index];
      candidates[count] = candidates[index] & holders[live[index]];
      count += candidates[count] != 0 ? 1 : 0;
    }
  }
  return count;
}

State ConvexClasses::find(SparseSet members, Scratch& scratch) const {
  const std::size_t count = slots_.empty() ? 0 : narrow_candidates(members, scratch);
  scratch.saturated.clear();
  for (std::size_t index = 0; index < count; ++index) {
    for (Word left = scratch.candidates[index]; left != 0; left &= left - 1) {
      const Class& own = slots_[64 * scratch.live_words[index] + std::countr_zero(left)];
      if (!lies_within(members, own.all.data())) continue;
      if (scratch.saturated.empty()) saturate(ordered_, members, scratch.saturated.extend(words_));
      if (own.smallest.has_one_within(scratch.saturated.data())) return own.state;
    }
  }
  return kNoState;
}

void ConvexClasses::merge(State kept, State gone) {
  for (auto state = static_cast<State>(memberships_.size()); state <= std::max(kept, gone); ++state)
    memberships_.push_back({state});
  Membership& own = memberships_[kept];
  Membership& other = memberships_[gone];
  if (own.slot == kNoSlot && other.slot == kNoSlot) {
    std::swap(own.next, other.next);
    own.states += other.states;
    if (own.states < fewest_indexed_) return;
    own.slot = new_slot();
    add_ring(own.slot, kept);
  } else if (other.slot == kNoSlot) {
    add_ring(own.slot, gone);
  } else if (own.slot == kNoSlot) {
    own.slot = other.slot;
    add_ring(own.slot, kept);
  } else {
    widen(own.slot, slots_[other.slot].all.data());
    Class& into = slots_[own.slot];
    Class& from = slots_[other.slot];
    into.smallest.take_over(std::move(from.smallest));
    if (into.unindexed.size() < from.unindexed.size()) std::swap(into.unindexed, from.unindexed);
    into.unindexed.insert(into.unindexed.end(), from.unindexed.begin(), from.unindexed.end());
    release(other.slot);
  }
  slots_[own.slot].state = kept;
}

void ConvexClasses::add_ring(std::uint32_t slot, State first) {
  State state = first;
  do {
    slots_[slot].unindexed.push_back(state);
    state = memberships_[state].next;
  } while (state != first);
}

std::uint32_t ConvexClasses::new_slot() {
  if (free_slots_.empty()) {
    if (slots_.size() == 64 * slot_words_) make_room();
    free_slots_.push_back(static_cast<std::uint32_t>(slots_.size()));
    slots_.emplace_back();
  }
  const std::uint32_t slot = free_slots_.back();
  free_slots_.pop_back();
  slots_[slot].all.resize(words_);
  return slot;
}

void ConvexClasses::index(Team& team, Pacer& pacer) {
  const int cores = team.cores();
  const std::size_t at_once = cores == 1 ? 1 : std::min(16 * cores, 256);
  arrivals_.resize(std::max(arrivals_.size(), at_once));
  std::size_t count = 0;
  for (std::uint32_t slot = 0; slot < slots_.size(); ++slot) {
    for (const State state : std::exchange(slots_[slot].unindexed, {})) {
      arrivals_[count].slot = slot;
      arrivals_[count].state = state;
      if (++count == at_once) admit({arrivals_.data(), std::exchange(count, 0)}, team);
      pacer.step(256);
    }
  }
  admit({arrivals_.data(), count}, team);
}

void ConvexClasses::prepare(Arrival& arrival) const {
  const Class& own = slots_[arrival.slot];
  arrival.members = members_of_(arrival.state, arrival.reader);
  arrival.saturated.resize(words_);
  saturate(ordered_, arrival.members, arrival.saturated.data());
  // The union has all that its states simulate.
  arrival.widens = !lies_within(arrival.members, own.all.data());
  // Whatever holds this subset holds the smaller one too.
  arrival.is_needed = arrival.is_smallest = !own.smallest.has_one_within(arrival.saturated.data());
  if (arrival.is_smallest) own.smallest.find_way(arrival.members, arrival.way);
}

void ConvexClasses::admit(std::span<Arrival> arrivals, Team& team) {
  if (arrivals.size() == 1) {
    prepare(arrivals[0]);
  } else {
    team.run_each(arrivals.size(), [&](std::size_t index) { prepare(arrivals[index]); });
    team.run_each(arrivals.size(), [&](std::size_t index) {
      Arrival& own = arrivals[index];
      for (; own.is_needed && index > 0 && arrivals[index - 1].slot == own.slot; --index) {
        const Arrival& other = arrivals[index - 1];
        if (other.is_smallest && lies_within(other.members, own.saturated.data()))
          own.is_needed = false;
      }
    });
  }
  for (std::size_t index = 0; index < arrivals.size(); ++index) {
    const Arrival& own = arrivals[index];
    SubsetFamily& smallest = slots_[own.slot].smallest;
    if (own.widens) widen(own.slot, own.saturated.data());
    if (own.is_needed) smallest.add_to_leaf(own.members, own.way);
    if (index + 1 == arrivals.size() || arrivals[index + 1].slot != own.slot)
      smallest.split_full_leaves(team);
  }
}

void ConvexClasses::widen(std::uint32_t slot, const Word* states) {
  Word* all = slots_[slot].all.data();
  for (std::size_t word = 0; word < words_; ++word) {
    for (Word added = states[word] & ~all[word]; added != 0; added &= added - 1)
      set_bit(holders_of(static_cast<State>(64 * word + std::countr_zero(added))), slot);
    all[word] |= states[word];
  }
}

void ConvexClasses::release(std::uint32_t slot) {
  for_each_bit(slots_[slot].all.data(), words_,
               [&](State state) { holders_of(state)[slot / 64] &= ~bit_mask(slot); });
  slots_[slot] = {};
  free_slots_.push_back(slot);
}

void ConvexClasses::make_room() {
  const std::size_t wider = slot_words_ + slot_words_ / 2 + 1;
  Buffer<Word> holders(wider * ordered_.graph.size());
  for (State state = 0; state < ordered_.graph.size(); ++state)
    std::copy_n(holders_of(state), slot_words_, holders.data() + state * wider);
  holders_ = std::move(holders);
  slot_words_ = wider;
}

}  // namespace powerset::detail
