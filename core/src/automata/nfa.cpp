#include <fmt/format.h>

#include "automata/nfa_data.hpp"
#include "powerset/errors.hpp"
#include "symbols/assignments.hpp"
#include "system/governor.hpp"

namespace powerset {
namespace detail {
namespace {

Graph graph_on_parts(const Graph& graph, Symbol symbols, const SymbolParts& parts) {
  constexpr std::uint64_t kMostAddedEdges = 200'000'000;
  std::uint64_t edges = 0;
  for (const Edge edge : graph.edges)
    edges += edge.symbol == kEpsilon ? 1 : parts[edge.symbol].size();
  if (edges > graph.edges.size() + kMostAddedEdges) {
    throw LimitError(fmt::format(
        "with an edge for each of its symbols, the NFA would gain {} edges, above the limit of {}",
        edges - graph.edges.size(), kMostAddedEdges));
  }
  Graph result(symbols);
  result.initial = graph.initial;
  result.edges.reserve(edges);
  for (State state = 0; state < graph.size(); ++state) {
    append_parts(graph.row(state), parts, result.edges);
    result.close_row(graph.is_final(state));
  }
  result.copy_outputs_of(graph);
  return result;
}

}  // namespace

void append_parts(std::span<const Edge> row, const SymbolParts& parts, Buffer<Edge>& edges) {
  for (const Edge edge : row) {
    if (edge.symbol == kEpsilon) {
      edges.push_back(edge);
    } else {
      for (const Symbol part : parts[edge.symbol]) edges.push_back({part, edge.target});
    }
  }
}

Nfa on_parts(const Nfa& nfa, const Alphabet& alphabet, const SymbolParts& parts) {
  return make_nfa(alphabet, graph_on_parts(nfa.graph(), alphabet.size(), parts),
                  copied_state_names(nfa));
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

NfaData spelling_data(const Nfa& nfa) {
  assert(!nfa.data().spelled);
  return {{}, Graph(), {}, std::make_unique<NfaData::Spelled>(nfa)};
}

NfaData::Spelled::Spelled(Nfa kept)
    : ranged(std::move(kept)),
      spelling([this] { return Spelling(ranged.alphabet()); }),
      graph([this] {
        return graph_on_parts(ranged.graph(), spelling.get().alphabet.size(), spelling.get().parts);
      }) {}

void refuse_outputs(const Nfa& nfa, std::string_view what) {
  if (!nfa.has_outputs()) return;
  throw InputError(fmt::format(
      "{} cannot keep the automaton's outputs. First take one with 'select --value N', or drop "
      "them all with 'select'",
      what));
}

Nfa spelled_out(const Nfa& nfa) {
  return has_ranges(nfa.alphabet()) ? Nfa(std::make_shared<const NfaData>(spelling_data(nfa)))
                                    : nfa;
}

Nfa nfa_with(SharedSymbolicRows rows) {
  auto data = std::make_shared<NfaData>();
  data->symbolic = std::move(rows);
  return Nfa(std::move(data));
}

const SharedSymbolicRows& symbolic_rows(const Nfa& nfa) { return nfa.data().symbolic; }

}  // namespace detail

Nfa::Nfa(std::shared_ptr<const detail::NfaData> data) : data_(std::move(data)) {}

// NOLINTBEGIN(misc-no-recursion): a listing is not symbolic
const Alphabet& Nfa::alphabet() const {
  if (data_->symbolic) return data_->symbolic->listed_nfa().alphabet();
  return data_->spelled ? data_->spelled->spelling.get().alphabet : data_->alphabet;
}
const detail::Graph& Nfa::graph() const {
  if (data_->symbolic) return data_->symbolic->listed_nfa().graph();
  return data_->spelled ? data_->spelled->graph.get() : data_->graph;
}
// NOLINTEND(misc-no-recursion)
State Nfa::num_states() const {
  return data_->symbolic ? data_->symbolic->states() : detail::ranged(*this).graph().size();
}
std::span<const State> Nfa::initial_states() const {
  return data_->symbolic ? data_->symbolic->initial_states()
                         : detail::ranged(*this).graph().initial;
}
bool Nfa::is_final(State state) const {
  return data_->symbolic ? data_->symbolic->is_final(state)
                         : detail::ranged(*this).graph().is_final(state);
}
std::span<const Edge> Nfa::edges(State state) const { return graph().row(state); }

std::uint64_t Nfa::num_transitions() const {
  if (data_->symbolic) return data_->symbolic->transitions();
  const Nfa& kept = detail::ranged(*this);
  if (!detail::has_ranges(kept.alphabet())) return kept.graph().edges.size();
  const auto sizes = detail::symbol_sizes(kept.alphabet());
  std::uint64_t count = 0;
  for (const Edge edge : kept.graph().edges)
    count += edge.symbol == kEpsilon ? 1 : sizes[edge.symbol];
  return count;
}

std::string Nfa::state_name(State state) const {
  const auto& names =
      detail::hides_symbols(*this) ? data_->state_names : detail::state_names(*this);
  return names.empty() ? std::string("q").append(std::to_string(state)) : names[state];
}

bool Nfa::has_outputs() const {
  return !data_->symbolic && detail::ranged(*this).graph().has_outputs();
}
std::span<const std::int32_t> Nfa::outputs(State state) const {
  return data_->symbolic ? detail::OutputSpan() : detail::ranged(*this).graph().outputs(state);
}

bool Nfa::is_symbolic() const { return data_->symbolic != nullptr; }
std::vector<std::string> Nfa::variables() const {
  return data_->symbolic ? data_->symbolic->variables()
                         : detail::variables_in(detail::ranged(*this).alphabet());
}

}  // namespace powerset
