#include "prepare/symbol_classes.hpp"
#include "system/switches.hpp"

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

// Empty for a large graph whose alphabet grouping cannot halve. Its first rows often show that.
std::vector<Signature> signatures_of(const Graph& graph, Word hash_mask) {
  constexpr std::size_t kLargeGraph = 1 << 18;
  std::vector<Signature> signatures(graph.symbols);
  const bool looks_at_all =
      graph.edges.size() < kLargeGraph || Switches::current().forces(Step::kClasses);
  std::size_t next_look = looks_at_all ? SIZE_MAX : 4096 + graph.symbols;
  for (State state = 0; state < graph.size(); ++state) {
    for (const Edge edge : graph.symbol_row(state)) {
      signatures[edge.symbol].hash += mix((Word{state} << 32 | edge.target) + 1) & hash_mask;
      ++signatures[edge.symbol].edges;
    }
    if (graph.offsets[state + 1] >= next_look) {
      if (mostly_distinct(signatures)) return {};
      next_look = 2 * std::size_t{graph.offsets[state + 1]};
    }
  }
  // So that the answer does not depend on which rows came first.
  if (next_look != SIZE_MAX && mostly_distinct(signatures)) return {};
  return signatures;
}

SymbolClasses group_equal(const std::vector<Signature>& signatures) {
  SymbolClasses classes{std::vector<Symbol>(signatures.size(), kNoClass)};
  std::vector<Symbol> firsts(std::bit_ceil(2 * signatures.size()), kNoClass);  // a table, by hash
  for (Symbol symbol = 0; symbol < signatures.size(); ++symbol) {
    if (signatures[symbol].edges == 0) continue;
    std::size_t place = signatures[symbol].hash & (firsts.size() - 1);
    while (firsts[place] != kNoClass && signatures[firsts[place]].hash != signatures[symbol].hash)
      place = (place + 1) & (firsts.size() - 1);
    const Symbol first = firsts[place] = std::min(firsts[place], symbol);
    const bool alike = first != symbol && signatures[first] == signatures[symbol];
    classes.of_symbol[symbol] = alike ? classes.of_symbol[first] : classes.count++;
  }
  return classes;
}

// Equal hashes are not equal relations. The symbols of a class have equally many edges, so it is
// enough that each one's targets repeat those of the class's first symbol wherever it occurs.
bool classes_hold(const Graph& graph, const SymbolClasses& classes) {
  struct Model {
    Symbol symbol = kNoClass;
    State state = kNoState;
    const Edge* begin = nullptr;
    const Edge* end = nullptr;
  };
  std::vector<Model> models(classes.count);
  for (Symbol symbol = graph.symbols; symbol-- > 0;) {
    if (classes.of_symbol[symbol] != kNoClass) models[classes.of_symbol[symbol]].symbol = symbol;
  }
  for (State state = 0; state < graph.size(); ++state) {
    const auto row = graph.symbol_row(state);
    for (const Edge *edge = row.data(), *end = edge + row.size(); edge != end;) {
      const Symbol symbol = edge->symbol;
      Model& model = models[classes.of_symbol[symbol]];
      if (model.symbol == symbol) {
        for (model.state = state, model.begin = edge; edge != end && edge->symbol == symbol;)
          ++edge;
        model.end = edge;
        continue;
      }
      if (model.state != state) return false;
      for (const Edge* like = model.begin; like != model.end; ++like, ++edge) {
        if (edge == end || *edge != Edge{symbol, like->target}) return false;
      }
    }
  }
  return true;
}

}  // namespace

SymbolClasses find_symbol_classes(const Graph& graph, Word hash_mask) {
  if (Switches::current().forbids(Step::kClasses)) return SymbolClasses::singletons(graph.symbols);
  const auto signatures = signatures_of(graph, hash_mask);
  if (!signatures.empty()) {
    SymbolClasses classes = group_equal(signatures);
    if (classes.count == graph.symbols || classes_hold(graph, classes)) return classes;
  }
  return SymbolClasses::singletons(graph.symbols);
}

Graph with_one_symbol_a_class(const Graph& graph, const SymbolClasses& classes) {
  std::vector<Symbol> class_if_first(graph.symbols, kNoClass);
  for (Symbol symbol = 0, seen = 0; symbol < graph.symbols; ++symbol) {
    if (classes.of_symbol[symbol] == seen) class_if_first[symbol] = seen++;
  }
  Graph result(classes.count);
  result.initial = graph.initial;
  result.finals.append(graph.finals);
  result.epsilon_edges = graph.epsilon_edges;
  result.copy_outputs_of(graph);
  result.offsets.reserve(graph.offsets.size());
  for (State state = 0; state < graph.size(); ++state) {
    // The classes are in the order of their first symbols, so the row stays sorted.
    result.edges.reserve(result.edges.size() + graph.row(state).size());
    Edge* out = result.edges.end();
    for (const Edge edge : graph.symbol_row(state)) {
      *out = {class_if_first[edge.symbol], edge.target};
      out += out->symbol != kNoClass ? 1 : 0;
    }
    out = std::ranges::copy(graph.epsilon_row(state), out).out;
    result.edges.resize(out - result.edges.data());
    result.offsets.push_back(static_cast<std::uint32_t>(result.edges.size()));
  }
  return result;
}

}  // namespace powerset::detail
