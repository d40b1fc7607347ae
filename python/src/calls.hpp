// Runs the library without the GIL, in ways that Ctrl-C can end.
#pragma once

#include <pybind11/pybind11.h>

#include <functional>
#include <memory>
#include <optional>
#include <powerset/options.hpp>

namespace powerset::python {

namespace py = pybind11;

// The keyword arguments that every long call takes. It needs the GIL to be made and destroyed.
struct Settings {
  Settings() = default;
  explicit Settings(const py::kwargs& arguments);

  Options options;
  py::object progress;
};

double positive_seconds(py::handle value);

void run_here(const Settings& settings, const std::function<void(const Options&)>& work);
void run_apart(std::function<void(const Options&)> work, const Options& options);

// For work that reports its progress, or ends soon. It runs on the calling thread.
template <class Work>
auto run(const Settings& settings, const Work& work) {
  std::optional<std::invoke_result_t<Work, const Options&>> result;
  run_here(settings, [&](const Options& options) { result.emplace(work(options)); });
  return std::move(result).value();  // NOLINT(bugprone-unchecked-optional-access)
}

// For work that may not look up for long. It then gets a thread of its own, and is left to that
// after Ctrl-C. So it must own all that it uses, and nothing of Python's.
template <class Work>
auto run_unwatched(bool may_take_long, Work work, const Settings& settings = {}) {
  if (!may_take_long) return run(settings, work);
  const auto result = std::make_shared<std::optional<std::invoke_result_t<Work, const Options&>>>();
  run_apart(
      [result, own = std::move(work)](const Options& options) { result->emplace(own(options)); },
      settings.options);
  return std::move(*result).value();  // NOLINT(bugprone-unchecked-optional-access)
}

// Makes fork() safe. It is called once.
void prepare_for_forks();

}  // namespace powerset::python
