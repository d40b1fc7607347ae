// The functions that take automata, and the operators.
#include <pybind11/stl.h>

#include <powerset/language.hpp>
#include <powerset/regex.hpp>

#include "automaton.hpp"
#include "calls.hpp"
#include "running.hpp"
#include "values.hpp"

namespace powerset::python {
namespace {

// These two call a function of the library, which may or may not take the options.
template <auto kOperation>
auto applied(const Automaton& automaton, const py::kwargs& arguments) {
  return made_by(
      Settings(arguments),
      [](const Nfa& nfa, [[maybe_unused]] const Options& options) {
        if constexpr (std::is_invocable_v<decltype(kOperation), Nfa, Options>) {
          return kOperation(nfa, options);
        } else {
          return kOperation(nfa);
        }
      },
      automaton);
}

template <auto kOperation>
NfaObject combined(const Automaton& first, const Automaton& second, const py::kwargs& arguments) {
  return made_by(
      Settings(arguments),
      [](const Nfa& left, const Nfa& right, [[maybe_unused]] const Options& options) {
        if constexpr (std::is_invocable_v<decltype(kOperation), Nfa, Nfa, Options>) {
          return kOperation(left, right, options);
        } else {
          return kOperation(left, right);
        }
      },
      first, second);
}

Settings completing(const py::kwargs& arguments, bool complete) {
  Settings settings(arguments);
  settings.options.complete = complete;
  return settings;
}

DfaObject determinized(const Automaton& automaton, bool complete, const py::kwargs& arguments) {
  Determinization result = run_on(
      completing(arguments, complete),
      [](const Nfa& nfa, const Options& options) { return determinize(nfa, options); }, automaton);
  DfaObject dfa(std::move(result.dfa), automaton.reads_bytes);
  dfa.route = std::move(result.route);
  return dfa;
}

DfaObject minimized(const Automaton& automaton, const std::string& algorithm, bool complete,
                    const py::kwargs& arguments) {
  const Settings settings = completing(arguments, complete);
  const Dfa* dfa = std::get_if<Dfa>(&automaton.value);
  if (dfa != nullptr && algorithm == "auto")
    return DfaObject(run(settings, [&](const Options& options) { return minimize(*dfa, options); }),
                     automaton.reads_bytes);
  return made_by(
      settings,
      [=](const Nfa& nfa, const Options& options) { return minimize(nfa, algorithm, options); },
      automaton);
}

NfaObject reduced(const Automaton& automaton, const std::string& by, const py::kwargs& arguments) {
  return made_by(
      Settings(arguments),
      [=](const Nfa& nfa, const Options& options) { return reduce(nfa, by, options); }, automaton);
}

NfaObject selected(const Automaton& automaton, py::handle value, const py::kwargs& arguments) {
  std::optional<std::int32_t> wanted;
  if (!value.is_none()) wanted = integer_of(value, "value", INT32_MIN, INT32_MAX);
  return made_by(
      Settings(arguments),
      [=](const Nfa& nfa, const Options& options) { return select_output(nfa, wanted, options); },
      automaton);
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

Witness witness_named(const std::string& name) {
  if (name != "shortest" && name != "any") throw InputError("witness must be 'shortest' or 'any'");
  return name == "any" ? Witness::kAny : Witness::kShortest;
}

template <auto kQuestion>
Verdict asked(const Automaton& first, const Automaton& second, const std::string& witness,
              const py::kwargs& arguments) {
  return run_on(
      Settings(arguments),
      [wanted = witness_named(witness)](const Nfa& left, const Nfa& right, const Options& options) {
        return kQuestion(left, right, options, wanted);
      },
      first, second);
}

Verdict is_universal(const Automaton& automaton, const std::string& witness,
                     const py::kwargs& arguments) {
  return run_on(
      Settings(arguments),
      [wanted = witness_named(witness)](const Nfa& nfa, const Options& options) {
        return universal(nfa, options, wanted);
      },
      automaton);
}

Verdict is_empty(const Automaton& automaton, const py::kwargs& arguments) {
  return run_on(Settings(arguments), empty, automaton);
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

bool has_track_names(const Nfa& nfa) {
  return !nfa.is_symbolic() && !nfa.alphabet().track_names().empty();
}

// A formula is a chain of operators, whose automata would multiply if they were not minimized.
template <auto kOperation>
NfaObject connected(const Automaton& first, const Automaton& second) {
  return made_by(
      {},
      [](const Nfa& left, const Nfa& right, const Options& options) {
        const Nfa result = kOperation(left, right, options);
        return has_track_names(result) ? minimize(result, "auto", options).to_nfa() : result;
      },
      first, second);
}

void bind_operators(py::class_<Automaton>& automaton) {
  using Operand = const Automaton&;
  const py::is_operator is_operator;
  const auto other = py::arg("other").none(false);
  automaton
      .def(
          "__or__", [](Operand left, Operand right) { return connected<union_of>(left, right); },
          is_operator, other)
      .def(
          "__and__", [](Operand left, Operand right) { return connected<intersect>(left, right); },
          is_operator, other)
      .def(
          "__sub__", [](Operand left, Operand right) { return connected<difference>(left, right); },
          is_operator, other)
      .def(
          "__le__",
          [](Operand left, Operand right) {
            return asked<included>(left, right, "any", {}).answer;
          },
          is_operator, other)
      .def("__invert__", [](Operand own) { return applied<complement>(own, {}); });
}

py::dict values_of_switches() {
  py::dict all;
  for (const Switch& each : switches()) all[py::str(each.name)] = py::cast(each.values);
  return all;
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
           "\n\nIt also takes threads, variant, switches, max_states, max_memory, timeout and "
           "progress.";
  };
  const auto value = py::arg("value") = py::none();
  const std::string selecting = doc(
      "A plain NFA for the words that have this output, or without one for all that are accepted.");
  classes.automaton.def("select", &selected, value, selecting.c_str());
  module.def("select", &selected, automaton, value, selecting.c_str())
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
      .def("universal", &is_universal, automaton, py::kw_only(), witness,
           doc("Whether it accepts every word over its alphabet.").c_str())
      .def("empty", &is_empty, automaton, doc("Whether it accepts no word.").c_str())
      .def("intersect", &combined<intersect>, first, second, doc("first & second.").c_str())
      .def("difference", &combined<difference>, first, second, doc("first - second.").c_str())
      .def("complement", &applied<complement>, automaton, doc("~automaton.").c_str())
      .def("union", &combined<union_of>, first, second, doc("first | second.").c_str())
      .def("concat", &combined<concatenate>, first, second,
           doc("A word of the first, and then one of the second.").c_str())
      .def("star", &applied<star>, automaton, doc("Any number of its words in a row.").c_str())
      .def("reverse", &applied<reverse>, automaton, doc("Its words, read backwards.").c_str())
      .def("trim", &applied<trim>, automaton,
           doc("The states between an initial and a final one.").c_str())
      .def("remove_epsilon", &applied<remove_epsilon>, automaton,
           doc("An NFA with the same language and no ε-edges.").c_str())
      .def("complete", &applied<powerset::complete>, automaton,
           doc("An NFA with an edge on every symbol from every state.").c_str())
      .def("variant_names", &variant_names)
      .def("switches", &values_of_switches, "Each switch's name, with the list of its values.");
}

}  // namespace powerset::python
