// Tables for a paper or a web page. Whatever the fields hold stays text.
#pragma once

#include "results/tables.hpp"

namespace powerset::bench {

// The first row is the heading. The first two columns and the last are left-aligned.
// There is an l or an r for each column.
std::string markdown_table(const TextRows& rows, std::string_view alignments);
// A tabular that needs no package.
std::string markdown_text(const std::string& text);
std::string latex_table(const TextRows& rows);
// For a name and then numbers in each row.
std::string latex_in_one_column(const TextRows& rows, const std::string& note);

}  // namespace powerset::bench
