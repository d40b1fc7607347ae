// Bit sets over the entries, with two kernels that are chosen anew for each batch.
//
// Many subsets at once go through the sliced kernel, whose cost does not depend on their members.
// A few are expanded one by one: each member ORs its row into the successors on all symbols. So are
// all, if the memory limit has no room for the successors of a sliced run on every thread.
// Wide sets may be stored as trees. The kernels then unpack a key first, and pack each successor.
#include "subsets/encodings/encoding.hpp"
#include "subsets/encodings/row_words.hpp"
#include "subsets/encodings/sliced_kernel.hpp"
#include "system/governor.hpp"
#include "system/shared.hpp"

namespace powerset::detail {
namespace {

class BitSets final : public Encoding {
 public:
  BitSets(const Graph& source, const Survey& facts, Team& team, const TreeSettings* trees)
      : graph(source), survey(facts), bit_of(source.size()), rows(source.size()) {
    for (State state = 0; state < graph.size(); ++state) {
      if (survey.is_entry(state)) entries.push_back(state);
    }
    words = static_cast<std::uint32_t>(words_for(entries.size()));
    if (trees != nullptr) nodes = std::make_unique<TreeNodes>(words, *trees);
    fit_batches(team.size());
    for (State state = 0, entry = 0, other = static_cast<State>(entries.size());
         state < graph.size(); ++state) {
      bit_of[state] = survey.is_entry(state) ? entry++ : other++;
    }
    constexpr std::size_t kEdgesPerPiece = 1 << 16;
    const std::size_t piece = 1 + graph.size() / (1 + graph.edges.size() / kEdgesPerPiece);
    // One block for all pieces, since many small ones would each take their own page faults.
    std::vector<std::size_t> starts{0};
    for (std::size_t begin = 0; begin < graph.size(); begin += piece) {
      const std::size_t end = std::min<std::size_t>(begin + piece, graph.size());
      starts.push_back(starts.back() +
                       std::min<std::size_t>(graph.offsets[end] - graph.offsets[begin],
                                             (end - begin) * graph.symbols * words));
    }
    row_words_.resize(starts.back());
    team.run_pieces(graph.size(), piece, [&](std::size_t begin, std::size_t end) {
      build_rows(static_cast<State>(begin), static_cast<State>(end),
                 row_words_.data() + starts[begin / piece]);
    });
  }

  [[nodiscard]] std::string_view name() const override { return nodes ? "bit-trees" : "bit-sets"; }
  [[nodiscard]] KeyShape shape() const override {
    return {nodes ? static_cast<std::uint32_t>(nodes->key_words()) : words, false};
  }
  [[nodiscard]] bool dense_rows() const override { return true; }
  [[nodiscard]] State states_in_run() const override { return may_slice ? Kernel::kMostStates : 1; }
  [[nodiscard]] std::uint64_t tree_nodes() const override { return nodes ? nodes->size() : 0; }
  void grow_ahead(Team& team) const override {
    if (nodes) nodes->grow_ahead(team);
  }
  void read_members(const Word* key, Buffer<State>& members) const override {
    if (!nodes) return read_entries(key, members);
    Buffer<Word> set(words);
    std::copy_n(key, nodes->key_words(), set.data());
    TreePacker(*nodes).unpack({set.data()});
    read_entries(set.data(), members);
  }
  void write_key(std::span<const State> members, Word* key, Arena& /*long_lists*/) const override {
    std::fill_n(key, shape().words, 0);
    if (!nodes) return set_entries(members, key);
    Buffer<Word> set(words);
    set_entries(members, set.data());
    TreePacker(*nodes).pack({set.data()});
    std::copy_n(set.data(), nodes->key_words(), key);
  }
  [[nodiscard]] std::unique_ptr<Kernel> make_kernel() const override;

  void read_entries(const Word* set, Buffer<State>& members) const {
    members.reserve(entries.size());
    State* out = members.data();
    const State* state_of_bit = entries.data();
    for_each_bit(set, words, [&](std::uint32_t bit) { *out++ = state_of_bit[bit]; });
    members.resize(out - members.data());
  }
  void set_entries(std::span<const State> states, Word* key) const {
    for (const State state : states) {
      if (bit_of[state] < entries.size()) set_bit(key, bit_of[state]);
    }
  }

  // Made on first use: a DFA that stays narrow never needs it.
  const SliceProgram& program() const {
    if (has_program_) return *program_;
    const std::lock_guard lock(making_program_);
    if (!program_)
      program_ =
          std::make_unique<SliceProgram>(graph, survey, bit_of, static_cast<State>(entries.size()));
    has_program_ = true;
    return *program_;
  }

  const Graph& graph;
  const Survey& survey;
  std::vector<State> entries;  // the state of each key bit
  std::vector<State> bit_of;
  std::vector<std::span<const RowWord>> rows;
  std::uint32_t words = 0;           // of a whole set
  std::unique_ptr<TreeNodes> nodes;  // null if whole sets are the keys
  bool may_slice = true;
  State most_states = Kernel::kMostStates;  // in one call of a kernel

 private:
  void fit_batches(int threads) {
    constexpr std::uint64_t kAlwaysFits = 1 << 20;
    // A successor is its key, its hash, its number and its place in the row.
    const std::uint64_t state_bytes = sizeof(Word) * (shape().words + 2) * graph.symbols;
    Governor* governor = Governor::current();
    std::uint64_t fitting = Kernel::kMostStates;
    if (state_bytes * fitting > kAlwaysFits && governor != nullptr)
      fitting = std::clamp<std::uint64_t>(governor->batch_bytes(threads) / state_bytes, 1, fitting);
    may_slice = Switches::current().allows(Step::kSlicing, fitting == Kernel::kMostStates);
    if (!may_slice) most_states = static_cast<State>(fitting);
  }

  void build_rows(State begin, State end, RowWord* kept) {
    Buffer<RowWord> row(std::size_t{graph.symbols} * words + 1);
    const State* bit_of_state = bit_of.data();
    const std::size_t symbol_bits = 64 * std::size_t{words};
    for (State state = begin; state < end; ++state) {
      const auto packed = pack_row(graph.symbol_row(state), row.data(), [&](Edge edge) {
        return row_word(edge.symbol * symbol_bits + bit_of_state[edge.target]);
      });
      rows[state] = {kept, packed.size()};
      kept = std::ranges::copy(packed, kept).out;
    }
  }

  Buffer<RowWord> row_words_;
  mutable Mutex making_program_;
  mutable Shared<bool> has_program_ = false;
  mutable std::unique_ptr<SliceProgram> program_;
};

class BitKernel final : public Kernel {
 public:
  explicit BitKernel(const BitSets& sets)
      : sets_(sets),
        closure_(sets.graph),
        width_(std::min(sliced_width(), sets.most_states)),
        key_words_(sets.shape().words),
        successors_(std::size_t{sets.graph.symbols} * sets.words),
        // Measured in row words: a plane costs about 600 of them, and a step of the program one.
        sliced_cost_(sets.may_slice
                         ? 600 * (successors_.size() + sets.words) + sets.graph.edges.size()
                         : UINT64_MAX) {
    if (sets.nodes) scratch_.packer.emplace(*sets.nodes);
  }

  State expand(const Word* keys, State count, Batch& batch) override {
    count = std::min(count, width_);
    if (switches_.takes(Step::kSlicing, count * single_cost_ > sliced_cost_)) {
      expand_sliced(sets_.program(), keys, count, scratch_, batch);
      return count;
    }
    // Stops once the states so far show that slicing the rest is cheaper.
    State done = 0;
    do {
      expand_one(keys + std::size_t{done++} * key_words_, batch);
    } while (done < count && (count - done) * single_cost_ <= sliced_cost_);
    return done;
  }

 private:
  std::span<const State> members_of(const Word* set) {
    sets_.read_entries(set, members_);
    return members_;
  }

  void expand_one(const Word* key, Batch& batch) {
    Word* successors = successors_.data();
    if (scratch_.packer) {
      std::copy_n(key, key_words_, successors);
      scratch_.packer->unpack({successors});
      key = successors;
    }
    auto states = members_of(key);
    batch.sizes.add(states.size());
    if (sets_.graph.epsilon_edges != 0) states = closure_.of(states);
    batch.accepting.push_back(any_final(sets_.graph, states) ? 1 : 0);

    std::fill(successors_.begin(), successors_.end(), 0);
    single_cost_ = 16 + 2 * successors_.size() + 4 * states.size();
    for (const State state : states) {
      const auto row = sets_.rows[state];
      single_cost_ += row.size();
      for (const RowWord word : row) successors[word.index] |= word.bits;
    }

    Candidates& candidates = batch.candidates;
    for (Word* next = successors; next != successors_.end(); next += sets_.words) {
      if (std::all_of(next, next + sets_.words, [](Word word) { return word == 0; })) {
        batch.choices.push_back(Batch::kNoCandidate);
        continue;
      }
      if (sets_.survey.epsilon_reaches_entries) {
        const auto closure = closure_.of(members_of(next));
        single_cost_ += 4 * closure.size();
        sets_.set_entries(closure, next);
      }
      batch.choices.push_back(static_cast<std::uint32_t>(candidates.size));
      if (scratch_.packer) {
        scratch_.packer->pack({next});
        single_cost_ += 4 * sets_.words;
      }
      std::copy_n(next, key_words_, candidates.add());
    }
  }

  const BitSets& sets_;
  const Switches& switches_ = Switches::current();
  Closure closure_;
  State width_;
  std::size_t key_words_;
  Buffer<State> members_;
  Buffer<Word> successors_;
  SliceScratch scratch_;
  std::uint64_t sliced_cost_;
  std::uint64_t single_cost_ = 0;  // of the latest subset that was expanded alone
};

std::unique_ptr<Kernel> BitSets::make_kernel() const { return std::make_unique<BitKernel>(*this); }

}  // namespace

std::unique_ptr<Encoding> make_bit_sets(const Graph& graph, const Survey& survey, Team& team) {
  return std::make_unique<BitSets>(graph, survey, team, nullptr);
}

std::unique_ptr<Encoding> make_bit_trees(const Graph& graph, const Survey& survey, Team& team,
                                         const TreeSettings& settings) {
  return std::make_unique<BitSets>(graph, survey, team, &settings);
}

}  // namespace powerset::detail
