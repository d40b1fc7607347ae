// The arrays may have been changed and saved again, so symbols, classes and states can be in any
// order.
#include <fmt/format.h>

#include "automata/canonical.hpp"
#include "automata/nfa_data.hpp"
#include "automata/nfa_draft.hpp"
#include "formats/alphabet_keys.hpp"
#include "formats/domain_text.hpp"
#include "formats/format.hpp"
#include "formats/npz_arrays.hpp"
#include "powerset/language.hpp"
#include "symbolic/listing.hpp"
#include "symbolic/node_maker.hpp"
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

Nfa stored_graph(const ArrayReader& arrays, const std::string& prefix, AlphabetData alphabet);

std::shared_ptr<const Tracks> stored_layout(const ArrayReader& arrays,
                                            const AlphabetData& alphabet) {
  if (!arrays.has("track_names")) return nullptr;
  const std::vector<std::string> names = arrays.texts("track_names");
  std::map<std::size_t, Nfa> words;
  for (std::size_t place = 0; place < names.size(); ++place) {
    const std::string prefix = fmt::format("track_{}_", place + 1);
    if (arrays.has(prefix + "edges")) words.emplace(place, stored_graph(arrays, prefix, {}));
  }
  try {
    Tracks tracks = parse_tracks(alphabet.tracks);
    complete_tracks(tracks, names, words);
    return std::make_shared<const Tracks>(
        TuplesOf(with_layout(Alphabet(alphabet.names), std::move(tracks))).tracks);
  } catch (const InputError& error) {
    arrays.fail("track_names", fmt::format("does not fit: {}", error.what()));
  }
}

std::vector<Range> stored_ranges(const ArrayReader& arrays, const std::string& array) {
  const auto ends = arrays.numbers(array, {kAnyLength, 2}, kLastCharacter + 1);
  std::vector<Range> ranges;
  for (std::size_t index = 0; index < ends.size(); index += 2) {
    const Range range = ranges.emplace_back(Range{ends[index], ends[index + 1]});
    if (characters_named(range_name(range)) != range)
      arrays.fail(array, "has a row that is no range of characters");
  }
  return joined_ranges(std::move(ranges));
}

// With the names in the order of the file.
AlphabetData stored_alphabet(const ArrayReader& arrays) {
  AlphabetData data{distinct_names(arrays, "symbols")};
  if (arrays.has("tracks")) data.tracks = arrays.texts("tracks", 1).front();
  data.layout = stored_layout(arrays, data);
  if (arrays.has("reads")) data.reads = static_cast<Reads>(arrays.numbers("reads", {}, 3)[0]);
  if (arrays.has("listed")) data.listed = stored_ranges(arrays, "listed");
  if (arrays.has("spells_ranges") && arrays.numbers("spells_ranges", {}, 2)[0] != 0)
    data.listed = {kAllCharacters};
  return data;
}

// It stays as it is if a symbol has no set.
Nfa with_stored_minterms(const ArrayReader& arrays, const Nfa& nfa) {
  if (!arrays.has("minterm_nodes")) return nfa;
  symbolic::Letters letters;
  const std::vector<std::string> variables = distinct_names(arrays, "minterm_variables");
  if (variables.size() > symbolic::kMostVariables) arrays.fail("minterm_variables", "has too many");
  for (const std::string& name : variables) letters.variables.push_back({name});
  if (arrays.has("minterm_orders")) {
    for (std::size_t place = 0;
         const std::uint32_t order : arrays.numbers("minterm_orders", {variables.size()}, 3))
      letters.variables[place++].order = static_cast<int>(order);
  }
  const auto numbers = arrays.numbers("minterm_nodes", {kAnyLength, 3}, UINT32_MAX, true);
  if (numbers.size() < 6) arrays.fail("minterm_nodes", "lacks the nodes for false and true");
  symbolic::NodeMaker maker;
  Vector<symbolic::Ref> refs{symbolic::kNowhere, symbolic::kHolds};
  while (3 * refs.size() < numbers.size()) {
    const std::uint32_t* row = &numbers[3 * refs.size()];
    if (row[0] >= variables.size() || std::max(row[1], row[2]) >= refs.size())
      arrays.fail("minterm_nodes",
                  fmt::format("has an unknown variable or a later node in row {}", refs.size()));
    refs.push_back(maker.branch(row[0], refs[row[1]], refs[row[2]]));
  }
  const std::vector<std::string> names = arrays.texts("symbols");
  const auto roots = arrays.numbers("minterm_roots", {names.size()}, refs.size(), true);
  if (std::ranges::count(roots, UINT32_MAX) != 0 || nfa.alphabet().size() != names.size())
    return nfa;
  letters.guards.resize(names.size());
  for (std::size_t place = 0; place < names.size(); ++place)
    letters.guards[nfa.alphabet().find(names[place]).value_or(0)] = refs[roots[place]];
  letters.nodes = reachable_nodes(maker.nodes(), letters.guards);
  return symbolic::in_better_form(make_nfa(alphabet_of_guards(std::move(letters)),
                                           nfa.graph().copy(), copied_state_names(nfa)));
}

// A table spells its ranges out. As an NFA, it would have an edge for each of their characters.
void join_runs(AlphabetData& alphabet, Buffer<std::uint32_t>& columns) {
  std::vector<std::string> names;
  Buffer<std::uint32_t> kept;
  for (std::size_t next = 0; next < columns.size();) {
    kept.push_back(columns[next]);
    std::string& name = names.emplace_back(std::move(alphabet.names[next++]));
    auto run = characters_named(name);
    if (!run) continue;
    for (; next < columns.size() && columns[next] == columns[next - 1]; ++next) {
      const auto more = characters_named(alphabet.names[next]);
      if (!more || more->first != character_after(run->last)) break;
      run->last = more->last;
    }
    name = range_name(*run);
  }
  alphabet.names = std::move(names);
  columns = std::move(kept);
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
  AlphabetData data = stored_alphabet(arrays);
  const ArrayShape shape = arrays.shape("table", {kAnyLength, kAnyLength});
  if (shape[0] == 0 || shape[0] > Governor::kMostStates)
    arrays.fail("table", "has no rows, or too many");
  const auto finals = arrays.numbers("finals", {shape[0]}, 2);
  auto columns = arrays.numbers("symbol_classes", {data.names.size()}, shape[1], true);
  if (has_overlapping_ranges(Alphabet(data.names)))
    arrays.fail("symbols", "has ranges that overlap");
  if (!data.listed.empty() && data.tracks.empty() && !arrays.has("minterm_nodes"))
    join_runs(data, columns);
  const std::vector<std::string> names = data.names;
  const Alphabet alphabet = make_alphabet(std::move(data));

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

Nfa stored_graph(const ArrayReader& arrays, const std::string& prefix, AlphabetData alphabet) {
  NfaDraft draft;
  draft.alphabet = std::move(alphabet);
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
  if (prefix.empty() && arrays.has("state_names"))
    draft.state_names = distinct_names(arrays, "state_names", draft.states);
  return std::move(draft).build();
}

// Release 1 kept a pattern and its results over the characters that are shown one by one. Beside
// that it stored an NFA over all characters, unless the automaton matched no others.
bool has_open_form(const ArrayReader& arrays) { return arrays.has("open_distinguished"); }

Nfa with_open_form(const ArrayReader& arrays, const Nfa& shown) {
  AlphabetData data{.reads = Reads::kCharacters};
  for (const auto [range, symbol] : character_symbols(shown.alphabet()))
    data.listed.push_back(range);
  data.listed = joined_ranges(std::move(data.listed));
  const Nfa widest = arrays.has("open_edges") ? stored_graph(arrays, "open_", data) : shown;
  // The last character now stands in for further names.
  data.names = widest.alphabet().names();
  std::erase(data.names, kIdentitySymbol);
  const Alphabet alphabet = make_alphabet(data);
  SymbolParts parts;
  for (const std::string& name : widest.alphabet().names()) {
    const auto own = alphabet.find(name);
    parts.push_back(own ? std::vector{*own} : std::vector<Symbol>());
  }
  data.names = {range_name(kAllCharacters)};
  return over_more_symbols(on_parts(widest, alphabet, parts), make_alphabet(std::move(data)));
}

Nfa in_todays_form(const ArrayReader& arrays, const Nfa& nfa) {
  return has_open_form(arrays) ? with_open_form(arrays, nfa) : with_stored_minterms(arrays, nfa);
}

// NOLINTNEXTLINE(misc-no-recursion): a domain or a base is read with neither of its own
SharedDomain stored_domain(const ArrayReader& arrays, const std::string& name, const Nfa& nfa) {
  if (!arrays.has("domain")) return nullptr;
  return domain_in({name + ": the array 'domain'", arrays.texts("domain", 1).front()}, nfa);
}

}  // namespace

// NOLINTNEXTLINE(misc-no-recursion): a domain or a base is read with neither of its own
Nfa read_npz(std::string_view bytes, const std::string& name) {
  const ArrayReader arrays = arrays_in(bytes, name);
  const Nfa nfa =
      in_todays_form(arrays, arrays.has("edges") ? stored_graph(arrays, "", stored_alphabet(arrays))
                                                 : stored_dfa(arrays).to_nfa());
  return nfa.with_domain(stored_domain(arrays, name, nfa));
}

Dfa read_npz_table(std::string_view bytes, const std::string& name) {
  const ArrayReader arrays = arrays_in(bytes, name);
  Dfa stored = stored_dfa(arrays);
  if (!has_open_form(arrays) && !arrays.has("minterm_nodes"))
    return arrays.has("domain") ? stored.with_domain(stored_domain(arrays, name, stored.to_nfa()))
                                : stored;
  // An open form may be that of the operand, so the stored DFA shows what was done to it.
  const Options alike{.complete = stored.data().transitions ==
                                  stored.num_states() * counted_symbols(stored.alphabet())};
  const Nfa nfa = in_todays_form(arrays, stored.to_nfa());
  const Dfa dfa = determinize(nfa.with_domain(stored_domain(arrays, name, nfa)), alike).dfa;
  return dfa.num_states() == stored.num_states() ? dfa : minimize(dfa, alike);
}

}  // namespace detail
}  // namespace powerset
