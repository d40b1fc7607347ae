// Four columns and @0@, which OpenFst, foma and HFST all read.
#include <fmt/format.h>

#include <set>

#include "formats/at_escapes.hpp"
#include "formats/att_labels.hpp"
#include "formats/state_pieces.hpp"

namespace powerset::detail {
namespace {

// foma knows no other spelling of ε, and OpenFst takes whichever its table numbers 0.
constexpr std::string_view kWrittenEpsilon = "@0@";

// A name such as 7 gets that number, and the others get numbers that are no name. So a label means
// the same, or has only one meaning, whether fstprint wrote names or numbers.
void write_symbol_table(const std::vector<std::string>& labels, const std::string& path,
                        Output& automaton) {
  const auto own_number = [](const std::string& label) {
    const auto number =
        is_digits(label) && label[0] != '0' ? parse_number<std::int32_t>(label) : std::nullopt;
    return static_cast<std::uint32_t>(number.value_or(0));
  };
  std::set<std::uint32_t> taken;
  for (const std::string& label : labels) taken.insert(own_number(label));
  Output out(path);
  out << kWrittenEpsilon << "\t0\n";
  std::uint32_t next = 1;
  for (const std::string& label : labels) {
    while (taken.contains(next)) ++next;
    out << label << '\t' << (own_number(label) != 0 ? own_number(label) : next++) << '\n';
  }
  automaton.sync();
  out.commit();
}

// Read as a number, a label such as 0 or 01 would change its meaning. So its first arc gets a mark.
using Marked = std::pair<State, Edge>;
std::optional<Marked> first_arc_like_a_number(const AutomatonView& automaton,
                                              const std::vector<std::string>& labels) {
  std::vector<bool> is_like(labels.size());
  for (Symbol symbol = 0; symbol < labels.size(); ++symbol)
    is_like[symbol] = labels[symbol].starts_with('0') && automaton.is_on_edge(symbol);
  if (std::ranges::count(is_like, true) == 0) return std::nullopt;
  for (State number = 0; number < automaton.size(); ++number) {
    const State state = swapped_with_start(number, automaton.initial().front());
    for (const Edge edge : automaton.edges(state)) {
      if (edge.symbol != kEpsilon && is_like[edge.symbol]) return Marked{state, edge};
    }
  }
  return std::nullopt;
}

}  // namespace

void write_att(const AutomatonView& automaton, const WriteOptions& options, Output& out) {
  std::vector<std::string> labels;
  for (const auto& name : automaton.alphabet().names())
    labels.push_back(name == kIdentitySymbol ? name
                                             : at_escaped(name, is_epsilon_name(name) ? "<" : ""));
  // foma starts at state 0, and OpenFst at the first line.
  const State start = automaton.initial().front();
  if (automaton.edges(start).empty() && !automaton.is_final(start)) {
    out << "0\t" << automaton.size() << '\t' << kWrittenEpsilon << '\t' << kWrittenEpsilon << '\n';
  }
  const std::optional<Marked> marked = first_arc_like_a_number(automaton, labels);
  std::vector<Snippet> columns;
  columns.reserve(labels.size() + 1);
  for (const std::string& label : labels) columns.emplace_back(fmt::format("\t{0}\t{0}", label));
  columns.emplace_back(fmt::format("\t{0}\t{0}", kWrittenEpsilon));
  write_row_pieces(out, automaton, [&](Output& own, State begin, State end) {
    Buffer<Edge> room;
    Numeral source;
    Numeral target;
    for (State number = begin; number < end; ++number) {
      const State state = swapped_with_start(number, start);
      source = number;
      for (const Edge edge : automaton.edges(state, room)) {
        own << source << '\t' << (target = swapped_with_start(edge.target, start))
            << columns[std::min<std::size_t>(edge.symbol, labels.size())];
        if (marked == Marked{state, edge}) own << '\t' << kWeightOfNamedLabels;
        own << '\n';
      }
      if (automaton.is_final(state)) own << source << '\n';
    }
  });
  if (!options.symbols.empty()) write_symbol_table(labels, options.symbols, out);
}

}  // namespace powerset::detail
