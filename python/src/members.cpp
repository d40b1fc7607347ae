// What an automaton can say about itself, and about a word.
#include <pybind11/stl.h>

#include "automaton.hpp"
#include "calls.hpp"
#include "powerset/words.hpp"
#include "values.hpp"

namespace powerset::python {
namespace {

// Nothing for bytes that are no text, where the automaton reads characters.
std::optional<std::string> text_for(const Automaton& automaton, py::handle word) {
  if (PyUnicode_Check(word.ptr()) != 0) return text_of(word, "the word");
  const Reads reads = automaton.is_symbolic() ? Reads::kCharacters : automaton.alphabet().reads();
  if (reads == Reads::kNames) return text_of(word.attr("decode")("latin-1"), "the word");
  std::string bytes = py::bytes(py::reinterpret_borrow<py::object>(word));
  if (reads == Reads::kCharacters &&
      text_of(word.attr("decode")("utf-8", "ignore"), "the word") != bytes)
    return std::nullopt;
  return bytes;
}

std::optional<Outputs> which(const Automaton& automaton, py::handle word) {
  constexpr std::uint64_t kManySteps = 1 << 22;
  const bool is_text = PyUnicode_Check(word.ptr()) != 0 || PyBytes_Check(word.ptr()) != 0 ||
                       PyByteArray_Check(word.ptr()) != 0;
  std::optional<std::string> text = is_text ? text_for(automaton, word) : "";
  if (!text) return std::nullopt;
  std::vector<std::string> names;
  if (!is_text) for_each_item(word, [&](py::handle symbol) { names.push_back(name_of(symbol)); });
  const bool walks_sets = std::holds_alternative<Nfa>(automaton.value) || automaton.is_symbolic();
  const std::uint64_t steps =
      (1 + text->size() + names.size()) * (16 + (walks_sets ? automaton.size() : 0ULL));
  auto walk = [value = automaton.value, is_text, typed = std::move(*text),
               given = std::move(names)](const Options&) {
    if (is_text) return which_text(value, typed);
    const std::vector<std::string_view> views(given.begin(), given.end());
    return std::visit([&](const auto& own) { return own.which(views); }, value);
  };
  // Giving up the GIL would take longer than a short word does.
  return steps > kManySteps ? run_unwatched(true, std::move(walk)) : walk({});
}

bool accepts(const Automaton& automaton, py::handle symbols) {
  return which(automaton, symbols).has_value();
}

std::uint64_t transitions_of(const Automaton& automaton) {
  return run({}, [&](const Options& /*options*/) {
    return automaton.visit([](const auto& own) { return own.num_transitions(); });
  });
}

State state_of(const Automaton& automaton, py::handle state) {
  return static_cast<State>(integer_of(state, "the state", 0, std::int64_t{automaton.size()} - 1));
}

py::list edges_of(const NfaObject& self, py::handle state) {
  const State source = state_of(self, state);
  const auto& [alphabet, parts] = self.spelling();
  std::vector<Edge> row;
  for (const Edge edge : self.nfa().edges(source)) {
    if (edge.symbol == kEpsilon) row.push_back(edge);
    if (edge.symbol == kEpsilon) continue;
    for (const Symbol part : parts[edge.symbol]) row.push_back({part, edge.target});
  }
  std::ranges::sort(row);
  py::list edges;
  for (const Edge edge : row) {
    const py::object symbol =
        edge.symbol == kEpsilon ? py::object(py::none()) : py::str(alphabet.name(edge.symbol));
    edges.append(py::make_tuple(source, symbol, edge.target));
  }
  return edges;
}

py::list guards_of(const Automaton& self, py::handle state, const py::kwargs& arguments) {
  const State source = state_of(self, state);
  py::list pairs;
  for (const auto& [formula, target] : run(Settings(arguments), [&](const Options& /*options*/) {
         return self.visit([&](const auto& own) { return own.guards(source); });
       }))
    pairs.append(py::make_tuple(formula, target));
  return pairs;
}

py::list route_of(const DfaObject& dfa) {
  py::list route;
  for (const auto& [step, outcome, reason, seconds] : dfa.route) {
    route.append(py::dict(py::arg("step") = step, py::arg("outcome") = outcome,
                          py::arg("reason") = reason, py::arg("seconds") = seconds));
  }
  return route;
}

}  // namespace

void bind_members(Classes& classes) {
  classes.automaton
      .def_property_readonly("num_states", [](const Automaton& self) { return self.size(); })
      .def_property_readonly("num_transitions", &transitions_of,
                             "An edge on a range counts once for each character.")
      .def_property_readonly(
          "symbols", [](const Automaton& self) { return self.spelling().alphabet.names(); },
          "The names of the alphabet's symbols, in their order.")
      .def(
          "is_final",
          [](const Automaton& self, py::handle state) {
            return self.visit([&](const auto& own) { return own.is_final(state_of(self, state)); });
          },
          py::arg("state"))
      .def("guards", &guards_of, py::arg("state"),
           "Over Boolean variables: a (formula, target) pair for each target of the state.")
      .def("accepts", &accepts, py::arg("word"),
           "The word is a str as the program reads it, bytes, or an iterable of symbols.")
      .def("__contains__", &accepts)
      .def("which", &which, py::arg("word"),
           "The word's outputs in rising order, or None if it is rejected.")
      .def_property_readonly("has_outputs",
                             [](const Automaton& self) {
                               return self.visit([](const auto& own) { return own.has_outputs(); });
                             })
      .def(
          "outputs",
          [](const Automaton& self, py::handle state) {
            const auto values =
                self.visit([&](const auto& own) { return own.outputs(state_of(self, state)); });
            return Outputs(values.begin(), values.end());
          },
          py::arg("state"), "The state's outputs in rising order.")
      .def("__repr__",
           [](const Automaton& self) {
             return py::str("<powerset.{}: {} states, {} transitions>")
                 .format(std::holds_alternative<Nfa>(self.value) ? "Nfa" : "Dfa", self.size(),
                         transitions_of(self));
           })
      .def("_repr_svg_", [](const Automaton& self) {
        return py::module_::import("powerset._drawing").attr("svg_of")(&self);
      });
  classes.nfa
      .def_property_readonly("initial_states",
                             [](const NfaObject& self) {
                               const auto states = self.nfa().initial_states();
                               return std::vector(states.begin(), states.end());
                             })
      .def("edges", &edges_of, py::arg("state"),
           "The state's (source, symbol, target) tuples. The symbol None is ε.");
  classes.dfa
      .def_property_readonly("fingerprint",
                             [](const DfaObject& self) { return self.dfa().fingerprint(); })
      .def_property_readonly("route", &route_of,
                             "The steps that `determinize` tried, if it made this DFA.")
      .def_readonly("winner", &DfaObject::winner,
                    "The algorithm that gave this DFA, if `minimize` made it.")
      .def("to_nfa", [](const DfaObject& self) {
        return NfaObject(run({}, [&](const Options&) { return self.as_nfa(); }));
      });
}

}  // namespace powerset::python
