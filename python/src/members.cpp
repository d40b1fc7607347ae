// What an automaton can say about itself, and about a word.
#include <pybind11/stl.h>

#include "automaton.hpp"
#include "calls.hpp"
#include "values.hpp"

namespace powerset::python {
namespace {

// The names of a word's symbols, end to end.
struct Word {
  Word(py::handle word, bool reads_bytes) {
    if (PyBytes_Check(word.ptr()) != 0 || PyByteArray_Check(word.ptr()) != 0) {
      add_characters(word.attr("decode")("latin-1"));
    } else if (PyUnicode_Check(word.ptr()) != 0) {
      add_characters(reads_bytes ? py::bytes(text_of(word, "the word")).attr("decode")("latin-1")
                                 : word);
    } else {
      for_each_item(
          word, [&](py::handle symbol) { ends.push_back(text.append(name_of(symbol)).size()); });
    }
  }

  void add_characters(py::handle characters) {
    text = text_of(characters, "the word");
    for (std::size_t end = 1; end <= text.size(); ++end) {
      const bool continues = (text[end] & 0xC0) == 0x80;
      if (!continues) ends.push_back(end);
    }
  }

  [[nodiscard]] std::vector<std::string_view> names() const {
    std::vector<std::string_view> result;
    result.reserve(ends.size());
    for (std::size_t begin = 0; const std::size_t end : ends) {
      result.push_back(std::string_view(text).substr(begin, end - begin));
      begin = end;
    }
    return result;
  }

  std::string text;
  std::vector<std::size_t> ends;
};

std::optional<Outputs> which(const Automaton& automaton, py::handle symbols) {
  constexpr std::uint64_t kManySteps = 1 << 22;
  Word word(symbols, automaton.reads_bytes);
  const bool walks_sets = std::holds_alternative<Nfa>(automaton.value) && !automaton.is_symbolic();
  const std::uint64_t steps =
      (1 + word.ends.size()) * (16 + (walks_sets ? automaton.size() : 0ULL));
  auto walk = [automaton, own = std::move(word)](const Options&) {
    return automaton.visit([&](const auto& kept) { return kept.which(own.names()); });
  };
  // Giving up the GIL would take longer than a short word does.
  return steps > kManySteps ? run_unwatched(true, std::move(walk)) : walk({});
}

bool accepts(const Automaton& automaton, py::handle symbols) {
  return which(automaton, symbols).has_value();
}

std::uint64_t transitions_of(const Automaton& automaton) {
  return automaton.visit([](const auto& own) { return own.num_transitions(); });
}

State state_of(const Automaton& automaton, py::handle state) {
  return static_cast<State>(integer_of(state, "the state", 0, std::int64_t{automaton.size()} - 1));
}

py::list edges_of(const NfaObject& self, py::handle state) {
  const State source = state_of(self, state);
  const Nfa& nfa = self.nfa();
  py::list edges;
  for (const Edge edge : nfa.edges(source)) {
    const py::object symbol = edge.symbol == kEpsilon ? py::object(py::none())
                                                      : py::str(nfa.alphabet().name(edge.symbol));
    edges.append(py::make_tuple(source, symbol, edge.target));
  }
  return edges;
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
          "symbols",
          [](const Automaton& self) {
            return self.visit([](const auto& own) { return own.alphabet().names(); });
          },
          "The names of the alphabet's symbols, in their order.")
      .def(
          "is_final",
          [](const Automaton& self, py::handle state) {
            return self.visit([&](const auto& own) { return own.is_final(state_of(self, state)); });
          },
          py::arg("state"))
      .def("accepts", &accepts, py::arg("word"),
           "The word is a str of characters, bytes, or an iterable of symbols.")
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
      .def("to_nfa", [](const DfaObject& self) {
        return NfaObject(run({}, [&](const Options&) { return self.as_nfa(); }), self.reads_bytes);
      });
}

}  // namespace powerset::python
