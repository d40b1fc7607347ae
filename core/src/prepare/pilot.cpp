#include "prepare/pilot.hpp"

#include <map>
#include <unordered_set>

namespace powerset::detail {
namespace {

// It always goes on from the largest subset that it has found. Large subsets have the most
// combinations, so most DFA states are like them.
class Pilot {
 public:
  Pilot(const Graph& graph, const Survey& survey)
      : graph_(graph), survey_(survey), closure_(graph) {}

  SubsetSample run() {
    constexpr int kMostSteps = 96;
    const std::uint64_t budget = 30'000 + graph_.edges.size() / 64;
    meet(closure_.of(graph_.initial));
    std::uint64_t work = 0;
    for (int step = 1; step <= kMostSteps && !waiting_.empty(); ++step) {
      const std::vector<State> subset = take_largest();
      const Exits exits = exits_of(subset);
      // Later steps weigh more, since the first subsets are not typical.
      record(subset, exits, step);
      std::vector<Symbol> symbols = symbols_to_try(exits, mix(step));
      work += symbols.size() * (16 + subset.size() + exits.edges / graph_.symbols);
      if (work > budget) {
        if (step > 1 || symbols.empty()) break;
        // One step from a huge start shows whether it comes back. If so, its widest member is why.
        symbols = {symbols.front(), exits.last_symbol_of_widest};
      }
      for (const Symbol symbol : symbols) meet(closure_.after(subset, symbol));
    }
    return {sum_.entries / weights_, sum_.closure / weights_, sum_.edges / weights_, sum_.fill,
            static_cast<State>(seen_.size())};
  }

 private:
  // The edges on symbols that leave a subset.
  struct Exits {
    std::uint64_t edges = 0;
    std::vector<Word> symbols;  // a bit set
    Symbol last_symbol_of_widest = 0;
  };

  void meet(std::span<const State> subset) {
    Word hash = 0;
    for (const State state : subset) hash += mix(state + 1);
    if (seen_.insert(hash).second)
      waiting_.emplace(subset.size(), std::vector(subset.begin(), subset.end()));
  }

  std::vector<State> take_largest() {
    return std::move(waiting_.extract(std::prev(waiting_.end())).mapped());
  }

  [[nodiscard]] Exits exits_of(std::span<const State> subset) const {
    Exits exits{0, std::vector<Word>(words_for(graph_.symbols))};
    std::pair<std::size_t, Symbol> widest;
    std::size_t symbols = 0;
    for (const State state : subset) {
      const auto row = graph_.symbol_row(state);
      if (row.empty()) continue;
      exits.edges += row.size();
      widest = std::max(widest, {row.size(), row.back().symbol});
      if (symbols == graph_.symbols) continue;
      for (const Edge edge : row) symbols += claim_bit(exits.symbols.data(), edge.symbol) ? 1 : 0;
    }
    exits.last_symbol_of_widest = widest.second;
    return exits;
  }

  void record(std::span<const State> subset, const Exits& exits, double weight) {
    for (const State state : subset) sum_.entries += survey_.is_entry(state) ? weight : 0;
    sum_.closure += weight * static_cast<double>(subset.size());
    sum_.edges += weight * static_cast<double>(exits.edges);
    sum_.fill = std::min(
        sum_.fill, static_cast<double>(count_bits(exits.symbols.data(), exits.symbols.size())) /
                       graph_.symbols);
    weights_ += weight;
  }

  // A few of the symbols that have edges, starting at a random one.
  static std::vector<Symbol> symbols_to_try(const Exits& exits, Word draw) {
    constexpr std::size_t kMostSymbols = 12;
    std::vector<Symbol> symbols;
    for_each_bit(exits.symbols.data(), exits.symbols.size(),
                 [&](Symbol symbol) { symbols.push_back(symbol); });
    if (symbols.empty()) return symbols;
    std::rotate(symbols.data(), &symbols[draw % symbols.size()], symbols.data() + symbols.size());
    symbols.resize(std::min(symbols.size(), kMostSymbols));
    return symbols;
  }

  const Graph& graph_;
  const Survey& survey_;
  Closure closure_;
  std::unordered_set<Word> seen_;  // hashes of subsets; a collision only loses a sample
  std::multimap<std::size_t, std::vector<State>> waiting_;  // by size
  SubsetSample sum_;
  double weights_ = 0;
};

}  // namespace

SubsetSample sample_subsets(const Graph& graph, const Survey& survey) {
  return Pilot(graph, survey).run();
}

}  // namespace powerset::detail
