// MONA's external format: a complete DFA, as one table of decision diagram nodes.
#include <fmt/format.h>

#include <set>

#include "formats/format.hpp"
#include "formats/state_pieces.hpp"
#include "powerset/determinize.hpp"
#include "symbolic/combine.hpp"
#include "symbolic/domain.hpp"
#include "symbolic/form.hpp"
#include "symbolic/node_maker.hpp"
#include "symbolic/numbering.hpp"
#include "symbolic/order.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

constexpr std::string_view kMonaHeader = "MONA DFA";

class MonaReader {
 public:
  explicit MonaReader(const Text& text) : text_(text), lines_(text) {}

  Nfa read() && {
    skip_to_header();
    read_variables();
    // Every state and node takes some bytes, so a false count cannot claim much memory.
    const auto most =
        static_cast<std::int64_t>(std::min<std::size_t>(text_.content.size(), 1 << 30));
    const auto states = static_cast<State>(number_after("states:", 1, most));
    diagram_.initial.push_back(static_cast<State>(number_after("initial:", 0, states - 1)));
    const std::int64_t nodes = number_after("bdd nodes:", 1, most);
    read_statuses(states);
    expect("behaviour:");
    for (State state = 0; state < states; ++state)
      diagram_.rows.push_back(static_cast<Ref>(number("a state's node", 0, nodes - 1)));
    read_nodes(nodes);
    for (std::string_view line; lines_.next(line);) {
      if (trimmed(line) == kMonaHeader) lines_.fail("a second automaton starts here");
    }
    for (Ref& row : diagram_.rows) row = built(row);
    diagram_.nodes = std::move(maker_).finish();
    const SharedDomain cared_for = words_cared_for();
    const Nfa nfa = symbolic::nfa_of(std::move(diagram_));
    return nfa.with_domain(cared_for ? cared_for : all_words_like(nfa));
  }

 private:
  using Ref = symbolic::Ref;
  struct Entry {
    symbolic::Node node;  // a leaf has no variable, and its state as `low`
    Ref built;
    std::size_t line;
  };
  static constexpr Ref kUnbuilt = symbolic::kNowhere;

  // With some flags, `mona` prints more before the automaton and after it.
  void skip_to_header() {
    for (std::string_view line; lines_.next(line);) {
      if (trimmed(line) == kMonaHeader) return;
      if (trimmed(line) == "MONA GTA") lines_.fail("tree automata are not supported");
    }
    text_.fail(1, "there is no line 'MONA DFA'; 'mona -xw' prints an automaton in this format");
  }

  std::string_view token(std::string_view wanted) {
    const auto is_blank = [](char own) { return own == ' ' || own == '\t'; };
    while (true) {
      while (!rest_.empty() && is_blank(rest_[0])) rest_.remove_prefix(1);
      if (!rest_.empty()) break;
      if (!lines_.next(rest_))
        lines_.fail(fmt::format("the file ends where {} is expected", wanted));
    }
    const auto length =
        static_cast<std::size_t>(std::ranges::find_if(rest_, is_blank) - rest_.begin());
    return std::exchange(rest_, rest_.substr(length)).substr(0, length);
  }

  void expect(std::string_view key) {
    const std::string wanted = fmt::format("'{}'", key);
    std::vector<std::string_view> words;
    split_fields(key, " ", words);
    for (const std::string_view word : words) {
      if (const std::string_view found = token(wanted); found != word)
        lines_.fail(fmt::format("expected {}, but found {}", wanted, excerpt(found)));
    }
  }

  std::int64_t number(std::string_view what, std::int64_t least, std::int64_t most) {
    const std::string_view found = token(what);
    const std::int64_t value = parse_number<std::int64_t>(found).value_or(least - 1);
    if (value < least || value > most) {
      lines_.fail(fmt::format("expected {} from {} to {}, but found {}", what, least, most,
                              excerpt(found)));
    }
    return value;
  }

  std::int64_t number_after(std::string_view key, std::int64_t least, std::int64_t most) {
    expect(key);
    return number("a number", least, most);
  }

  void read_variables() {
    diagram_.variables.resize(number_after("number of variables:", 0, symbolic::kMostVariables));
    expect("variables:");
    std::set<std::string_view> names;
    for (symbolic::Variable& variable : diagram_.variables) {
      const std::string_view name = token("a variable");
      if (name == "orders:") lines_.fail("there are fewer variables than their number says");
      if (!symbolic::can_name_variable(name))
        lines_.fail("a variable cannot be named " + excerpt(name));
      if (!names.insert(name).second) lines_.fail("two variables are named " + excerpt(name));
      variable.name = name;
    }
    expect("orders:");
    for (symbolic::Variable& variable : diagram_.variables)
      variable.order = static_cast<int>(number("an order", 0, 2));
  }

  void read_statuses(State states) {
    expect("final:");
    for (State state = 0; state < states; ++state) {
      const std::int64_t status = number("a status", -1, 1);
      diagram_.finals.push_back(status == 1 ? 1 : 0);
      cares_.push_back(status != 0 ? 1 : 0);
    }
  }

  // Null if these are all.
  SharedDomain words_cared_for() {
    if (std::ranges::count(cares_, 0) == 0) return nullptr;
    symbolic::Diagram words{diagram_.variables, {}, {}, std::move(cares_), diagram_.initial};
    words.nodes.append(diagram_.nodes);
    words.rows.append(diagram_.rows);
    return domain_of(symbolic::nfa_of(std::move(words)));
  }

  void read_nodes(std::int64_t count) {
    expect("bdd:");
    const auto variables = static_cast<std::int64_t>(diagram_.variables.size());
    for (std::int64_t index = 0; index < count; ++index) {
      const std::int64_t variable = number("a variable's index", -1, variables - 1);
      const std::int64_t low = variable < 0 ? number("a state", 0, diagram_.states() - 1)
                                            : number("a node", 0, count - 1);
      const std::int64_t high = number("a node", 0, variable < 0 ? UINT32_MAX : count - 1);
      entries_.push_back(
          {{static_cast<Ref>(variable), static_cast<Ref>(low), static_cast<Ref>(high)},
           variable < 0 ? symbolic::leaf_of(static_cast<State>(low)) : kUnbuilt,
           lines_.number()});
    }
    expect("end");
  }

  Ref built(Ref index) {  // NOLINT(misc-no-recursion): once for each variable
    Entry& entry = entries_[index];
    if (entry.built != kUnbuilt) return entry.built;
    const auto [variable, low, high] = entry.node;
    if (std::min(entries_[low].node.variable, entries_[high].node.variable) <= variable)
      text_.fail(entry.line, "a node must test an earlier variable than its children do");
    const Ref first = built(low);
    return entry.built = maker_.make(variable, first, built(high));
  }

  const Text& text_;
  Lines lines_;
  std::string_view rest_;  // of the line
  symbolic::Diagram diagram_;
  Buffer<std::uint8_t> cares_;  // for each state
  Buffer<Entry> entries_;
  symbolic::NodeMaker maker_;
};

symbolic::Diagram completed(const symbolic::Diagram& dfa) {
  return numbered(dfa, symbolic::leaf_of(0), true);
}

}  // namespace

Nfa read_mona(const Text& text, const ReadOptions& /*options*/) { return MonaReader(text).read(); }

// State s is node s, a leaf, and the other nodes follow.
void write_mona(const Automaton& automaton, const WriteOptions& /*options*/, Output& out) {
  const Dfa* given = std::get_if<Dfa>(&automaton);
  const Dfa partial = given != nullptr ? *given : determinize(std::get<Nfa>(automaton)).dfa;
  symbolic::Diagram dfa = completed(as_shown_if_small(*symbolic::diagram_of(partial)));
  Buffer<std::uint8_t> cares;
  if (const SharedDomain& domain = partial.domain(); domain && !domain->has_all_words())
    dfa =
        product(dfa, completed(as_shown_if_small(*symbolic::diagram_of(domain->words()))), &cares);
  constexpr std::size_t kLongestName = 99;  // that MONA has room for
  out << kMonaHeader << "\nnumber of variables: " << dfa.variables.size() << "\nvariables:";
  const symbolic::Places places = places_by_level(dfa.variables);
  for (const std::uint32_t place : places) {
    const std::string& name = dfa.variables[place].name;
    if (name.size() > kLongestName || !symbolic::can_name_variable(name) || name == "orders:")
      throw InputError(fmt::format("MONA cannot read a variable named {}", excerpt(name)));
    out << ' ' << name;
  }
  out << "\norders:";
  for (const std::uint32_t place : places)
    out << ' ' << static_cast<std::uint32_t>(dfa.variables[place].order);
  out << "\nstates: " << dfa.states() << "\ninitial: 0\nbdd nodes: " << dfa.size() << "\nfinal:";
  for (State state = 0; state < dfa.states(); ++state)
    out << (dfa.finals[state] != 0 ? " 1" : cares.empty() || cares[state] != 0 ? " -1" : " 0");
  const auto index = [&](symbolic::Ref ref) {
    return symbolic::is_leaf(ref) ? symbolic::state_of(ref) : dfa.states() + ref;
  };
  out << "\nbehaviour:";
  for (const symbolic::Ref row : dfa.rows) out << ' ' << index(row);
  out << "\nbdd:\n";
  write_state_pieces(out, static_cast<State>(dfa.size()), kStatesInList / 2,
                     [&](Output& own, State begin, State end) {
                       for (State line = begin; line < end; ++line) {
                         if (line < dfa.states()) {
                           own << " -1 " << line << " 0\n";
                           continue;
                         }
                         const auto [variable, low, high] = dfa.nodes[line - dfa.states()];
                         own << ' ' << variable << ' ' << index(low) << ' ' << index(high) << '\n';
                       }
                     });
  out << "end\n";
}

}  // namespace powerset::detail
