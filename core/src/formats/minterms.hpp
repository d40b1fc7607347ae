// Splits the assignments of some Boolean formulas into minterms, with BuDDy.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "formats/mata_bits.hpp"

namespace powerset::detail {

struct Minterm {
  std::string name;
  std::vector<std::uint32_t> formulas;  // those that hold on it
};

// `refuse` must throw: it is told which formula passed which limit.
std::vector<Minterm> find_minterms(
    const std::vector<const BitEdges::Postfix*>& formulas,
    const std::vector<std::string>& variables,
    const std::function<void(std::size_t, const std::string&)>& refuse);

}  // namespace powerset::detail
