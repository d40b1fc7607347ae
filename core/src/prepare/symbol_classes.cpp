#include "prepare/symbol_classes.hpp"

#include <unordered_map>

namespace powerset::detail {
namespace {

struct Signature {
  Word hash = 0;  // a sum over the symbol's (source, target) pairs
  std::uint64_t edges = 0;
  friend auto operator<=>(const Signature&, const Signature&) = default;
};

bool mostly_distinct(std::vector<Signature> signatures) {
  const std::size_t symbols = signatures.size();
  std::erase(signatures, Signature{});
  sort_unique(signatures);
  return 2 * signatures.size() > symbols;
}

// Empty if a large graph soon shows that grouping cannot halve its alphabet.
std::vector<Signature> signatures_of(const Graph& graph) {
  constexpr std::size_t kLargeGraph = 1 << 18;
  std::vector<Signature> signatures(graph.labels);
  std::size_t next_look = graph.edges.size() < kLargeGraph ? SIZE_MAX : 4096 + graph.labels;
  for (State state = 0; state < graph.size(); ++state) {
    for (const Edge edge : graph.labelled_row(state)) {
      signatures[edge.symbol].hash += mix((Word{state} << 32 | edge.target) + 1);
      ++signatures[edge.symbol].edges;
    }
    if (graph.offsets[state + 1] >= next_look) {
      if (mostly_distinct(signatures)) return {};
      next_look = 2 * std::size_t{graph.offsets[state + 1]};
    }
  }
  return signatures;
}

SymbolClasses group_equal(const std::vector<Signature>& signatures) {
  SymbolClasses classes{std::vector<Symbol>(signatures.size(), kNoClass)};
  std::unordered_map<Word, Symbol> first_symbol;
  for (Symbol symbol = 0; symbol < signatures.size(); ++symbol) {
    if (signatures[symbol].edges == 0) continue;
    const Symbol first = first_symbol.try_emplace(signatures[symbol].hash, symbol).first->second;
    const bool alike = first != symbol && signatures[first] == signatures[symbol];
    classes.of_symbol[symbol] = alike ? classes.of_symbol[first] : classes.count++;
  }
  return classes;
}

// Equal hashes are not equal relations. The symbols of a class have equally many edges, so it is
// enough that each one's targets repeat those of the class's first symbol wherever it occurs.
bool classes_hold(const Graph& graph, const SymbolClasses& classes) {
  const auto members = classes.members();
  std::vector<std::span<const Edge>> model(classes.count);
  std::vector<State> model_state(classes.count, kNoState);
  for (State state = 0; state < graph.size(); ++state) {
    const auto row = graph.labelled_row(state);
    for (std::size_t begin = 0, end = 0; begin < row.size(); begin = end) {
      while (end < row.size() && row[end].symbol == row[begin].symbol) ++end;
      const auto run = row.subspan(begin, end - begin);
      const Symbol label = classes.of_symbol[run[0].symbol];
      if (members[label][0] == run[0].symbol) {
        model[label] = run;
        model_state[label] = state;
      } else if (model_state[label] != state ||
                 !std::ranges::equal(run, model[label], {}, &Edge::target, &Edge::target)) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace

SymbolClasses find_symbol_classes(const Graph& graph) {
  const auto signatures = signatures_of(graph);
  if (!signatures.empty()) {
    SymbolClasses classes = group_equal(signatures);
    if (classes.count == graph.labels || classes_hold(graph, classes)) return classes;
  }
  return SymbolClasses::singletons(graph.labels);
}

Graph relabelled(const Graph& graph, const SymbolClasses& classes) {
  std::vector<Symbol> label_if_first(graph.labels, kNoClass);
  for (Symbol symbol = 0, seen = 0; symbol < graph.labels; ++symbol) {
    if (classes.of_symbol[symbol] == seen) label_if_first[symbol] = seen++;
  }
  Graph result(classes.count);
  result.initial = graph.initial;
  for (State state = 0; state < graph.size(); ++state) {
    for (const Edge edge : graph.row(state)) {
      if (edge.symbol == kEpsilon) {
        result.edges.push_back(edge);
      } else if (label_if_first[edge.symbol] != kNoClass) {
        result.edges.push_back({label_if_first[edge.symbol], edge.target});
      }
    }
    result.close_row(graph.is_final(state));
  }
  return result;
}

}  // namespace powerset::detail
