// An automaton's words: in order, counted, or drawn at random.
#include <pybind11/stl.h>

#include <limits>
#include <powerset/word_list.hpp>

#include "running.hpp"
#include "values.hpp"

namespace powerset::python {
namespace {

struct WordIterator {
  WordList words;
  bool is_busy = false;  // the GIL guards it
};

// Calls work(words) within the limits of the arguments.
template <class Work>
auto with_words(const Automaton& automaton, py::handle length, const py::kwargs& arguments,
                Work work) {
  std::optional<std::uint64_t> own;
  if (!length.is_none()) own = integer_of(length, "length", 0, INT64_MAX);
  return run(Settings(arguments), [&](const Options& options) {
    return work(WordList(automaton.as_nfa(), own, options));
  });
}

WordIterator words_of(const Automaton& automaton, py::handle length, const py::kwargs& arguments) {
  return {with_words(automaton, length, arguments, [](WordList words) { return words; })};
}

std::string next_word(WordIterator& iterator) {
  if (iterator.is_busy) throw py::value_error("the iterator is already running");
  iterator.is_busy = true;
  const std::unique_ptr<bool, void (*)(bool*)> release(&iterator.is_busy,
                                                       [](bool* own) { *own = false; });
  auto word = run({}, [&](const Options& /*options*/) { return iterator.words.next(); });
  if (!word) throw py::stop_iteration();
  return std::move(*word);
}

// Python reads only short numbers in decimal.
py::object count_of(const Automaton& automaton, py::handle length, const py::kwargs& arguments) {
  const auto digits = with_words(automaton, length, arguments,
                                 [](const WordList& words) { return words.count(true); });
  if (!digits) return py::float_(std::numeric_limits<double>::infinity());
  return owned(PyLong_FromString(digits->c_str(), nullptr, 16));
}

std::vector<std::string> sample_of(const Automaton& automaton, py::handle count, py::handle length,
                                   py::handle seed, const py::kwargs& arguments) {
  const std::uint64_t draws = integer_of(count, "count", 0, INT64_MAX);
  const std::uint64_t start = integer_of(seed, "seed", 0, INT64_MAX);
  return with_words(automaton, length, arguments, [&](const WordList& words) {
    std::vector<std::string> drawn;
    words.sample(draws, start, [&](const std::string& word) { drawn.push_back(word); });
    return drawn;
  });
}

}  // namespace

void bind_word_lists(py::module_& module, Classes& classes) {
  py::class_<WordIterator>(module, "_Words", made_only_here())
      .def("__iter__", [](py::object self) { return self; })
      .def("__next__", &next_word);
  classes.automaton
      .def("words", &words_of, py::arg("length") = py::none(),
           "An iterator over its words, shortest first. It may be endless.")
      .def("count_words", &count_of, py::arg("length") = py::none(),
           "The exact number of its words, or math.inf.")
      .def("sample_words", &sample_of, py::arg("count"), py::arg("length") = py::none(),
           py::arg("seed") = 1, "So many words, each drawn from all of them alike.");
}

}  // namespace powerset::python
