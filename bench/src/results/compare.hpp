// Compares the cells that two results folders share, or two variants in one folder.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace powerset::bench {

struct Comparison {
  std::string table;
  std::vector<std::string> warnings;
  std::size_t slowdowns = 0;
  std::size_t different_dfas = 0;
};

// A slowdown is a cell whose whole interval for after / before lies above 1 + `threshold`, or one
// that finished before and does not now.
Comparison compare_folders(const std::filesystem::path& before, const std::filesystem::path& after,
                           double threshold);

// The same for `second` / `first`, paired by round. A variant of one thread meets each thread count
// of the other.
Comparison compare_variants(const std::filesystem::path& folder, const std::string& first,
                            const std::string& second, double threshold);

}  // namespace powerset::bench
