#include <fmt/format.h>

#include "automata/nfa_data.hpp"
#include "automata/nfa_draft.hpp"
#include "powerset/errors.hpp"
#include "symbols/tuples.hpp"
#include "system/shared.hpp"

namespace powerset {
namespace detail {
namespace {

class RowMaker {
 public:
  RowMaker(NfaDraft& draft, std::span<const Symbol> symbols, Symbol symbol_count)
      : arcs_(draft.transitions),
        symbols_(symbols),
        states_(draft.states),
        team_(draft.threads()),
        graph_(symbol_count) {
    graph_.offsets.resize(std::size_t{states_} + 1);
    graph_.edges.resize(arcs_.size());
    graph_.finals.resize(words_for(states_));
    fault_in(team_, graph_.offsets, graph_.edges);
  }

  Graph make() && {
    if (!copy_if_in_order()) sort_by_source();
    arcs_ = {};
    if (sort_rows()) drop_repeats();
    return std::move(graph_);
  }

 private:
  static constexpr std::size_t kPiece = NfaDraft::kTransitionsInPiece;

  [[nodiscard]] Edge edge_of(const NfaDraft::Transition& arc) const {
    return {arc.symbol == kEpsilon ? kEpsilon : symbols_[arc.symbol], arc.target};
  }

  // Most files list their transitions by source.
  bool copy_if_in_order() {
    Shared<bool> is_in_order = true;
    team_.run_pieces(arcs_.size(), kPiece, [&](std::size_t begin, std::size_t end) {
      const auto piece = std::span(arcs_).subspan(begin, std::min(end + 1, arcs_.size()) - begin);
      if (is_in_order && !std::ranges::is_sorted(piece, {}, &NfaDraft::Transition::source))
        is_in_order = false;
    });
    if (!is_in_order) return false;
    team_.run_pieces(arcs_.size() + 1, kPiece, [&](std::size_t begin, std::size_t end) {
      std::uint32_t* const offsets = graph_.offsets.data();
      for (State state = begin == 0 ? 0 : arcs_[begin - 1].source; begin < end; ++begin) {
        const bool is_last = begin == arcs_.size();
        while (state < (is_last ? states_ : arcs_[begin].source))
          offsets[++state] = static_cast<std::uint32_t>(begin);
        if (!is_last) graph_.edges[begin] = edge_of(arcs_[begin]);
      }
    });
    return true;
  }

  // Calls visit(the count of their source, begin, end) for each stretch of arcs with one source.
  template <class Visit>
  void for_each_stretch(Visit visit) {
    team_.run_pieces(arcs_.size(), kPiece, [&](std::size_t begin, std::size_t end) {
      for (std::size_t next = begin; begin < end; begin = next) {
        while (next < end && arcs_[next].source == arcs_[begin].source) ++next;
        std::uint32_t& count = graph_.offsets[arcs_[begin].source + 1];
        const auto added = static_cast<std::uint32_t>(next - begin);
        visit(team_.size() == 1
                  ? std::exchange(count, count + added)
                  : std::atomic_ref(count).fetch_add(added, std::memory_order_relaxed),
              begin, next);
      }
    });
  }

  // A counting sort. The offset after each row is first its length, then its start, and then its
  // end.
  void sort_by_source() {
    for_each_stretch([](std::uint32_t /*before*/, std::size_t /*begin*/, std::size_t /*end*/) {});
    std::uint32_t* const counts = graph_.offsets.data() + 1;
    const auto before =
        sums_before_pieces(team_, states_, kPiece, [&](std::size_t begin, std::size_t end) {
          return std::reduce(counts + begin, counts + end);
        });
    team_.run_pieces(states_, kPiece, [&](std::size_t begin, std::size_t end) {
      for (auto sum = static_cast<std::uint32_t>(before[begin / kPiece]); begin < end; ++begin)
        sum += std::exchange(counts[begin], sum);
    });
    for_each_stretch([&](std::uint32_t place, std::size_t begin, std::size_t end) {
      while (begin < end) graph_.edges[place++] = edge_of(arcs_[begin++]);
    });
  }

  // Says whether a row has an edge twice.
  bool sort_rows() {
    Shared<bool> has_repeats = false;
    Shared<std::uint64_t> epsilon_edges = 0;
    const std::size_t piece = 1 + states_ / (1 + (graph_.edges.size() + states_) / kPiece);
    team_.run_pieces(states_, piece, [&](std::size_t begin, std::size_t end) {
      Edge* const edges = graph_.edges.data();
      const std::uint32_t* const offsets = graph_.offsets.data();
      for (std::size_t state = begin; state < end; ++state) {
        const std::span row(edges + offsets[state], edges + offsets[state + 1]);
        if (sort_row(row) && std::ranges::adjacent_find(row) != row.end()) has_repeats = true;
      }
      epsilon_edges +=
          std::ranges::count(edges + offsets[begin], edges + offsets[end], kEpsilon, &Edge::symbol);
    });
    graph_.epsilon_edges = epsilon_edges;
    return has_repeats;
  }

  void drop_repeats() {
    Edge* const edges = graph_.edges.data();
    Edge* kept = edges;
    graph_.epsilon_edges = 0;
    Pacer pacer;
    for (std::uint32_t state = 0, begin = 0; state < states_; ++state) {
      const std::uint32_t end = graph_.offsets[state + 1];
      pacer.step(1 + end - begin);
      for (const Edge* const first = kept; begin < end; ++begin) {
        if (kept == first || kept[-1] != edges[begin]) *kept++ = edges[begin];
      }
      graph_.offsets[state + 1] = static_cast<std::uint32_t>(kept - edges);
      graph_.epsilon_edges += graph_.epsilon_row(state).size();
    }
    graph_.edges.resize(kept - edges);
  }

  Buffer<NfaDraft::Transition>& arcs_;
  std::span<const Symbol> symbols_;
  State states_;
  Team team_;
  Graph graph_;
};

// Sorts the draft's transitions into rows, on all threads, and frees them. Each of its symbols
// becomes the one at its place in `symbols`. The graph has no initial or final state yet.
Graph rows_of(NfaDraft& draft, std::span<const Symbol> symbols, Symbol symbol_count) {
  return RowMaker(draft, symbols, symbol_count).make();
}

}  // namespace
}  // namespace detail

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
