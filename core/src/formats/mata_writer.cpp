#include <fmt/format.h>
#include <unordered_set>

#include "automata/graph.hpp"
#include "formats/alphabet_keys.hpp"
#include "formats/domain_text.hpp"
#include "formats/format.hpp"
#include "formats/mata_lines.hpp"
#include "formats/mata_tokens.hpp"
#include "formats/state_pieces.hpp"
#include "system/sharing.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

class MataWriter {
 public:
  MataWriter(const AutomatonView& automaton, Output& out)
      : automaton_(automaton), out_(out), prefix_(mata_state_prefix(automaton.alphabet().names())) {
    for (const auto& name : automaton.alphabet().names())
      symbols_.push_back(mata_symbol_spelling(name));
    if (!automaton.has_state_names()) return;
    states_.reserve(automaton.size());
    Pacer pacer;
    for (State state = 0; state < automaton.size(); ++state, pacer.step(8))
      states_.push_back(mata_state_spelling(automaton.state_name(state)));
  }

  void write_alphabet(std::string_view key) {
    out_ << key;
    for (const auto& symbol : symbols_) out_ << ' ' << symbol;
    out_ << '\n';
    write_alphabet_keys(automaton_.kept_alphabet(), automaton_.alphabet(), out_);
    if (!automaton_.alphabet().data().letters) write_domain_key(automaton_.domain(), out_);
  }

  // Mata tells a state from a symbol by its name alone. False if there was no need.
  bool number_states_if_named_as_symbols() {
    const std::unordered_set<std::string_view> symbols(symbols_.begin(), symbols_.end());
    if (std::ranges::none_of(states_, [&](const auto& name) { return symbols.contains(name); }))
      return false;
    states_.clear();
    return true;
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
    if (lists_all || automaton_.has_isolated_state())
      write_state_set(enumeration_key, none, [](State) { return true; });
    write_initial_states(none);
    write_state_set(MataHead::kFinalKey, none,
                    [&](State state) { return automaton_.is_final(state); });
    if (automaton_.has_outputs()) write_mata_outputs(automaton_, states_, prefix_, out_);
  }

  void write_initial_states(std::string_view none) {
    const auto initial = automaton_.initial();
    write_state_set("%Initial", none,
                    [&](State state) { return std::ranges::binary_search(initial, state); });
  }

  void write_transitions(std::string_view epsilon) {
    const MataLines lines(prefix_, symbols_, epsilon, states_);
    write_row_pieces(out_, automaton_, [&](Output& out, State begin, State end) {
      Buffer<Edge> room;
      lines.write_rows(out, begin, end, [&](State state) { return automaton_.edges(state, room); });
    });
  }

  // Returns the name of ε.
  std::string write_head(const WriteOptions& options) {
    out_ << "@NFA-explicit\n";
    write_alphabet(symbols_.empty() ? "%Alphabet-auto" : "%Alphabet-enum");
    std::string epsilon = "eps";
    while (automaton_.alphabet().find(epsilon)) epsilon += '_';
    if (automaton_.has_epsilon()) out_ << "%Epsilon " << epsilon << '\n';
    // Otherwise the file is most likely for powerset itself.
    if (options.format != "mata") return epsilon;
    if (automaton_.has_epsilon())
      warn(options.on_warning, "Mata takes the ε-edges for a symbol '" + epsilon +
                                   "'; write the result of 'powerset remove-epsilon' for it");
    if (automaton_.alphabet().find(kIdentitySymbol))
      warn(options.on_warning, "Mata takes " + std::string(kIdentitySymbol) + " for one symbol");
    if (number_states_if_named_as_symbols())
      warn(options.on_warning,
           "Mata would confuse states and symbols of one name, so the states are numbered");
    return epsilon;
  }

  [[nodiscard]] MataHead as_head() const {
    return {out_.take_string(), prefix_, symbols_, automaton_.classes()};
  }

 private:
  template <class Contains>
  void write_state_set(std::string_view key, std::string_view none, Contains contains) {
    Team team(threads_for(automaton_.size() / (16 * kStatesInList)));
    const auto before = sums_before_pieces(team, automaton_.size(), kStatesInList,
                                           [&](std::size_t begin, std::size_t end) {
                                             std::uint64_t count = 0;
                                             for (; begin < end; ++begin)
                                               count += contains(static_cast<State>(begin)) ? 1 : 0;
                                             return count;
                                           });
    const MataLines lines(prefix_, {}, {}, states_);
    out_ << key;
    write_state_pieces(out_, automaton_.size(), kStatesInList,
                       [&](Output& out, State begin, State end) {
                         std::uint64_t written = before[begin / kStatesInList];
                         for (State state = begin;
                              state < end && written < before[begin / kStatesInList + 1]; ++state) {
                           if (contains(state)) lines.write_member(out, key, written++, state);
                         }
                       });
    out_ << (before.back() == 0 ? none : "") << '\n';
  }

  const AutomatonView& automaton_;
  Output& out_;
  std::string prefix_;  // of a state's number
  std::vector<std::string> symbols_;
  Vector<std::string> states_;
};

}  // namespace

void write_mata_outputs(const AutomatonView& automaton, std::span<const std::string> spellings,
                        const std::string& prefix, Output& out) {
  const auto [is_anywhere, keeps_first] = automaton.reporting();
  if (is_anywhere || keeps_first)
    out << "%Report" << (is_anywhere ? " anywhere" : "") << (keeps_first ? " first" : "") << '\n';
  write_state_pieces(
      out, automaton.size(), kStatesInList / 4, [&](Output& own, State begin, State end) {
        for (State state = begin; state < end; ++state) {
          if (automaton.outputs(state).empty()) continue;
          own << "%Outputs "
              << (spellings.empty() ? prefix + std::to_string(state) : spellings[state]);
          for (const OutputValue value : automaton.outputs(state))
            own << ' ' << fmt::format_int(value).c_str();
          own << '\n';
        }
      });
}

void write_mata(const AutomatonView& automaton, const WriteOptions& options, Output& out) {
  MataWriter writer(automaton, out);
  const std::string epsilon = writer.write_head(options);
  // Mata cannot read a key without a value. But a state's name would be read as that state.
  writer.write_states("%States-enum", writer.has_name_without_q(),
                      writer.has_state_named("\\false") ? "" : MataHead::kNoStates);
  writer.write_transitions(epsilon);
}

MataHead mata_head(const Dfa& like, const WriteOptions& options) {
  const AutomatonView view(like);
  Output out;
  MataWriter writer(view, out);
  writer.write_head(options);
  writer.write_initial_states(MataHead::kNoStates);
  out << MataHead::kFinalKey;
  return writer.as_head();
}

void write_vtf(const AutomatonView& automaton, const WriteOptions& /*options*/, Output& out) {
  MataWriter writer(automaton, out);
  out << "@NFA\n";
  writer.write_alphabet("%Alphabet");
  writer.write_states("%States", false, "");
  writer.write_transitions("()");
}

}  // namespace powerset::detail
