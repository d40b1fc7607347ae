// Nfa.from_edges, from tuples or from an array.
#include <unordered_map>

#include "automaton.hpp"
#include "calls.hpp"
#include "powerset/formats.hpp"
#include "values.hpp"

namespace powerset::python {
namespace {

constexpr std::int64_t kEpsilonNumber = -1;

// One number stands for an iterable of just that.
py::object one_or_many(py::handle numbers) {
  const bool is_one = PyIndex_Check(numbers.ptr()) != 0 && PySequence_Check(numbers.ptr()) == 0;
  return is_one ? py::object(py::make_tuple(numbers)) : py::reinterpret_borrow<py::object>(numbers);
}

class EdgeList {
 public:
  EdgeList(py::handle num_states, py::handle symbols) : lists_symbols_(!symbols.is_none()) {
    if (!num_states.is_none()) {
      builder_->add_states(integer_of(num_states, "num_states", 0, INT64_MAX));
      highest_state_ = std::int64_t{builder_->num_states()} - 1;
    }
    if (!lists_symbols_) return;
    for_each_item(symbols, [&](py::handle symbol) {
      const std::string name = name_of(symbol);
      if (builder_->symbol(name) != listed_++) throw InputError("symbols has '" + name + "' twice");
    });
  }

  void add_edges(py::handle edges) {
    try {
      if (!add_array(edges)) for_each_item(edges, [&](py::handle edge) { add_tuple(edge); });
    } catch (const InputError& error) {
      throw InputError("edge " + std::to_string(edges_) + ": " + error.what());
    }
  }

  void add_outputs(py::handle outputs) {
    if (!py::hasattr(outputs, "items")) refuse_type(outputs, "outputs", "a mapping from states");
    for_each_item(outputs.attr("items")(), [&](py::handle item) {
      const char* what = "a state with outputs";
      const py::tuple parts(owned(PySequence_Tuple(item.ptr())));
      const State state = existing(integer_of(parts[0], what, INT64_MIN, INT64_MAX), what);
      for_each_item(one_or_many(parts[1]), [&](py::handle value) {
        builder_->add_output(
            state, static_cast<std::int32_t>(integer_of(value, "an output", INT32_MIN, INT32_MAX)));
      });
    });
  }

  void mark(py::handle states, const char* what, void (NfaBuilder::*set)(State)) {
    for_each_item(one_or_many(states), [&](py::handle state) {
      // A mask would silently be read as the states 0 and 1.
      if (PyBool_Check(state.ptr()) ||
          std::string_view(Py_TYPE(state.ptr())->tp_name).starts_with("numpy.bool"))
        refuse_type(state, what, "a state's number");
      (*builder_.*set)(existing(integer_of(state, what, INT64_MIN, INT64_MAX), what));
    });
  }

  Nfa build(py::handle header) {
    if (!header.is_none()) builder_->set_tracks(text_of(header, "header"));
    return run_unwatched(
        edges_ + builder_->num_states() > 4'000'000,
        [builder = builder_](const Options&) { return NfaBuilder(std::move(*builder)).build(); });
  }

 private:
  State existing(std::int64_t state, const char* what) {
    const std::int64_t missing =
        within(state, what, 0, highest_state_) + 1 - builder_->num_states();
    if (missing > 0) builder_->add_states(missing);
    return static_cast<State>(state);
  }

  Symbol numbered(std::int64_t number) {
    if (number == kEpsilonNumber) return kEpsilon;
    if (lists_symbols_)
      return static_cast<Symbol>(within(number, "a symbol's place", 0, std::int64_t{listed_} - 1));
    const auto [place, is_new] =
        symbol_of_.try_emplace(within(number, "a symbol", kEpsilonNumber, INT64_MAX));
    if (is_new) place->second = builder_->symbol(std::to_string(number));
    return place->second;
  }

  Symbol symbol_of(py::handle label) {
    if (label.is_none()) return kEpsilon;
    if (PyUnicode_Check(label.ptr()) == 0 && PyTuple_Check(label.ptr()) == 0) {
      if (PyIndex_Check(label.ptr()) == 0) refuse_type(label, "a symbol", "a str, an int or None");
      return numbered(integer_of(label, "a symbol", INT64_MIN, INT64_MAX));
    }
    const std::string name = name_of(label);
    if (name.empty()) throw InputError("a symbol needs a name; None is ε");
    const Symbol symbol = builder_->symbol(name);
    if (lists_symbols_ && symbol >= listed_) throw InputError("symbols lacks '" + name + "'");
    return symbol;
  }

  void add(std::int64_t source, Symbol symbol, std::int64_t target) {
    const State from = existing(source, "the source");
    builder_->add_edge(from, symbol, existing(target, "the target"));
    ++edges_;
  }

  void add_tuple(py::handle edge) {
    const py::tuple parts(owned(PySequence_Tuple(edge.ptr())));
    if (parts.size() != 3) throw InputError("it must be (source, symbol, target)");
    const std::int64_t source = integer_of(parts[0], "the source", INT64_MIN, INT64_MAX);
    const Symbol symbol = symbol_of(parts[1]);
    add(source, symbol, integer_of(parts[2], "the target", INT64_MIN, INT64_MAX));
  }

  // False unless it is an array.
  bool add_array(py::handle edges) {
    if (!py::hasattr(edges, "__array__")) return false;
    const py::module_ numpy = py::module_::import("numpy");
    const py::object array = numpy.attr("asarray")(edges);
    if (array.attr("size").cast<std::size_t>() == 0) return true;
    const py::tuple shape = array.attr("shape");
    if (shape.size() != 2 || shape[1].cast<std::size_t>() != 3)
      throw InputError("an array of edges must have three columns: source, symbol and target");
    if (!numpy.attr("can_cast")(array.attr("dtype"), "int64").cast<bool>()) {
      for_each_item(array, [&](py::handle edge) { add_tuple(edge); });
      return true;
    }
    const py::buffer_info cells = py::buffer(numpy.attr("require")(array, "int64", "CA")).request();
    const auto* row = static_cast<const std::int64_t*>(cells.ptr);
    for (const auto* end = row + cells.size; row != end; row += 3) {
      add(row[0], numbered(row[1]), row[2]);
      if (edges_ % 65536 == 0 && PyErr_CheckSignals() != 0) throw py::error_already_set();
    }
    return true;
  }

  std::shared_ptr<NfaBuilder> builder_ = std::make_shared<NfaBuilder>();
  std::int64_t highest_state_ = INT32_MAX;
  bool lists_symbols_;
  Symbol listed_ = 0;
  std::unordered_map<std::int64_t, Symbol> symbol_of_;
  std::uint64_t edges_ = 0;
};

NfaObject from_edges(py::handle edges, py::handle initial, py::handle finals, py::handle num_states,
                     py::handle symbols, py::handle outputs, py::handle header,
                     py::handle variables) {
  if (!header.is_none() && !variables.is_none())
    throw InputError("an automaton has either a header or variables");
  if (PyUnicode_Check(variables.ptr()) != 0) refuse_type(variables, "variables", "a list of names");
  EdgeList list(num_states, symbols);
  list.add_edges(edges);
  list.mark(initial, "an initial state", &NfaBuilder::set_initial);
  list.mark(finals, "a final state", &NfaBuilder::set_final);
  if (!outputs.is_none()) list.add_outputs(outputs);
  const Nfa nfa = list.build(header);
  if (variables.is_none()) return NfaObject(nfa);
  std::vector<std::string> names;
  for_each_item(variables, [&](py::handle name) { names.push_back(text_of(name, "a variable")); });
  return NfaObject(run({}, [&](const Options& /*options*/) { return with_formulas(nfa, names); }));
}

}  // namespace

void bind_building(Classes& classes) {
  classes.nfa.def_static(
      "from_edges", &from_edges, py::arg("edges"), py::arg("initial"),
      py::arg("finals") = py::tuple(), py::kw_only(), py::arg("num_states") = py::none(),
      py::arg("symbols") = py::none(), py::arg("outputs") = py::none(),
      py::arg("header") = py::none(), py::arg("variables") = py::none(),
      "Build an NFA from (source, symbol, target) tuples, or from an array with those columns. "
      "With variables, each symbol is a formula over those.");
}

}  // namespace powerset::python
