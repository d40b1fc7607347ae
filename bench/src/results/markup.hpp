// Tables for a paper or a web page. Whatever the fields hold stays text.
#pragma once

#include "results/tables.hpp"

namespace powerset::bench {

// The first row is the heading. The first two columns and the last are left-aligned.
std::string markdown_table(const TextRows& rows);
// A tabular that needs no package.
std::string latex_table(const TextRows& rows);

}  // namespace powerset::bench
