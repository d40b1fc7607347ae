#include <fmt/format.h>
#include <xxhash.h>

#include "symbols/minterms.hpp"
#include "system/bits.hpp"

namespace powerset::detail {

std::string too_many_minterms(std::size_t most) {
  return fmt::format("the formulas pass the limit of {} minterms", most);
}

std::string too_many_minterm_edges() {
  return fmt::format("the minterms pass the limit of {} edges", kMostMintermEdges);
}

std::string too_many_nodes() {
  return fmt::format("the formulas pass the limit of {} BDD nodes", kMostFormulaNodes);
}

// NOLINTNEXTLINE(misc-no-recursion): once for each variable
std::uint32_t MintermKeeper::copy(std::uint32_t node, const NodeOf& node_of) {
  if (node < 2) return node;
  if (node >= places_.size()) places_.resize(2 * std::size_t{node});
  if (places_[node] != 0) return places_[node];
  pacer_.step();
  const auto [variable, low, high] = node_of(node);
  const MintermSets::Node kept{variable, copy(low, node_of), copy(high, node_of)};
  const std::string& name = kept_.variables[variable];
  hashes_.push_back(
      XXH64(name.data(), name.size(), mix(hashes_[kept.low] + 1) ^ hashes_[kept.high]));
  reserve_more(kept_.nodes);
  kept_.nodes.push_back(kept);
  return places_[node] = static_cast<std::uint32_t>(kept_.nodes.size() - 1);
}

// One of the set's cubes, and a hash of the whole set if there is more to it.
std::string MintermKeeper::keep(std::uint32_t root, const NodeOf& node_of) {
  root = copy(root, node_of);
  std::string name(kMintermPrefix);
  bool is_cube = true;
  for (std::uint32_t node = root; node != 1; pacer_.step()) {
    const auto [variable, low, high] = kept_.nodes[node];
    is_cube = is_cube && (low == 0 || high == 0);
    name.append(node == root ? "" : "&")
        .append(low == 0 ? "" : "!")
        .append(kept_.variables[variable]);
    node = low == 0 ? high : low;
  }
  if (root == 1) name += "true";
  if (!is_cube) name += fmt::format("+{:016x}", hashes_[root]);
  kept_.root_of[name] = root;
  return name;
}

}  // namespace powerset::detail
