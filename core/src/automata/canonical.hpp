// From a DFA as some algorithm numbered it to the canonical Dfa.
#pragma once

#include <cstdint>

#include "automata/columns.hpp"
#include "automata/diagram_rows.hpp"
#include "system/attachment.hpp"
#include "system/governor.hpp"
#include "system/lazy.hpp"
#include "system/team.hpp"

namespace powerset::detail {

// Numbers that the start state does not reach may be unused, with undefined rows.
struct RawDfa {
  SymbolClasses classes;
  DfaRows rows;
  State start = 0;
  bool in_order = false;  // already numbered canonically, without gaps
};

struct DfaData {
  Alphabet alphabet;
  SymbolClasses classes;
  DfaRows rows;
  std::uint64_t transitions = 0;  // by symbols, also over variables
  std::uint64_t fingerprint = 0;
  Lazy<Columns> columns{[this] { return Columns(classes, rows); }};
  SharedDiagramRows diagram{};  // with these, all the above but the fingerprint is empty
  Attachment walking{};         // see NfaData
};

inline bool is_diagram(const Dfa& dfa) { return dfa.kept_data().diagram != nullptr; }

Dfa canonical_dfa(const Alphabet& alphabet, RawDfa raw, Governor& governor, Team& team);

std::string fingerprint_text(std::uint64_t sum);
// Adds up what ClassWeights refers to, in row_hashes.hpp.
void weigh_classes(const Alphabet& alphabet, const SymbolClasses& classes, std::span<Word> hashes,
                   std::span<Word> symbols);

// The same DFA, whose rows are its table if they are dense.
Dfa with_fewest_classes(const Dfa& dfa, Governor& governor);

// The table as dense rows of their own.
DfaRows copied_table(const DfaData& dfa, Governor& governor);

// Sends every missing transition to a new sink state. A complete DFA is returned as it is.
// `start_is_sink` is for the DFA of an NFA without initial states: its start is the empty set.
Dfa with_sink(const Dfa& dfa, bool start_is_sink, Governor& governor, Team& team);

}  // namespace powerset::detail
