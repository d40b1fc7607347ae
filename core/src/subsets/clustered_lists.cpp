// Sorted lists of clusters, which are words of a bit set that bear their own place.
//
// The union of a subset's packed rows is made of clusters already. So the members of a successor
// are not listed unless it is new, and neighbouring ones share a word. DFA rows are sparse.
#include "subsets/encoding.hpp"
#include "subsets/list_emitter.hpp"
#include "subsets/packed_rows.hpp"

namespace powerset::detail {
namespace {

void read_clusters(const Word* key, Buffer<State>& members) {
  const std::size_t most =
      key[0] == 0 ? long_bytes(key) / sizeof(Cluster) : kShortListMembers<Cluster>;
  members.reserve(most * kClusterStates + 4);
  State* out = members.data();
  for_each_listed<Cluster>(key, [&](Cluster cluster) { out = write_states(cluster, out); });
  members.resize(out - members.data());
}

// The emitter may read a short list's length past the end.
Cluster* room_for(std::size_t clusters, Arena& arena) {
  auto* room = arena.allocate<Cluster>(clusters + kShortListMembers<Cluster>);
  arena.give_back(kShortListMembers<Cluster>);
  return room;
}

class ClusteredKernel final : public Kernel {
 public:
  ClusteredKernel(const Graph& graph, const PackedRows& rows) : graph_(graph), union_(rows) {}

  State expand(const Word* keys, State count, Batch& batch) override {
    const std::size_t enough = batch.candidates.size + kUsualCandidates;
    State done = 0;
    for (; done < std::min(count, kMostStates) && batch.candidates.size < enough; ++done) {
      read_clusters(keys + std::size_t{done} * kListWords, members_);
      batch.sizes.add(members_.size());
      batch.accepting.push_back(any_final(graph_, members_) ? 1 : 0);
      Cluster* targets = room_for(union_.gather(members_), batch.candidates.long_lists);
      const auto runs = union_.take(targets);
      ListEmitter emitter(batch, runs.size());
      for (std::uint32_t begin = 0; const auto [symbol, end] : runs)
        emitter.emit_in_place(symbol, {targets + std::exchange(begin, end), targets + end});
      emitter.finish();
    }
    return done;
  }

 private:
  const Graph& graph_;
  RowUnion union_;
  Buffer<State> members_;
};

class ClusteredLists final : public Encoding {
 public:
  ClusteredLists(const Graph& graph, PackedRows rows) : graph_(graph), rows_(std::move(rows)) {}

  [[nodiscard]] std::string_view name() const override { return "clustered-lists"; }
  [[nodiscard]] KeyShape shape() const override { return {}; }
  [[nodiscard]] bool dense_rows() const override { return false; }
  void read_members(const Word* key, Buffer<State>& members) const override {
    read_clusters(key, members);
  }
  void write_key(std::span<const State> members, Word* key, Arena& long_lists) const override {
    std::vector<Cluster> clusters;
    for (const State state : members) {
      if (clusters.empty() || state >= first_state_of(clusters.back()) + kClusterStates)
        clusters.push_back(0);
      clusters.back() |= cluster_of(state);
    }
    write_list<Cluster>(clusters, key, long_lists);
  }
  [[nodiscard]] std::unique_ptr<Kernel> make_kernel() const override {
    return std::make_unique<ClusteredKernel>(graph_, rows_);
  }

 private:
  const Graph& graph_;
  PackedRows rows_;
};

}  // namespace

std::unique_ptr<Encoding> make_clustered_lists(const Graph& graph, PackedRows rows) {
  return std::make_unique<ClusteredLists>(graph, std::move(rows));
}

}  // namespace powerset::detail
