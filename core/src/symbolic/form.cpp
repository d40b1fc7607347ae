#include "symbolic/form.hpp"
#include "automata/canonical.hpp"
#include "language/shapes.hpp"
#include "symbolic/listing.hpp"
#include "system/sharing.hpp"

namespace powerset::detail::symbolic {
namespace {

Dfa listing_as_dfa(const Nfa& deterministic) {
  const Graph& graph = deterministic.graph();
  RawDfa raw{SymbolClasses::singletons(graph.symbols),
             DfaRows::sized_for(graph.symbols, graph.size(), graph.edges.size()), 0, true};
  Governor governor;
  Pacer pacer;
  for (State state = 0; state < graph.size(); pacer.step(graph.row(state++).size()))
    raw.rows.set_row(state, graph.row(state), graph.is_final(state));
  Team alone(1);
  return canonical_dfa(deterministic.alphabet(), std::move(raw), governor, alone);
}

class Form final : public DiagramRows {
 public:
  explicit Form(Diagram own) : diagram(std::move(own)) {}

  [[nodiscard]] const Nfa& listed_nfa() const override { return listed_nfa_.get(); }
  [[nodiscard]] const Dfa& listed_dfa() const override { return listed_dfa_.get(); }
  [[nodiscard]] const Variables& variables() const override { return diagram.variables; }
  [[nodiscard]] std::span<const std::uint8_t> finals() const override { return diagram.finals; }
  [[nodiscard]] std::span<const State> initial_states() const override { return diagram.initial; }
  [[nodiscard]] std::uint64_t transitions() const override { return edges_.get(); }

  const Diagram diagram;

 private:
  [[nodiscard]] Nfa listing() const {
    const Governor governor;
    try {
      return over_minterms(graph_over_guards(diagram, kMostMinterms), kMostMinterms);
    } catch (const TooManyMinterms& error) {
      fail_to_list(error);
    }
  }

  Lazy<Nfa> listed_nfa_{[this] { return listing(); }};
  Lazy<Dfa> listed_dfa_{[this] { return listing_as_dfa(listing()); }};
  Lazy<std::uint64_t> edges_{[this] { return count_edges(diagram); }};
};

SharedDiagram diagram_in(const SharedDiagramRows& rows) {
  return {rows, &static_cast<const Form&>(*rows).diagram};
}

}  // namespace

Nfa nfa_of(Diagram diagram, std::vector<std::string> state_names) {
  return nfa_with(std::make_shared<Form>(std::move(diagram)), std::move(state_names));
}

Dfa dfa_of(Diagram canonical) {
  auto data = std::make_shared<DfaData>();
  data->fingerprint = fingerprint_of(canonical);
  data->diagram = std::make_shared<Form>(std::move(canonical));
  return Dfa(std::move(data));
}

SharedDiagram diagram_of(const Nfa& nfa) {
  if (is_diagram(nfa)) return diagram_in(nfa.data().diagram);
  return std::make_shared<Diagram>(diagram_of_graph(without_epsilon(nfa)));
}

SharedDiagram diagram_of(const Dfa& dfa) {
  if (is_diagram(dfa)) return diagram_in(dfa.kept_data().diagram);
  return std::make_shared<Diagram>(diagram_of_table(dfa, threads_for(UINT32_MAX)));
}

}  // namespace powerset::detail::symbolic
