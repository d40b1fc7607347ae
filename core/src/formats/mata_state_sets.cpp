#include "formats/mata_state_sets.hpp"

#include <algorithm>
#include <iterator>

namespace powerset::detail {

void MataStateSet::add_line(std::span<const MataToken> values, std::size_t line) {
  lines_.push_back({{values.begin(), values.end()}, line});
}

void MataStateSet::name_states(StateNames& names) {
  std::vector<MataToken> parts;
  for (const Line& line : lines_) {
    parts.clear();
    for (MataToken value : line.values) {
      // What the edges use as a name is one, whatever characters it has.
      value.quoted = value.quoted || names.contains(value.text);
      if (!value.quoted && value.text.size() > 1 &&
          value.text.find_first_of(",;") != std::string_view::npos &&
          value.text.find_first_of("([{<") == std::string_view::npos) {
        text_.fail(line.number,
                   "states are separated by spaces; quote a name that has a comma or a semicolon");
      }
      split_at_operators(value, parts);
    }
    read_formula(parts, line.number, names);
  }
}

void MataStateSet::read_formula(std::span<const MataToken> parts, std::size_t line,
                                StateNames& names) {
  std::vector<State> plain;
  std::vector<State> negated;
  bool has_and = false;
  bool has_or = false;
  bool has_true = false;
  bool has_false = false;
  bool after_not = false;
  for (const MataToken& part : parts) {
    const bool is_true = part.is("\\true") || part.is("true");
    const bool is_false = part.is("\\false") || part.is("false");
    if (!is_true && !is_false && (part.quoted || part.text.find_first_of("&|!()") != 0)) {
      (std::exchange(after_not, false) ? negated : plain).push_back(names.number(part.text));
      continue;
    }
    if (after_not) text_.fail(line, "! must stand right before a state");
    after_not = part.is("!");
    has_and = has_and || part.is("&");
    has_or = has_or || part.is("|");
    has_true = has_true || is_true;
    has_false = has_false || is_false;
  }
  if (after_not) text_.fail(line, "! must stand right before a state");
  if (has_and && plain.size() > 1) {
    text_.fail(
        line,
        "a conjunction of states belongs to an alternating automaton; those are not supported");
  }
  if ((has_and && has_or) || (!has_and && !negated.empty() && negated.size() + plain.size() > 1)) {
    text_.fail(line, "expected states joined by spaces or |, or negated states joined by &");
  }
  if (has_and && has_false) return;
  sort_unique(negated);
  for (const State state : plain) {
    if (!std::ranges::binary_search(negated, state)) listed_.push_back(state);
  }
  if (has_true && !has_and) negated.clear();
  if ((has_true && !has_and) || (plain.empty() && (has_true || !negated.empty()))) {
    // Repeated keys unite their sets.
    if (all_but_)
      std::erase_if(negated,
                    [&](State state) { return !std::ranges::binary_search(*all_but_, state); });
    all_but_ = std::move(negated);
  }
}

std::vector<State> MataStateSet::states(const StateNames& names) const {
  std::vector<State> states = listed_;
  if (all_but_) std::ranges::set_difference(names.all(), *all_but_, std::back_inserter(states));
  return states;
}

}  // namespace powerset::detail
