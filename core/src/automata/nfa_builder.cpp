#include <fmt/format.h>

#include "automata/draft_rows.hpp"
#include "automata/nfa_data.hpp"
#include "powerset/errors.hpp"
#include "symbols/tuples.hpp"

namespace powerset {
namespace {

State existing_state(const detail::NfaDraft& draft, State state) {
  if (state >= draft.states) throw InputError(fmt::format("there is no state {}", state));
  return state;
}

void add_outputs(detail::NfaDraft& draft, detail::Graph& graph) {
  detail::sort_unique(draft.outputs);
  graph.reporting = draft.reporting;
  graph.output_offsets.resize(std::size_t{graph.size()} + 1);
  for (const auto& [state, value] : draft.outputs) {
    graph.output_values.push_back(value);
    ++graph.output_offsets[state + 1];
    detail::set_bit(graph.finals.data(), state);
  }
  std::partial_sum(graph.output_offsets.begin(), graph.output_offsets.end(),
                   graph.output_offsets.begin());
}

}  // namespace

Nfa detail::NfaDraft::build() && {
  require_room_for_nfa(states, transitions.size());
  std::vector<Symbol> sorted_symbol(symbols.names().size());
  for (const Symbol symbol : epsilon_symbols) sorted_symbol[symbol] = kEpsilon;
  alphabet.names.clear();
  for (Symbol symbol = 0; symbol < sorted_symbol.size(); ++symbol) {
    if (sorted_symbol[symbol] != kEpsilon) alphabet.names.push_back(symbols.names()[symbol]);
  }
  const Alphabet sorted = make_alphabet(std::move(alphabet));
  for (Symbol symbol = 0; symbol < sorted_symbol.size(); ++symbol) {
    if (sorted_symbol[symbol] == kEpsilon) continue;
    sorted_symbol[symbol] =
        sorted.data().letters ? symbol : symbol_named(sorted, symbols.names()[symbol]).value_or(0);
  }

  Graph graph = rows_of(*this, sorted_symbol, sorted.size());
  for (const State state : finals) set_bit(graph.finals.data(), state);
  if (!outputs.empty()) add_outputs(*this, graph);
  graph.initial = std::move(initial);
  sort_unique(graph.initial);
  const Nfa nfa = make_nfa(sorted, std::move(graph), std::move(state_names));
  return has_overlapping_ranges(sorted) ? over_more_symbols(nfa, Alphabet()) : nfa;
}

NfaBuilder::NfaBuilder() : draft_(std::make_unique<detail::NfaDraft>()) {}
NfaBuilder::NfaBuilder(NfaBuilder&&) noexcept = default;
NfaBuilder& NfaBuilder::operator=(NfaBuilder&&) noexcept = default;
NfaBuilder::~NfaBuilder() = default;

Symbol NfaBuilder::symbol(std::string_view name) { return draft_->symbols.number(name); }
State NfaBuilder::num_states() const { return draft_->states; }

State NfaBuilder::add_states(std::uint64_t count) {
  if (count > detail::kMostNfaStates - draft_->states) {
    throw LimitError(fmt::format("an NFA has at most {} states", detail::kMostNfaStates));
  }
  return std::exchange(draft_->states, draft_->states + static_cast<State>(count));
}

void NfaBuilder::add_edge(State source, Symbol symbol, State target) {
  if (symbol != kEpsilon && symbol >= draft_->symbols.names().size()) {
    throw InputError(fmt::format("there is no symbol {}", symbol));
  }
  draft_->transitions.push_back(
      {existing_state(*draft_, source), symbol, existing_state(*draft_, target)});
}

void NfaBuilder::set_initial(State state) {
  draft_->initial.push_back(existing_state(*draft_, state));
}

void NfaBuilder::set_final(State state) {
  draft_->finals.push_back(existing_state(*draft_, state));
}

void NfaBuilder::add_output(State state, std::int32_t value) {
  draft_->outputs.emplace_back(existing_state(*draft_, state), value);
}

void NfaBuilder::set_tracks(std::string header) { draft_->alphabet.tracks = std::move(header); }

void NfaBuilder::set_state_names(std::vector<std::string> names) {
  draft_->state_names = names;
  detail::sort_unique(names);
  if (names.size() != draft_->state_names.size() || (!names.empty() && names.front().empty())) {
    draft_->state_names.clear();
    throw InputError("state names must be distinct and not empty");
  }
}

Nfa NfaBuilder::build() && {
  if (!draft_->state_names.empty() && draft_->state_names.size() != draft_->states) {
    throw InputError("there must be one name for each state");
  }
  if (!draft_->alphabet.tracks.empty()) {
    const detail::TupleCodes all(
        detail::TuplesOf(Alphabet(draft_->symbols.names(), draft_->alphabet.tracks)).tracks);
    for (const std::string& name : all.alphabet().names()) draft_->symbols.number(name);
    draft_->alphabet.tracks = all.alphabet().tracks();
  }
  return std::move(*draft_).build();
}

}  // namespace powerset
