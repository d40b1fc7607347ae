// For each state of one side, the subsets of the other side that it has been met with.
//
// A state that is met again with a larger subset can lead to no new counterexample. Where many
// states are asked about at once, all subsets are tested in turn, and each settles all its states.
// Otherwise each state's own subsets are tested, from an index that grows on demand. Its newest
// ones are in a list. The older ones are in a SubsetFamily, which skips most of them.
#pragma once

#include <memory>

#include "inclusion/effort.hpp"
#include "subsets/families/subset_family.hpp"

namespace powerset::detail {

class Antichains {
 public:
  Antichains(State states, const InclusionTuning& tuning, SubsumptionCounts& counts);

  // Drops from `own` the states that have been met with a subset of `cover`, whose signature is
  // given.
  void drop_subsumed(Buffer<RowWord>& own, const Word* cover, Word signature);
  void add(SparseSet own, SparseSet other);

  // A set's signature is the union of those of its words.
  static Word signature_of(RowWord word) {
    return std::rotl(word.bits, static_cast<int>(word.index * 23 % 64));
  }

  // In rough nanoseconds.
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  // Its words are the subset's, and then those of the states that were met with it.
  struct Meeting {
    Word signature;
    std::size_t begin;
    std::uint32_t other_words;
    std::uint32_t own_words;
  };
  struct Link {
    Word signature;
    std::uint32_t meeting;
    std::uint32_t next;  // 0 ends the list
  };
  struct Chain {
    std::uint32_t first_link = 0;
    std::uint32_t links = 0;
    std::unique_ptr<SubsetFamily> family;
  };
  // The latest test of a subset.
  struct Tested {
    std::uint64_t query : 63;
    std::uint64_t is_within : 1;
  };

  [[nodiscard]] SparseSet other_of(const Meeting& meeting) const {
    return {words_.data() + meeting.begin, meeting.other_words};
  }
  [[nodiscard]] SparseSet own_of(const Meeting& meeting) const {
    return {words_.data() + meeting.begin + meeting.other_words, meeting.own_words};
  }
  void extend_index();
  void drop_by_scanning(std::size_t first, Buffer<RowWord>& own, const Word* cover, Word signature);
  void drop_by_index(Buffer<RowWord>& own, const Word* cover, Word signature);
  bool is_subsumed(const Chain& chain, const Word* cover, Word signature);
  void index_meeting(std::uint32_t number);
  void move_into_family(Chain& chain);

  const InclusionTuning& tuning_;
  SubsumptionCounts& counts_;
  Buffer<Meeting> meetings_;
  Buffer<RowWord> words_;
  Buffer<Word> left_;  // all zero between scans
  std::vector<Chain> chains_;
  Buffer<Link> links_;
  std::uint32_t free_link_ = 0;
  Buffer<Tested> tested_;  // for each meeting in the index
  std::uint64_t query_ = 0;
  std::uint64_t work_ = 0;
  std::int64_t credit_ = 0;  // for indexing
};

}  // namespace powerset::detail
