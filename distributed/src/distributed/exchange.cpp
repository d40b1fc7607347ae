#include "distributed/exchange.hpp"

namespace powerset::distributed {

using detail::Candidates;

Lane::Lane(detail::KeyShape shape, const World& world)
    : own_rank_(world.rank()), router_(shape, world.size()) {
  for (int rank = 0; rank < world.size(); ++rank) links_.push_back({Candidates(shape)});
}

void Lane::deal(const Candidates& candidates) {
  // The table uses the hash's upper half, so ownership must come from the lower.
  router_.deal(candidates, 0);
  for (int rank = 0; rank < static_cast<int>(links_.size()); ++rank) {
    const Candidates& parcel = router_.parcel(rank);
    links_[rank].lists_out.clear();
    for (std::size_t index = 0; parcel.shape.lists && rank != own_rank_ && index < parcel.size;
         ++index) {
      const detail::Word* key = parcel.key(index);
      if (parcel.shape.is_long(key))
        links_[rank].lists_out.append({detail::long_data(key), detail::long_bytes(key)});
    }
  }
}

void Lane::announce(int rank, std::uint64_t* header) {
  header[0] = router_.parcel(rank).size;
  header[1] = links_[rank].lists_out.size();
}

void Lane::expect(int rank, const std::uint64_t* header) {
  if (rank == own_rank_) return;
  Link& link = links_[rank];
  link.inbox.clear();
  link.inbox.room_for(header[0]);
  link.inbox.size = header[0];
  link.inbox.ids.resize(header[0]);
  link.lists_in.resize(header[1]);
  router_.parcel(rank).ids.resize(router_.parcel(rank).size);
}

void Lane::list_key_messages(std::vector<Message>& sends, std::vector<Message>& receives) {
  for (int rank = 0; rank < static_cast<int>(links_.size()); ++rank) {
    if (rank == own_rank_) continue;
    Link& link = links_[rank];
    const Candidates& parcel = router_.parcel(rank);
    sends.emplace_back(rank, parcel.key(0), parcel.size * parcel.shape.words);
    sends.emplace_back(rank, link.lists_out.data(), link.lists_out.size());
    receives.emplace_back(rank, link.inbox.key(0), link.inbox.size * parcel.shape.words);
    receives.emplace_back(rank, link.lists_in.data(), link.lists_in.size());
  }
}

Candidates& Lane::arrived_from(int rank) {
  if (rank == own_rank_) return router_.parcel(rank);
  Candidates& inbox = links_[rank].inbox;
  const char* list = links_[rank].lists_in.data();
  for (std::size_t index = 0; !links_[rank].lists_in.empty() && index < inbox.size; ++index) {
    detail::Word* key = inbox.key(index);
    if (!inbox.shape.is_long(key)) continue;
    detail::set_long_data(key, list);
    list += detail::long_bytes(key);
  }
  return inbox;
}

void Lane::list_id_messages(std::vector<Message>& sends, std::vector<Message>& receives) {
  for (int rank = 0; rank < static_cast<int>(links_.size()); ++rank) {
    if (rank == own_rank_) continue;
    sends.emplace_back(rank, links_[rank].inbox.ids.data(), links_[rank].inbox.size);
    receives.emplace_back(rank, router_.parcel(rank).ids.data(), router_.parcel(rank).size);
  }
}

}  // namespace powerset::distributed
