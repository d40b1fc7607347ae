#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "formats/alphabet_keys.hpp"
#include "formats/format.hpp"
#include "symbols/tracks.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// The tuple of each symbol that has one. All on edges must, and be of one length.
std::vector<Digits> tuples_of(const AutomatonView& automaton) {
  std::vector<Digits> tuples;
  for (const std::string& name : automaton.alphabet().names())
    tuples.push_back(tuple_named(name).value_or(Digits()));
  std::size_t length = 0;
  for (State state = 0; state < automaton.size(); ++state) {
    for (const Edge edge : automaton.edges(state)) {
      if (length == 0) length = tuples[edge.symbol].size();
      if (length != 0 && tuples[edge.symbol].size() == length) continue;
      throw InputError(
          fmt::format("Walnut has no symbol {}: all must be integers, or all tuples of one length "
                      "such as [0,1]",
                      excerpt(automaton.alphabet().name(edge.symbol))));
    }
  }
  for (Digits& tuple : tuples) {
    if (length == 0) length = tuple.size();
    if (tuple.size() != length) tuple.clear();
  }
  return tuples;
}

// For an alphabet that did not come from Walnut. Empty if it has no tuple.
std::string sets_of_digits(const std::vector<Digits>& tuples) {
  std::vector<std::set<std::int32_t>> tracks;
  for (const Digits& tuple : tuples) {
    tracks.resize(std::max(tracks.size(), tuple.size()));
    for (std::size_t track = 0; track < tuple.size(); ++track) tracks[track].insert(tuple[track]);
  }
  std::string header;
  for (const auto& digits : tracks)
    header += fmt::format("{}{{{}}}", header.empty() ? "" : " ", fmt::join(digits, ", "));
  return header;
}

// Walnut gives each state one output, which counts where a word ends.
void check_outputs(const AutomatonView& automaton, const WriteOptions& options) {
  const auto refuse = [](std::string_view cause) {
    throw InputError(fmt::format(
        "Walnut's format cannot keep these outputs: {}. Write mata or npz, or first take one "
        "output with 'select --value N'",
        cause));
  };
  if (automaton.reporting().is_anywhere) refuse("they are those of a search");
  bool lacks_one = false;
  for (State state = 0; state < automaton.size(); ++state) {
    const std::size_t count = automaton.outputs(state).size();
    if (count > 1 || (count == 0 && automaton.is_final(state)))
      refuse(fmt::format("state {} accepts with {} outputs", automaton.state_name(state), count));
    lacks_one = lacks_one || count == 0;
    const auto row = automaton.edges(state);
    if (automaton.reporting().keeps_first &&
        std::ranges::adjacent_find(row, {}, &Edge::symbol) != row.end())
      refuse("only a DFA shows which is the first");
  }
  if (lacks_one)
    warn(options.on_warning, "the states without an output are written with the output 0");
}

OutputValue output_of(const AutomatonView& automaton, State state) {
  if (!automaton.outputs(state).empty()) return automaton.outputs(state).front();
  return automaton.is_final(state) ? 1 : 0;
}

}  // namespace

void write_walnut(const AutomatonView& automaton, const WriteOptions& options, Output& out) {
  if (automaton.has_outputs()) check_outputs(automaton, options);
  const std::vector<Digits> tuples = tuples_of(automaton);
  const std::string_view tracks = automaton.alphabet().tracks();
  const std::string header = tracks.empty() ? sets_of_digits(tuples) : std::string(tracks);
  const State start = automaton.initial().front();
  if (header.empty()) {
    if (automaton.has_outputs()) throw InputError("Walnut's format has no outputs without a track");
    out << (automaton.is_final(start) ? "true\n" : "false\n");
    return;
  }
  std::vector<std::string> inputs;
  inputs.reserve(tuples.size());
  for (const Digits& tuple : tuples)
    inputs.push_back(fmt::format("\n{} ->", fmt::join(tuple, " ")));

  out << header << '\n';
  for (State number = 0; number < automaton.size(); ++number) {
    const State state = swapped_with_start(number, start);
    out << '\n' << number << ' ' << fmt::format_int(output_of(automaton, state)).c_str();
    // All targets of an input stand on one line: Walnut may keep only the last of several.
    Symbol last = kEpsilon;
    for (const Edge edge : automaton.edges(state)) {
      if (std::exchange(last, edge.symbol) != edge.symbol) out << inputs[edge.symbol];
      out << ' ' << swapped_with_start(edge.target, start);
    }
    out << '\n';
  }
  if (options.prefers_walnut) write_track_keys(automaton.alphabet(), "#", out);
}

}  // namespace powerset::detail
