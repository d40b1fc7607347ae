#include "subsets/table/shared_keys.hpp"

#include "subsets/table/intern_all.hpp"

namespace powerset::detail {

void SharedKeys::intern(Candidates& keys, Inserter& inserter) {
  hash_candidates(keys, settings_.hash_mask);
  const Access access = settings_.threads > 1 ? Access::kShared : Access::kExclusive;
  const std::uint64_t before = inserter.added;
  while (true) {
    auto reading = hold();
    if (intern_candidates(keys, store_, table_, inserter, access)) break;
    const std::uint64_t capacity = store_.capacity();
    reading.unlock();
    const std::lock_guard writing(growing_);
    if (store_.capacity() != capacity) continue;
    Team alone(1);
    grow_table(table_, alone, settings_.governor);
    store_.grow(table_.capacity());
  }
  if (inserter.added != before) size_ += inserter.added - before;
}

}  // namespace powerset::detail
