#include <fmt/format.h>

#include "automata/graph.hpp"
#include "formats/format.hpp"
#include "formats/mata_tokens.hpp"
#include "formats/state_pieces.hpp"
#include "system/sharing.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

class MataWriter {
 public:
  MataWriter(const AutomatonView& automaton, Output& out) : automaton_(automaton), out_(out) {
    for (const auto& name : automaton.alphabet().names()) symbols_.push_back(mata_spelling(name));
    if (!automaton.has_state_names()) return;
    states_.reserve(automaton.size());
    Pacer pacer;
    for (State state = 0; state < automaton.size(); ++state, pacer.step(8))
      states_.push_back(mata_spelling(automaton.state_name(state)));
  }

  void write_alphabet(std::string_view key) {
    out_ << key;
    for (const auto& symbol : symbols_) out_ << ' ' << symbol;
    out_ << '\n';
  }

  // Mata takes a name for a state's only if it starts with q, or is listed.
  [[nodiscard]] bool has_name_without_q() const {
    return std::ranges::any_of(states_,
                               [](const std::string& name) { return !name.starts_with('q'); });
  }

  [[nodiscard]] bool has_state_named(std::string_view name) const {
    return std::ranges::count(states_, mata_spelling(name)) != 0;
  }

  void write_states(std::string_view enumeration_key, bool lists_all, std::string_view none) {
    none_ = none;
    if (lists_all || automaton_.has_isolated_state())
      write_state_set(enumeration_key, [](State) { return true; });
    const auto initial = automaton_.initial();
    write_state_set("%Initial",
                    [&](State state) { return std::ranges::binary_search(initial, state); });
    write_state_set("%Final", [&](State state) { return automaton_.is_final(state); });
    if (automaton_.has_outputs()) write_outputs();
  }

  void write_transitions(std::string_view epsilon) {
    // A state's number needs a q before it, which so comes with the symbol.
    const std::string tail = states_.empty() ? " q" : " ";
    std::vector<Snippet> spaced;
    spaced.reserve(symbols_.size() + 1);
    is_on_edge_.resize(symbols_.size() + 1);
    for (const auto& symbol : symbols_) spaced.emplace_back(std::string(" ").append(symbol) + tail);
    spaced.emplace_back(std::string(" ").append(epsilon) + tail);
    write_row_pieces(out_, automaton_, [&](Output& out, State begin, State end) {
      Buffer<Edge> room;
      Numeral source;
      Numeral target;
      for (State state = begin; state < end; ++state) {
        for (const Edge edge : automaton_.edges(state, room)) {
          const std::size_t symbol = std::min<std::size_t>(edge.symbol, symbols_.size());
          if (const std::atomic_ref mark(is_on_edge_[symbol]);
              mark.load(std::memory_order_relaxed) == 0)
            mark.store(1, std::memory_order_relaxed);
          if (states_.empty()) {
            out << 'q' << (source = state) << spaced[symbol] << (target = edge.target) << '\n';
          } else {
            out << states_[state] << spaced[symbol] << states_[edge.target] << '\n';
          }
        }
      }
    });
  }

  // Afterwards. Of all escapes, Mata undoes only that of a quote.
  void warn_of_escapes(const WriteOptions& options) const {
    for (Symbol symbol = 0; symbol < symbols_.size(); ++symbol) {
      const std::string& name = automaton_.alphabet().name(symbol);
      const std::string& spelling = symbols_[symbol];
      if (is_on_edge_[symbol] == 0 || !spelling.starts_with('"') ||
          spelling.size() == name.size() + 2 + std::ranges::count(name, '"'))
        continue;
      return warn(options.on_warning, "Mata does not undo the escapes in a name such as " +
                                          spelling + ", and will take it for another symbol than " +
                                          excerpt(name));
    }
  }

 private:
  void write_outputs() {
    const auto [is_anywhere, keeps_first] = automaton_.reporting();
    if (is_anywhere || keeps_first)
      out_ << "%Report" << (is_anywhere ? " anywhere" : "") << (keeps_first ? " first" : "")
           << '\n';
    write_state_pieces(
        out_, automaton_.size(), kStatesInList / 4, [&](Output& out, State begin, State end) {
          for (State state = begin; state < end; ++state) {
            if (automaton_.outputs(state).empty()) continue;
            out << "%Outputs " << (states_.empty() ? automaton_.state_name(state) : states_[state]);
            for (const OutputValue value : automaton_.outputs(state))
              out << ' ' << fmt::format_int(value).c_str();
            out << '\n';
          }
        });
  }

  // The key is repeated now and then, to keep its lines under the readers' limits.
  template <class Contains>
  void write_state_set(std::string_view key, Contains contains) {
    constexpr State kStatesPerLine = 1'000'000;
    Team team(threads_for(automaton_.size() / (16 * kStatesInList)));
    const auto before = sums_before_pieces(team, automaton_.size(), kStatesInList,
                                           [&](std::size_t begin, std::size_t end) {
                                             std::uint64_t count = 0;
                                             for (; begin < end; ++begin)
                                               count += contains(static_cast<State>(begin)) ? 1 : 0;
                                             return count;
                                           });
    out_ << key;
    write_state_pieces(out_, automaton_.size(), kStatesInList,
                       [&](Output& out, State begin, State end) {
                         std::uint64_t written = before[begin / kStatesInList];
                         for (State state = begin;
                              state < end && written < before[begin / kStatesInList + 1]; ++state) {
                           if (!contains(state)) continue;
                           if (++written % kStatesPerLine == 0) out << '\n' << key;
                           if (states_.empty()) {
                             out << ' ' << 'q' << state;
                           } else {
                             out << ' ' << states_[state];
                           }
                         }
                       });
    out_ << (before.back() == 0 ? none_ : "") << '\n';
  }

  const AutomatonView& automaton_;
  Output& out_;
  std::vector<std::string> symbols_;
  Vector<std::string> states_;
  Buffer<std::uint8_t> is_on_edge_;  // each symbol, and then ε
  std::string_view none_;            // the empty set of states
};

void warn_of_what_mata_misreads(const AutomatonView& automaton, const std::string& epsilon,
                                const WriteOptions& options) {
  if (automaton.has_epsilon()) {
    warn(options.on_warning, "Mata ignores %Epsilon, and will take the ε-edges for a symbol '" +
                                 epsilon +
                                 "'. For Mata, write the result of 'powerset remove-epsilon'");
  }
  if (automaton.has_edge_on(kMataEpsilon))
    warn(options.on_warning, std::string("Mata may take the symbol ").append(kMataEpsilon) +
                                 " for ε; rename it for Mata");
  if (automaton.has_edge_on("&"))
    warn(options.on_warning,
         "Mata cannot read an edge on the symbol &, even in quotes; rename it for Mata");
  for (State state = 0; automaton.has_state_names() && state < automaton.size(); ++state) {
    const std::string name = automaton.state_name(state);
    if (name.find_first_of("&|!") != 0 && name != "(" && name != ")") continue;
    return warn(options.on_warning,
                "Mata takes the state name " + excerpt(name) +
                    " for an operator. For Mata, write the result of 'powerset determinize'");
  }
}

}  // namespace

void write_mata(const AutomatonView& automaton, const WriteOptions& options, Output& out) {
  MataWriter writer(automaton, out);
  out << "@NFA-explicit\n";
  writer.write_alphabet(automaton.alphabet().size() == 0 ? "%Alphabet-auto" : "%Alphabet-enum");
  std::string epsilon = "eps";
  while (automaton.alphabet().find(epsilon)) epsilon += '_';
  if (automaton.has_epsilon()) out << "%Epsilon " << epsilon << '\n';
  warn_of_what_mata_misreads(automaton, epsilon, options);
  // Mata cannot read a key without a value. But a state's name would be read as that state.
  writer.write_states("%States-enum", writer.has_name_without_q(),
                      writer.has_state_named("\\false") ? "" : " \\false");
  writer.write_transitions(epsilon);
  writer.warn_of_escapes(options);
}

void write_vtf(const AutomatonView& automaton, const WriteOptions& /*options*/, Output& out) {
  MataWriter writer(automaton, out);
  out << "@NFA\n";
  writer.write_alphabet("%Alphabet");
  writer.write_states("%States", false, "");
  writer.write_transitions("()");
}

}  // namespace powerset::detail
