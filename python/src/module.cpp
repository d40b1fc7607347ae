// The extension powerset._core. python/powerset/_core.pyi has the types of all that it defines.
#include "automaton.hpp"
#include "calls.hpp"
#include "values.hpp"

namespace powerset::python {
namespace {

// The module keeps the class alive.
template <class Exception>
py::handle bind_error(py::module_& module, const char* name, const py::tuple& bases,
                      const char* doc) {
  static py::handle type;
  type = owned(PyErr_NewExceptionWithDoc((std::string("powerset.") + name).c_str(), doc,
                                         bases.ptr(), nullptr))
             .release();
  module.attr(name) = type;
  py::register_local_exception_translator([](std::exception_ptr failure) {
    try {
      std::rethrow_exception(std::move(failure));
    } catch (const Exception& error) {
      PyErr_SetObject(type.ptr(), message_of(error.what()).ptr());
    }
  });
  return type;
}

// Later ones are tried first.
void bind_errors(py::module_& module) {
  const auto error = bind_error<Error>(module, "Error", py::make_tuple(py::handle(PyExc_Exception)),
                                       "The base of powerset's errors.");
  bind_error<InputError>(module, "InputError", py::make_tuple(error, py::handle(PyExc_ValueError)),
                         "A file, pattern or argument is wrong.");
  bind_error<IoError>(module, "IoError", py::make_tuple(error, py::handle(PyExc_OSError)),
                      "The system refused a read or a write.");
  const auto limit = bind_error<LimitError>(module, "LimitError", py::make_tuple(error),
                                            "A limit on states, memory, size or time was reached.");
  bind_error<TimeoutError>(module, "TimeLimitError", py::make_tuple(limit),
                           "The time limit was reached.");
}

void bind_progress(py::module_& module) {
  py::class_<Progress>(module, "Progress", made_only_here(), py::is_final(),
                       "How far a call has got.")
      .def_readonly("states", &Progress::states)
      .def_readonly("seconds", &Progress::seconds)
      .def_readonly("resident_bytes", &Progress::resident_bytes)
      .def("__repr__", [](const Progress& progress) {
        return py::str("<Progress: {} states after {:.1f} s>")
            .format(progress.states, progress.seconds);
      });
}

// Otherwise an object's __class__ could be set to one that holds another C++ type.
void freeze_classes(const py::module_& module) {
  for (const auto& [name, value] : py::dict(module.attr("__dict__"))) {
    if (PyType_Check(value.ptr()) == 0 || PyExceptionClass_Check(value.ptr())) continue;
    value.attr("__module__") = "powerset";
    auto* type = reinterpret_cast<PyTypeObject*>(value.ptr());
    type->tp_flags = (type->tp_flags | Py_TPFLAGS_IMMUTABLETYPE) & ~Py_TPFLAGS_BASETYPE;
  }
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  module.attr("__version__") = POWERSET_VERSION;
  prepare_for_forks();
  bind_errors(module);
  bind_progress(module);
  Classes classes{{module, "Automaton", made_only_here(), "An NFA or a DFA. It is immutable."},
                  {module, "Nfa", made_only_here(),
                   "An automaton with any number of initial states, and with ε-edges."},
                  {module, "Dfa", made_only_here(),
                   "A partial DFA that starts at state 0, numbered breadth-first."}};
  bind_members(classes);
  bind_tables(module, classes);
  bind_building(classes);
  bind_operations(module, classes);
  bind_tracks(module, classes);
  bind_word_lists(module, classes);
  bind_files(module, classes);
  freeze_classes(module);
}

}  // namespace powerset::python
