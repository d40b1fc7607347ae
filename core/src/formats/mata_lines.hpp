// The parts of a .mata text that grow with the states. Threads and ranks each write some of them.
#pragma once

#include "automata/dfa_rows.hpp"
#include "powerset/formats.hpp"
#include "text/output.hpp"

namespace powerset::detail {

class MataLines {
 public:
  // All are spelled as tokens, and ε stands after the symbols. Without `states`, a state is the
  // prefix and its number.
  MataLines(const std::string& prefix, std::span<const std::string> symbols,
            std::string_view epsilon = {}, std::span<const std::string> states = {})
      : prefix_(prefix), listed_prefix_(" " + prefix), states_(states) {
    const std::string tail = states.empty() ? " " + prefix : " ";
    for (const auto& symbol : symbols) spaced_.emplace_back(std::string(" ").append(symbol) + tail);
    spaced_.emplace_back(std::string(" ").append(epsilon) + tail);
  }

  // The key is repeated now and then, to keep its lines under the readers' limits.
  void write_member(Output& out, std::string_view key, std::uint64_t before, State state) const {
    constexpr State kStatesPerLine = 1'000'000;
    if ((before + 1) % kStatesPerLine == 0) out << '\n' << key;
    if (states_.empty()) {
      out << listed_prefix_ << state;
    } else {
      out << ' ' << states_[state];
    }
  }

  template <class EdgesOf>
  void write_rows(Output& out, State begin, State end, EdgesOf edges_of) const {
    Numeral source;
    Numeral target;
    for (State state = begin; state < end; ++state) {
      for (const Edge edge : edges_of(state)) {
        const Snippet& symbol = spaced_[std::min<std::size_t>(edge.symbol, spaced_.size() - 1)];
        if (states_.empty()) {
          out << prefix_ << (source = state) << symbol << (target = edge.target) << '\n';
        } else {
          out << states_[state] << symbol << states_[edge.target] << '\n';
        }
      }
    }
  }

 private:
  Snippet prefix_;
  Snippet listed_prefix_;
  std::span<const std::string> states_;
  std::vector<Snippet> spaced_;  // each symbol, with what stands before and after it
};

// The text of a DFA up to its final states, and how the rest spells things.
struct MataHead {
  static constexpr std::string_view kFinalKey = "%Final";
  static constexpr std::string_view kNoStates = " \\false";

  std::string text;
  std::string prefix;
  std::vector<std::string> symbols;
  SymbolClasses classes;  // of those
};
// For a DFA without outputs that has the same alphabet, and arcs on the same classes.
MataHead mata_head(const Dfa& like, const WriteOptions& options);

}  // namespace powerset::detail
