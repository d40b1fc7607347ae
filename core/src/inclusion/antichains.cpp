#include "inclusion/antichains.hpp"

#include "powerset/errors.hpp"

namespace powerset::detail {

Antichains::Antichains(State states, const InclusionTuning& tuning, SubsumptionCounts& counts)
    : tuning_(tuning), counts_(counts), left_(words_for(states)), chains_(states), links_(1) {}

void Antichains::add(SparseSet own, SparseSet other) {
  Word signature = 0;
  for (const RowWord word : other) signature |= signature_of(word);
  meetings_.push_back({signature, words_.size(), static_cast<std::uint32_t>(other.size()),
                       static_cast<std::uint32_t>(own.size())});
  words_.append(other);
  words_.append(own);
}

void Antichains::drop_subsumed(Buffer<RowWord>& own, const Word* cover, Word signature) {
  const std::size_t states = count_members(own);
  const bool uses_index = states != 0 && meetings_.size() > states * tuning_.scanned_for_each_state;
  if (uses_index) extend_index();
  drop_by_scanning(uses_index ? tested_.size() : 0, own, cover, signature);
  counts_.subsumed_by_scanning += states - count_members(own);
  if (uses_index) drop_by_index(own, cover, signature);
  own.resize(std::remove_if(own.begin(), own.end(), [](RowWord word) { return word.bits == 0; }) -
             own.begin());
}

void Antichains::drop_by_scanning(std::size_t first, Buffer<RowWord>& own, const Word* cover,
                                  Word signature) {
  if (first == meetings_.size()) return;
  work_ += 2 * (meetings_.size() - first);
  for (const RowWord word : own) left_[word.index] = word.bits;
  for (const Meeting& meeting : std::span(meetings_).subspan(first)) {
    if ((meeting.signature & ~signature) != 0 || !lies_within(other_of(meeting), cover)) continue;
    for (const RowWord word : own_of(meeting)) left_[word.index] &= ~word.bits;
  }
  for (RowWord& word : own) word.bits = std::exchange(left_[word.index], 0);
}

// A wide subset is copied into the families of thousands of states. So the index may only cost a
// multiple of the scanning that it is to spare, and lags behind where it would cost more.
void Antichains::extend_index() {
  constexpr std::int64_t kWorkForEachUnindexed = 64;
  credit_ = std::min<std::int64_t>(credit_, 0) +
            kWorkForEachUnindexed * static_cast<std::int64_t>(meetings_.size() - tested_.size());
  for (; credit_ > 0 && tested_.size() < meetings_.size(); tested_.push_back({})) {
    const std::uint64_t before = work_;
    index_meeting(static_cast<std::uint32_t>(tested_.size()));
    credit_ -= static_cast<std::int64_t>(work_ - before);
  }
}

void Antichains::drop_by_index(Buffer<RowWord>& own, const Word* cover, Word signature) {
  ++query_;
  for (RowWord& word : own) {
    for_each_member(std::array{word}, [&](State state) {
      if (is_subsumed(chains_[state], cover, signature)) word.bits &= ~bit_mask(state);
    });
  }
}

bool Antichains::is_subsumed(const Chain& chain, const Word* cover, Word signature) {
  for (std::uint32_t place = chain.first_link; place != 0; place = links_[place].next) {
    const Link link = links_[place];
    work_ += 4;
    if ((link.signature & ~signature) != 0) continue;
    Tested& tested = tested_[link.meeting];
    if (tested.query != query_)
      tested = {query_, lies_within(other_of(meetings_[link.meeting]), cover)};
    if (tested.is_within == 0) continue;
    ++counts_.subsumed_by_lists;
    return true;
  }
  if (!chain.family || !chain.family->has_one_within(cover, work_)) return false;
  ++counts_.subsumed_by_families;
  return true;
}

void Antichains::index_meeting(std::uint32_t number) {
  for_each_member(own_of(meetings_[number]), [&](State state) {
    if (free_link_ == 0) {
      if (links_.size() == UINT32_MAX) throw LimitError("the limit of 4 billion pairs was reached");
      free_link_ = static_cast<std::uint32_t>(links_.size());
      links_.push_back({});
    }
    work_ += chains_[state].family ? 100 : 10;
    Chain& chain = chains_[state];
    const std::uint32_t place = std::exchange(free_link_, links_[free_link_].next);
    links_[place] = {meetings_[number].signature, number, std::exchange(chain.first_link, place)};
    if (++chain.links == tuning_.longest_list) move_into_family(chain);
  });
}

void Antichains::move_into_family(Chain& chain) {
  if (!chain.family) chain.family = std::make_unique<SubsetFamily>();
  while (chain.first_link != 0) {
    Link& link = links_[chain.first_link];
    chain.family->add(other_of(meetings_[link.meeting]));
    work_ += 30 * std::uint64_t{meetings_[link.meeting].other_words};
    link.next = std::exchange(free_link_, std::exchange(chain.first_link, link.next));
  }
  chain.links = 0;
}

}  // namespace powerset::detail
