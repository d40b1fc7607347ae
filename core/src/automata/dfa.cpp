#include <fmt/format.h>

#include "automata/automaton_view.hpp"
#include "automata/canonical.hpp"
#include "automata/nfa_data.hpp"
#include "symbols/assignments.hpp"
#include "text/unicode.hpp"

namespace powerset {
namespace {

struct JoinedSymbols {
  Alphabet alphabet;
  detail::SymbolClasses classes;
};

// Makes a range of each run of consecutive characters in one class. Nothing if the alphabet is
// small, or would not come back from spelling those ranges out.
std::optional<JoinedSymbols> with_runs_joined(const detail::DfaData& dfa) {
  constexpr std::size_t kSmallAlphabet = 64;
  const detail::AlphabetData& old = dfa.alphabet.data();
  if (old.names.size() <= kSmallAlphabet || !old.ranges.empty() || !old.tracks.empty() ||
      old.minterms)
    return std::nullopt;
  std::vector<std::string> names;
  detail::SymbolClasses classes{{}, dfa.classes.count};
  for (std::size_t next = 0; next < old.names.size();) {
    const Symbol own = classes.of_symbol.emplace_back(dfa.classes.of_symbol[next]);
    std::string& name = names.emplace_back(old.names[next++]);
    auto run = detail::characters_named(name);
    if (!run) continue;
    for (; next < old.names.size() && dfa.classes.of_symbol[next] == own &&
           old.names[next] == detail::to_utf8(detail::character_after(run->last));
         ++next)
      run->last = detail::character_after(run->last);
    name = range_name(*run);
  }
  return JoinedSymbols{Alphabet(std::move(names)), std::move(classes)};
}

Nfa nfa_over(const Alphabet& alphabet, const detail::SymbolClasses& classes,
             const detail::DfaRows& rows) {
  const auto members = classes.members();
  std::uint64_t edges = 0;
  for (State state = 0; state < rows.size(); ++state)
    rows.for_each_arc(state, [&](Symbol own, State /*target*/) { edges += members[own].size(); });
  detail::require_room_for_nfa(rows.size(), edges);
  detail::Graph graph(alphabet.size());
  graph.initial = {0};
  graph.reporting = rows.outputs().reporting();
  graph.edges.reserve(edges);
  for (State state = 0; state < rows.size(); ++state) {
    detail::append_edges(rows, classes, members, state, graph.edges);
    graph.output_values.append(rows.outputs()[state]);
    graph.close_row(rows.accepting(state));
  }
  return make_nfa(alphabet, std::move(graph));
}

}  // namespace

Dfa::Dfa(std::shared_ptr<const detail::DfaData> data) : data_(std::move(data)) {}

Dfa detail::dfa_with(SharedSymbolicRows rows) {
  auto data = std::make_shared<DfaData>();
  data->symbolic = std::move(rows);
  return Dfa(std::move(data));
}

const detail::SharedSymbolicRows& detail::symbolic_rows(const Dfa& dfa) {
  return dfa.kept_data().symbolic;
}

const detail::DfaData& Dfa::data() const {
  return data_->symbolic ? *data_->symbolic->listed_dfa().data_ : *data_;
}

bool Dfa::is_symbolic() const { return data_->symbolic != nullptr; }
std::vector<std::string> Dfa::variables() const {
  return data_->symbolic ? data_->symbolic->variables() : detail::variables_in(alphabet());
}

const Alphabet& Dfa::alphabet() const { return data().alphabet; }
State Dfa::num_states() const {
  return data_->symbolic ? data_->symbolic->states() : data_->rows.size();
}
std::uint64_t Dfa::num_transitions() const {
  return data_->symbolic ? data_->symbolic->transitions() : data_->transitions;
}
bool Dfa::is_final(State state) const {
  return data_->symbolic ? data_->symbolic->is_final(state) : data_->rows.accepting(state);
}
std::string Dfa::fingerprint() const {
  return fmt::format("{:016x}",
                     data_->symbolic ? data_->symbolic->fingerprint() : data_->fingerprint);
}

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
  return {data().rows.accepting_from(0), num_states()};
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
  if (data_->symbolic) return detail::nfa_with(data_->symbolic);
  const auto joined = with_runs_joined(*data_);
  return detail::with_open_form(
      joined ? detail::spelled_out(nfa_over(joined->alphabet, joined->classes, data_->rows))
             : nfa_over(alphabet(), data_->classes, data_->rows),
      data_->open);
}

}  // namespace powerset
