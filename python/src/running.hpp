// Runs an operation of the library on Python's automata.
#pragma once

#include "automaton.hpp"
#include "calls.hpp"

namespace powerset::python {

// Calls operation(nfas..., options). It may not look up for seconds while it sorts a large
// automaton, or while `textbook` frees its sets. A callback must not outlive the call, though.
template <class Operation, class... Operands>
auto run_on(const Settings& settings, const Operation& operation, const Operands&... operands) {
  const bool may_stall = (operands.is_large() || ...) || settings.options.variant == "textbook";
  return run_unwatched(
      may_stall && !settings.progress,
      [own = std::decay_t<Operation>(operation), operands...](const Options& options) {
        return own(operands.as_nfa()..., options);
      },
      settings);
}

// The same, for an operation whose result is an automaton.
template <class Operation, class... Operands>
auto made_by(const Settings& settings, const Operation& operation, const Operands&... operands) {
  auto result = run_on(settings, operation, operands...);
  using Object = std::conditional_t<std::is_same_v<decltype(result), Nfa>, NfaObject, DfaObject>;
  return Object(std::move(result), (operands.reads_bytes || ...));
}

}  // namespace powerset::python
