// Numbers keys of one width for any number of threads, and grows by itself. The numbers have gaps.
#pragma once

#include <shared_mutex>

#include "subsets/table/intern.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

class SharedKeys {
 public:
  struct Settings {
    Word hash_mask;
    Governor& governor;
    int threads;
  };
  SharedKeys(std::uint32_t words, const Settings& settings)
      : store_({words, false}), settings_(settings) {}

  // Fills `keys.ids`. Each thread has an inserter of its own.
  void intern(Candidates& keys, Inserter& inserter);

  // Nothing grows while this is held.
  [[nodiscard]] auto hold() { return std::shared_lock(growing_); }
  [[nodiscard]] const KeyStore& store() const { return store_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }

 private:
  KeyStore store_;
  SlotTable table_;
  // Shared for a batch of keys at a time, and exclusive to grow.
  std::shared_mutex growing_;
  std::atomic<std::uint64_t> size_ = 0;
  Settings settings_;
};

}  // namespace powerset::detail
