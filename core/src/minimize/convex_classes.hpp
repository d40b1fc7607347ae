// Classes of subsets that are known to have one language, and a way to recognize further members.
//
// If two subsets have one language, so does their union, and so does every subset that lies between
// one of them and that union. A class therefore keeps its smallest subsets and the union of all.
// "Between" counts the states that a subset's members simulate as members too.
//
// Any number of threads may call find() at once, but none while a class changes.
#pragma once

#include <vector>

#include "reduce/reductions.hpp"
#include "subsets/families/subset_family.hpp"

namespace powerset::detail {

class ConvexClasses {
 public:
  // One thread's room for a lookup.
  struct Scratch {
    Buffer<Word> candidates;
    Buffer<std::uint32_t> live_words;
    Buffer<Word> saturated;
  };

  // `members_of` gives a DFA state's subset. A class is indexed once it has `fewest_indexed` of
  // those: the index is costly, and little lies between only a few subsets.
  using MembersOf = std::function<SparseSet(State, WordReader&)>;
  ConvexClasses(const OrderedGraph& ordered, MembersOf members_of, std::size_t fewest_indexed);

  // The DFA state whose class holds this subset, or kNoState.
  State find(SparseSet members, Scratch& scratch) const;

  // Notes that two DFA states have one language. The class goes on under the first.
  void merge(State kept, State gone);
  // Between merge() and find().
  void index(Team& team, Pacer& pacer);

 private:
  struct Class {
    State state = kNoState;
    Vector<Word> all;  // the union, with all that it simulates
    SubsetFamily smallest;
    Vector<State> unindexed;
  };
  // A subset on its way into the index. Threads prepare many at once, and one adds them.
  struct alignas(64) Arrival {
    std::uint32_t slot = 0;
    State state = 0;
    WordReader reader;
    SparseSet members;
    Buffer<Word> saturated;
    bool widens = false;       // the class's union
    bool is_smallest = false;  // the class has no subset within it
    bool is_needed = false;    // nor has it an earlier arrival within it
    std::vector<SubsetFamily::Turn> way;
  };

  static constexpr std::uint32_t kNoSlot = UINT32_MAX;
  // Of a DFA state. Until a class is indexed, its states form a ring.
  struct Membership {
    State next;
    // These two are of the class that goes under this state.
    State states = 1;
    std::uint32_t slot = kNoSlot;
  };

  std::size_t narrow_candidates(SparseSet members, Scratch& scratch) const;
  std::uint32_t new_slot();
  void add_ring(std::uint32_t slot, State first);
  void prepare(Arrival& arrival) const;
  void admit(std::span<Arrival> arrivals, Team& team);
  void widen(std::uint32_t slot, const Word* states);
  void release(std::uint32_t slot);
  void make_room();
  Word* holders_of(State state) { return holders_.data() + state * slot_words_; }

  const OrderedGraph& ordered_;
  MembersOf members_of_;
  std::size_t fewest_indexed_;
  std::size_t words_;
  Buffer<Membership> memberships_;
  std::vector<Class> slots_;
  std::vector<std::uint32_t> free_slots_;
  // For each NFA state, the slots whose union has it.
  Buffer<Word> holders_;
  std::size_t slot_words_ = 0;
  std::vector<Arrival> arrivals_;
};

}  // namespace powerset::detail
