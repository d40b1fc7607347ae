// The arrays may have been changed and saved again, so symbols, classes and states can be in any
// order.
#include <fmt/format.h>

#include "automata/canonical.hpp"
#include "automata/nfa_data.hpp"
#include "automata/nfa_draft.hpp"
#include "formats/format.hpp"
#include "formats/npz_arrays.hpp"
#include "symbols/minterms.hpp"
#include "symbols/tuples.hpp"

namespace powerset {
namespace detail {
namespace {

constexpr std::uint64_t kAnyLength = ArrayReader::kAny;

ArrayReader arrays_in(std::string_view bytes, const std::string& name) {
  ArrayReader arrays(bytes, name);
  if (!arrays.has("format_version")) {
    throw InputError(name +
                     ": this is a zip archive without the array 'format_version'. Unless powerset "
                     "wrote it, unpack it first");
  }
  const std::uint32_t version = arrays.numbers("format_version", {}, UINT32_MAX)[0];
  if (version == 0 || version > kLatestNpz) {
    throw InputError(
        fmt::format("{}: format version {} is not one that this release reads, which is up to {}",
                    name, version, int{kLatestNpz}));
  }
  return arrays;
}

std::vector<std::string> distinct_names(const ArrayReader& arrays, const std::string& array,
                                        std::uint64_t count = kAnyLength) {
  std::vector<std::string> names = arrays.texts(array, count);
  std::vector<std::string_view> sorted(names.begin(), names.end());
  sort_unique(sorted);
  if (sorted.size() != names.size() || (!sorted.empty() && sorted.front().empty()))
    arrays.fail(array, "has a name that is empty, or there twice");
  return names;
}

std::string stored_tracks(const ArrayReader& arrays) {
  return arrays.has("tracks") ? arrays.texts("tracks", 1).front() : "";
}

Nfa stored_graph(const ArrayReader& arrays, const std::string& prefix);

// NOLINTNEXTLINE(misc-no-recursion): the graph of a track has no tracks
std::shared_ptr<const Tracks> stored_layout(const ArrayReader& arrays,
                                            const std::vector<std::string>& symbols) {
  if (!arrays.has("track_names")) return nullptr;
  const std::string header = stored_tracks(arrays);
  Tracks tracks;
  try {
    Tracks given = parse_tracks(header);
    // A folder of bases may have given a system other digits.
    for (Track& track : given) track.is_known = track.is_known && !track.has_system();
    tracks = TuplesOf(with_layout(Alphabet(symbols), std::move(given))).tracks;
  } catch (const InputError& error) {
    arrays.fail("tracks", fmt::format("does not fit: {}", error.what()));
  }
  const std::vector<std::string> names = arrays.texts("track_names", tracks.size());
  if (std::ranges::count(names, "") != std::ssize(names) &&
      (names[0].empty() || std::ranges::adjacent_find(names, std::greater_equal()) != names.end()))
    arrays.fail("track_names", "must be all empty, or rise");
  for (std::size_t index = 0; index < tracks.size(); ++index) {
    const std::string prefix = fmt::format("track_{}_", index + 1);
    tracks[index].name = names[index];
    tracks[index].is_known = tracks[index].is_built_in() || arrays.has(prefix + "edges");
    if (arrays.has(prefix + "edges")) tracks[index].representations = stored_graph(arrays, prefix);
  }
  return std::make_shared<const Tracks>(std::move(tracks));
}

std::shared_ptr<const MintermSets> stored_minterms(const ArrayReader& arrays,
                                                   const std::vector<std::string>& symbols) {
  if (!arrays.has("minterm_nodes")) return nullptr;
  auto sets = std::make_shared<MintermSets>();
  sets->variables = distinct_names(arrays, "minterm_variables");
  const auto numbers = arrays.numbers("minterm_nodes", {kAnyLength, 3}, UINT32_MAX, true);
  if (numbers.size() < 6) arrays.fail("minterm_nodes", "lacks the nodes for false and true");
  for (std::size_t index = 0; 3 * index < numbers.size(); ++index) {
    const auto node = sets->nodes.emplace_back(
        MintermSets::Node{numbers[3 * index], numbers[3 * index + 1], numbers[3 * index + 2]});
    if (index >= 2 &&
        (node.variable >= sets->variables.size() || std::max(node.low, node.high) >= index))
      arrays.fail("minterm_nodes",
                  fmt::format("has an unknown variable or a later node in row {}", index));
  }
  const auto roots = arrays.numbers("minterm_roots", {symbols.size()}, sets->nodes.size(), true);
  for (std::size_t symbol = 0; symbol < symbols.size(); ++symbol) {
    if (roots[symbol] != UINT32_MAX) sets->root_of.emplace(symbols[symbol], roots[symbol]);
  }
  return sets;
}

StateOutputs stored_outputs(const ArrayReader& arrays, const std::string& prefix,
                            std::span<const std::uint32_t> finals) {
  if (!arrays.has(prefix + "output_sets") && !arrays.has(prefix + "output_values")) return {};
  const auto values = arrays.integers(prefix + "output_values");
  const auto starts = arrays.numbers(prefix + "output_starts", {kAnyLength}, values.size() + 1);
  if (starts.empty() || !std::ranges::is_sorted(starts))
    arrays.fail(prefix + "output_starts", "is empty, or does not rise");
  const auto report = arrays.numbers(prefix + "report", {2}, 2);
  if (report[0] != 0 && !std::ranges::all_of(values, counts_anywhere))
    arrays.fail(prefix + "output_values", "has 0 or -2147483648, which a search cannot report");
  const auto sets = std::make_shared<OutputSets>(Reporting{report[0] != 0, report[1] != 0});
  Buffer<std::uint32_t> renamed;
  Pacer pacer;
  for (std::size_t set = 1; set < starts.size(); ++set, pacer.step())
    renamed.push_back(sets->number({values.data() + starts[set - 1], values.data() + starts[set]}));
  StateOutputs outputs{sets,
                       arrays.numbers(prefix + "output_sets", {finals.size()}, renamed.size())};
  for (std::size_t state = 0; state < finals.size(); ++state) {
    outputs.numbers[state] = renamed[outputs.numbers[state]];
    if (outputs.numbers[state] != 0 && finals[state] == 0)
      arrays.fail(prefix + "finals", fmt::format("lacks state {}, which has outputs", state));
  }
  return outputs;
}

Dfa stored_dfa(const ArrayReader& arrays) {
  const auto names = distinct_names(arrays, "symbols");
  const Alphabet alphabet = make_alphabet(
      {names, stored_tracks(arrays), stored_minterms(arrays, names), stored_layout(arrays, names)});
  if (has_overlapping_ranges(alphabet)) arrays.fail("symbols", "has ranges that overlap");
  const ArrayShape shape = arrays.shape("table", {kAnyLength, kAnyLength});
  if (shape[0] == 0 || shape[0] > Governor::kMostStates)
    arrays.fail("table", "has no rows, or too many");
  const auto finals = arrays.numbers("finals", {shape[0]}, 2);
  const auto columns = arrays.numbers("symbol_classes", {names.size()}, shape[1], true);

  RawDfa raw{{std::vector<Symbol>(names.size())}, {}};
  for (std::size_t index = 0; index < names.size(); ++index)
    raw.classes.of_symbol[alphabet.find(names[index]).value_or(0)] = columns[index];
  std::vector<Symbol> class_of_column(shape[1], kNoClass);
  std::vector<Symbol> column_of_class;
  for (Symbol& own : raw.classes.of_symbol) {
    if (own == kNoClass) continue;
    if (class_of_column[own] == kNoClass) {
      class_of_column[own] = raw.classes.count++;
      column_of_class.push_back(own);
    }
    own = class_of_column[own];
  }
  raw.rows = DfaRows(raw.classes.count, true);
  raw.rows.resize(shape[0]);
  {
    const auto table = arrays.numbers("table", shape, shape[0], true);
    for (State state = 0; state < shape[0]; ++state) {
      *raw.rows.accepting_from(state) = static_cast<std::uint8_t>(finals[state]);
      std::ranges::transform(column_of_class, raw.rows.dense_row(state),
                             [&](Symbol column) { return table[state * shape[1] + column]; });
    }
  }
  raw.rows.outputs() = stored_outputs(arrays, "", finals);
  Governor governor;
  Team alone(1);
  return canonical_dfa(alphabet, std::move(raw), governor, alone);
}

// NOLINTNEXTLINE(misc-no-recursion): as stored_layout()
Nfa stored_graph(const ArrayReader& arrays, const std::string& prefix) {
  NfaDraft draft;
  const auto names = distinct_names(arrays, prefix + "symbols");
  for (const std::string& name : names) draft.symbols.number(name);
  const auto finals = arrays.numbers(prefix + "finals", {kAnyLength}, 2);
  require_room_for_nfa(finals.size(), 0);
  draft.states = static_cast<State>(finals.size());
  const StateOutputs outputs = stored_outputs(arrays, prefix, finals);
  draft.reporting = outputs.reporting();
  for (State state = 0; state < draft.states; ++state) {
    if (finals[state] != 0) draft.finals.push_back(state);
    for (const OutputValue value : outputs[state]) draft.outputs.emplace_back(state, value);
  }
  const auto initial = arrays.numbers(prefix + "initial", {kAnyLength}, draft.states);
  draft.initial.assign(initial.begin(), initial.end());
  const auto edges = arrays.numbers(prefix + "edges", {kAnyLength, 3}, UINT32_MAX, true);
  for (std::size_t row = 0; 3 * row < edges.size(); ++row) {
    const NfaDraft::Transition edge{edges[3 * row], edges[3 * row + 1], edges[3 * row + 2]};
    if (std::max(edge.source, edge.target) >= draft.states ||
        (edge.symbol >= names.size() && edge.symbol != kEpsilon))
      arrays.fail(prefix + "edges", fmt::format("has an unknown state or symbol in row {}", row));
    draft.transitions.push_back(edge);
  }
  if (prefix.empty()) {
    draft.tracks = stored_tracks(arrays);
    draft.layout = stored_layout(arrays, names);
    draft.minterms = stored_minterms(arrays, names);
    if (arrays.has("state_names"))
      draft.state_names = distinct_names(arrays, "state_names", draft.states);
  }
  return std::move(draft).build();
}

SharedOpenForm stored_open_form(const ArrayReader& arrays) {
  if (!arrays.has("open_edges") && !arrays.has("open_distinguished")) return nullptr;
  const auto ends = arrays.numbers("open_distinguished", {kAnyLength, 2}, kLastCharacter + 1);
  std::vector<Range> distinguished;
  for (std::size_t index = 0; index < ends.size(); index += 2) {
    const Range range = distinguished.emplace_back(Range{ends[index], ends[index + 1]});
    if (characters_named(range_name(range)) != range)
      arrays.fail("open_distinguished", "has a row that is no range of characters");
  }
  const auto literals = arrays.numbers("open_literals", {kAnyLength}, kLastCharacter + 1);
  std::function<Nfa()> widest;
  if (arrays.has("open_edges")) widest = [nfa = stored_graph(arrays, "open_")] { return nfa; };
  return make_open_form(std::move(widest), std::move(distinguished),
                        {literals.begin(), literals.end()});
}

}  // namespace

Nfa read_npz(std::string_view bytes, const std::string& name) {
  const ArrayReader arrays = arrays_in(bytes, name);
  if (!arrays.has("edges"))
    return with_open_form(stored_dfa(arrays), stored_open_form(arrays)).to_nfa();
  const Nfa nfa = stored_graph(arrays, "");
  const bool spells_ranges =
      arrays.has("spells_ranges") && arrays.numbers("spells_ranges", {}, 2)[0] != 0;
  return with_open_form(spells_ranges ? spelled_out(nfa) : nfa, stored_open_form(arrays),
                        spells_ranges && arrays.has("open_edges"));
}

}  // namespace detail

Dfa parse_dfa(std::string_view bytes, const std::string& name) {
  const detail::ArrayReader arrays = detail::arrays_in(bytes, name);
  return detail::with_open_form(detail::stored_dfa(arrays), detail::stored_open_form(arrays));
}

}  // namespace powerset
