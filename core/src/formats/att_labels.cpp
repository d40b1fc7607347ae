#include "formats/att_labels.hpp"

#include <fmt/format.h>

#include "formats/at_escapes.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

constexpr std::string_view kLetterEpsilon = "ε";
// k2 puts it on the arcs into its one final state.
constexpr std::string_view kEndLabel = "-1";

bool is_unsupported_special(std::string_view label) {
  const bool is_flag =
      label.size() > 4 && label.starts_with('@') && label[2] == '.' && label.ends_with('@');
  return is_flag || label == "@_UNKNOWN_SYMBOL_@";
}

}  // namespace

bool is_epsilon_name(std::string_view label) {
  return label.empty() || label == "<eps>" || label == "<epsilon>" || label == "@0@" ||
         label == "@_EPSILON_SYMBOL_@";
}

Symbol AttLabels::note(std::string_view label, Columns columns, std::size_t line) {
  has_outputs_ = has_outputs_ || (columns.has_output && label != "0");
  has_hfst_weight_ = has_hfst_weight_ || columns.has_hfst_weight;
  has_scored_end_ = has_scored_end_ || (label == kEndLabel && columns.has_more);
  const Symbol symbol = labels_.number(label);
  if (symbol == first_use_.size()) {
    first_use_.push_back(line);
    if (label == kLetterEpsilon) letter_epsilon_ = columns;
  }
  return symbol;
}

void AttLabels::read_table() {
  const Text text = read_text(options_.symbols, options_.encoding);
  Lines lines(text);
  std::vector<std::string_view> fields;
  for (std::string_view line; lines.next(line);) {
    split_fields(trimmed(line), " \t", fields);
    if (fields.empty()) continue;
    const auto number = parse_number<std::uint64_t>(fields.back());
    if (fields.size() != 2 || !number) lines.fail("expected 'symbol number'");
    if (!table_.emplace(*number, fields[0]).second)
      lines.fail(fmt::format("number {} is given twice", *number));
    table_names_.number(fields[0]);
  }
  if (table_.empty()) text.fail(0, "the symbol table is empty");
}

bool AttLabels::are_numbers() const {
  if (!options_.att_labels.empty()) return options_.att_labels == "numbers";
  const auto& labels = labels_.names();
  const auto is_number = [&](const std::string& label) {
    // k2 writes its auxiliary labels as outputs, but then a score too.
    return is_digits(label) || (label == kEndLabel && (!has_outputs_ || has_scored_end_));
  };
  if (has_hfst_weight_ || !std::ranges::all_of(labels, is_number)) return false;
  if (!std::ranges::all_of(labels, [&](const auto& label) { return table_names_.contains(label); }))
    return true;

  // They are names in the table. If they are its numbers too, the file cannot say which it means.
  const auto entry_of = [&](const std::string& label) {
    return table_.find(parse_number<std::uint64_t>(label).value_or(UINT64_MAX));
  };
  if (!std::ranges::all_of(labels,
                           [&](const auto& label) { return entry_of(label) != table_.end(); }))
    return false;
  for (std::size_t index = 0; index < labels.size(); ++index) {
    const std::string& other = entry_of(labels[index])->second;
    if (other == labels[index]) continue;
    warn(options_.on_warning,
         text_.locate(
             first_use_[index],
             fmt::format(
                 "label {} is read as a name, but in {} it is also the number of {}. For what "
                 "fstprint writes without a table, say --att-labels numbers; otherwise "
                 "--att-labels names",
                 labels[index], options_.symbols, excerpt(other))));
    break;
  }
  return false;
}

// lttoolbox means the empty word, and ends its lines with a weight or a tab. foma and powerset
// write a symbol of that name, in exactly four columns.
bool AttLabels::is_letter_epsilon_empty(std::size_t line) const {
  if (!options_.epsilon.empty() || table_names_.contains(kLetterEpsilon)) return false;
  if (letter_epsilon_.has_more) return true;
  warn(options_.on_warning,
       text_.locate(line, letter_epsilon_.has_output
                              ? "label 'ε' is read as a symbol, as in foma. For the empty word, "
                                "say --epsilon ε; otherwise --epsilon none"
                              : "label 'ε' is read as the empty word. If it is a symbol, say "
                                "--epsilon none; otherwise --epsilon ε"));
  return !letter_epsilon_.has_output;
}

std::optional<std::string> AttLabels::name_of_number(const std::string& label,
                                                     std::size_t line) const {
  const bool is_guess = table_.empty() && options_.att_labels.empty();
  if (label == kEndLabel) {
    if (is_guess) {
      warn(options_.on_warning, text_.locate(line,
                                             "label -1 marks the end of a word, as in k2. If it is "
                                             "a symbol, say --att-labels names"));
    }
    return std::nullopt;
  }
  const auto number = parse_number<std::uint64_t>(label);
  if (!number) text_.fail(line, fmt::format("label {} is not a number", excerpt(label)));
  if (*number == 0 && is_guess) {
    warn(options_.on_warning,
         text_.locate(line,
                      "all labels are numbers, so 0 is epsilon, as in OpenFst. "
                      "If it is a symbol, as in foma, say --att-labels names"));
  }
  if (*number == 0) return std::nullopt;
  if (table_.empty()) return std::to_string(*number);
  if (!table_.contains(*number))
    text_.fail(line, fmt::format("label {} is not in {}", label, options_.symbols));
  return name_of(table_.at(*number), line);
}

std::optional<std::string> AttLabels::name_of(const std::string& label, std::size_t line) const {
  if (is_epsilon_name(label) || (table_.contains(0) && table_.at(0) == label)) return std::nullopt;
  if (label == kLetterEpsilon && is_letter_epsilon_empty(line)) return std::nullopt;
  if (is_unsupported_special(label)) {
    text_.fail(line,
               fmt::format(
                   "{}: flag diacritics, and transducers that change any symbol, are not supported",
                   excerpt(label)));
  }
  if (!table_.empty() && !table_names_.contains(label) && label != kIdentitySymbol)
    text_.fail(line, fmt::format("label {} is not in {}", excerpt(label), options_.symbols));
  return at_unescaped(label);
}

// Without scores, only its shape sets k2's file apart from foma's: just the arcs on -1 enter the
// one final state.
void AttLabels::warn_if_it_may_be_of_k2(const NfaDraft& draft) const {
  const auto& labels = labels_.names();
  const auto end = static_cast<Symbol>(std::ranges::find(labels, kEndLabel) - labels.begin());
  if (end == labels.size() || !options_.att_labels.empty() || !table_.empty() || has_hfst_weight_ ||
      draft.finals.size() != 1 ||
      std::ranges::count_if(labels, is_digits) + 1 != std::ssize(labels))
    return;
  const auto fits = [&](const NfaDraft::Transition& arc) {
    return arc.source != draft.finals[0] && (arc.target == draft.finals[0]) == (arc.symbol == end);
  };
  if (!std::ranges::all_of(draft.transitions, fits)) return;
  warn(options_.on_warning,
       text_.locate(first_use_[end],
                    "label -1 is read as a symbol, as in foma. If it marks the end of a word, as "
                    "in k2, say --att-labels numbers; otherwise --att-labels names"));
}

Alphabet AttLabels::resolve(NfaDraft& draft) {
  if (!options_.symbols.empty()) read_table();
  const bool numbers = are_numbers();
  if (!numbers) warn_if_it_may_be_of_k2(draft);
  std::vector<Symbol> symbols;
  for (const std::string& label : labels_.names()) {
    const std::size_t line = first_use_[symbols.size()];
    std::optional<std::string> name;
    if (!is_chosen_epsilon(label, options_))
      name = numbers ? name_of_number(label, line) : name_of(label, line);
    symbols.push_back(name ? draft.symbols.number(*name) : kEpsilon);
  }
  draft.change_transitions([&](NfaDraft::Transition& arc) { arc.symbol = symbols[arc.symbol]; });

  std::vector<std::string> listed;
  for (const auto& [number, name] : table_) {
    if (number != 0 && !is_epsilon_name(name) && !is_chosen_epsilon(name, options_))
      listed.push_back(at_unescaped(name));
  }
  return Alphabet(std::move(listed));
}

}  // namespace powerset::detail
