// Threads compute the successors of a layer; one thread then merges them into an ordered map.
// Each lookup compares whole subsets along a path of cache misses, so the merge is most of the run.
#include <memory_resource>
#include <set>

#include "determinize/route.hpp"
#include "determinize/schedules/rounds.hpp"

namespace powerset::detail {
namespace {

// Orders DFA states, and candidates among them, by their keys.
struct KeyOrder {
  using is_transparent = void;

  [[nodiscard]] const Word* key(State id) const { return store->key(id); }
  static const Word* key(const Word* candidate) { return candidate; }

  template <class Left, class Right>
  bool operator()(Left left_operand, Right right_operand) const {
    const Word* left = key(left_operand);
    const Word* right = key(right_operand);
    const KeyShape shape = store->shape();
    if (shape.is_long(left) && shape.is_long(right) && long_bytes(left) == long_bytes(right)) {
      return std::memcmp(long_data(left), long_data(right), long_bytes(left)) < 0;
    }
    return std::lexicographical_compare(left, left + shape.words, right, right + shape.words);
  }

  const KeyStore* store;
};

class OrderedMerger final : public Rounds {
 public:
  explicit OrderedMerger(Engine& engine)
      : Rounds(engine), states_(KeyOrder{&engine.store()}, &nodes_) {}

  void hash(Candidates& /*candidates*/) override {}

  void merge_alone(Candidates& candidates) override {
    candidates.ids.resize(candidates.size);
    for (std::size_t index = 0; index < candidates.size; ++index) {
      const Word* key = candidates.key(index);
      auto place = states_.lower_bound(key);
      if (place == states_.end() || states_.key_comp()(key, *place)) {
        place = states_.insert(place, add_state(key));
      }
      candidates.ids[index] = *place;
    }
    engine().worker(0).inserter.lookups += candidates.size;
  }

 private:
  State add_state(const Word* key) {
    KeyStore& store = engine().store();
    Worker& main = engine().worker(0);
    while (main.inserter.unused.empty() && !store.take_block(main.inserter)) {
      main.clock.lap(Phase::kMerge);
      engine().grow_without_table();
    }
    const State id = main.inserter.unused.begin++;
    ++main.inserter.added;
    std::copy_n(key, store.shape().words, store.key(id));
    if (store.shape().is_long(key)) adopt_long_list(store.key(id), main.inserter.long_lists);
    return id;
  }

  std::pmr::monotonic_buffer_resource nodes_;
  std::pmr::set<State, KeyOrder> states_;
};

}  // namespace

RawDfa determinize_layered(Job& job) { return follow_route<OrderedMerger>(job); }

}  // namespace powerset::detail
