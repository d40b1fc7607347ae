// The choice between diagrams and minterms for one call.
//
// Diagrams cost little where the result is about as large as the operands, and need no set-up.
// Where subsets abound and minterms are few, the explicit engine and its ways to minimize are far
// ahead. So the diagrams get a budget by the operands' size, and past it the minterms are counted.
#pragma once

#include "symbolic/budget.hpp"
#include "symbolic/form.hpp"
#include "symbols/minterms.hpp"
#include "system/governor.hpp"

namespace powerset::detail::symbolic {

class Route {
 public:
  Route(std::vector<Nfa> operands, const Options& options, bool needs_symbols = false);

  // Returns work(budget), or nothing if the minterms are to be used.
  template <class Work>
  auto on_diagrams(Work work) -> std::optional<decltype(work(std::declval<Budget&>()))> {
    if (lists_at_once_) return std::nullopt;
    try {
      Budget budget(first_budget());
      return work(budget);
    } catch (const OverBudget&) {
      if (finds_listing()) return std::nullopt;
    } catch (const TooManyMinterms&) {
      // Few minterms can still have a large diagram together.
      if (governor_.switches().forces(Step::kSymbolic)) throw;
      return std::nullopt;
    }
    Budget endless;
    return work(endless);
  }

  const Diagram& diagram(std::size_t operand);
  // Throws LimitError if there is none.
  const Nfa& listed(std::size_t operand);
  // Those for the call on the listed operands.
  [[nodiscard]] Options listed_options() const;

  // Whether the operands are known by their minterms, so that the result is too.
  [[nodiscard]] bool keeps_minterms() const { return ancestry_.has_value(); }
  // Whether they are, and all could be listed.
  [[nodiscard]] bool shows_minterms() const;
  // Whether each operand's diagram has as many states as its listing.
  [[nodiscard]] bool operands_keep_size() const;
  // Nothing unless it keeps minterms. `make` is given the listed operands, when the time comes.
  [[nodiscard]] std::optional<Recipe> recipe(
      std::function<Listed(const std::vector<Nfa>&, const Options&)> make, bool keeps_size) const;

 private:
  std::int64_t first_budget();
  bool finds_listing();

  const Options& options_;
  Governor governor_;
  std::vector<Nfa> operands_;
  std::vector<SharedDiagram> diagrams_;
  std::vector<std::optional<Nfa>> listings_;
  std::optional<Ancestry> ancestry_;
  bool lists_at_once_ = false;
};

}  // namespace powerset::detail::symbolic
