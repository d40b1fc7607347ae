#include "symbolic/formula_text.hpp"

#include <unordered_map>

#include "symbolic/top_down.hpp"

namespace powerset::detail::symbolic {
namespace {

// The paths from one node to another that test only variables below the limit.
struct Paths {
  Ref from;
  Ref to;
  std::uint32_t limit;
};

// NOLINTBEGIN(misc-no-recursion): at most once for each variable

// The nodes on such paths, and how many a cut before each of their levels would meet.
class Cuts {
 public:
  Cuts(const Nodes& nodes, Paths paths) : nodes_(nodes), paths_(paths) {
    leads_there(paths.from);
    std::ranges::sort(levels_);
    levels_.erase(std::unique(levels_.begin(), levels_.end()), levels_.end());
    met_.resize(levels_.size());
    for (const Ref ref : order_) {
      const std::uint32_t parent = first_parent_.at(ref);
      for (auto level = std::ranges::upper_bound(levels_, parent);
           level != levels_.end() && *level <= nodes.variable_of(ref); ++level)
        met_[level - levels_.begin()].push_back(ref);
    }
    // The end comes first. The rest keeps its order, which does not depend on the nodes' numbers.
    for (auto& refs : met_)
      if (const auto end = std::ranges::find(refs, paths.to); end != refs.end())
        std::rotate(refs.begin(), end, end + 1);
  }

  [[nodiscard]] std::size_t levels() const { return levels_.size(); }
  [[nodiscard]] std::uint32_t variable(std::size_t level) const { return levels_[level]; }
  [[nodiscard]] const Vector<Ref>& before(std::size_t level) const { return met_[level]; }
  [[nodiscard]] std::size_t nodes() const { return is_useful_.size(); }

  // Whether every path that has not arrived before this level is then at one node.
  [[nodiscard]] bool is_detour(std::size_t level) const {
    return levels_[level] <= first_dead_end_ && met_[level].size() == 2 &&
           met_[level][0] == paths_.to;
  }

  // Near the middle, so that both halves are smaller.
  [[nodiscard]] std::size_t narrowest() const {
    std::size_t best = levels() / 2;
    for (std::size_t level = levels() / 3 + 1; level <= 2 * levels() / 3; ++level) {
      if (met_[level].size() < met_[best].size()) best = level;
    }
    return best;
  }

 private:
  bool leads_there(Ref ref) {
    const std::uint32_t variable = nodes_.variable_of(ref);
    if (variable >= paths_.limit) return ref == paths_.to;
    if (const auto known = is_useful_.find(ref); known != is_useful_.end()) return known->second;
    int useful = 0;
    for (const Ref child : {nodes_[ref].low, nodes_[ref].high}) {
      if (!leads_there(child)) continue;
      ++useful;
      const auto [parent, is_new] = first_parent_.try_emplace(child, variable);
      parent->second = std::min(parent->second, variable);
      if (is_new) order_.push_back(child);
    }
    if (useful != 0) levels_.push_back(variable);
    if (useful == 1) first_dead_end_ = std::min(first_dead_end_, variable);
    return is_useful_[ref] = useful != 0;
  }

  const Nodes& nodes_;
  Paths paths_;
  std::unordered_map<Ref, bool> is_useful_;
  std::unordered_map<Ref, std::uint32_t> first_parent_;  // its variable
  std::vector<Ref> order_;
  std::uint32_t first_dead_end_ = kNoVariable;
  std::vector<std::uint32_t> levels_;
  std::vector<Vector<Ref>> met_;
};

class FormulaWriter {
 public:
  FormulaWriter(const Nodes& nodes, const Places& places, const std::vector<std::string>& names)
      : nodes_(nodes), places_(places), names_(names) {}

  std::string text_of(Ref guard) && {
    write({guard, kHolds, kNoVariable});
    return std::move(text_);
  }

 private:
  // What it writes can stand in a conjunction.
  void write(Paths paths) {
    const Cuts cuts(nodes_, paths);
    pacer_.step(16 * cuts.nodes());
    if (cuts.levels() == 1) {
      add(nodes_[paths.from].high == paths.to ? "" : "!");
      return add(names_[places_[nodes_[paths.from].variable]]);
    }
    const Ref first = paths.from;
    for (std::size_t level = 1; level < cuts.levels(); ++level) {
      if (cuts.before(level).size() != 1) continue;
      write({paths.from, cuts.before(level)[0], cuts.variable(level)});
      add(" & ");
      paths.from = cuts.before(level)[0];
    }
    if (paths.from != first) return write(paths);
    const std::size_t level = cuts.narrowest();
    for (const char* lead = "("; const Ref middle : cuts.before(level)) {
      add(std::exchange(lead, " | "));
      const bool is_implied = middle != paths.to && cuts.is_detour(level);
      if (!is_implied) write({paths.from, middle, cuts.variable(level)});
      if (middle == paths.to) continue;
      add(is_implied ? "" : " & ");
      write({middle, paths.to, paths.limit});
    }
    add(")");
  }

  void add(std::string_view part) {
    reserve_more(text_, part.size());
    text_ += part;
  }

  const Nodes& nodes_;
  const Places& places_;
  const std::vector<std::string>& names_;
  std::string text_;
  Pacer pacer_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

// The order that is shown and the narrowest one take turns, with ever more room.
std::string formula_of(const Nodes& nodes, Ref guard, const Places& places,
                       const std::vector<std::string>& names) {
  const auto first_room = [](std::size_t variables) { return 256 + 16 * variables; };
  if (std::ranges::is_sorted(places)) {
    const Cuts whole(nodes, {guard, kHolds, kNoVariable});
    if (whole.nodes() <= first_room(whole.levels()))
      return FormulaWriter(nodes, places, names).text_of(guard);
  }
  TopDown source(nodes, {&guard, 1}, places);
  Budget endless;
  for (std::size_t room = first_room(source.tested_variables()); room < 4 * kMostFormulaNodes;
       room *= 4) {
    for (const auto order : {TopDown::Order::kByRank, TopDown::Order::kNarrowest}) {
      auto fitting = source.rebuilt(order, std::min(room, kMostFormulaNodes), endless);
      if (!fitting) continue;
      for (std::uint32_t& level : fitting->levels) level = places[level];
      return FormulaWriter(fitting->nodes, fitting->levels, names).text_of(fitting->root);
    }
  }
  fail_for_nodes();
}

}  // namespace powerset::detail::symbolic
