// Sorted lists of 16-bit states, expanded through one mask of symbols for each (source, target).
//
// The kernel collects the few targets of a subset, each with the symbols that lead there. Symbols
// that agree on every target lead to the same successor, which is then built and looked up once:
// a subset of a pattern set has dozens of classes, but about four distinct successors.
#include <array>

#include "subsets/encodings/encoding.hpp"

namespace powerset::detail {
namespace {

using Member = std::uint16_t;

struct MaskedArc {
  Word symbols;
  Member target;
};

// The first two arcs are always applied, so that a usual state costs no unpredictable branch.
// Where it has fewer, they lead to a dummy state.
struct alignas(16) MaskedNode {
  std::array<Word, 2> symbols;
  std::array<Member, 2> targets;
  std::uint32_t more_begin;
  std::uint32_t more_end;
  bool final;
};

struct MaskedGraph {
  explicit MaskedGraph(const Graph& graph) : symbols(graph.symbols), nodes(graph.size()) {
    const auto dummy = static_cast<Member>(graph.size());
    Buffer<Word> symbols_to(graph.size());
    Buffer<MaskedArc> arcs;
    for (State state = 0; state < graph.size(); ++state) {
      for (const Edge edge : graph.row(state)) symbols_to[edge.target] |= bit_mask(edge.symbol);
      arcs.clear();
      for (const Edge edge : graph.row(state)) {
        const Word mask = std::exchange(symbols_to[edge.target], 0);
        if (mask != 0) arcs.push_back({mask, static_cast<Member>(edge.target)});
      }
      while (arcs.size() < 2) arcs.push_back({0, dummy});
      const auto begin = static_cast<std::uint32_t>(more.size());
      more.append(std::span<const MaskedArc>(arcs).subspan(2));
      nodes[state] = {{arcs[0].symbols, arcs[1].symbols},
                      {arcs[0].target, arcs[1].target},
                      begin,
                      static_cast<std::uint32_t>(more.size()),
                      graph.is_final(state)};
    }
  }

  Symbol symbols;
  Buffer<MaskedNode> nodes;
  Buffer<MaskedArc> more;
};

class MaskedKernel final : public Kernel {
 public:
  explicit MaskedKernel(const MaskedGraph& graph)
      : graph_(graph),
        symbols_to_(graph.nodes.size() + 1),
        found_(graph.nodes.size() + kFewTargets),
        sorted_(graph.nodes.size() + kFewTargets),
        sorted_symbols_(graph.nodes.size()),
        successor_(graph.nodes.size() + 1),
        bitmap_(words_for(graph.nodes.size())) {
    symbols_to_[graph.nodes.size()] = 1;  // the dummy never looks new
  }

  State expand(const Word* keys, State count, Batch& batch) override {
    const std::size_t enough = batch.candidates.size + kUsualCandidates;
    State done = 0;
    for (; done < std::min(count, kMostStates) && batch.candidates.size < enough; ++done) {
      const std::size_t targets = collect(keys + std::size_t{done} * kListWords, batch);
      if (targets <= kFewTargets) {
        sort_by_rank(targets);
      } else {
        sort_by_bitmap(targets);
      }
      emit(targets, batch);
    }
    return done;
  }

 private:
  static constexpr std::size_t kFewTargets = kShortListMembers<Member>;

  // Fills found_ and symbols_to_, and returns the number of targets.
  std::size_t collect(const Word* key, Batch& batch) {
    const MaskedNode* nodes = graph_.nodes.data();
    const MaskedArc* more = graph_.more.data();
    Word* symbols_to = symbols_to_.data();
    Member* found = found_.data();
    std::size_t count = 0;
    bool accepting = false;
    const auto reach = [&](Member target, Word symbols) {
      const Word before = symbols_to[target];
      found[count] = target;
      count += before == 0 ? 1 : 0;
      symbols_to[target] = before | symbols;
    };
    batch.sizes.add(for_each_listed<Member>(key, [&](State state) {
      const MaskedNode node = nodes[state];
      accepting |= node.final;
      reach(node.targets[0], node.symbols[0]);
      reach(node.targets[1], node.symbols[1]);
      for (auto arc = node.more_begin; arc < node.more_end; ++arc) {
        reach(more[arc].target, more[arc].symbols);
      }
    }));
    batch.accepting.push_back(accepting ? 1 : 0);
    return count;
  }

  // A target's place is the number of smaller ones. Counting them takes no branch.
  void sort_by_rank(std::size_t count) {
    using Values = Member __attribute__((vector_size(16)));
    using Ranks = std::int16_t __attribute__((vector_size(16)));
    const Member* found = found_.data();
    std::array<Values, 2> values{};
    std::memcpy(values.data(), found, sizeof values);
    Ranks low{};
    Ranks high{};
    for (std::size_t index = 0; index < count; ++index) {
      low -= values[0] > found[index];
      high -= values[1] > found[index];
    }
    const auto ranks = std::bit_cast<std::array<Member, kFewTargets>>(std::array{low, high});
    for (std::size_t index = 0; index < count; ++index) place(ranks[index], found[index]);
  }

  void sort_by_bitmap(std::size_t count) {
    std::array<Word, words_for(words_for(kMostMaskedStates))> used_words{};
    Word* bitmap = bitmap_.data();
    for (const Member target : std::span(found_.data(), count)) {
      set_bit(bitmap, target);
      set_bit(used_words.data(), target / 64);
    }
    std::size_t rank = 0;
    for_each_bit(used_words.data(), words_for(bitmap_.size()), [&](std::uint32_t word) {
      for (Word bits = std::exchange(bitmap[word], 0); bits != 0; bits &= bits - 1) {
        place(rank++, static_cast<Member>(word * 64 + std::countr_zero(bits)));
      }
    });
  }

  void place(std::size_t rank, Member target) {
    sorted_[rank] = target;
    sorted_symbols_[rank] = std::exchange(symbols_to_[target], 0);
  }

  // Takes the first symbol that is left, and with it all that lead to the same targets.
  void emit(std::size_t count, Batch& batch) {
    Candidates& candidates = batch.candidates;
    std::uint32_t* choices = batch.choices.extend(graph_.symbols);
    for (Word left = ~Word{0} >> (64 - graph_.symbols); left != 0;) {
      const int symbol = std::countr_zero(left);
      Word* key = candidates.room_for(1);
      const auto [size, alike] = count < kFewTargets
                                     ? write_short_key(symbol, count, key)
                                     : write_any_key(symbol, count, key, candidates.long_lists);
      const auto choice =
          size == 0 ? Batch::kNoCandidate : static_cast<std::uint32_t>(candidates.size);
      candidates.size += size != 0 ? 1 : 0;
      for (Word same = left & alike; same != 0; same &= same - 1)
        choices[std::countr_zero(same)] = choice;
      left &= ~alike;
    }
  }

  struct Successor {
    std::size_t size;
    Word alike;  // the symbols that lead to it
  };

  // The members go straight into the key, which stores them plus one.
  Successor write_short_key(int symbol, std::size_t count, Word* key) const {
    assert(count < kShortListMembers<Member>);
    std::memset(key, 0, kListWords * sizeof(Word));
    return copy_targets(symbol, count, 1, reinterpret_cast<char*>(key));
  }

  Successor write_any_key(int symbol, std::size_t count, Word* key, Arena& long_lists) {
    const Successor successor =
        copy_targets(symbol, count, 0, reinterpret_cast<char*>(successor_.data()));
    if (successor.size != 0)
      write_list<Member>({successor_.data(), successor.size}, key, long_lists);
    return successor;
  }

  // Writes the symbol's targets, each plus `offset`, and a zero after them. To save a branch, every
  // target is written, and the next one overwrites it unless the symbol leads there.
  Successor copy_targets(int symbol, std::size_t count, Member offset, char* out) const {
    const Member* targets = sorted_.data();
    const Word* symbols = sorted_symbols_.data();
    Successor successor{0, ~Word{0}};
    for (std::size_t index = 0; index < count; ++index) {
      const Word taken = symbols[index] >> symbol & 1;
      successor.alike &= symbols[index] ^ (taken - 1);
      const auto stored = static_cast<Member>(targets[index] + offset);
      std::memcpy(out + successor.size * sizeof stored, &stored, sizeof stored);
      successor.size += taken;
    }
    std::memset(out + successor.size * sizeof(Member), 0, sizeof(Member));
    return successor;
  }

  const MaskedGraph& graph_;
  Buffer<Word> symbols_to_;  // all zero between subsets
  Buffer<Member> found_;
  Buffer<Member> sorted_;
  Buffer<Word> sorted_symbols_;
  Buffer<Member> successor_;
  Buffer<Word> bitmap_;  // all zero between subsets
};

class MaskedLists final : public Encoding {
 public:
  explicit MaskedLists(const Graph& graph) : graph_(graph) {}

  [[nodiscard]] std::string_view name() const override { return "masked-lists"; }
  [[nodiscard]] KeyShape shape() const override { return {}; }
  [[nodiscard]] bool dense_rows() const override { return true; }
  void read_members(const Word* key, Buffer<State>& members) const override {
    read_list<Member>(key, members);
  }
  void write_key(std::span<const State> members, Word* key, Arena& long_lists) const override {
    write_list<Member>(std::vector<Member>(members.begin(), members.end()), key, long_lists);
  }
  [[nodiscard]] std::unique_ptr<Kernel> make_kernel() const override {
    return std::make_unique<MaskedKernel>(graph_);
  }

 private:
  MaskedGraph graph_;
};

}  // namespace

std::unique_ptr<Encoding> make_masked_lists(const Graph& graph) {
  assert(fits_masks(graph));
  return std::make_unique<MaskedLists>(graph);
}

}  // namespace powerset::detail
