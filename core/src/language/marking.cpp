#include "language/marking.hpp"

#include <fmt/format.h>

#include <map>

#include "automata/closure.hpp"
#include "automata/nfa_data.hpp"
#include "bisimulation/quotient.hpp"

namespace powerset::detail {

Marking::Marking(std::initializer_list<const Graph*> graphs)
    : symbols_((*graphs.begin())->symbols) {
  for (const Graph* graph : graphs) {
    values_.insert(values_.end(), graph->output_values.begin(), graph->output_values.end());
    if (graph->has_outputs()) reporting_ = graph->reporting;
  }
  sort_unique(values_);
  length_ = std::max<unsigned>(1, std::bit_width(values_.size()));
}

// The states behind the old ones are the codes' endings, each with a 1 before it: 1, 10, 11, 100.
Graph Marking::marked(const Graph& graph) const {
  Graph result(symbols_ + 2);
  result.initial = graph.initial;
  const auto add_edge_for = [&](std::uint64_t ending) {
    const std::uint64_t next_one = std::bit_floor(ending) / 2;
    result.edges.push_back({symbols_ + ((ending & next_one) != 0 ? 1 : 0),
                            static_cast<State>(graph.size() + next_one + ending % next_one - 1)});
  };
  const std::uint64_t whole = std::uint64_t{1} << length_;
  for (State state = 0; state < graph.size(); ++state) {
    result.edges.append(graph.row(state));
    if (graph.is_final(state)) add_edge_for(whole);
    for (const OutputValue value : graph.outputs(state))
      add_edge_for(whole + 1 + (std::ranges::lower_bound(values_, value) - values_.begin()));
    result.close_row(false);
  }
  for (std::uint64_t ending = 1; ending < whole; ++ending) {
    if (ending != 1) add_edge_for(ending);
    result.close_row(ending == 1);
  }
  return result;
}

Nfa Marking::marked(const Nfa& nfa) const {
  return make_nfa(numbered_alphabet(symbols_ + 2), marked(nfa.graph()));
}

template <class Place, class Step, class Visit>
void Marking::for_each_code(const Place& start, Step step, Visit visit) const {
  std::vector<std::pair<std::uint64_t, Place>> pending{{1, start}};
  while (!pending.empty()) {
    const auto [beginning, place] = std::move(pending.back());
    pending.pop_back();
    if (beginning >> length_ != 0) {
      visit(beginning - (std::uint64_t{1} << length_), place);
      continue;
    }
    for (const Symbol bit : {0, 1}) {
      if (auto next = step(place, bit)) pending.emplace_back(2 * beginning + bit, std::move(*next));
    }
  }
}

Graph Marking::unmarked(const Graph& graph) const {
  using States = std::vector<State>;
  Graph result(symbols_);
  result.initial = graph.initial;
  result.reporting = reporting_;
  Closure closure(graph);
  Pacer pacer;
  const auto step = [&](const States& states, Symbol bit) {
    const auto next = closure.after(states, symbols_ + bit);
    pacer.step(1 + next.size());
    return next.empty() ? std::nullopt : std::optional(States(next.begin(), next.end()));
  };
  for (State state = 0; state < graph.size(); ++state) {
    for (const Edge edge : graph.row(state)) {
      if (edge.symbol < symbols_ || edge.symbol == kEpsilon) result.edges.push_back(edge);
    }
    bool is_final = false;
    for_each_code(States{state}, step, [&](std::uint64_t code, const States& ends) {
      if (!any_final(graph, ends)) return;
      is_final = true;
      if (code != 0) result.output_values.push_back(values_.at(code - 1));
    });
    result.close_row(is_final);
  }
  return quotient(result, useful_states(result));
}

RawDfa Marking::unmarked(const RawDfa& old) const {
  const auto& class_of = old.classes.of_symbol;
  RawDfa result{{{class_of.begin(), class_of.end() - 2}}, {}, old.start};
  std::vector<Symbol> renamed(old.classes.count, kNoClass);
  for (Symbol& own : result.classes.of_symbol) {
    if (own != kNoClass && renamed[own] == kNoClass) renamed[own] = result.classes.count++;
    if (own != kNoClass) own = renamed[own];
  }
  result.rows = DfaRows(result.classes.count, old.rows.dense());
  result.rows.resize(old.rows.size());
  const auto sets = std::make_shared<OutputSets>(reporting_);
  result.rows.outputs() = {sets, Buffer<std::uint32_t>(old.rows.size())};

  const auto step = [&](State state, Symbol bit) {
    const State next = old.rows.next(state, class_of[class_of.size() - 2 + bit]);
    return next == kNoState ? std::nullopt : std::optional(next);
  };
  // Whether a state accepts, and its set, by where the two markers lead.
  std::map<std::array<std::optional<State>, 2>, std::pair<bool, std::uint32_t>> known;
  Buffer<Edge> arcs;
  Pacer pacer;
  for (State state = 0; state < old.rows.size(); ++state, arcs.clear()) {
    const auto [entry, is_new] = known.try_emplace({step(state, 0), step(state, 1)});
    if (is_new) {
      Outputs values;
      for_each_code(state, step,
                    [&, &accepts = entry->second.first](std::uint64_t code, State end) {
                      accepts = accepts || old.rows.accepting(end);
                      if (code != 0 && old.rows.accepting(end))
                        values.push_back(values_.at(code - 1));
                    });
      entry->second.second = sets->number(values);
    }
    old.rows.for_each_arc(state, [&](Symbol own, State target) {
      if (renamed[own] != kNoClass) arcs.push_back({renamed[own], target});
    });
    result.rows.set_row(state, arcs, entry->second.first);
    result.rows.outputs().numbers[state] = entry->second.second;
    pacer.step(4 + arcs.size());
  }
  return result;
}

std::optional<OutputValue> Marking::take_code(std::vector<Symbol>& word) const {
  std::uint64_t code = 0;
  for (const Symbol marker : std::span(word).last(length_)) code = 2 * code + marker - symbols_;
  word.resize(word.size() - length_);
  return code == 0 ? std::nullopt : std::optional(values_.at(code - 1));
}

void require_same_reporting(const Nfa& first, const Nfa& second) {
  const Reporting one = first.data().graph.reporting;
  const Reporting other = second.data().graph.reporting;
  if (!first.has_outputs() || !second.has_outputs() || one == other) return;
  const auto described = [](Reporting reporting) {
    return fmt::format("{} {}", reporting.keeps_first ? "the first output" : "all outputs",
                       reporting.is_anywhere ? "of a search" : "of a whole word");
  };
  throw InputError(fmt::format("the first automaton reports {}, and the second {}", described(one),
                               described(other)));
}

}  // namespace powerset::detail
