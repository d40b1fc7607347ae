// A monitor over Boolean variables: "n letters ago, the pair of wires that was then polled
// differed". It polls the pairs in turn, so the minterms are 2^pairs although each row tests only
// one pair. The DFA has about pairs × 2^n states.
#include "generators/families.hpp"
#include "symbolic/form.hpp"
#include "symbolic/node_maker.hpp"

namespace powerset::detail {

Nfa generate_monitor(const Parameters& parameters, const SourceOptions& /*options*/) {
  using symbolic::leaf_of;
  const auto pairs =
      static_cast<State>(parameters.integer("pairs", 30, 1, symbolic::kMostVariables / 2 - 1));
  const auto n = static_cast<State>(parameters.integer("n", 15, 1, 100'000));
  // With a last variable that makes the choice it is a DFA, and projecting that gives the NFA.
  const bool has_guess = parameters.integer("guess", 0, 0, 1) == 1;
  symbolic::Diagram diagram;
  for (State wire = 0; wire < 2 * pairs; ++wire)
    diagram.variables.push_back({std::string("a").append(std::to_string(wire))});
  if (has_guess) diagram.variables.push_back({"guess"});
  symbolic::NodeMaker maker;
  for (State pair = 0; pair < pairs; ++pair) {
    const symbolic::Ref same = leaf_of((pair + 1) % pairs);
    const symbolic::Ref differs =
        maker.make(has_guess ? 2 * pairs : symbolic::kChoice, same, leaf_of(pairs));
    const symbolic::Ref after_low = maker.make(2 * pair + 1, same, differs);
    diagram.add_state(maker.make(2 * pair, after_low, maker.make(2 * pair + 1, differs, same)),
                      false);
  }
  for (State delay = 1; delay < n; ++delay) diagram.add_state(leaf_of(pairs + delay), false);
  diagram.add_state(symbolic::kNowhere, true);
  diagram.initial.push_back(0);
  diagram.nodes = std::move(maker).finish();
  return symbolic::nfa_of(std::move(diagram));
}

}  // namespace powerset::detail
