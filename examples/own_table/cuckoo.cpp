// A search by layers, whose table is libcuckoo's. Everything about subsets is borrowed.
#include <algorithm>
#include <atomic>
#include <libcuckoo/cuckoohash_map.hh>
#include <powerset/variant.hpp>

namespace {

using powerset::BorrowedKernel;
using powerset::State;
using powerset::Subset;

constexpr std::size_t kChunk = 256;  // a thread claims so many subsets, or numbers, at a time

struct HashOfKey {
  std::size_t operator()(const Subset& subset) const { return subset.hash; }
};

struct SameKey {
  const BorrowedKernel* kernel;
  bool operator()(const Subset& one, const Subset& other) const {
    return kernel->have_same_key(one, other);
  }
};

class Search {
 public:
  explicit Search(BorrowedKernel& kernel)
      : kernel_(kernel), table_(kChunk, {}, {&kernel}), workers_(kernel.threads()) {}

  void run() {
    table_.insert(kernel_.start(), 0);
    for (layer_ = {kernel_.start()}; !layer_.empty(); gather_next_layer()) {
      claimed_ = 0;
      if (layer_.size() <= kChunk) {
        work(0);
      } else {
        kernel_.run([&](int thread) { work(thread); });
      }
    }
  }

 private:
  struct alignas(64) Worker {
    std::vector<Subset> found;
    State next_number = 0;
  };

  void work(int thread) {
    for (std::size_t first = 0; (first = claimed_.fetch_add(kChunk)) < layer_.size();) {
      std::span<const Subset> sources(&layer_[first], std::min(kChunk, layer_.size() - first));
      while (!sources.empty()) {
        for (Subset& successor : kernel_.expand(thread, sources))
          successor.number = number_of(successor, thread);
        kernel_.commit(thread);
      }
    }
  }

  State number_of(Subset subset, int thread) {
    if (table_.find(subset, subset.number)) return subset.number;
    Worker& worker = workers_[thread];
    if (worker.next_number % kChunk == 0) worker.next_number = free_numbers_.fetch_add(kChunk);
    subset.number = worker.next_number;
    subset = kernel_.keep(thread, subset);
    // Another thread may have added it meanwhile.
    if (!table_.insert(subset, subset.number)) return table_.find(subset);
    worker.found.push_back(subset);
    return worker.next_number++;
  }

  void gather_next_layer() {
    layer_.clear();
    for (Worker& worker : workers_) {
      layer_.insert(layer_.end(), worker.found.begin(), worker.found.end());
      worker.found.clear();
    }
    kernel_.book(0, BorrowedKernel::Phase::kGrow);
  }

  BorrowedKernel& kernel_;
  libcuckoo::cuckoohash_map<Subset, State, HashOfKey, SameKey> table_;
  std::vector<Worker> workers_;
  std::vector<Subset> layer_;
  std::atomic<std::size_t> claimed_ = 0;
  std::atomic<State> free_numbers_ = kChunk;
};

}  // namespace

void powerset_schedule(BorrowedKernel& kernel) { Search(kernel).run(); }
