// A plugin that can be simulated: its table is a fixed array of shared words.
#include <algorithm>
#include <powerset/variant.hpp>
#include <stdexcept>

extern "C" const bool powerset_can_be_simulated = true;

namespace {

using powerset::Subset;

constexpr std::size_t kSlots = 1 << 20;
constexpr std::size_t kChunk = 64;

struct Search {
  powerset::BorrowedKernel& kernel;
  std::vector<powerset::SharedWord> slots = std::vector<powerset::SharedWord>(kSlots);
  std::vector<Subset> subsets = std::vector<Subset>(kSlots);  // a slot holds a number plus 1
  powerset::SharedWord count{};

  powerset::State number_of(const Subset& subset, int thread, std::vector<Subset>& found) {
    for (std::size_t slot = subset.hash % kSlots;; slot = (slot + 1) % kSlots) {
      std::uint64_t held = slots[slot].load();
      if (held == 0) {
        const auto number = static_cast<powerset::State>(count.to_write()++);
        if (number >= kSlots / 2) throw std::length_error("the table is full");
        subsets[number] = kernel.keep(thread, {subset.key, subset.hash, number});
        if (slots[slot].to_write().compare_exchange_strong(held, number + 1))
          return found.emplace_back(subsets[number]).number;
      }
      if (kernel.have_same_key(subsets[held - 1], subset)) return subsets[held - 1].number;
    }
  }
};

}  // namespace

void powerset_schedule(powerset::BorrowedKernel& kernel) {
  Search search{kernel};
  std::vector<Subset> layer;
  search.number_of(kernel.start(), 0, layer);
  while (!layer.empty()) {
    std::vector<std::vector<Subset>> found(kernel.threads());
    powerset::SharedWord claimed;
    kernel.run([&](int thread) {
      for (std::size_t first = 0; (first = claimed.to_write().fetch_add(kChunk)) < layer.size();) {
        std::span<const Subset> sources(&layer[first], std::min(kChunk, layer.size() - first));
        while (!sources.empty()) {
          for (Subset& next : kernel.expand(thread, sources))
            next.number = search.number_of(next, thread, found[thread]);
          kernel.commit(thread);
        }
      }
    });
    layer.clear();
    for (const auto& own : found) layer.insert(layer.end(), own.begin(), own.end());
  }
}
