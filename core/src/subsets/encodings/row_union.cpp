#include "subsets/encodings/row_union.hpp"

#include <cstring>

namespace powerset::detail {
namespace {

constexpr std::size_t kBundlePieces = PackedRows::kBundlePieces;
constexpr std::size_t kBundlesAtOnce = 8;

// Writes up to kBundlesAtOnce values past the end, which spares most rows a mispredicted branch.
std::uint32_t* list_bundles(std::uint32_t first, std::uint32_t count, std::uint32_t* out) {
  std::uint32_t* const end = out + count;
  FourNumbers numbers = FourNumbers{0, 1, 2, 3} + first;
  do {
    for (std::size_t done = 0; done < kBundlesAtOnce; done += 4, out += 4, numbers += 4)
      std::memcpy(out, &numbers, sizeof numbers);
  } while (out < end);
  return end;
}

}  // namespace

RowUnion::RowUnion(const PackedRows& rows)
    : rows_(rows),
      last_call_(rows.bundles()),
      bundles_(rows.bundles() + kBundlesAtOnce),
      bitmap_(rows.level_ends[2] + PackedRows::kSpareWords),
      set_clusters_(rows.level_ends[0] + 8) {}

void RowUnion::scatter(std::span<const State> entries) {
  const Cluster* pieces = rows_.pieces.data();
  const PackedRows::Entry* rows = rows_.entries.data();
  std::uint64_t* last_call = last_call_.data();
  const std::uint64_t call = ++call_;
  std::uint32_t* end = bundles_.data();
  std::uint32_t accepts = 0;
  for (const State entry : entries) {
    const PackedRows::Entry row = rows[entry];
    accepts |= row.accepts;
    const std::uint32_t is_new = std::exchange(last_call[row.first_bundle], call) != call ? 1 : 0;
    prefetch_line(pieces + row.first_bundle * kBundlePieces);
    end = list_bundles(row.first_bundle, row.bundles & -is_new, end);
  }
  accepts_ = accepts != 0;
  Word* bitmap = bitmap_.data();
  for (const std::uint32_t bundle : std::span(bundles_.data(), end)) {
    // A word gets the piece's upper bits too, which its reader leaves out.
    for (const Cluster piece : std::span(pieces + bundle * kBundlePieces, kBundlePieces))
      bitmap[block_of(piece)] |= piece;
  }
}

std::uint32_t* RowUnion::list_set_clusters() {
  const auto take = [](Word& word) { return bits_of(std::exchange(word, 0)); };
  std::uint32_t* out = set_clusters_.data();
  Word* summaries = bitmap_.data() + rows_.level_ends[0];
  Word* tops = bitmap_.data() + rows_.level_ends[1];
  if (rows_.has_tops()) {
    const std::size_t count = rows_.level_ends[2] - rows_.level_ends[1];
    for (std::uint32_t index = 0; index < count; ++index) {
      for (Word top = take(tops[index]); top != 0; top &= top - 1) {
        const std::uint32_t summary = kClusterStates * index + std::countr_zero(top);
        out = write_set_bits(take(summaries[summary]), kClusterStates * summary, out);
      }
    }
  } else {
    for (std::uint32_t summary = 0; summaries + summary != tops; ++summary)
      out = write_many_set_bits<kClusterStates>(take(summaries[summary]), kClusterStates * summary,
                                                out);
  }
  return out;
}

RowUnion::Reader RowUnion::unite(std::span<const State> entries) {
  scatter(entries);
  Reader reader;
  reader.next_ = set_clusters_.data();
  reader.end_ = list_set_clusters();
  reader.places_ = rows_.places.data();
  reader.bitmap_ = bitmap_.data();
  return reader;
}

}  // namespace powerset::detail
