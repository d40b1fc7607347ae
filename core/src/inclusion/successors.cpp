#include "inclusion/successors.hpp"

#include "determinize/plan/choice.hpp"
#include "subsets/table/write_rows.hpp"

namespace powerset::detail {

Successors::Successors(const Graph& graph) : graph_(graph) { require_no_route(); }

double Successors::expand(std::span<const SparseSet> subsets, const Visit& visit) {
  std::size_t members = 0;
  for (const SparseSet subset : subsets) members += count_members(subset);
  const auto [encoding, nanoseconds] = choice_for_one_batch(graph_, subsets.size(), members);
  expand_with(coder_for(encoding), subsets, visit);
  return nanoseconds;
}

Successors::Coder& Successors::coder_for(EncodingChoice encoding) {
  std::unique_ptr<Coder>& coder = encoding == EncodingChoice::kBitSets ? bit_sets_ : lists_;
  if (!coder) {
    Team alone(1);
    coder = std::make_unique<Coder>(make_encoding(encoding, graph_, survey_, alone));
  }
  return *coder;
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
