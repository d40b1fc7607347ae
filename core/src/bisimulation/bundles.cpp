#include "bisimulation/bundles.hpp"

#include <unordered_map>

namespace powerset::detail {
namespace {

// Numbers sets of symbols, as the nodes of a trie. A set of one symbol has that symbol's number.
class SymbolSets {
 public:
  explicit SymbolSets(Symbol symbols) : latest_(symbols, {kEpsilon, 0}) {}

  [[nodiscard]] Symbol size() const { return static_cast<Symbol>(latest_.size()); }

  // The symbol is larger than those of the set.
  Symbol with(Symbol set, Symbol symbol) {
    if (latest_[set].symbol == symbol) return latest_[set].set;
    const auto [place, is_new] = children_.try_emplace(Word{set} << 32 | symbol, size());
    if (is_new) {
      latest_.push_back({kEpsilon, 0});
      bundles.push_back({set, symbol});
    }
    latest_[set] = {symbol, place->second};
    return place->second;
  }

  std::vector<Bundle> bundles;

 private:
  struct Child {
    Symbol symbol;
    Symbol set;
  };

  Vector<Child> latest_;  // for each set, the child that was last asked for
  std::unordered_map<Word, Symbol, std::hash<Word>, std::equal_to<>,
                     GovernedAllocator<std::pair<const Word, Symbol>>>
      children_;
};

}  // namespace

Graph bundled(std::initializer_list<const Graph*> graphs, std::vector<Bundle>* bundles) {
  Graph result((*graphs.begin())->symbols);
  SymbolSets sets(result.symbols);
  Pacer pacer;
  for (const Graph* graph : graphs) {
    const State base = result.size();
    for (const State state : graph->initial) result.initial.push_back(base + state);
    Buffer<std::size_t> end_of_bundle(graph->size());  // the latest into each state
    for (State state = 0; state < graph->size(); ++state) {
      const std::size_t begin = result.edges.size();
      for (const Edge edge : graph->row(state)) {
        std::size_t& end = end_of_bundle[edge.target];
        if (edge.symbol != kEpsilon && end > begin) {
          Symbol& set = result.edges[end - 1].symbol;
          set = sets.with(set, edge.symbol);
        } else {
          result.edges.push_back({edge.symbol, base + edge.target});
          end = result.edges.size();
        }
      }
      result.symbols = sets.size();
      result.add_outputs_of(*graph, state);
      result.close_row(graph->is_final(state));
      pacer.step(1 + graph->row(state).size());
    }
  }
  if (bundles != nullptr) *bundles = std::move(sets.bundles);
  return result;
}

}  // namespace powerset::detail
