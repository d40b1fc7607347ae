// Sorted lists of 16-bit states, expanded through one mask of labels for each (source, target).
//
// The kernel collects the few targets of a subset, each with the labels that lead there. Labels
// that agree on every target lead to the same successor, which is then built and looked up once:
// a subset of a pattern set has dozens of classes, but about four distinct successors.
#include <array>

#include "subsets/encoding.hpp"

namespace powerset::detail {
namespace {

using Member = std::uint16_t;

struct MaskedArc {
  Word labels;
  Member target;
};

// The first two arcs are always applied, so that a usual state costs no unpredictable branch.
// Where it has fewer, they lead to a dummy state.
struct alignas(16) MaskedNode {
  std::array<Word, 2> labels;
  std::array<Member, 2> targets;
  std::uint32_t more_begin;
  std::uint32_t more_end;
  bool final;
};

struct MaskedGraph {
  explicit MaskedGraph(const Graph& graph) : labels(graph.labels), nodes(graph.size()) {
    const auto dummy = static_cast<Member>(graph.size());
    Buffer<Word> labels_to(graph.size());
    Buffer<MaskedArc> arcs;
    for (State state = 0; state < graph.size(); ++state) {
      for (const Edge edge : graph.row(state)) labels_to[edge.target] |= bit_mask(edge.symbol);
      arcs.clear();
      for (const Edge edge : graph.row(state)) {
        const Word mask = std::exchange(labels_to[edge.target], 0);
        if (mask != 0) arcs.push_back({mask, static_cast<Member>(edge.target)});
      }
      while (arcs.size() < 2) arcs.push_back({0, dummy});
      const auto begin = static_cast<std::uint32_t>(more.size());
      more.append(std::span<const MaskedArc>(arcs).subspan(2));
      nodes[state] = {{arcs[0].labels, arcs[1].labels},
                      {arcs[0].target, arcs[1].target},
                      begin,
                      static_cast<std::uint32_t>(more.size()),
                      graph.is_final(state)};
    }
  }

  Symbol labels;
  Buffer<MaskedNode> nodes;
  Buffer<MaskedArc> more;
};

class MaskedKernel final : public Kernel {
 public:
  explicit MaskedKernel(const MaskedGraph& graph)
      : graph_(graph),
        labels_to_(graph.nodes.size() + 1),
        found_(graph.nodes.size() + kFewTargets),
        sorted_(graph.nodes.size() + kFewTargets),
        sorted_labels_(graph.nodes.size()),
        successor_(graph.nodes.size() + 1),
        bitmap_(words_for(graph.nodes.size())) {
    labels_to_[graph.nodes.size()] = 1;  // the dummy never looks new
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

  // Fills found_ and labels_to_, and returns the number of targets.
  std::size_t collect(const Word* key, Batch& batch) {
    const MaskedNode* nodes = graph_.nodes.data();
    const MaskedArc* more = graph_.more.data();
    Word* labels_to = labels_to_.data();
    Member* found = found_.data();
    std::size_t count = 0;
    bool accepting = false;
    const auto reach = [&](Member target, Word labels) {
      const Word before = labels_to[target];
      found[count] = target;
      count += before == 0 ? 1 : 0;
      labels_to[target] = before | labels;
    };
    batch.sizes.add(for_each_listed<Member>(key, [&](State state) {
      const MaskedNode node = nodes[state];
      accepting |= node.final;
      reach(node.targets[0], node.labels[0]);
      reach(node.targets[1], node.labels[1]);
      for (auto arc = node.more_begin; arc < node.more_end; ++arc) {
        reach(more[arc].target, more[arc].labels);
      }
    }));
    batch.accepting.push_back(accepting ? 1 : 0);
    return count;
  }

  // A target's place is the number of smaller ones. Counting them takes no branch.
  void sort_by_rank(std::size_t count) {
    using Lanes = Member __attribute__((vector_size(16)));
    using Ranks = std::int16_t __attribute__((vector_size(16)));
    const Member* found = found_.data();
    std::array<Lanes, 2> values{};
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
    sorted_labels_[rank] = std::exchange(labels_to_[target], 0);
  }

  // Takes the first label that is left, and with it all that lead to the same targets.
  void emit(std::size_t count, Batch& batch) {
    const Member* targets = sorted_.data();
    const Word* labels = sorted_labels_.data();
    Candidates& candidates = batch.candidates;
    std::uint32_t* choices = batch.choices.extend(graph_.labels);
    // In a short key the members are stored plus one, and they go straight into it.
    const bool is_short = count < kFewTargets;
    for (Word left = ~Word{0} >> (64 - graph_.labels); left != 0;) {
      const int label = std::countr_zero(left);
      Word* key = candidates.room_for(1);
      std::memset(key, 0, kListWords * sizeof(Word));
      char* out =
          is_short ? reinterpret_cast<char*>(key) : reinterpret_cast<char*>(successor_.data());
      Word alike = left;
      std::size_t size = 0;
      for (std::size_t index = 0; index < count; ++index) {
        const Word taken = labels[index] >> label & 1;
        alike &= labels[index] ^ (taken - 1);
        const auto stored = static_cast<Member>(targets[index] + (is_short ? 1 : 0));
        std::memcpy(out + size * sizeof stored, &stored, sizeof stored);
        size += taken;
      }
      std::memset(out + size * sizeof(Member), 0, sizeof(Member));
      if (!is_short && size != 0) {
        write_list<Member>({successor_.data(), size}, key, candidates.long_lists);
      }
      const auto choice =
          size == 0 ? Batch::kNoCandidate : static_cast<std::uint32_t>(candidates.size);
      candidates.size += size != 0 ? 1 : 0;
      left &= ~alike;
      for (; alike != 0; alike &= alike - 1) choices[std::countr_zero(alike)] = choice;
    }
  }

  const MaskedGraph& graph_;
  Buffer<Word> labels_to_;  // all zero between subsets
  Buffer<Member> found_;
  Buffer<Member> sorted_;
  Buffer<Word> sorted_labels_;
  Buffer<Member> successor_;
  Buffer<Word> bitmap_;  // all zero between subsets
};

class MaskedLists final : public Encoding {
 public:
  explicit MaskedLists(const Graph& graph)
      : graph_(graph), start_(graph.initial.begin(), graph.initial.end()) {}

  [[nodiscard]] std::string_view name() const override { return "masked-lists"; }
  [[nodiscard]] KeyShape shape() const override { return {}; }
  [[nodiscard]] bool dense_rows() const override { return true; }
  void add_start(Candidates& candidates) const override {
    write_list<Member>(start_, candidates.add(), candidates.long_lists);
  }
  [[nodiscard]] std::unique_ptr<Kernel> make_kernel() const override {
    return std::make_unique<MaskedKernel>(graph_);
  }

 private:
  MaskedGraph graph_;
  std::vector<Member> start_;
};

}  // namespace

std::unique_ptr<Encoding> make_masked_lists(const Graph& graph) {
  return std::make_unique<MaskedLists>(graph);
}

}  // namespace powerset::detail
