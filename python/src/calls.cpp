// Python runs signal handlers on its main thread alone, but the library reports its progress from
// any thread. So during a call from the main thread, SIGINT only sets a flag that all can see. It
// is raised again once the work has been unwound.
#include "calls.hpp"

#include <omp.h>
#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <csignal>
#include <future>
#include <thread>

#include "powerset/determinize.hpp"
#include "values.hpp"

namespace powerset::python {
namespace {

// It is no std::exception, so that nothing in the library catches it.
struct Interrupted {};

std::atomic<bool> interrupt_pending = false;
// Only the main thread uses these.
bool holds_interrupts = false;
struct sigaction usual_handler{};

void release_interrupts() {
  if (std::exchange(holds_interrupts, false)) sigaction(SIGINT, &usual_handler, nullptr);
}

// Returns whether this call is the one that must release them.
bool hold_interrupts() {
  if (holds_interrupts) return false;
  struct sigaction noting{};
  noting.sa_handler = [](int /*signal*/) { interrupt_pending = true; };
  holds_interrupts = true;
  sigaction(SIGINT, &noting, &usual_handler);
  if (usual_handler.sa_handler == SIG_IGN || usual_handler.sa_handler == SIG_DFL)
    release_interrupts();
  return holds_interrupts;
}

void run_signal_handlers() {
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

// The GIL is not taken back in a destructor: at shutdown, Python ends a daemon thread there.
std::exception_ptr without_gil(const std::function<void()>& work) {
  std::exception_ptr failure;
  PyThreadState* thread = PyEval_SaveThread();
  try {
    work();
  } catch (...) {
    failure = std::current_exception();
  }
  PyEval_RestoreThread(thread);
  return failure;
}

// So the limits and Ctrl-C also reach the steps that take no options.
void governed(const std::function<void(const Options&)>& work, const Options& options) {
  within_limits(options, [&] { work(options); });
}

// What the progress callback of one call needs.
struct Watch {
  void operator()(const Progress& progress) const {
    if (is_from_main && interrupt_pending) throw Interrupted();
    const bool sees_signals = is_from_main && std::this_thread::get_id() == caller;
    if ((!settings.progress && !sees_signals) || Py_IsInitialized() == 0) return;
    const py::gil_scoped_acquire gil;
    if (sees_signals) run_signal_handlers();
    if (settings.progress) settings.progress(progress);
  }

  const Settings& settings;
  bool is_from_main;
  std::thread::id caller = std::this_thread::get_id();
};

// Even for a call that has no use for it.
std::string variant_of(py::handle value) {
  std::string name = text_of(value, "variant");
  const std::vector<std::string> names = variant_names();
  if (std::ranges::count(names, name) != 0) return name;
  std::string valid;
  for (const std::string& each : names) valid.append(valid.empty() ? "" : ", ").append(each);
  throw InputError("unknown variant '" + name + "'; the valid ones are " + valid);
}

// True and False stand for "yes" and "no".
SwitchValues switch_values_of(py::handle given) {
  if (!py::isinstance(given, py::module_::import("collections.abc").attr("Mapping")))
    throw py::type_error("switches must be a mapping, such as {'twins': 'no'}");
  SwitchValues values;
  for (const auto& [name, value] : py::dict(py::reinterpret_borrow<py::object>(given))) {
    const char* answer = value.ptr() == Py_True ? "yes" : "no";
    values[text_of(name, "a switch's name")] =
        py::isinstance<py::bool_>(value) ? answer : text_of(value, "a switch's value");
  }
  check_switches(values);
  return values;
}

}  // namespace

double positive_seconds(py::handle value) {
  const double seconds = PyFloat_AsDouble(value.ptr());
  if (PyErr_Occurred() != nullptr) throw py::error_already_set();
  if (std::isnan(seconds) || seconds <= 0) throw InputError("timeout must be above 0, or None");
  return seconds;
}

Settings::Settings(const py::kwargs& arguments) {
  for (const auto& [key, value] : arguments) {
    const std::string name = text_of(key, "a keyword");
    const bool is_given = !value.is_none();
    if (name == "threads") {
      if (is_given) options.threads = static_cast<int>(integer_of(value, "threads", 0, INT32_MAX));
    } else if (name == "variant") {
      options.variant = variant_of(value);
    } else if (name == "switches") {
      if (is_given) options.switches = switch_values_of(value);
    } else if (name == "max_states") {
      if (is_given) options.limits.max_states = integer_of(value, "max_states", 1, INT64_MAX);
    } else if (name == "max_memory") {
      if (is_given) options.limits.max_memory_bytes = integer_of(value, "max_memory", 1, INT64_MAX);
    } else if (name == "timeout") {
      if (is_given) options.limits.timeout_seconds = positive_seconds(value);
    } else if (name == "progress") {
      if (is_given && PyCallable_Check(value.ptr()) == 0)
        throw py::type_error("progress must be callable");
      if (is_given) progress = py::reinterpret_borrow<py::object>(value);
    } else {
      throw py::type_error("unexpected keyword argument '" + name + "'");
    }
  }
}

void run_here(const Settings& settings, const std::function<void(const Options&)>& work) {
  const Watch watch{settings, gettid() == getpid()};
  Options options = settings.options;
  options.on_progress = std::cref(watch);
  // If Python's handler raises nothing, the work starts again.
  while (true) {
    const bool must_release = watch.is_from_main && hold_interrupts();
    const std::exception_ptr failure = without_gil([&] { governed(work, options); });
    if (must_release) release_interrupts();
    if (must_release && interrupt_pending.exchange(false)) {
      std::raise(SIGINT);
      run_signal_handlers();
    }
    if (!failure) return;
    try {
      std::rethrow_exception(failure);
    } catch (const Interrupted&) {
      if (must_release) continue;
      // This call was made by a progress callback.
      PyErr_SetNone(PyExc_KeyboardInterrupt);
      throw py::error_already_set();
    }
  }
}

void run_apart(std::function<void(const Options&)> work, const Options& options) {
  const auto is_left = std::make_shared<std::atomic<bool>>(false);
  Options own = options;
  own.on_progress = [is_left](const Progress& /*progress*/) {
    if (*is_left) throw Interrupted();
  };
  std::packaged_task<void(const Options&)> task(
      [kept = std::move(work)](const Options& given) { governed(kept, given); });
  std::future<void> end = task.get_future();
  try {
    std::thread(std::move(task), std::move(own)).detach();
  } catch (const std::system_error&) {
    throw LimitError("the system's limit on threads was reached");
  }
  for (auto status = std::future_status::timeout; status != std::future_status::ready;) {
    without_gil([&] { status = end.wait_for(std::chrono::milliseconds(20)); });
    if (PyErr_CheckSignals() == 0) continue;
    *is_left = true;
    throw py::error_already_set();
  }
  end.get();
}

// GNU OpenMP would wait in the child for the idle threads that only the parent has. So they end
// before a fork, and both processes make new ones when they need them.
void prepare_for_forks() {
  pthread_atfork([] { omp_pause_resource_all(omp_pause_soft); }, nullptr,
                 [] {
                   release_interrupts();
                   interrupt_pending = false;
                 });
}

}  // namespace powerset::python
