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
  // `on_growth` gets the new bound of the numbers, while no thread holds the keys.
  SharedKeys(std::uint32_t words, const Settings& settings,
             std::function<void(std::uint64_t)> on_growth = {})
      : store_({words, false}), settings_(settings), on_growth_(std::move(on_growth)) {}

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
  std::function<void(std::uint64_t)> on_growth_;
};

}  // namespace powerset::detail
