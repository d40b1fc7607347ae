// RFC 4180 tables. Reading also takes what spreadsheets save: semicolons, tabs and decimal commas.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "text/text.hpp"

namespace powerset::bench {

// A row by column name. A missing field is empty.
class Record {
 public:
  [[nodiscard]] const std::string& text(std::string_view column) const;
  [[nodiscard]] std::optional<double> number(std::string_view column) const;
  void set(std::string_view column, std::string value) {
    fields_[std::string(column)] = std::move(value);
  }
  void set(std::string_view column, std::optional<double> value);
  void merge(const Record& other);

  std::size_t line = 0;  // where it was read

 private:
  std::map<std::string, std::string, std::less<>> fields_;
};

using Columns = std::span<const std::string_view>;

std::string csv_header(Columns columns);
// Text that a spreadsheet would run as a formula gets an apostrophe in front. Reading removes it.
std::string csv_line(const Record& record, Columns columns);
// The header and the lines.
std::string csv_table(const std::vector<Record>& records, Columns columns);

// Throws InputError if one of the `required` columns is missing, or a row or a number is malformed.
std::vector<Record> parse_csv(const detail::Text& text, Columns required);

// The length of the whole lines at the start of bytes that this program wrote.
std::size_t whole_lines_length(std::string_view bytes);

}  // namespace powerset::bench
