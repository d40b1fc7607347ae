// Results as text for a terminal.
#pragma once

#include <string>
#include <vector>

#include "records/csv.hpp"

namespace powerset::bench {

using TextRows = std::vector<std::vector<std::string>>;

inline constexpr std::string_view kDisturbedMark = "†";

// A line for each workload, with each variant's speedup on its most threads. It fits a screen.
std::string short_table(const std::vector<Record>& summary);
// A heading, and a line for each cell, with intervals.
TextRows cell_rows(const std::vector<Record>& summary, const std::vector<Record>& with_bases);
std::string full_table(const std::vector<Record>& summary);

// A line for each simulated cell, under a heading that says what they are. Empty for none.
std::string simulated_table(const std::vector<Record>& simulated);

// Such as "whole process", for a row that was not timed as a library call. Otherwise empty.
std::string shown_timing(const Record& row);
// "40 s", "12 min" or "2.5 h".
std::string shown_duration(double seconds);
// "2", or "2 of 4" where a cell got fewer threads than it asked for.
std::string shown_threads(int threads, int requested);

// Lays out rows of text in columns. The first ones and the last are left-aligned.
std::string aligned_table(const TextRows& rows, std::size_t left_columns = 2);

}  // namespace powerset::bench
