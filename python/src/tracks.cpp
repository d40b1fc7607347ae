// Named tracks, and the quantifiers.
#include <pybind11/stl.h>

#include <powerset/language.hpp>

#include "running.hpp"
#include "values.hpp"

namespace powerset::python {
namespace {

NfaObject named(const Automaton& automaton, const py::args& names, py::handle system) {
  const std::string wanted = system.is_none() ? "" : text_of(system, "system");
  return made_by(
      {},
      [wanted, own = names_in(names)](const Nfa& nfa, const Options& /*options*/) {
        return with_tracks(wanted.empty() ? nfa : with_system(nfa, wanted), own);
      },
      automaton);
}

template <auto kQuantifier>
DfaObject quantified(const Automaton& automaton, const py::args& tracks,
                     const py::kwargs& arguments) {
  const py::object pad = arguments.attr("pop")("pad", py::none());
  return made_by(
      Settings(arguments),
      [own = names_in(tracks), order = pad.is_none() ? "" : text_of(pad, "pad")](
          const Nfa& nfa, const Options& options) { return kQuantifier(nfa, own, options, order); },
      automaton);
}

NfaObject arithmetic(py::handle name, py::handle system) {
  const std::string own = text_of(name, "the relation");
  const std::string spelled =
      PyIndex_Check(system.ptr()) != 0 ? name_of(system) : text_of(system, "system");
  return NfaObject(run({}, [&](const Options& /*options*/) { return relation(own, spelled); }));
}

// For its tracks, so there is no need to list any minterms.
Alphabet alphabet_of(const Automaton& automaton) {
  return automaton.visit(
      [](const auto& own) { return own.is_symbolic() ? Alphabet() : own.alphabet(); });
}

}  // namespace

void bind_tracks(py::module_& module, Classes& classes) {
  classes.automaton
      .def("tracks", &named, py::arg("system") = py::none(),
           "The same automaton with these names for its tracks, in the order of the names.")
      .def("exists", &quantified<exists>,
           "The minimal DFA for: some numbers on these tracks make it true.")
      .def("forall", &quantified<for_all>,
           "The minimal DFA for: all numbers on these tracks make it true.")
      .def_property_readonly(
          "header", [](const Automaton& self) { return std::string(alphabet_of(self).tracks()); },
          "The systems of its tracks, as in a Walnut file.")
      .def_property_readonly("track_names",
                             [](const Automaton& self) { return alphabet_of(self).track_names(); })
      .def_property_readonly(
          "variables",
          [](const Automaton& self) {
            return self.visit([](const auto& own) { return own.variables(); });
          },
          "The names of its Boolean variables, in their order.")
      .def_property_readonly(
          "is_symbolic", [](const Automaton& self) { return self.is_symbolic(); },
          "Whether it reads assignments to Boolean variables.");
  module.def("relation", &arithmetic, py::arg("name"), py::arg("system") = "msd_2",
             "'<' or '=' on two tracks, or '+' on three.");
}

}  // namespace powerset::python
