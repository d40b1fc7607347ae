// The functions that take automata, and the operators.
#include <pybind11/stl.h>

#include <powerset/language.hpp>
#include <powerset/regex.hpp>

#include "automaton.hpp"
#include "calls.hpp"
#include "powerset/operations.hpp"
#include "running.hpp"
#include "values.hpp"

namespace powerset::python {
namespace {

using Gives = Operation::Gives;

std::string python_name(std::string_view name) {
  std::string own(name);
  std::ranges::replace(own, '-', '_');
  return own;
}

// A call's arguments, sorted by what the operation's row says.
struct Arguments {
  Arguments(const Operation& operation, const py::args& given, const py::kwargs& keywords) {
    for (std::size_t place = 0; place < operation.operands; ++place) {
      const char* name = operation.operands == 1 ? "automaton" : place == 0 ? "first" : "second";
      if ((place < given.size()) == keywords.contains(name))
        throw py::type_error(python_name(operation.name) + "() needs the argument '" + name +
                             "' once");
      const py::object operand =
          place < given.size() ? py::object(given[place]) : keywords.attr("pop")(name);
      if (!py::isinstance<Automaton>(operand)) refuse_type(operand, name, "an automaton");
      operands.push_back(operand.cast<const Automaton&>().value);
      has_large_operand = has_large_operand || operand.cast<const Automaton&>().is_large();
    }
    py::list rest = given[py::slice(static_cast<py::ssize_t>(operands.size()), PY_SSIZE_T_MAX, 1)];
    for (const Parameter& parameter : operation.parameters) {
      const std::string name = python_name(parameter.name);
      if (parameter.type == Parameter::Type::kWords) {
        for (const std::string& word : names_in(std::exchange(rest, py::list())))
          parameters.emplace(parameter.name, word);
      } else if (parameter.is_positional && !rest.empty()) {
        add(parameter, rest.attr("pop")(0));
      } else if (keywords.contains(name)) {
        add(parameter, keywords.attr("pop")(name));
      }
    }
    if (!rest.empty())
      throw py::type_error(python_name(operation.name) + "() got too many positional arguments");
  }

  void add(const Parameter& parameter, py::handle value) {
    const std::string name = python_name(parameter.name);
    if (value.is_none()) return;
    if (parameter.type == Parameter::Type::kFlag) {
      if (py::bool_(py::reinterpret_borrow<py::object>(value)))
        parameters.emplace(parameter.name, "");
    } else if (parameter.type == Parameter::Type::kInteger) {
      parameters.emplace(parameter.name,
                         std::to_string(integer_of(value, name.c_str(), INT64_MIN, INT64_MAX)));
    } else {
      parameters.emplace(parameter.name, text_of(value, name.c_str()));
    }
  }

  std::vector<powerset::Automaton> operands;
  ParameterValues parameters;
  bool has_large_operand = false;
};

py::object performed(const Operation& operation, const py::args& given,
                     const py::kwargs& keywords) {
  Arguments arguments(operation, given, keywords);
  const Settings settings(keywords);
  const bool stalls = may_stall(settings, arguments.has_large_operand);
  auto [result, warnings] = run_unwatched(
      stalls,
      [name = operation.name, own = std::move(arguments)](Options options) {
        std::vector<std::string> messages;
        options.on_warning = [&](const std::string& message) { messages.push_back(message); };
        Result made = perform(name, own.operands, own.parameters, options);
        return std::pair(std::move(made), std::move(messages));
      },
      settings);
  issue_warnings(warnings);
  if (!result.automaton)
    return operation.gives == Gives::kVerdict ? py::cast(std::move(result.verdict))
                                              : py::str(result.pattern);
  if (const Nfa* nfa = std::get_if<Nfa>(&*result.automaton)) return py::cast(NfaObject(*nfa));
  DfaObject dfa(std::get<Dfa>(*result.automaton));
  if (operation.name == "determinize") dfa.route = std::move(result.route);
  if (!result.winner.empty()) dfa.winner = result.winner;
  return py::cast(std::move(dfa));
}

std::string doc_of(const Operation& operation) {
  std::string doc = std::string(operation.summary) + ".\n\n";
  for (const Parameter& parameter : operation.parameters)
    doc.append(python_name(parameter.name)).append(": ").append(parameter.help) += ".\n";
  return doc +
         "It also takes threads, variant, switches, max_states, max_memory, timeout and progress.";
}

void bind_verdict(py::module_& module) {
  const auto word = [](const Verdict& verdict) {
    return verdict ? std::nullopt : std::optional(verdict.word);
  };
  py::class_<Verdict>(module, "Verdict", made_only_here(),
                      "True or false, with a counterexample if it is false.")
      .def("__bool__", [](const Verdict& verdict) { return verdict.answer; })
      .def_property_readonly("word", word, "The counterexample's symbols, or None.")
      .def_property_readonly(
          "text",
          [](const Verdict& verdict) {
            return verdict ? std::nullopt : std::optional(verdict.text);
          },
          "The same as a str, or None.")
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

Nfa in_only_one(const Nfa& first, const Nfa& second, const Options& options) {
  return union_of(difference(first, second, options), difference(second, first, options), options);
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
          "__xor__",
          [](Operand left, Operand right) { return connected<in_only_one>(left, right); },
          is_operator, other)
      .def(
          "__add__",
          [](Operand left, Operand right) { return connected<concatenate>(left, right); },
          is_operator, other)
      .def(
          "__le__",
          [](Operand left, Operand right) {
            return run_on(
                {},
                [](const Nfa& first, const Nfa& second, const Options& options) {
                  return included(first, second, options, Witness::kAny).answer;
                },
                left, right);
          },
          is_operator, other)
      .def("__invert__", [](Operand own) { return made_by({}, complement, own); })
      .def(
          "__bool__", [](Operand own) { return !run_on({}, empty, own); },
          "Whether it accepts a word.");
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
  const py::dict operands;
  module.attr("_operands") = operands;
  for (const Operation& operation : operations()) {
    operands[py::str(operation.name)] = operation.operands;
    const auto call = [operation](const py::args& given, const py::kwargs& keywords) {
      return performed(operation, given, keywords);
    };
    module.def(python_name(operation.name).c_str(), call, doc_of(operation).c_str());
    if (operation.name == "select")
      classes.automaton.def("select", call, doc_of(operation).c_str());
  }
  module.def("variant_names", &variant_names)
      .def("switches", &values_of_switches, "Each switch's name, with the list of its values.");
}

}  // namespace powerset::python
