// Writes one source's candidates for a sparse row, with the room for them made once.
#pragma once

#include "subsets/batch.hpp"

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
      store(short_record(members));
    }
    advance(symbol);
  }

  // The same for members that lie among the batch's long lists already. A long list is then not
  // copied, and no branch asks whether it is long.
  void emit_in_place(Symbol symbol, std::span<const Word> members) {
    const Word is_long = -Word{members.size() > kShortListMembers<Word>};
    const Record if_short = short_record(members);
    const Record if_long{{0, members.size_bytes()}, {0, std::bit_cast<Word>(members.data())}};
    store({(if_long.low & is_long) | (if_short.low & ~is_long),
           (if_long.high & is_long) | (if_short.high & ~is_long)});
    advance(symbol);
  }

  void finish() {
    const auto count = static_cast<std::uint32_t>(symbol_ - batch_.symbols.end());
    batch_.symbols.extend(count);
    batch_.candidates.size += count;
    batch_.degrees.push_back(count);
  }

 private:
  using Half = Word __attribute__((vector_size(16)));
  struct Record {
    Half low;
    Half high;
  };

  // A loop over the members would end in a mispredicted branch.
  template <class Member>
  static Record short_record(std::span<const Member> members) {
    using Quarters = std::int32_t __attribute__((vector_size(16)));
    using Members [[gnu::vector_size(16)]] = Member;
    const auto quarters = static_cast<std::int32_t>(members.size_bytes() / 4);
    Members low{};
    Members high{};
    std::memcpy(&low, members.data(), sizeof low);
    std::memcpy(&high, members.data() + kShortListMembers<Member> / 2, sizeof high);
    return {std::bit_cast<Half>(low + 1) & std::bit_cast<Half>(Quarters{0, 1, 2, 3} < quarters),
            std::bit_cast<Half>(high + 1) & std::bit_cast<Half>(Quarters{4, 5, 6, 7} < quarters)};
  }

  void store(const Record& record) { std::memcpy(key_, &record, sizeof record); }

  void advance(Symbol symbol) {
    key_ += kListWords;
    *symbol_++ = symbol;
  }

  Batch& batch_;
  Word* key_;
  Symbol* symbol_;
};

}  // namespace powerset::detail
