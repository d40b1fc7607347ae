#include <fmt/format.h>

#include "automata/nfa_data.hpp"
#include "powerset/errors.hpp"
#include "system/governor.hpp"

namespace powerset {
namespace detail {

std::vector<bool> symbols_on_edges(const Graph& graph) {
  std::vector<bool> is_used(graph.symbols);
  for (const Edge edge : graph.edges) {
    if (edge.symbol != kEpsilon) is_used[edge.symbol] = true;
  }
  return is_used;
}

void append_parts(std::span<const Edge> row, const SymbolParts& parts, Buffer<Edge>& edges) {
  for (const Edge edge : row) {
    if (edge.symbol == kEpsilon) {
      edges.push_back(edge);
    } else {
      for (const Symbol part : parts[edge.symbol]) edges.push_back({part, edge.target});
    }
  }
}

std::uint64_t edges_on_parts(const Graph& graph, const SymbolParts& parts) {
  std::uint64_t edges = 0;
  for (const Edge edge : graph.edges)
    edges += edge.symbol == kEpsilon ? 1 : parts[edge.symbol].size();
  return edges;
}

Nfa on_parts(const Nfa& nfa, const Alphabet& alphabet, const SymbolParts& parts) {
  constexpr std::uint64_t kMostAddedEdges = 200'000'000;
  const Graph& graph = nfa.graph();
  const std::uint64_t edges = edges_on_parts(graph, parts);
  if (edges > graph.edges.size() + kMostAddedEdges) {
    throw LimitError(fmt::format(
        "with an edge for each of its symbols, the NFA would gain {} edges, above the limit of {}",
        edges - graph.edges.size(), kMostAddedEdges));
  }
  Graph result(alphabet.size());
  result.initial = graph.initial;
  result.edges.reserve(edges);
  Pacer pacer;
  for (State state = 0; state < graph.size(); pacer.step(result.row(state++).size())) {
    append_parts(graph.row(state), parts, result.edges);
    result.close_row(graph.is_final(state));
  }
  result.copy_outputs_of(graph);
  return make_nfa(alphabet, std::move(result), copied_state_names(nfa));
}

Nfa over_more_symbols(const Nfa& nfa, const Alphabet& more) {
  const Refinement common = refine(nfa.alphabet(), more);
  const AlphabetData& old = nfa.alphabet().data();
  const AlphabetData& own = common.alphabet.data();
  const bool is_as_it_was =
      own.names == old.names && own.tracks == old.tracks && own.listed == old.listed;
  return is_as_it_was ? nfa : on_parts(nfa, common.alphabet, common.of_first);
}

void require_room_for_nfa(std::uint64_t states, std::uint64_t edges) {
  if (states > kMostNfaStates)
    throw LimitError(fmt::format("an NFA has at most {} states", kMostNfaStates));
  if (edges > kMostNfaEdges)
    throw LimitError(fmt::format("an NFA has at most {} transitions", kMostNfaEdges));
  // Asking the system takes longer than building a small one.
  constexpr std::uint64_t kAlwaysFits = 64 << 20;
  const std::uint64_t bytes = 2 * sizeof(State) * states + sizeof(Edge) * edges;
  // Under a governor, each buffer asks for itself.
  if (bytes <= kAlwaysFits || Governor::current() != nullptr) return;
  Governor governor;
  governor.begin_stage("building an NFA");
  governor.require(bytes);
}

Nfa make_nfa(Alphabet alphabet, Graph graph, std::vector<std::string> state_names) {
  assert(graph.symbols == alphabet.size());
  return Nfa(std::make_shared<const NfaData>(
      NfaData{std::move(alphabet), std::move(graph), std::move(state_names)}));
}

void refuse_outputs(const Nfa& nfa, std::string_view what) {
  if (!nfa.has_outputs()) return;
  throw InputError(fmt::format(
      "{} cannot keep the automaton's outputs. First take one with 'select --value N', or drop "
      "them all with 'select'",
      what));
}

Nfa nfa_with(SharedDiagramRows rows, std::vector<std::string> state_names) {
  return Nfa(std::make_shared<const NfaData>(
      NfaData{{}, Graph(), std::move(state_names), std::move(rows)}));
}

Nfa as_nfa(const Automaton& automaton) {
  const Dfa* dfa = std::get_if<Dfa>(&automaton);
  return dfa != nullptr ? dfa->to_nfa() : std::get<Nfa>(automaton);
}

const symbolic::Variables* variables_of(const Nfa& nfa) {
  if (is_diagram(nfa)) return &nfa.data().diagram->variables();
  const auto& letters = nfa.data().alphabet.data().letters;
  return letters ? &letters->variables : nullptr;
}

}  // namespace detail

Nfa spelled_out(const Nfa& nfa) {
  if (!detail::has_ranges(nfa.alphabet())) return nfa;
  const Spelling spelling = spelling_of(nfa.alphabet());
  return detail::on_parts(nfa, spelling.alphabet, spelling.parts);
}

Nfa::Nfa(std::shared_ptr<const detail::NfaData> data) : data_(std::move(data)) {}

Nfa Nfa::with_domain(detail::SharedDomain domain) const {
  Nfa same(data_);
  same.domain_ = std::move(domain);
  return same;
}

const Alphabet& Nfa::alphabet() const {
  return (data_->diagram ? data_->diagram->listed_nfa() : *this).data_->alphabet;
}
const detail::Graph& Nfa::graph() const {
  return (data_->diagram ? data_->diagram->listed_nfa() : *this).data_->graph;
}
State Nfa::num_states() const {
  return data_->diagram ? static_cast<State>(data_->diagram->finals().size()) : data_->graph.size();
}
std::span<const State> Nfa::initial_states() const {
  return data_->diagram ? data_->diagram->initial_states() : data_->graph.initial;
}
bool Nfa::is_final(State state) const {
  return data_->diagram ? data_->diagram->finals()[state] != 0 : data_->graph.is_final(state);
}
std::span<const Edge> Nfa::edges(State state) const { return graph().row(state); }

std::uint64_t Nfa::num_transitions() const {
  if (data_->diagram) return data_->diagram->transitions();
  if (is_symbolic()) {
    return detail::count_targets(num_states(), [&](State state, auto visit) {
      for (const Edge edge : edges(state)) visit(edge.target);
    });
  }
  if (!detail::has_ranges(alphabet())) return graph().edges.size();
  const auto sizes = detail::symbol_sizes(alphabet());
  std::uint64_t count = 0;
  for (const Edge edge : graph().edges) count += edge.symbol == kEpsilon ? 1 : sizes[edge.symbol];
  return count;
}

std::string Nfa::state_name(State state) const {
  const auto& names = data_->state_names;
  return names.empty() ? std::string("q").append(std::to_string(state)) : names[state];
}

bool Nfa::has_outputs() const { return data_->graph.has_outputs(); }
std::span<const std::int32_t> Nfa::outputs(State state) const {
  return data_->graph.outputs(state);
}

bool Nfa::is_symbolic() const { return detail::variables_of(*this) != nullptr; }
std::vector<std::string> Nfa::variables() const {
  const auto* own = detail::variables_of(*this);
  return own != nullptr ? names_of(*own) : std::vector<std::string>();
}

}  // namespace powerset
