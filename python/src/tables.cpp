// A DFA's arrays as NumPy's. They pass through the buffer protocol, so the module is not tied to a
// release of NumPy, and loads it only when an array is asked for.
#include <pybind11/stl.h>

#include "automaton.hpp"
#include "calls.hpp"
#include "values.hpp"

namespace powerset::python {
namespace {

struct Memory {
  std::shared_ptr<const void> owner;
  const void* data;
  std::vector<py::ssize_t> shape;
  const char* format;  // "?" for flags, "I" for 32-bit numbers, and "i" if those have a sign
};

py::buffer_info buffer_of(const Memory& memory) {
  static const State kNothing = 0;  // NumPy takes a null pointer as a request to allocate
  const py::ssize_t item_bytes = *memory.format == '?' ? 1 : sizeof(State);
  std::vector<py::ssize_t> strides(memory.shape.size(), item_bytes);
  if (strides.size() == 2) strides.front() *= memory.shape.back();
  return {const_cast<void*>(memory.data != nullptr ? memory.data : &kNothing),
          item_bytes,
          memory.format,
          std::ssize(memory.shape),
          memory.shape,
          strides,
          true};
}

py::object as_array(Memory memory) {
  return py::module_::import("numpy").attr("asarray")(py::memoryview(py::cast(std::move(memory))));
}

template <class Item>
py::object as_array(const Dfa& dfa, std::span<const Item> items) {
  const char* numbers = std::is_signed_v<Item> ? "i" : "I";
  return as_array({std::make_shared<Dfa>(dfa),
                   items.data(),
                   {std::ssize(items)},
                   sizeof(Item) == 1 ? "?" : numbers});
}

py::object table_of(const DfaObject& self, const py::kwargs& arguments) {
  const Table table =
      run(Settings(arguments), [&](const Options& options) { return self.dfa().table(options); });
  return as_array({table.owner,
                   table.targets.data(),
                   {std::ssize(table.finals), py::ssize_t{table.classes}},
                   "I"});
}

// Without outputs, every state has the empty set.
py::tuple output_arrays(const DfaObject& self) {
  static constexpr std::array<std::uint32_t, 2> kOnlyEmptySet{};
  const Dfa& dfa = self.dfa();
  const Table table = dfa.output_table();
  const py::object values = as_array(dfa, table.output_values);
  if (dfa.has_outputs())
    return py::make_tuple(as_array(dfa, table.output_sets), as_array(dfa, table.output_starts),
                          values);
  const auto zeros = std::make_shared<std::vector<std::uint32_t>>(dfa.num_states());
  return py::make_tuple(as_array({zeros, zeros->data(), {std::ssize(*zeros)}, "I"}),
                        as_array<std::uint32_t>(dfa, kOnlyEmptySet), values);
}

// For the symbols as Python shows them.
py::object classes_of(const DfaObject& self) {
  const auto& [alphabet, parts] = self.spelling();
  const auto kept = self.dfa().symbol_classes();
  if (alphabet.size() == kept.size()) return as_array(self.dfa(), kept);
  const auto classes = std::make_shared<std::vector<Symbol>>(alphabet.size());
  for (Symbol symbol = 0; symbol < kept.size(); ++symbol) {
    for (const Symbol part : parts[symbol]) (*classes)[part] = kept[symbol];
  }
  return as_array({classes, classes->data(), {std::ssize(*classes)}, "I"});
}

std::optional<Symbol> class_of(const DfaObject& self, py::handle name) {
  const auto symbol = self.alphabet().symbol_for(name_of(name));
  const Symbol own = symbol ? self.dfa().symbol_classes()[*symbol] : Table::kNoClass;
  return own == Table::kNoClass ? std::nullopt : std::optional(own);
}

}  // namespace

void bind_tables(py::module_& module, Classes& classes) {
  module.attr("NO_STATE") = kNoState;
  module.attr("NO_CLASS") = Table::kNoClass;
  py::class_<Memory>(module, "_Memory", made_only_here(), py::buffer_protocol())
      .def_buffer([](const Memory& memory) { return buffer_of(memory); });
  classes.dfa
      .def(
          "table", &table_of,
          "The successors, as a read-only array of states × classes. NO_STATE marks a missing one.")
      .def("symbol_classes", &classes_of,
           "Each symbol's column of the table, or NO_CLASS if it leads nowhere.")
      .def(
          "finals", [](const DfaObject& self) { return as_array(self.dfa(), self.dfa().finals()); },
          "Whether each state accepts.")
      .def("output_arrays", &output_arrays,
           "(sets, starts, values): state s has values[starts[sets[s]]:starts[sets[s] + 1]].")
      .def("class_of", &class_of, py::arg("symbol"),
           "The column for a symbol, or for a character in a range. None if it leads nowhere.");
}

}  // namespace powerset::python
