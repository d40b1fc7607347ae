#include "subsets/packed_rows.hpp"

#include <functional>
#include <string_view>
#include <unordered_map>

namespace powerset::detail {
namespace {

// Most words have few bits. Writing four in any case spares them a mispredicted branch.
std::uint32_t* write_set_bits(Word bits, std::uint32_t base, std::uint32_t* out) {
  do {
    std::size_t count = 0;
    for (int step = 0; step < 4; ++step, bits &= bits - 1) {
      out[step] = base + std::countr_zero(bits | bit_mask(63));
      count += bits != 0 ? 1 : 0;
    }
    out += count;
  } while (bits != 0);
  return out;
}

}  // namespace

std::optional<PackedRows> PackedRows::of(const Graph& graph) {
  if (graph.size() == 0) return std::nullopt;
  PackedRows rows;
  rows.symbol_shift = static_cast<int>(std::bit_width(words_for(graph.size()) - 1));
  rows.words = std::size_t{graph.symbols} << rows.symbol_shift;
  if (graph.epsilon_edges != 0 || rows.words > kMostWords ||
      graph.edges.size() < 4 * std::size_t{graph.size()})
    return std::nullopt;

  std::unordered_map<std::string_view, std::uint32_t> numbers;
  Buffer<RowWord> scratch;
  rows.bounds.push_back(0);
  for (State state = 0; state < graph.size(); ++state) {
    const auto row = graph.row(state);
    const auto [place, is_new] = numbers.try_emplace(
        {reinterpret_cast<const char*>(row.data()), row.size_bytes()}, numbers.size());
    rows.row_of.push_back(place->second);
    if (!is_new) continue;
    scratch.reserve(row.size() + 1);
    rows.pieces.append(
        pack_row(row, std::size_t{1} << rows.symbol_shift, scratch.data(), std::identity()));
    rows.bounds.push_back(static_cast<std::uint32_t>(rows.pieces.size()));
  }
  if (4 * rows.pieces.size() > 3 * graph.edges.size()) return std::nullopt;
  return rows;
}

RowUnion::RowUnion(const PackedRows& rows)
    : rows_(rows),
      last_call_(rows.bounds.size()),
      words_(rows.words),
      summaries_(words_for(rows.words)),
      set_words_(rows.words + 4),
      runs_((rows.words >> rows.symbol_shift) + 1) {}

void RowUnion::scatter(std::span<const State> states) {
  chosen_rows_.reserve(states.size());
  std::uint32_t* chosen = chosen_rows_.data();
  const std::uint64_t call = ++call_;
  for (const State state : states) {
    *chosen = rows_.row_of[state];
    chosen += std::exchange(last_call_[*chosen], call) != call ? 1 : 0;
  }
  Word* words = words_.data();
  Word* summaries = summaries_.data();
  const RowWord* pieces = rows_.pieces.data();
  const bool few_summaries = summaries_.size() <= 64;
  for (const std::uint32_t row : std::span(chosen_rows_.data(), chosen)) {
    for (const auto [bits, word] :
         std::span(pieces + rows_.bounds[row], pieces + rows_.bounds[row + 1])) {
      words[word] |= bits;
      set_bit(summaries, word);
      if (!few_summaries) set_bit(top_.data(), word / 64);
    }
  }
  if (!few_summaries) return;
  Word top = 0;
  for (std::size_t index = summaries_.size(); index-- > 0;)
    top = 2 * top + (summaries[index] != 0 ? 1 : 0);
  top_[0] = top;
}

std::span<const std::uint32_t> RowUnion::list_set_words() {
  std::uint32_t* out = set_words_.data();
  Word* summaries = summaries_.data();
  for (std::uint32_t index = 0; index < words_for(summaries_.size()); ++index) {
    for (Word top = std::exchange(top_[index], 0); top != 0; top &= top - 1) {
      const std::uint32_t summary = 64 * index + std::countr_zero(top);
      out = write_set_bits(std::exchange(summaries[summary], 0), 64 * summary, out);
    }
  }
  return {set_words_.data(), out};
}

std::span<const RowUnion::Run> RowUnion::unite(std::span<const State> states, State* targets) {
  scatter(states);
  Word* words = words_.data();
  const int shift = rows_.symbol_shift;
  Run* run = runs_.data();
  State* out = targets;
  Symbol last_symbol = kEpsilon;
  for (const std::uint32_t word : list_set_words()) {
    const Symbol symbol = word >> shift;
    out = write_set_bits(std::exchange(words[word], 0), 64 * (word - (symbol << shift)), out);
    run += std::exchange(last_symbol, symbol) != symbol ? 1 : 0;
    *run = {symbol, static_cast<std::uint32_t>(out - targets)};
  }
  return {runs_.data() + 1, run + 1};
}

}  // namespace powerset::detail
