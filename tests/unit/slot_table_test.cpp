// Growing the hash table by any step. ThreadSanitizer runs these too.
#include "subsets/table/slot_table.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "subsets/table/intern.hpp"

namespace powerset::test {
namespace {

using detail::Word;

// Each key is its own number in a table that has lost none and holds none twice.
class CountingTable {
 public:
  // Hashes are ORed with `crowding`, so that long runs of buckets overflow.
  explicit CountingTable(Word crowding) : crowding_(crowding) {}

  void grow(std::uint64_t bytes) {
    table.grow(bytes, team_, [](int /*thread*/, const auto& work) { work(); });
  }

  void fill_and_check() {
    store_.grow(table.capacity());
    const Word keys = table.capacity() / detail::KeyStore::kBlock * detail::KeyStore::kBlock - 1;
    detail::Candidates candidates(store_.shape());
    for (Word key = 0; key < keys; ++key) *candidates.add() = key;
    hash_candidates(candidates);
    for (Word& hash : candidates.hashes) hash |= crowding_;
    ASSERT_TRUE(
        intern_candidates(candidates, store_, table, inserter_, detail::Access::kExclusive));
    std::vector<State> numbers(keys);
    std::iota(numbers.begin(), numbers.end(), 0);
    EXPECT_TRUE(std::ranges::equal(candidates.ids, numbers));
    const auto empty = std::count(table.bucket(0), table.bucket(table.buckets()), 0);
    EXPECT_EQ(table.buckets() * detail::kBucketSlots - empty, keys);
  }

  detail::SlotTable table;

 private:
  Word crowding_;
  detail::Team team_{3};
  detail::KeyStore store_{{1, false}};
  detail::Inserter inserter_;
};

TEST(SlotTable, AnyStepKeepsEveryKey) {
  // The second leaves 4,096 homes, each just before a cut at a power of two or the table's end.
  for (const Word crowding : {Word{0}, ~Word{0} >> 12}) {
    CountingTable counting(crowding);
    const detail::SlotTable& table = counting.table;
    while (table.bytes() < detail::Pages::kHugePage) {
      counting.grow(table.usual_growth_bytes());
      counting.fill_and_check();
    }
    while (counting.table.fill_further()) {
    }
    EXPECT_EQ(table.capacity(), table.buckets() * 7);
    for (const std::uint64_t part : {32, 3}) {
      counting.fill_and_check();
      const std::size_t buckets = table.buckets();
      counting.grow(table.bytes() / part);
      EXPECT_EQ(table.buckets(), buckets + buckets / part);
      EXPECT_EQ(table.capacity(), table.buckets() * 7);
    }
    counting.grow(table.usual_growth_bytes());
    EXPECT_EQ(table.capacity(), table.buckets() * 5);
    counting.fill_and_check();
  }
}

}  // namespace
}  // namespace powerset::test
