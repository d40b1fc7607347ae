// Runs an operation of the library on Python's automata.
#pragma once

#include "automaton.hpp"
#include "calls.hpp"

namespace powerset::python {

// An operation may not look up for seconds while it sorts a large automaton, or while `textbook`
// frees its sets. A callback must not outlive the call, though.
inline bool may_stall(const Settings& settings, bool has_large_operand) {
  return (has_large_operand || settings.options.variant == "textbook") && !settings.progress;
}

// Calls operation(nfas..., options).
template <class Work, class... Operands>
auto run_on(const Settings& settings, const Work& operation, const Operands&... operands) {
  return run_unwatched(
      may_stall(settings, (operands.is_large() || ...)),
      [own = std::decay_t<Work>(operation), operands...](const Options& options) {
        return own(operands.as_nfa()..., options);
      },
      settings);
}

// The same, for an operation whose result is an automaton.
template <class Work, class... Operands>
auto made_by(const Settings& settings, const Work& operation, const Operands&... operands) {
  auto result = run_on(settings, operation, operands...);
  using Object = std::conditional_t<std::is_same_v<decltype(result), Nfa>, NfaObject, DfaObject>;
  return Object(std::move(result));
}

}  // namespace powerset::python
