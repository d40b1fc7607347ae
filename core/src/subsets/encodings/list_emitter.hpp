// Writes one source's candidates for a sparse row, with the room for them made once.
#pragma once

#include "subsets/table/batch.hpp"

namespace powerset::detail {

class ListEmitter {
 public:
  ListEmitter(Batch& batch, std::size_t most)
      : batch_(batch), key_(batch.candidates.room_for(most)) {
    batch.symbols.reserve(batch.symbols.size() + most);
    symbol_ = batch.symbols.end();
  }

  // The memory after `members` must be readable up to the size of a short list.
  template <class Member>
  void emit(Symbol symbol, std::span<const Member> members) {
    if (members.size() > kShortListMembers<Member>) {
      write_list(members, key_, batch_.candidates.long_lists);
    } else {
      write_short_list(members);
    }
    key_ += kListWords;
    *symbol_++ = symbol;
  }

  void finish() {
    const auto count = static_cast<std::uint32_t>(symbol_ - batch_.symbols.end());
    batch_.symbols.extend(count);
    batch_.candidates.size += count;
    batch_.degrees.push_back(count);
  }

 private:
  // A loop over the members would end in a mispredicted branch.
  template <class Member>
  void write_short_list(std::span<const Member> members) {
    using Quarters = std::int32_t __attribute__((vector_size(16)));
    using Members [[gnu::vector_size(16)]] = Member;
    const auto quarters = static_cast<std::int32_t>(members.size_bytes() / 4);
    Members low{};
    Members high{};
    std::memcpy(&low, members.data(), sizeof low);
    std::memcpy(&high, members.data() + kShortListMembers<Member> / 2, sizeof high);
    low = (low + 1) & std::bit_cast<Members>(Quarters{0, 1, 2, 3} < quarters);
    high = (high + 1) & std::bit_cast<Members>(Quarters{4, 5, 6, 7} < quarters);
    std::memcpy(key_, &low, sizeof low);
    std::memcpy(key_ + kListWords / 2, &high, sizeof high);
  }

  Batch& batch_;
  Word* key_;
  Symbol* symbol_;
};

}  // namespace powerset::detail
