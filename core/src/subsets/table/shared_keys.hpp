// Numbers keys of one width for any number of threads, and grows by itself. The numbers have gaps.
#pragma once

#include "subsets/table/intern.hpp"
#include "system/governor.hpp"
#include "system/shared.hpp"

namespace powerset::detail {

// NOLINTNEXTLINE(*.Padding): it keeps what threads write apart from what they only read.
class SharedKeys {
  // Users are spread over these, so that no word is written by all of them.
  struct alignas(64) Seat {
    Shared<int> holders;
    Shared<std::uint64_t> added;
  };

 public:
  struct Settings {
    Word hash_mask;
    Governor& governor;
    int threads;
  };

  // One thread's access. Nothing grows while it is locked.
  class User {
   public:
    explicit User(SharedKeys& keys);

    // Fills `keys.ids`. It must not be locked.
    void intern(Candidates& keys);
    void lock();
    void unlock() { seat_.holders.fetch_sub(1); }

   private:
    SharedKeys& keys_;
    Seat& seat_;
    Inserter inserter_;
  };

  SharedKeys(std::uint32_t words, const Settings& settings)
      : store_({words, false}), seats_(settings.threads), settings_(settings) {}

  [[nodiscard]] const KeyStore& store() const { return store_; }
  [[nodiscard]] std::uint64_t size() const;

  // While nobody uses it. Grows on all threads if twice the keys since the last call would not fit,
  // which spares the users a growth that one of them does alone.
  void grow_ahead(Team& team);

 private:
  void grow(Team& team);
  void grow_alone_from(std::uint64_t capacity);

  KeyStore store_;
  SlotTable table_;
  std::vector<Seat> seats_;
  Settings settings_;
  State bound_before_ = 0;
  Shared<std::size_t> users_ = 0;
  alignas(64) Shared<bool> is_growing_;
};

}  // namespace powerset::detail
