// The functions that take automata, and the operators.
#include <pybind11/stl.h>

#include <powerset/language.hpp>
#include <powerset/regex.hpp>

#include "automaton.hpp"
#include "calls.hpp"
#include "values.hpp"

namespace powerset::python {
namespace {

// Calls operation(nfas..., options). It may not look up for seconds while it sorts a large
// automaton, or while `textbook` frees its sets. A callback must not outlive the call, though.
template <class Operation, class... Operands>
auto run_on(const Settings& settings, const Operation& operation, const Operands&... operands) {
  const bool may_stall = (operands.is_large() || ...) || settings.options.variant == "textbook";
  return run_unwatched(
      may_stall && !settings.progress,
      [own = std::decay_t<Operation>(operation),
       ... nfas = operands.as_nfa()](const Options& options) { return own(nfas..., options); },
      settings);
}

Settings completing(const py::kwargs& arguments, bool complete) {
  Settings settings(arguments);
  settings.options.complete = complete;
  return settings;
}

DfaObject determinized(const Automaton& automaton, bool complete, const py::kwargs& arguments) {
  return DfaObject(run_on(completing(arguments, complete), determinize, automaton).dfa);
}

DfaObject minimized(const Automaton& automaton, const std::string& algorithm, bool complete,
                    const py::kwargs& arguments) {
  const Settings settings = completing(arguments, complete);
  const Dfa* dfa = std::get_if<Dfa>(&automaton.value);
  if (dfa != nullptr && algorithm == "auto")
    return DfaObject(
        run(settings, [&](const Options& options) { return minimize(*dfa, options); }));
  return DfaObject(run_on(
      settings,
      [=](const Nfa& nfa, const Options& options) { return minimize(nfa, algorithm, options); },
      automaton));
}

NfaObject reduced(const Automaton& automaton, const std::string& by, const py::kwargs& arguments) {
  return NfaObject(run_on(
      Settings(arguments),
      [=](const Nfa& nfa, const Options& options) { return reduce(nfa, by, options); }, automaton));
}

std::string as_pattern(const Automaton& automaton, const std::string& method, py::handle max_length,
                       const py::kwargs& arguments) {
  const ToRegexOptions own{
      method, static_cast<std::uint64_t>(integer_of(max_length, "max_length", 1, INT64_MAX))};
  return run_on(
      Settings(arguments),
      [=](const Nfa& nfa, const Options& options) { return to_regex(nfa, own, options); },
      automaton);
}

template <auto kQuestion>
Verdict asked(const Automaton& first, const Automaton& second, const std::string& witness,
              const py::kwargs& arguments) {
  if (witness != "shortest" && witness != "any")
    throw InputError("witness must be 'shortest' or 'any'");
  const Witness wanted = witness == "any" ? Witness::kAny : Witness::kShortest;
  return run_on(
      Settings(arguments),
      [=](const Nfa& left, const Nfa& right, const Options& options) {
        return kQuestion(left, right, options, wanted);
      },
      first, second);
}

template <auto kOperation>
NfaObject combined(const Automaton& first, const Automaton& second, const py::kwargs& arguments) {
  return NfaObject(run_on(Settings(arguments), kOperation, first, second));
}

NfaObject united(const Automaton& first, const Automaton& second) {
  return NfaObject(run_on(
      {}, [](const Nfa& left, const Nfa& right, const Options&) { return unite(left, right); },
      first, second));
}

DfaObject complemented(const Automaton& automaton, const py::kwargs& arguments) {
  return DfaObject(run_on(Settings(arguments), complement, automaton));
}

void bind_verdict(py::module_& module) {
  const auto word = [](const Verdict& verdict) {
    return verdict ? std::nullopt : std::optional(verdict.word);
  };
  py::class_<Verdict>(module, "Verdict", made_only_here(),
                      "True or false, with a counterexample if it is false.")
      .def("__bool__", [](const Verdict& verdict) { return verdict.answer; })
      .def_property_readonly("word", word, "The counterexample's symbols, or None.")
      .def_readonly("method", &Verdict::method, "What settled the question.")
      .def("__repr__", [word](const Verdict& verdict) {
        return verdict ? py::str("<Verdict: yes>")
                       : py::str("<Verdict: no, because of {}>").format(word(verdict));
      });
}

void bind_operators(py::class_<Automaton>& automaton) {
  using Operand = const Automaton&;
  const py::is_operator is_operator;
  const auto other = py::arg("other").none(false);
  automaton.def("__or__", &united, is_operator, other)
      .def(
          "__and__",
          [](Operand left, Operand right) { return combined<intersect>(left, right, {}); },
          is_operator, other)
      .def(
          "__sub__",
          [](Operand left, Operand right) { return combined<difference>(left, right, {}); },
          is_operator, other)
      .def(
          "__le__",
          [](Operand left, Operand right) {
            return asked<included>(left, right, "any", {}).answer;
          },
          is_operator, other)
      .def("__invert__", [](Operand own) { return complemented(own, {}); });
}

}  // namespace

void bind_operations(py::module_& module, Classes& classes) {
  bind_verdict(module);
  bind_operators(classes.automaton);
  const py::arg automaton("automaton");
  const py::arg first("first");
  const py::arg second("second");
  const auto complete = py::arg("complete") = false;
  const auto witness = py::arg("witness") = "shortest";
  const auto doc = [](const char* summary) {
    return std::string(summary) +
           "\n\nIt also takes threads, variant, max_states, max_memory, timeout and progress.";
  };
  module
      .def("determinize", &determinized, automaton, py::kw_only(), complete,
           doc("The subset DFA.").c_str())
      .def("minimize", &minimized, automaton, py::kw_only(), py::arg("algorithm") = "auto",
           complete, doc("The minimal DFA, often without building the subset DFA.").c_str())
      .def("reduce", &reduced, automaton, py::kw_only(), py::arg("by") = "simulation",
           doc("An NFA with the same language and no more states.").c_str())
      .def("to_regex", &as_pattern, automaton, py::kw_only(),
           py::arg("method") = ToRegexOptions().method,
           py::arg("max_length") = ToRegexOptions().max_length,
           doc("A pattern for the language.").c_str())
      .def("equivalent", &asked<equivalent>, first, second, py::kw_only(), witness,
           doc("Whether the languages are equal.").c_str())
      .def("included", &asked<included>, first, second, py::kw_only(), witness,
           doc("Whether every word of the first is in the second.").c_str())
      .def("intersect", &combined<intersect>, first, second, doc("first & second.").c_str())
      .def("difference", &combined<difference>, first, second, doc("first - second.").c_str())
      .def("complement", &complemented, automaton, doc("~automaton.").c_str())
      .def("variant_names", &variant_names);
}

}  // namespace powerset::python
