#include "subsets/table/shared_keys.hpp"

#include "subsets/table/intern_all.hpp"

namespace powerset::detail {

SharedKeys::User::User(SharedKeys& keys)
    : keys_(keys), seat_(keys.seats_[keys.users_.fetch_add(1) % keys.seats_.size()]) {}

void SharedKeys::User::lock() {
  for (seat_.holders.fetch_add(1); keys_.is_growing_; seat_.holders.fetch_add(1)) {
    unlock();
    Team::wait_until([&] { return !keys_.is_growing_; });
  }
}

void SharedKeys::User::intern(Candidates& keys) {
  hash_candidates(keys, keys_.settings_.hash_mask);
  const Access access = keys_.settings_.threads > 1 ? Access::kShared : Access::kExclusive;
  const std::uint64_t before = inserter_.added;
  while (true) {
    std::unique_lock reading(*this);
    if (intern_candidates(keys, keys_.store_, keys_.table_, inserter_, access)) break;
    const std::uint64_t capacity = keys_.store_.capacity();
    reading.unlock();
    keys_.grow_alone_from(capacity);
  }
  if (inserter_.added != before) seat_.added.fetch_add(inserter_.added - before);
}

std::uint64_t SharedKeys::size() const {
  std::uint64_t sum = 0;
  for (const Seat& seat : seats_) sum += seat.added;
  return sum;
}

void SharedKeys::grow(Team& team) {
  grow_table(table_, team, settings_.governor);
  store_.grow(table_.capacity());
}

void SharedKeys::grow_alone_from(std::uint64_t capacity) {
  if (is_growing_.exchange(true)) return;
  try {
    for (const Seat& seat : seats_) Team::wait_until([&] { return seat.holders == 0; });
    Team alone(1);
    if (store_.capacity() == capacity) grow(alone);
  } catch (...) {
    is_growing_ = false;
    throw;
  }
  is_growing_ = false;
}

void SharedKeys::grow_ahead(Team& team) {
  const std::uint64_t recent = store_.bound() - std::exchange(bound_before_, store_.bound());
  const std::uint64_t wanted = store_.bound() + 2 * recent + KeyStore::kBlock * seats_.size();
  // It is only a guess that the room will be needed.
  while (store_.capacity() < wanted &&
         !settings_.governor.is_short_of(4 * table_.usual_growth_bytes()))
    grow(team);
}

}  // namespace powerset::detail
