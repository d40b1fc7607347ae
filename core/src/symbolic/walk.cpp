#include "symbolic/walk.hpp"

#include "text/text.hpp"

namespace powerset::detail::symbolic {

Walk::Walk(const Diagram& diagram) : diagram_(diagram), finder_(diagram) {
  for (const Variable& variable : diagram.variables)
    place_of_.emplace(variable.name, place_of_.size());
  begin_word();
}

void Walk::begin_word() { states_ = diagram_.initial; }

bool Walk::parse(std::string_view assignment) {
  letter_.assign(diagram_.variables.size(), TargetFinder::kUnknown);
  split_fields(assignment, "&", literals_);
  return std::ranges::all_of(literals_, [&](std::string_view literal) {
    const bool value = !literal.starts_with('!');
    const auto place = place_of_.find(literal.substr(value ? 0 : 1));
    return place == place_of_.end() ||
           std::exchange(letter_[place->second], value ? 1 : 0) == TargetFinder::kUnknown;
  });
}

bool Walk::read(std::string_view assignment) {
  rows_.clear();
  for (const State state : std::exchange(states_, {})) rows_.push_back(diagram_.rows[state]);
  if (!parse(assignment)) return false;
  const auto targets = finder_.on(rows_, letter_);
  if (!finder_.has_met_unknown()) states_ = targets;
  return !finder_.has_met_unknown();
}

bool Walk::accepts() const {
  return std::ranges::any_of(states_, [&](State state) { return diagram_.finals[state] != 0; });
}

}  // namespace powerset::detail::symbolic
