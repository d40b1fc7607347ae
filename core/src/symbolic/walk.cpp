#include "symbolic/walk.hpp"

#include "symbolic/form.hpp"
#include "symbolic/minterm_names.hpp"
#include "text/text.hpp"

namespace powerset::detail::symbolic {

namespace {

struct Walkable final : Attachment::Value {
  explicit Walkable(const Nfa& nfa) : diagram(diagram_of(nfa)) {}

  SharedDiagram diagram;
};

}  // namespace

Walk::Walk(const Nfa& nfa)
    : nfa_(nfa), diagram_(*nfa.data().walking.get<Walkable>(nfa).diagram), finder_(diagram_) {
  for (const std::uint32_t place : places_by_level(diagram_.variables))
    level_of_.emplace(diagram_.variables[place].name, level_of_.size());
  begin_word();
}

void Walk::begin_word() {
  states_ = diagram_.initial;
  collected_.begin_word();
}

void Walk::gather_outputs() {
  gathered_.clear();
  if (!nfa_.has_outputs()) return;
  for (const State state : states_)
    std::ranges::copy(nfa_.outputs(state), std::back_inserter(gathered_));
  sort_unique(gathered_);
}

bool Walk::parse(std::string_view assignment) {
  letter_.assign(diagram_.variables.size(), TargetFinder::kUnknown);
  split_fields(assignment, "&", literals_);
  if (is_minterm(assignment)) literals_ = cube_in(assignment);
  const bool is_sound = std::ranges::all_of(literals_, [&](std::string_view literal) {
    const bool value = !literal.starts_with('!');
    const auto level = level_of_.find(literal.substr(value ? 0 : 1));
    return level == level_of_.end() ||
           std::exchange(letter_[level->second], value ? 1 : 0) == TargetFinder::kUnknown;
  });
  if (is_minterm(assignment)) std::ranges::replace(letter_, TargetFinder::kUnknown, 0);
  return is_sound;
}

bool Walk::read(std::string_view assignment) {
  if (nfa_.data().graph.reporting.is_anywhere) {
    gather_outputs();
    collected_.pass(gathered_);
  }
  rows_.clear();
  for (const State state : std::exchange(states_, {})) rows_.push_back(diagram_.rows[state]);
  if (!parse(assignment)) return false;
  const auto targets = finder_.on(rows_, letter_);
  if (!finder_.has_met_unknown()) states_ = targets;
  return !finder_.has_met_unknown();
}

std::optional<OutputSpan> Walk::finish() {
  gather_outputs();
  const OutputSpan outputs = collected_.finish(gathered_, nfa_.data().graph.reporting);
  const bool accepts =
      std::ranges::any_of(states_, [&](State state) { return diagram_.finals[state] != 0; });
  return accepts || !outputs.empty() ? std::optional(outputs) : std::nullopt;
}

}  // namespace powerset::detail::symbolic
