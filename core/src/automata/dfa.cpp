#include <fmt/format.h>

#include "automata/automaton_view.hpp"
#include "automata/canonical.hpp"
#include "automata/nfa_data.hpp"

namespace powerset {

Dfa::Dfa(std::shared_ptr<const detail::DfaData> data) : data_(std::move(data)) {}

Dfa Dfa::with_domain(detail::SharedDomain domain) const {
  Dfa same(data_);
  same.domain_ = std::move(domain);
  return same;
}

const detail::DfaData& Dfa::data() const {
  return *(data_->diagram ? data_->diagram->listed_dfa() : *this).data_;
}

bool Dfa::is_symbolic() const { return data_->diagram || data_->alphabet.data().letters; }
std::vector<std::string> Dfa::variables() const {
  if (!is_symbolic()) return {};
  return names_of(data_->diagram ? data_->diagram->variables()
                                 : alphabet().data().letters->variables);
}

const Alphabet& Dfa::alphabet() const { return data().alphabet; }
State Dfa::num_states() const { return static_cast<State>(finals().size()); }
std::uint64_t Dfa::num_transitions() const {
  if (!is_symbolic()) return data_->transitions;
  if (data_->diagram) return data_->diagram->transitions();
  return detail::count_targets(num_states(), [&](State state, auto visit) {
    data_->rows.for_each_arc(state, [&](Symbol /*own*/, State target) { visit(target); });
  });
}
bool Dfa::is_final(State state) const { return finals()[state] != 0; }
std::string detail::fingerprint_text(std::uint64_t sum) { return fmt::format("{:016x}", sum); }

std::string Dfa::fingerprint() const { return detail::fingerprint_text(data_->fingerprint); }

State Dfa::next(State state, Symbol symbol) const {
  const auto& class_of = data().classes.of_symbol;
  return symbol < class_of.size() ? data().rows.next(state, class_of[symbol]) : kNoState;
}

bool Dfa::has_outputs() const { return static_cast<bool>(data_->rows.outputs()); }
std::span<const std::int32_t> Dfa::outputs(State state) const {
  return data_->rows.outputs()[state];
}

Table Dfa::output_table() const {
  const detail::StateOutputs& all = data_->rows.outputs();
  if (!all) return {};
  return {0, {}, {}, {}, data_, all.numbers, all.sets->starts(), all.sets->values()};
}

std::span<const Symbol> Dfa::symbol_classes() const {
  return data().columns.get().classes().of_symbol;
}
std::span<const std::uint8_t> Dfa::finals() const {
  if (data_->diagram) return data_->diagram->finals();
  return {data_->rows.accepting_from(0), data_->rows.size()};
}

Table Dfa::table(const Options& options) const {
  const detail::DfaData& listed = data();
  const auto view = [&](const detail::DfaRows& rows, std::shared_ptr<const void> owner) {
    Table result = output_table();
    result.classes = rows.classes();
    result.targets = {rows.dense_row(0), rows.dense_row(rows.size())};
    result.symbol_classes = symbol_classes();
    result.finals = finals();
    result.owner = std::move(owner);
    return result;
  };
  if (listed.columns.get().match_rows()) return view(listed.rows, data_);
  detail::Governor governor(options);
  governor.begin_stage("copying the rows into a table");
  const auto copy =
      std::make_shared<std::pair<Dfa, detail::DfaRows>>(*this, copied_table(listed, governor));
  return view(copy->second, copy);
}

Nfa Dfa::to_nfa() const {
  if (data_->diagram) return detail::nfa_with(data_->diagram).with_domain(domain_);
  const detail::DfaRows& rows = data_->rows;
  const auto members = data_->classes.members();
  std::uint64_t edges = 0;
  for (State state = 0; state < rows.size(); ++state)
    rows.for_each_arc(state, [&](Symbol own, State /*target*/) { edges += members[own].size(); });
  detail::require_room_for_nfa(rows.size(), edges);
  detail::Graph graph(alphabet().size());
  graph.initial = {0};
  graph.reporting = rows.outputs().reporting();
  graph.edges.reserve(edges);
  for (State state = 0; state < rows.size(); ++state) {
    detail::append_edges(rows, data_->classes, members, state, graph.edges);
    graph.output_values.append(rows.outputs()[state]);
    graph.close_row(rows.accepting(state));
  }
  return make_nfa(alphabet(), std::move(graph)).with_domain(domain_);
}

}  // namespace powerset
