// A DFA as its table, and an NFA as its edges. Both keep all that is known of their symbols, so
// that they come back as they were.
#include <array>

#include "automata/canonical.hpp"
#include "automata/nfa_data.hpp"
#include "formats/domain_text.hpp"
#include "formats/format.hpp"
#include "formats/npz_arrays.hpp"
#include "symbols/tracks.hpp"

namespace powerset::detail {
namespace {

constexpr std::size_t kNumbersInBlock = 1 << 16;

// The nodes 0 and 1 are false and true.
void add_minterms(ArrayWriter& arrays, const symbolic::Letters& letters) {
  const auto id_of = [](symbolic::Ref ref) { return symbolic::is_leaf(ref) ? ~ref : ref + 2; };
  arrays.add_texts("minterm_variables", names_of(letters.variables));
  std::vector<std::uint32_t> numbers;
  std::ranges::transform(letters.variables, std::back_inserter(numbers),
                         &symbolic::Variable::order);
  arrays.add_numbers("minterm_orders", {numbers.size()}, numbers);
  arrays.begin_numbers("minterm_nodes", {2 + letters.nodes.size(), 3});
  arrays.append(std::array<std::uint32_t, 6>{});
  for (const auto [variable, low, high] : letters.nodes)
    arrays.append(std::array{variable, id_of(low), id_of(high)});
  numbers.clear();
  std::ranges::transform(letters.guards, std::back_inserter(numbers), id_of);
  arrays.add_numbers("minterm_roots", {numbers.size()}, numbers);
}

// All but the symbols.
void add_alphabet(ArrayWriter& arrays, const AlphabetData& alphabet) {
  if (!alphabet.tracks.empty()) arrays.add_texts("tracks", {&alphabet.tracks, 1});
  if (alphabet.letters) add_minterms(arrays, *alphabet.letters);
  if (alphabet.reads != Reads::kNames)
    arrays.add_numbers("reads", {}, std::array{static_cast<std::uint32_t>(alphabet.reads)});
  if (alphabet.listed.empty()) return;
  arrays.begin_numbers("listed", {alphabet.listed.size(), 2});
  for (const auto [first, last] : alphabet.listed)
    arrays.append(std::array<std::uint32_t, 2>{first, last});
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
  const Spelling spelling = spelling_of(dfa.alphabet());
  arrays.add_texts("symbols", spelling.alphabet.names());
  arrays.add_numbers("symbol_classes", {spelling.alphabet.size()},
                     spelled_classes(dfa.data().columns.get().classes(), spelling).of_symbol);
  arrays.add_flags("finals", dfa.finals());
  add_table(arrays, dfa.data().rows, dfa.data().columns.get());
  add_outputs(arrays, "", dfa.data().rows.outputs());
}

void add_graph(ArrayWriter& arrays, const std::string& prefix, const Nfa& nfa) {
  const Graph& graph = nfa.graph();
  arrays.add_texts(prefix + "symbols", nfa.alphabet().names());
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

}  // namespace

void write_npz(const Automaton& automaton, const WriteOptions& /*options*/, Output& out) {
  ArrayWriter arrays(out);
  const auto [alphabet, has_outputs, domain] = std::visit(
      [](const auto& own) { return std::tuple(own.alphabet(), own.has_outputs(), own.domain()); },
      automaton);
  const Tracks* tracks = alphabet.data().layout.get();
  const std::uint32_t version = alphabet.reads() == Reads::kBytes || domain ? kNpzWithBytesOrDomain
                                : has_outputs || has_more_than_header(tracks) ? kNpzWithOutputs
                                                                              : kPlainNpz;
  arrays.add_numbers("format_version", {}, std::array{version});
  if (const Nfa* nfa = std::get_if<Nfa>(&automaton)) {
    add_graph(arrays, "", *nfa);
    if (!state_names(*nfa).empty()) arrays.add_texts("state_names", state_names(*nfa));
  } else {
    add_dfa(arrays, std::get<Dfa>(automaton));
  }
  add_alphabet(arrays, alphabet.data());
  if (has_more_than_header(tracks)) add_layout(arrays, *tracks);
  if (domain) arrays.add_texts("domain", std::array{text_of_domain(*domain)});
  arrays.finish();
}

}  // namespace powerset::detail
