// AT&T text, as OpenFst, foma, HFST, lttoolbox, pyfoma and k2 write it. A line is `state [weight]`
// for a final state, or `source target input [output] [weight]`.
#include <fmt/format.h>

#include <cmath>

#include "automata/nfa_data.hpp"
#include "formats/att_labels.hpp"
#include "formats/plain_lines.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

using Fields = std::vector<std::string_view>;

// A weight that no program would write for a label.
bool is_decimal_weight(std::string_view field) {
  return field.find('.') != std::string_view::npos &&
         parse_number<double>(trimmed(field)).has_value();
}

// Between tabs, foma writes a space as itself, and pyfoma writes nothing for ε. Other lines may
// have any white space between their columns.
void split_att_line(std::string_view line, Fields& fields) {
  fields.clear();
  for (std::size_t begin = 0, end = 0; begin <= line.size(); begin = end + 1) {
    end = std::min(line.size(), line.find('\t', begin));
    fields.push_back(line.substr(begin, end - begin));
  }
  while (fields.size() > 4 && trimmed(fields.back()).empty()) fields.pop_back();
  const auto starts_an_arc = [&] {
    return fields.size() >= 4 && is_digits(fields[0]) && is_digits(fields[1]);
  };
  if (starts_an_arc() && fields.size() <= 5 && fields[2] != fields.back() &&
      is_decimal_weight(fields.back())) {
    for (std::string_view& field : fields) field = trimmed(field).empty() ? field : trimmed(field);
    return;
  }
  std::erase(fields, "");
  if (starts_an_arc() && fields[2] == fields[3]) return;
  split_fields(trimmed(line), " \t", fields);
}

// Its label is all that follows the target.
const char* parse_plain_att(const char* place, const StateNames::Numbering& numbering,
                            PlainLine& line) {
  if (!numbering.read(place, line.source)) return nullptr;
  if (*place == '\n') return place;
  const char blank = *place++;
  if ((blank != '\t' && blank != ' ') || !numbering.read(place, line.target) || *place != blank)
    return nullptr;
  const char* const label = place;
  while (*place != '\n' && *place != 0) ++place;
  line.label = {label, place};
  return *place == '\n' ? place : nullptr;
}

class AttReader {
 public:
  AttReader(const Text& text, const ReadOptions& options)
      : text_(text),
        options_(options),
        lines_(text),
        names_(text.content.size()),
        labels_(text, options) {}

  Nfa read() && {
    Fields fields;
    PlainLines plain(text_, parse_plain_att, names_, draft_);
    for (std::string_view line; plain.take(lines_, true, &draft_.finals), lines_.next(line);) {
      split_att_line(line, fields);
      if (fields.empty()) continue;
      const State source = read_state(fields[0]);
      if (draft_.initial.empty()) {
        draft_.initial = {source};
        first_line_ = lines_.number();
      }
      if (fields.size() > 2) {
        read_arc(source, fields, line.ends_with('\t'));
      } else if (fields.size() == 1 || counts(fields[1])) {
        draft_.finals.push_back(source);
      }
    }
    plain.finish();
    // Where other arcs repeat their label, the fourth column is one of outputs.
    if (bare_zero_line_ != 0 && has_four_labelled_columns_ && !has_three_columns_) {
      text_.fail(
          bare_zero_line_,
          "the fourth column, 0, is an output, as on other lines: transducers are not supported");
    }
    settle_start();
    const Alphabet listed = labels_.resolve(draft_);
    names_.finish(draft_);
    // Afterwards, so that the identity symbol covers those that only the table names.
    return over_more_symbols(std::move(draft_).build(), listed);
  }

 private:
  State read_state(std::string_view field) {
    if (!is_digits(field))
      lines_.fail(fmt::format("expected a state number, but found {}", excerpt(field)));
    if (!parse_number<std::int32_t>(field)) {
      lines_.fail(fmt::format("state {} is above the limit of {}", excerpt(field), INT32_MAX));
    }
    return names_.number(field.substr(std::min(field.size() - 1, field.find_first_not_of('0'))));
  }

  // In the tropical semiring, 0 is free and infinity is never.
  [[nodiscard]] bool counts(std::string_view field) const {
    const auto weight = parse_number<double>(field);
    if (!weight) lines_.fail(fmt::format("expected a weight, but found {}", excerpt(field)));
    if (*weight != 0 && *weight != INFINITY) {
      lines_.fail(fmt::format("weight {}: weighted automata are not supported", excerpt(field)));
    }
    return *weight == 0;
  }

  void read_arc(State source, const Fields& fields, bool ends_with_tab) {
    if (fields.size() > 5)
      lines_.fail(fmt::format("expected at most 5 columns, but found {}", fields.size()));
    const State target = read_state(fields[1]);
    const bool has_output =
        fields.size() > 3 &&
        (fields[2] == fields[3] || (is_epsilon_name(fields[2]) && is_epsilon_name(fields[3])));
    has_three_columns_ = has_three_columns_ || fields.size() == 3;
    has_four_labelled_columns_ = has_four_labelled_columns_ || (has_output && fields[2] != "0");
    if (fields.size() > 3 && !has_output) {
      if (fields.size() == 5 || !parse_number<double>(fields[3])) {
        lines_.fail(fmt::format("input {} differs from output {}: transducers are not supported",
                                excerpt(fields[2]), excerpt(fields[3])));
      }
      if (is_digits(fields[3]) && fields[3] != "0") {
        lines_.fail(
            fmt::format("the fourth column, {}, is an output or a weight: transducers and weighted "
                        "automata are not supported",
                        excerpt(fields[3])));
      }
      if (fields[3] == "0" && bare_zero_line_ == 0) bare_zero_line_ = lines_.number();
    }
    const bool has_weight = fields.size() == (has_output ? 5 : 4);
    if (has_weight && !counts(fields.back())) return;
    const AttLabels::Columns columns{has_output, has_output && (has_weight || ends_with_tab),
                                     fields.size() == 5 && fields[4] == kWeightOfNamedLabels};
    draft_.transitions.push_back(
        {source, labels_.note(fields[2], columns, lines_.number()), target});
  }

  void settle_start() {
    const std::string& rule = options_.att_start;
    if (draft_.initial.empty()) {
      // fstprint writes the empty automaton so, and so does a failed export.
      warn(options_.on_warning, text_.locate(0, "the file is empty, so the language is empty"));
    } else if (rule == "zero") {
      draft_.initial = {names_.number("0")};
    } else if (rule.empty() && names_.contains("0") &&
               names_.number("0") != draft_.initial.front()) {
      warn(options_.on_warning, text_.locate(first_line_,
                                             "this line's state is read as the start, as in "
                                             "OpenFst, but foma and HFST start at state 0. "
                                             "Say --att-start first or --att-start zero"));
    }
  }

  const Text& text_;
  const ReadOptions& options_;
  Lines lines_;
  NfaDraft draft_;
  StateNames names_;
  AttLabels labels_;
  std::size_t first_line_ = 0;
  bool has_three_columns_ = false;
  bool has_four_labelled_columns_ = false;
  std::size_t bare_zero_line_ = 0;
};

}  // namespace

Nfa read_att(const Text& text, const ReadOptions& options) {
  return AttReader(text, options).read();
}

// HFST and lttoolbox put a line of two dashes between automata.
Parts split_att(std::string_view content) {
  Parts parts;
  std::size_t begin = 0;
  for (std::size_t dashes = 0; (dashes = content.find("--", dashes)) != std::string_view::npos;) {
    const std::string_view line = line_around(content, dashes);
    const std::size_t line_begin = line.data() - content.data();
    dashes = line_begin + line.size();
    if (trimmed(line) != "--") continue;
    parts.push_back(content.substr(begin, line_begin - begin));
    begin = std::min(content.size(), dashes + 1);
  }
  if (parts.empty() || !trimmed(content.substr(begin)).empty())
    parts.push_back(content.substr(begin));
  return parts;
}

}  // namespace powerset::detail
