// From Python's values to the library's, and back. A wrong type is a TypeError, and a wrong value
// an InputError.
#pragma once

#include <pybind11/pybind11.h>

#include <powerset/errors.hpp>
#include <string>

namespace powerset::python {

namespace py = pybind11;

[[noreturn]] inline void refuse_type(py::handle value, const std::string& what,
                                     const char* wanted) {
  throw py::type_error(what + " must be " + wanted + ", not " + Py_TYPE(value.ptr())->tp_name);
}

// Takes over the result of a function of Python's C API.
inline py::object owned(PyObject* result) {
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

inline std::string text_of(py::handle value, const char* what) {
  if (PyUnicode_Check(value.ptr()) == 0) refuse_type(value, what, "a str");
  Py_ssize_t size = 0;
  const char* bytes = PyUnicode_AsUTF8AndSize(value.ptr(), &size);
  if (bytes != nullptr) return {bytes, static_cast<std::size_t>(size)};
  PyErr_Clear();
  throw InputError(std::string(what) + " has a lone surrogate, which is no character");
}

inline std::int64_t within(std::int64_t value, const char* what, std::int64_t lowest,
                           std::int64_t highest) {
  if (value >= lowest && value <= highest) return value;
  throw InputError(std::string(what) + " must be from " + std::to_string(lowest) + " to " +
                   std::to_string(highest) + ", not " + std::to_string(value));
}

inline std::int64_t integer_of(py::handle value, const char* what, std::int64_t lowest,
                               std::int64_t highest) {
  if (PyIndex_Check(value.ptr()) == 0) refuse_type(value, what, "an int");
  int overflow = 0;
  const std::int64_t number = PyLong_AsLongLongAndOverflow(value.ptr(), &overflow);
  if (PyErr_Occurred() != nullptr) throw py::error_already_set();
  if (overflow != 0) throw InputError(std::string(what) + " does not fit in 64 bits");
  return within(number, what, lowest, highest);
}

// A symbol's name, an integer that stands for its digits, or a tuple with a digit for each track.
inline std::string name_of(py::handle value) {
  if (PyUnicode_Check(value.ptr()) != 0) return text_of(value, "a symbol");
  if (PyTuple_Check(value.ptr()) != 0) {
    std::string name;
    for (const py::handle digit : value)
      name.append(name.empty() ? "" : ",")
          .append(std::to_string(integer_of(digit, "a digit", INT32_MIN, INT32_MAX)));
    return py::len(value) == 1 ? name : std::string("[").append(name).append("]");
  }
  if (PyIndex_Check(value.ptr()) == 0) refuse_type(value, "a symbol", "a str or an int");
  return std::to_string(integer_of(value, "a symbol", INT64_MIN, INT64_MAX));
}

// Each is a name, a place, or names with commas between them.
inline std::vector<std::string> names_in(py::handle arguments) {
  std::vector<std::string> names;
  for (const py::handle argument : arguments) {
    if (PyIndex_Check(argument.ptr()) != 0) {
      names.push_back(name_of(argument));
      continue;
    }
    for (const py::handle part : py::str(text_of(argument, "a track")).attr("split")(","))
      names.push_back(text_of(part.attr("strip")(), "a track"));
  }
  return names;
}

// From a str, bytes or os.PathLike.
inline std::string path_of(py::handle value) {
  const py::object path = owned(PyOS_FSPath(value.ptr()));
  const auto bytes = std::string(py::bytes(
      PyBytes_Check(path.ptr()) != 0 ? path : owned(PyUnicode_EncodeFSDefault(path.ptr()))));
  if (bytes.empty() || bytes.find('\0') != std::string::npos)
    throw InputError("a path cannot be empty, or hold a NUL");
  return bytes;
}

// A message may quote a file's name, which need not be UTF-8.
inline py::object message_of(const std::string& text) {
  return owned(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "backslashreplace"));
}

inline void issue_warnings(const std::vector<std::string>& messages) {
  for (const std::string& message : messages)
    py::module_::import("warnings").attr("warn")(message_of(message));
}

// Calls visit(item), and lets Ctrl-C end an iterable that has no end.
template <class Visit>
void for_each_item(py::handle items, Visit visit) {
  std::size_t count = 0;
  for (const py::handle item : py::iter(items)) {
    visit(item);
    if (++count % 4096 == 0 && PyErr_CheckSignals() != 0) throw py::error_already_set();
  }
}

}  // namespace powerset::python
