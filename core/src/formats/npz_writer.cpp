// A DFA as its table, and an NFA as its edges. Both keep all that is known of their symbols, so
// that they come back as they were.
#include <array>

#include "automata/canonical.hpp"
#include "automata/nfa_data.hpp"
#include "formats/format.hpp"
#include "formats/npz_arrays.hpp"
#include "symbols/minterms.hpp"
#include "symbols/tracks.hpp"

namespace powerset::detail {
namespace {

constexpr std::size_t kNumbersInBlock = 1 << 16;

void add_minterms(ArrayWriter& arrays, const Alphabet& alphabet, const MintermSets& sets) {
  arrays.add_texts("minterm_variables", sets.variables);
  arrays.begin_numbers("minterm_nodes", {sets.nodes.size(), 3});
  for (const auto [variable, low, high] : sets.nodes)
    arrays.append(std::array{variable, low, high});
  std::vector<std::uint32_t> roots;
  for (const std::string& name : alphabet.names()) {
    const auto root = sets.root_of.find(name);
    roots.push_back(root == sets.root_of.end() ? UINT32_MAX : root->second);
  }
  arrays.add_numbers("minterm_roots", {roots.size()}, roots);
}

void add_alphabet(ArrayWriter& arrays, const std::string& prefix, const Alphabet& alphabet) {
  arrays.add_texts(prefix + "symbols", alphabet.names());
  if (!prefix.empty()) return;
  if (!alphabet.tracks().empty()) arrays.add_texts("tracks", {&alphabet.data().tracks, 1});
  if (alphabet.data().minterms) add_minterms(arrays, alphabet, *alphabet.data().minterms);
}

void add_table(ArrayWriter& arrays, const DfaRows& rows, const Columns& columns) {
  arrays.begin_numbers("table", {rows.size(), columns.classes().count});
  if (columns.match_rows()) return arrays.append({rows.dense_row(0), rows.dense_row(rows.size())});
  Buffer<State> block;
  for (State state = 0; state < rows.size(); ++state) {
    columns.copy_row(state, block.extend(columns.classes().count));
    if (block.size() < kNumbersInBlock && state + 1 < rows.size()) continue;
    arrays.append(block);
    block.clear();
  }
}

void add_outputs(ArrayWriter& arrays, const std::string& prefix, const StateOutputs& outputs) {
  if (!outputs) return;
  const OutputSets& sets = *outputs.sets;
  arrays.add_numbers(prefix + "output_sets", {outputs.numbers.size()}, outputs.numbers);
  arrays.add_numbers(prefix + "output_starts", {sets.starts().size()}, sets.starts());
  arrays.add_integers(prefix + "output_values", sets.values());
  arrays.add_flags(prefix + "report", std::array<std::uint8_t, 2>{sets.reporting().is_anywhere,
                                                                  sets.reporting().keeps_first});
}

StateOutputs numbered_outputs(const Graph& graph) {
  if (!graph.has_outputs()) return {};
  const auto sets = std::make_shared<OutputSets>(graph.reporting);
  StateOutputs outputs{sets, {}};
  for (State state = 0; state < graph.size(); ++state)
    outputs.numbers.push_back(sets->number(graph.outputs(state)));
  return outputs;
}

void add_dfa(ArrayWriter& arrays, const Dfa& dfa) {
  add_alphabet(arrays, "", dfa.alphabet());
  arrays.add_numbers("symbol_classes", {dfa.alphabet().size()}, dfa.symbol_classes());
  arrays.add_flags("finals", dfa.finals());
  add_table(arrays, dfa.data().rows, dfa.data().columns.get());
  add_outputs(arrays, "", dfa.data().rows.outputs());
}

// The NFA is not spelled out.
void add_graph(ArrayWriter& arrays, const std::string& prefix, const Nfa& nfa) {
  const Graph& graph = nfa.graph();
  add_alphabet(arrays, prefix, nfa.alphabet());
  arrays.add_numbers(prefix + "initial", {graph.initial.size()}, graph.initial);
  std::vector<std::uint8_t> finals(graph.size());
  Buffer<std::uint32_t> block;
  arrays.begin_numbers(prefix + "edges", {graph.edges.size(), 3});
  for (State state = 0; state < graph.size(); ++state) {
    finals[state] = graph.is_final(state) ? 1 : 0;
    for (const Edge edge : graph.row(state))
      block.append(std::array{state, edge.symbol, edge.target});
    if (block.size() < kNumbersInBlock && state + 1 < graph.size()) continue;
    arrays.append(block);
    block.clear();
  }
  arrays.add_flags(prefix + "finals", finals);
  add_outputs(arrays, prefix, numbered_outputs(graph));
}

void add_nfa(ArrayWriter& arrays, const Nfa& nfa) {
  add_graph(arrays, "", ranged(nfa));
  if (!state_names(nfa).empty()) arrays.add_texts("state_names", state_names(nfa));
  // A result without ranges is spelled out only to carry its open form.
  if (nfa.data().spelled && (nfa.data().is_pattern || has_ranges(ranged(nfa).alphabet())))
    arrays.add_numbers("spells_ranges", {}, std::array{1U});
}

// What a header does not say. It is nothing for most.
bool has_more_than_header(const Tracks* tracks) {
  return tracks != nullptr && (tracks->empty() || tracks->are_named() ||
                               std::ranges::any_of(*tracks, [](const Track& own) {
                                 return own.representations.has_value();
                               }));
}

void add_layout(ArrayWriter& arrays, const Tracks& tracks) {
  std::vector<std::string> names;
  for (const Track& track : tracks) {
    names.push_back(track.name);
    if (track.representations)
      add_graph(arrays, "track_" + std::to_string(names.size()) + "_", *track.representations);
  }
  arrays.add_texts("track_names", names);
}

void add_open_form(ArrayWriter& arrays, const SharedOpenForm& open) {
  arrays.begin_numbers("open_distinguished", {open->distinguished.size(), 2});
  for (const auto [first, last] : open->distinguished)
    arrays.append(std::array<std::uint32_t, 2>{first, last});
  arrays.add_numbers("open_literals", {open->literals.size()},
                     std::vector<std::uint32_t>(open->literals.begin(), open->literals.end()));
}

}  // namespace

void write_npz(const AutomatonView& automaton, const WriteOptions& options, Output& out) {
  ArrayWriter arrays(out);
  const SharedOpenForm& open =
      automaton.nfa() != nullptr ? open_form(*automaton.nfa()) : open_form(*automaton.dfa());
  const bool is_pattern = automaton.nfa() != nullptr && automaton.nfa()->data().is_pattern;
  const bool keeps_open_form = open && (is_pattern || options.keeps_coverage);
  const Nfa* widest = nullptr;
  if (keeps_open_form && (is_pattern || open->nfa))
    widest = is_pattern ? &widest_form(*automaton.nfa()) : &open->any_nfa();
  const bool has_outputs = automaton.has_outputs() || (widest != nullptr && widest->has_outputs());
  const Tracks* tracks =
      (automaton.nfa() != nullptr ? ranged(*automaton.nfa()).alphabet() : automaton.alphabet())
          .data()
          .layout.get();
  arrays.add_numbers(
      "format_version", {},
      std::array<std::uint32_t, 1>{has_outputs || has_more_than_header(tracks) ? kNpzWithOutputs
                                                                               : kPlainNpz});
  if (automaton.dfa() != nullptr) {
    add_dfa(arrays, *automaton.dfa());
  } else {
    add_nfa(arrays, *automaton.nfa());
  }
  if (has_more_than_header(tracks)) add_layout(arrays, *tracks);
  if (widest != nullptr) add_graph(arrays, "open_", *widest);
  if (keeps_open_form) add_open_form(arrays, open);
  arrays.finish();
}

}  // namespace powerset::detail
