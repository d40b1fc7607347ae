#include "records/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "records/columns.hpp"
#include "text/unicode.hpp"

namespace powerset::bench {
namespace {

constexpr std::string_view kFormulaStarts = "=+-@\t\r'";

bool starts_like_formula(std::string_view text) {
  return !text.empty() && kFormulaStarts.find(text.front()) != std::string_view::npos;
}

std::string csv_field(std::string_view column, const std::string& value) {
  const bool is_name = column == "workload" || column == "source" || column == "series";
  const bool guarded =
      starts_like_formula(value) && (is_name || !detail::parse_number<double>(value));
  std::string field = guarded ? "'" + value : value;
  if (field.find_first_of(",;\t\"\r\n") == std::string::npos) return field;
  std::string quoted = "\"";
  for (const char character : field) quoted.append(character == '"' ? 2 : 1, character);
  return quoted + '"';
}

class CsvScanner {
 public:
  explicit CsvScanner(const detail::Text& text) : text_(text), rest_(text.content) {}

  // Empty at the end of the text.
  std::vector<std::string> next_row() {
    std::vector<std::string> fields;
    first_line = line_;
    for (bool more = !rest_.empty(); more;) {
      fields.push_back(next_field());
      more = rest_.starts_with(separator);
      line_ += rest_.starts_with('\n') ? 1 : 0;
      rest_.remove_prefix(rest_.empty() ? 0 : 1);
    }
    return fields;
  }
  [[nodiscard]] std::string_view next_line() const { return rest_.substr(0, rest_.find('\n')); }

  char separator = ',';
  std::size_t first_line = 1;

 private:
  std::string next_field() {
    std::string field;
    bool quoted = false;
    bool inside = false;
    for (; !rest_.empty() && (inside || (rest_[0] != separator && rest_[0] != '\n'));
         rest_.remove_prefix(1)) {
      if (inside && rest_.starts_with("\"\"")) {
        field += '"';
        rest_.remove_prefix(1);
      } else if (rest_[0] == '"' && (inside || detail::trimmed(field).empty())) {
        if (!inside) field.clear();
        inside = !inside;
        quoted = true;
      } else if (inside || !quoted) {
        line_ += rest_[0] == '\n' ? 1 : 0;
        field += rest_[0];
      }
    }
    if (inside) text_.fail(first_line, "a quoted field has no closing quote");
    if (!quoted) field = detail::trimmed(field);
    return field.starts_with('\'') && starts_like_formula(field.substr(1)) ? field.substr(1)
                                                                           : field;
  }

  const detail::Text& text_;
  std::string_view rest_;
  std::size_t line_ = 1;
};

// Skips what stands above it, such as a title or Excel's "sep=;".
std::vector<std::string> read_header(CsvScanner& scanner, const detail::Text& text,
                                     Columns required) {
  while (true) {
    const std::string_view line = scanner.next_line();
    for (const char candidate : {',', ';', '\t'}) {
      if (std::ranges::count(line, candidate) > std::ranges::count(line, scanner.separator))
        scanner.separator = candidate;
    }
    auto header = scanner.next_row();
    if (header.empty())
      text.fail(1, fmt::format("there is no header with a column '{}'", required.front()));
    for (auto& name : header) name = detail::ascii_lower(name);
    if (std::ranges::find(header, required.front()) == header.end()) continue;
    for (const std::string_view column : required) {
      if (std::ranges::count(header, column) != 1) {
        text.fail(scanner.first_line, fmt::format("the header must have one column '{}'", column));
      }
    }
    return header;
  }
}

// A spreadsheet has its own signs for the point and the minus, and may turn 1 into TRUE.
std::optional<std::string> plain_number(std::string_view field, ColumnKind kind) {
  const std::string word = detail::ascii_lower(detail::trimmed(field));
  if (kind == ColumnKind::kFlag && (word == "true" || word == "false"))
    return word == "true" ? "1" : "0";
  std::string digits = detail::respelled(word, [](char32_t character) {
    return character == ',' ? "." : character == U'−' ? "-" : "";
  });
  if (digits.starts_with('+') && !digits.starts_with("+-")) digits.erase(0, 1);
  if (!word.empty() && !std::isfinite(detail::parse_number<double>(digits).value_or(NAN)))
    return std::nullopt;
  return digits;
}

}  // namespace

const std::string& Record::text(std::string_view column) const {
  static const std::string kMissing;
  const auto found = fields_.find(column);
  return found == fields_.end() ? kMissing : found->second;
}

std::optional<double> Record::number(std::string_view column) const {
  const auto value = detail::parse_number<double>(text(column));
  return value && std::isfinite(*value) ? value : std::nullopt;
}

void Record::set(std::string_view column, std::optional<double> value) {
  if (!value || !std::isfinite(*value)) return;
  set(column,
      *value == std::floor(*value) ? fmt::format("{:.0f}", *value) : fmt::format("{:.7g}", *value));
}

void Record::merge(const Record& other) {
  for (const auto& [column, value] : other.fields_) fields_[column] = value;
}

std::string csv_header(Columns columns) {
  std::string line;
  for (const auto& column : columns)
    line.append(column).append(&column == &columns.back() ? "\r\n" : ",");
  return line;
}

std::string csv_line(const Record& record, Columns columns) {
  std::string line;
  for (const auto& column : columns) {
    line.append(csv_field(column, record.text(column)))
        .append(&column == &columns.back() ? "\r\n" : ",");
  }
  return line;
}

std::string csv_table(const std::vector<Record>& records, Columns columns) {
  std::string text = csv_header(columns);
  for (const Record& record : records) text += csv_line(record, columns);
  return text;
}

std::vector<Record> parse_csv(const detail::Text& text, Columns required) {
  CsvScanner scanner(text);
  const auto header = read_header(scanner, text, required);
  std::vector<ColumnKind> kinds;
  std::ranges::transform(header, std::back_inserter(kinds), kind_of_column);
  std::vector<Record> records;
  for (auto fields = scanner.next_row(); !fields.empty(); fields = scanner.next_row()) {
    if (std::ranges::all_of(fields, &std::string::empty)) continue;
    while (fields.size() > header.size() && fields.back().empty()) fields.pop_back();
    if (fields.size() > header.size()) {
      text.fail(scanner.first_line, fmt::format("the row has {} fields, but the header has {}",
                                                fields.size(), header.size()));
    }
    Record& record = records.emplace_back();
    record.line = scanner.first_line;
    for (std::size_t index = 0; index < fields.size(); ++index) {
      const auto number = kinds[index] == ColumnKind::kText
                              ? std::nullopt
                              : plain_number(fields[index], kinds[index]);
      if (!number && kinds[index] != ColumnKind::kText && kinds[index] != ColumnKind::kNumberOrName)
        text.fail(record.line, fmt::format("{} must be a number, not {}", header[index],
                                           detail::excerpt(fields[index])));
      record.set(header[index], number.value_or(fields[index]));
    }
  }
  return records;
}

std::size_t whole_lines_length(std::string_view bytes) {
  std::size_t length = 0;
  bool quoted = false;
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    quoted = quoted != (bytes[index] == '"');
    if (!quoted && bytes[index] == '\n') length = index + 1;
  }
  return length;
}

}  // namespace powerset::bench
