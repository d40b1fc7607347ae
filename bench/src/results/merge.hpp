// Joins the results folders of one experiment that was run in parts.
#pragma once

#include <filesystem>
#include <vector>

#include "records/csv.hpp"

namespace powerset::bench {

// Returns the summary. Throws InputError, with nothing written, if `out` is not empty or the parts
// do not belong together. A cell that is in several parts gets the repetitions of all.
std::vector<Record> merge_folders(const std::vector<std::filesystem::path>& parts,
                                  const std::filesystem::path& out);

}  // namespace powerset::bench
