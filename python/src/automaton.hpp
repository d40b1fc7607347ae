// What the Python classes Automaton, Nfa and Dfa hold, and the parts that the module is made of.
#pragma once

#include <pybind11/pybind11.h>

#include <powerset/automata.hpp>
#include <variant>

#include "calls.hpp"
#include "powerset/determinize.hpp"

namespace powerset::python {

namespace py = pybind11;

struct Automaton {
  // Calls the function with the Nfa or the Dfa.
  template <class Visit>
  auto visit(Visit function) const {
    return std::visit(function, value);
  }
  [[nodiscard]] State size() const {
    return visit([](const auto& own) { return own.num_states(); });
  }
  [[nodiscard]] bool is_symbolic() const {
    return visit([](const auto& own) { return own.is_symbolic(); });
  }
  // One pass over it could take a noticeable time.
  [[nodiscard]] bool is_large() const { return size() > 500'000; }
  // Needs the GIL. Minterms may have to be listed, which keeps the limits and heeds Ctrl-C.
  [[nodiscard]] const Alphabet& alphabet() const {
    const auto get = [this](const Options& /*options*/) {
      return visit([](const auto& own) { return &own.alphabet(); });
    };
    return *(is_symbolic() ? run({}, get) : get({}));
  }
  // Needs the GIL.
  [[nodiscard]] const Spelling& spelling() const {
    if (!spelling_) spelling_ = std::make_shared<const Spelling>(spelling_of(alphabet()));
    return *spelling_;
  }
  // It converts a DFA.
  [[nodiscard]] Nfa as_nfa() const {
    const Dfa* dfa = std::get_if<Dfa>(&value);
    return dfa != nullptr ? dfa->to_nfa() : std::get<Nfa>(value);
  }

  powerset::Automaton value;

 protected:
  explicit Automaton(powerset::Automaton own) : value(std::move(own)) {}

 private:
  mutable std::shared_ptr<const Spelling> spelling_;
};

struct NfaObject : Automaton {
  explicit NfaObject(Nfa nfa) : Automaton(std::move(nfa)) {}
  [[nodiscard]] const Nfa& nfa() const { return std::get<Nfa>(value); }
};

struct DfaObject : Automaton {
  explicit DfaObject(Dfa dfa) : Automaton(std::move(dfa)) {}
  [[nodiscard]] const Dfa& dfa() const { return std::get<Dfa>(value); }

  std::vector<RouteStep> route;       // if `determinize` made it
  std::optional<std::string> winner;  // if `minimize` did
};

struct Classes {
  py::class_<Automaton> automaton;
  py::class_<NfaObject, Automaton> nfa;
  py::class_<DfaObject, Automaton> dfa;
};

// For each class: an instance that Python made by itself would hold no C++ object.
inline py::custom_type_setup made_only_here() {
  return py::custom_type_setup([](PyHeapTypeObject* type) {
    type->ht_type.tp_new = [](PyTypeObject* own, PyObject* /*arguments*/, PyObject* /*keywords*/) {
      return PyErr_Format(PyExc_TypeError,
                          "a %s comes from powerset's functions, and cannot be made directly",
                          own->tp_name);
    };
  });
}

void bind_members(Classes& classes);
void bind_tables(py::module_& module, Classes& classes);
void bind_building(Classes& classes);
void bind_operations(py::module_& module, Classes& classes);
void bind_tracks(py::module_& module, Classes& classes);
void bind_word_lists(py::module_& module, Classes& classes);
void bind_files(py::module_& module, Classes& classes);

}  // namespace powerset::python
