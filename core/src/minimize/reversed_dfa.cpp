#include "minimize/reversed_dfa.hpp"

#include "minimize/tile_kernel.hpp"
#include "subsets/table/intern_all.hpp"
#include "subsets/table/write_rows.hpp"
#include "system/arena.hpp"
#include "system/governed.hpp"
#include "system/interner.hpp"

namespace powerset::detail {
namespace {

// Numbers the distinct pieces that subsets have in one tile. The empty piece is number 0.

class PieceTable {
 public:
  struct Piece {
    const Word* words;
    std::uint32_t members;
  };

  const Piece& operator[](std::uint32_t number) const { return pieces_[number]; }

  // Requests the piece that number() will most likely compare with.
  void prefetch(Word hash) const {
    if (const auto likely = numbers_.find(hash, [](std::uint32_t /*any*/) { return true; }))
      prefetch_lines(pieces_[*likely + 1].words, kPieceWords);
  }

  // A new piece is copied into the arena. The hash of the empty piece must be 0.
  std::uint32_t number(const Word* words, Word hash, Arena& arena) {
    const auto equals = [&](const Piece& piece) {
      return std::equal(words, words + kPieceWords, piece.words);
    };
    if (hash == 0 && equals(pieces_[0])) return 0;
    const auto [number, is_new] =
        numbers_.number(hash, [&](std::uint32_t other) { return equals(pieces_[other + 1]); });
    if (is_new) {
      Word* copy = arena.allocate<Word>(kPieceWords);
      std::copy_n(words, kPieceWords, copy);
      pieces_.push_back({copy, static_cast<std::uint32_t>(count_bits(copy, kPieceWords))});
    }
    return number + 1;
  }

 private:
  static constexpr std::array<Word, kPieceWords> kEmpty{};

  Vector<Piece> pieces_{Piece{kEmpty.data(), 0}};
  Interner numbers_;  // without the empty piece
};

// Of a state's slice. Wider ones would take more memory, and layers seldom fill them.
constexpr std::size_t kMostSliceWords = 4;
// A list pays for each arc into a member what a gather pays for so many words.
constexpr double kWordsForEachListedArc = 4;
// The first subset may be far smaller than the rest. This is in words gathered for each arc.
constexpr double kWordsOnCredit = 24;

// One thread's data.
struct Tiler {
  TileBlock block{};
  Arena pieces;
  Buffer<std::size_t> places;  // class by class, where each state's target has its slice
  std::uint64_t members = 0;   // of the subsets that it has sliced
};

class ReversalSearch {  // NOLINT(*.Padding): there is one, and its members need this order
 public:
  ReversalSearch(const DfaRows& dfa, const Effort& effort, Team& team)
      : dfa_(dfa),
        effort_(effort),
        team_(team),
        tiles_((dfa.size() + kTileStates - 1) / kTileStates),
        tilers_(team.size()),
        store_({static_cast<std::uint32_t>(tiles_.size() + 1) / 2, false}),
        batch_(store_.shape()),
        rows_(dfa.classes(), true) {}

  std::optional<DfaRows> run(State most_subsets) && {
    const double fill = share_of_cells_filled(dfa_, 0, dfa_.size());
    // Each tile's rows are spelled out, which must not cost much more than reading them does.
    if (8 * fill < 1 || !add_start()) return std::nullopt;
    for (double gathered = 0; rows_.size() < inserter_.added; effort_.governor.offer_turn()) {
      if (inserter_.added > most_subsets) return std::nullopt;
      const IdRange subsets = next_subsets();
      slice(subsets);
      double members = 0;
      for (const auto& tiler : tilers_) members += tiler ? static_cast<double>(tiler->members) : 0;
      gathered += static_cast<double>(1 + words_for(subsets.size()));
      if (gathered > kWordsOnCredit + kWordsForEachListedArc * fill * members / dfa_.size())
        return std::nullopt;
      expand(subsets);
      record(subsets);
      ++effort_.counts.tiled_batches;
    }
    return std::move(rows_);
  }

 private:
  static std::uint32_t piece_in(const Word* key, std::size_t tile) {
    return static_cast<std::uint32_t>(key[tile / 2] >> tile % 2 * 32);
  }

  [[nodiscard]] IdRange states_of(std::size_t tile) const {
    const auto begin = static_cast<State>(tile * kTileStates);
    return {begin, std::min(dfa_.size(), begin + kTileStates)};
  }

  template <class Task>
  void for_each_tile(Task task) {
    team_.run_pieces_by_thread(tiles_.size(), 1,
                               [&](int thread, std::size_t tile, std::size_t end) {
                                 auto& tiler = tilers_[thread];
                                 if (!tiler) tiler = std::make_unique<Tiler>();
                                 for (; tile < end; ++tile) task(*tiler, tile);
                               });
  }

  std::uint32_t number_of(Tiler& tiler, std::size_t tile, const Word* piece, Word hash) {
    return tiles_[tile].number(piece, hash & effort_.tuning.search.hash_mask, tiler.pieces);
  }

  // False if no state accepts.
  bool add_start() {
    numbers_.resize(tiles_.size());
    for_each_tile([&](Tiler& tiler, std::size_t tile) {
      std::array<Word, kPieceWords> piece{};
      const IdRange states = states_of(tile);
      for (State place = 0; place < states.size(); ++place) {
        if (dfa_.accepting(states.begin + place)) set_bit(piece.data(), bit_in_piece(place));
      }
      numbers_[tile] = number_of(tiler, tile, piece.data(), hash_of_piece(piece.data()));
    });
    intern(1);
    return inserter_.added != 0;
  }

  IdRange next_subsets() {
    const auto waiting = static_cast<State>(inserter_.added - rows_.size());
    // A word of the slices, and the numbers and keys of its subsets' successors.
    const std::uint64_t bytes =
        tiles_.size() * sizeof(Word) * (kTileStates + std::uint64_t{64} * dfa_.classes());
    std::size_t words = std::min(kMostSliceWords, words_for(waiting));
    while (words > std::max<std::size_t>(1, widest_) &&
           effort_.governor.is_short_of(4 * words * bytes))
      --words;
    widest_ = std::max(widest_, words);
    return {rows_.size(), rows_.size() + std::min(waiting, static_cast<State>(64 * words))};
  }

  // The slice after the last tile is empty, and stands for a missing target.
  void slice(IdRange subsets) {
    const std::size_t words = words_for(subsets.size());
    const std::size_t padded = tiles_.size() * kTileStates;
    slices_.resize((padded + 1) * words);
    std::fill_n(&slices_[padded * words], words, 0);
    for_each_tile([&](Tiler& tiler, std::size_t tile) {
      for (std::size_t word = 0; word < words; ++word) {
        for (State bit = 0; bit < 64; ++bit) {
          const auto subset = static_cast<State>(subsets.begin + 64 * word + bit);
          const auto& piece =
              tiles_[tile][subset < subsets.end ? piece_in(store_.key(subset), tile) : 0];
          std::copy_n(piece.words, kPieceWords, tiler.block.piece(bit));
          tiler.members += piece.members;
        }
        transpose_block(tiler.block);
        Word* out = &slices_[tile * kTileStates * words + word];
        for (State place = 0; place < kTileStates; ++place)
          out[place * words] = tiler.block.words[place];
      }
    });
  }

  void find_places(Tiler& tiler, std::size_t tile, std::size_t words) const {
    tiler.places.resize(std::size_t{dfa_.classes()} * kTileStates);
    std::ranges::fill(tiler.places, tiles_.size() * kTileStates * words);
    const IdRange states = states_of(tile);
    for (State place = 0; place < states.size(); ++place) {
      std::size_t* column = &tiler.places[place];
      dfa_.for_each_arc(states.begin + place, [&](std::size_t symbol_class, State target) {
        column[symbol_class * kTileStates] = target * words;
      });
    }
  }

  void expand(IdRange subsets) {
    const std::size_t words = words_for(subsets.size());
    const std::size_t classes = dfa_.classes();
    const std::size_t successors = subsets.size() * classes;
    numbers_.resize(tiles_.size() * successors);
    for_each_tile([&](Tiler& tiler, std::size_t tile) {
      find_places(tiler, tile, words);
      TileBlock& block = tiler.block;
      for (std::size_t step = 0; step < classes * words; ++step) {
        const auto [symbol_class, word] = std::pair(step / words, step % words);
        const std::size_t* places = &tiler.places[symbol_class * kTileStates];
        const bool looks_ahead = word + 1 == words && symbol_class + 1 < classes;
        const std::size_t count = std::min<std::size_t>(64, subsets.size() - 64 * word);
        gather_pieces(&slices_[word], places, looks_ahead ? places + kTileStates : nullptr, count,
                      block);
        for (std::size_t bit = 0; bit < count; ++bit) tiles_[tile].prefetch(block.hashes[bit]);
        std::uint32_t* out = &numbers_[tile * successors + 64 * word * classes + symbol_class];
        for (std::size_t bit = 0; bit < count; ++bit)
          out[bit * classes] = number_of(tiler, tile, block.piece(bit), block.hashes[bit]);
      }
    });
  }

  // Makes keys of the numbers of so many subsets' pieces, and looks up those that are not empty.
  void intern(std::size_t count) {
    constexpr std::size_t kKeysAtOnce = 16;
    const std::size_t key_words = store_.shape().words;
    Candidates& candidates = batch_.candidates;
    batch_.clear();
    Word* keys = candidates.room_for(count);
    team_.run_pieces(count, kKeysAtOnce, [&](std::size_t begin, std::size_t end) {
      for (std::size_t tile = 0; tile < tiles_.size(); ++tile) {
        for (std::size_t index = begin; index < end; ++index) {
          const Word number = numbers_[tile * count + index];
          Word& word = keys[index * key_words + tile / 2];
          word = tile % 2 == 0 ? number : word | number << 32;
        }
      }
    });
    for (const Word* key = keys; key != keys + count * key_words; key += key_words) {
      const bool is_empty = std::all_of(key, key + key_words, [](Word word) { return word == 0; });
      batch_.choices.push_back(is_empty ? Batch::kNoCandidate
                                        : static_cast<std::uint32_t>(candidates.size));
      if (!is_empty) std::memmove(candidates.add(), key, key_words * sizeof(Word));
    }
    const std::uint64_t before = inserter_.added;
    hash_candidates(candidates, effort_.tuning.search.hash_mask);
    intern_all(candidates, store_, table_, inserter_, team_, effort_.governor);
    effort_.governor.add_states(inserter_.added - before);
  }

  void record(IdRange subsets) {
    intern(std::size_t{subsets.size()} * dfa_.classes());
    batch_.sources = {subsets};
    for (State subset = subsets.begin; subset < subsets.end; ++subset) {
      const Word* first_piece = tiles_[0][piece_in(store_.key(subset), 0)].words;
      batch_.accepting.push_back(test_bit(first_piece, bit_in_piece(0)) ? 1 : 0);
    }
    rows_.resize(subsets.end);
    write_rows(batch_, batch_.candidates.ids.data(), rows_, 0);
  }

  const DfaRows& dfa_;
  const Effort& effort_;
  Team& team_;
  Vector<PieceTable> tiles_;
  std::vector<std::unique_ptr<Tiler>> tilers_;
  KeyStore store_;
  SlotTable table_;
  Inserter inserter_;
  Batch batch_;
  DfaRows rows_;
  Buffer<Word> slices_;            // of the subsets that are being expanded
  std::size_t widest_ = 0;         // the most words that a slice has had
  Buffer<std::uint32_t> numbers_;  // tile by tile, of their successors' pieces
};

}  // namespace

std::optional<DfaRows> subsets_of_reversal(const DfaRows& dfa, State most_subsets,
                                           const Effort& effort) {
  const Switches& switches = effort.governor.switches();
  if (dfa.size() < effort.tuning.fewest_tiled_states || switches.forbids(Step::kSlicing) ||
      switches.forces(Step::kSets))
    return std::nullopt;
  Team team(team_size(effort.options));
  std::optional<DfaRows> rows;
  team.with_threads([&] { rows = ReversalSearch(dfa, effort, team).run(most_subsets); });
  effort.counts.note_threads(team.threads_given());
  return rows;
}

}  // namespace powerset::detail
