// The labels of an AT&T file, and what they mean. That depends on which program wrote it, and only
// the whole file shows it: OpenFst prints numbers unless it is given a table, the others print
// names.
#pragma once

#include <map>

#include "automata/nfa_draft.hpp"
#include "formats/format.hpp"

namespace powerset::detail {

// HFST spells its weights so, and its labels are always names.
inline constexpr std::string_view kWeightOfNamedLabels = "0.000000";

// The spellings that no program uses for a symbol. An empty label is pyfoma's.
bool is_epsilon_name(std::string_view label);

class AttLabels {
 public:
  // What a line has beside its label.
  struct Columns {
    bool has_output = false;
    bool has_more = false;  // a weight or a trailing tab after the output
    bool has_hfst_weight = false;
  };

  AttLabels(const Text& text, const ReadOptions& options) : text_(text), options_(options) {}

  // A provisional symbol.
  Symbol note(std::string_view label, Columns columns, std::size_t line);
  // Gives the draft's transitions their symbols. Returns the other symbols of the table.
  Alphabet resolve(NfaDraft& draft);

 private:
  void read_table();
  [[nodiscard]] bool are_numbers() const;
  void warn_if_it_may_be_of_k2(const NfaDraft& draft) const;
  [[nodiscard]] bool is_letter_epsilon_empty(std::size_t line) const;
  // These two return nothing for ε.
  [[nodiscard]] std::optional<std::string> name_of_number(const std::string& label,
                                                          std::size_t line) const;
  [[nodiscard]] std::optional<std::string> name_of(const std::string& label,
                                                   std::size_t line) const;

  const Text& text_;
  const ReadOptions& options_;
  NameIndex labels_;
  std::vector<std::size_t> first_use_;  // each label's line
  std::map<std::uint64_t, std::string> table_;
  NameIndex table_names_;
  bool has_outputs_ = false;
  bool has_hfst_weight_ = false;
  bool has_scored_end_ = false;
  Columns letter_epsilon_;  // of the first line with the label ε
};

}  // namespace powerset::detail
