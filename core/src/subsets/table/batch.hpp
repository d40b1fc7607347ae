// The successors of some DFA states, on their way from a kernel through the table into the rows.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "subsets/table/keys.hpp"
#include "system/buffer.hpp"

namespace powerset::detail {

struct IdRange {
  State begin = 0;
  State end = 0;

  [[nodiscard]] State size() const { return end - begin; }
  [[nodiscard]] bool empty() const { return begin == end; }
};

// Joins the range to the last one where they touch.
template <class Ranges>
void append_range(Ranges& ranges, IdRange range) {
  if (!ranges.empty() && ranges.back().end == range.begin) {
    ranges.back().end = range.end;
  } else {
    ranges.push_back(range);
  }
}

// Subsets that wait for their DFA state numbers.
struct Candidates {
  explicit Candidates(KeyShape key_shape) : shape(key_shape) {}

  // Makes room for `count` more keys and returns the first. They count once `size` is raised.
  Word* room_for(std::size_t count) {
    keys.reserve((size + count) * shape.words);
    return key(size);
  }
  Word* add() {
    Word* added = room_for(1);
    ++size;
    return added;
  }
  Word* key(std::size_t index) { return keys.data() + index * shape.words; }
  [[nodiscard]] const Word* key(std::size_t index) const {
    return keys.data() + index * shape.words;
  }
  [[nodiscard]] bool is_interned() const {
    return screened == size && next_unknown == unknown.size();
  }
  [[nodiscard]] std::size_t bytes() const {
    return size * shape.words * sizeof(Word) + long_lists.used_bytes();
  }
  // Before interning what another thread has written.
  void fetch_from_other_core() {
    ids.resize(size);
    prefetch_lines(hashes.data(), hashes.size());
    prefetch_lines(keys.data(), size * shape.words);
    prefetch_lines<prefetch_line_to_write>(ids.data(), size);
  }
  void clear() {
    size = screened = next_unknown = 0;
    unknown.clear();
    hashes.clear();
    long_lists.reset();
  }

  KeyShape shape;
  std::size_t size = 0;
  // How far interning has got: it pauses while the table grows. Of the first `screened` candidates,
  // all have an id but those in `unknown` from `next_unknown` on.
  std::size_t screened = 0;
  std::size_t next_unknown = 0;
  Buffer<std::uint32_t> unknown;
  std::uint64_t screened_layout = 0;  // of the table, at the time
  Buffer<Word> keys;
  Buffer<Word> hashes;
  Buffer<State> ids;
  Arena long_lists;
};

struct SubsetSizes {
  void add(std::uint64_t members) {
    total += members;
    largest = std::max(largest, members);
  }

  std::uint64_t total = 0;
  std::uint64_t largest = 0;
};

// Candidates stand in the order of their first source, and then of their first class.
struct Batch {
  static constexpr std::uint32_t kNoCandidate = UINT32_MAX;

  explicit Batch(KeyShape shape) : candidates(shape) {}

  void clear() {
    candidates.clear();
    sources.clear();
    accepting.clear();
    choices.clear();
    degrees.clear();
    symbols.clear();
    sizes = {};
    key_bytes = 0;
  }

  // Moves what write_rows() needs into an empty batch. The keys' buffers stay here, in the cache.
  void leave_rows_to(Batch& other) {
    other.candidates.size = candidates.size;
    other.sizes = sizes;
    other.key_bytes = key_bytes;
    std::swap(other.candidates.ids, candidates.ids);
    std::swap(other.sources, sources);
    std::swap(other.accepting, accepting);
    std::swap(other.choices, choices);
    std::swap(other.degrees, degrees);
    std::swap(other.symbols, symbols);
    clear();
  }

  Candidates candidates;
  std::vector<IdRange> sources;
  Buffer<std::uint8_t> accepting;  // for each source
  // For dense rows: each source's candidate on each class. Classes and sources may share one.
  Buffer<std::uint32_t> choices;
  // For sparse rows: each source's number of candidates, and each candidate's class.
  Buffer<std::uint32_t> degrees;
  Buffer<Symbol> symbols;
  SubsetSizes sizes;          // of the sources
  std::size_t key_bytes = 0;  // that the candidates took
};

// How much one thread expands between two meetings with the others. More would mean fewer meetings,
// but leave the cache.
class RoundQuota {
 public:
  static constexpr std::size_t kCandidates = 1 << 14;
  static constexpr std::uint64_t kMembers = 1 << 19;

  static std::size_t candidates_for(KeyShape shape) {
    return std::min(kCandidates, kWords / shape.words + 1);
  }

  static bool is_met(const Batch& batch) {
    return batch.candidates.size >= candidates_for(batch.candidates.shape) ||
           batch.sizes.total >= kMembers;
  }

 private:
  static constexpr std::size_t kWords = 1 << 16;
};

}  // namespace powerset::detail
