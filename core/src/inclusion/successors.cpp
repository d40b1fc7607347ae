#include "inclusion/successors.hpp"

#include "determinize/plan/cost_model.hpp"
#include "subsets/table/write_rows.hpp"

namespace powerset::detail {

Successors::Successors(const Graph& graph, std::optional<bool> uses_bit_sets)
    : graph_(graph), uses_bit_sets_(uses_bit_sets) {}

double Successors::expand(std::span<const SparseSet> subsets, const Visit& visit) {
  std::size_t members = 0;
  for (const SparseSet subset : subsets) members += count_members(subset);
  // A list's successors are gathered, sorted and read again.
  const double of_lists = (cost::kListPerEdge + cost::kListPerClosureState) *
                          static_cast<double>(members) * static_cast<double>(graph_.edges.size()) /
                          graph_.size();
  const double of_bit_sets =
      static_cast<double>(subsets.size()) * cost::of_bit_sets(graph_, words_for(graph_.size()));
  expand_with(coder_for(of_bit_sets < of_lists), subsets, visit);
  return std::min(of_bit_sets, of_lists);
}

Successors::Coder& Successors::coder_for(bool prefers_bit_sets) {
  if (!uses_bit_sets_.value_or(prefers_bit_sets)) {
    if (!lists_) lists_ = std::make_unique<Coder>(make_walked_lists(graph_, survey_));
    return *lists_;
  }
  if (!bit_sets_) {
    Team alone(1);
    bit_sets_ = std::make_unique<Coder>(make_bit_sets(graph_, survey_, alone));
  }
  return *bit_sets_;
}

void Successors::expand_with(Coder& coder, std::span<const SparseSet> subsets, const Visit& visit) {
  auto& [encoding, kernel, sources, batch] = coder;
  sources.clear();
  for (const SparseSet subset : subsets) {
    members_.clear();
    for_each_member(subset, [&](State state) { members_.push_back(state); });
    encoding->write_key(members_, sources.add(), sources.long_lists);
  }
  DfaRows rows(graph_.symbols, encoding->dense_rows());
  std::vector<Edge> arcs;
  for (std::size_t done = 0; done < sources.size;) {
    batch.clear();
    const State count =
        kernel->expand(sources.key(done), static_cast<State>(sources.size - done), batch);
    batch.sources = {{static_cast<State>(done), static_cast<State>(done + count)}};
    while (places_.size() < batch.candidates.size)
      places_.push_back(static_cast<State>(places_.size()));
    rows.resize(done + count);
    write_rows(batch, places_.data(), rows, 0);
    for (const std::size_t end = done + count; done < end; ++done) {
      arcs.clear();
      rows.for_each_arc(static_cast<State>(done),
                        [&](Symbol symbol, State place) { arcs.push_back({symbol, place}); });
      for (const Edge arc : arcs) {
        if (!visit(done, arc.symbol, reader_.read(*encoding, batch.candidates.key(arc.target))))
          return;
      }
    }
  }
}

}  // namespace powerset::detail
