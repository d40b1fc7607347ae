#include "system/thread_supply.hpp"

#include <omp.h>
#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <csignal>
#include <cstdlib>
#include <shared_mutex>
#include <string_view>
#include <thread>

#include "system/clock.hpp"
#include "system/resources.hpp"
#include "system/thread_model.hpp"

namespace powerset::detail {
namespace {

thread_local std::vector<pid_t> pooled_helpers;

// OpenMP counts the cores once, as it loads, and the affinity mask may change afterwards.
const int kDefaultOfOpenMp = std::max(omp_get_max_threads(), omp_get_num_procs());

bool is_alive(pid_t thread) { return thread != 0 && tgkill(getpid(), thread, 0) == 0; }

// OpenMP has no call for this. A size is in KiB unless B, M or G follows it.
std::size_t openmp_stack_bytes(std::size_t fallback) {
  for (const char* name : {"OMP_STACKSIZE", "GOMP_STACKSIZE"}) {
    const char* text = std::getenv(name);
    if (text == nullptr) continue;
    char* unit = nullptr;
    const std::size_t size = std::strtoull(text, &unit, 10);
    while (*unit == ' ') ++unit;
    const std::size_t power =
        std::string_view("bkmg").find(*unit == 0 ? 'k' : static_cast<char>(std::tolower(*unit)));
    if (size != 0 && power != std::string_view::npos) return size << (10 * power);
  }
  return fallback;
}

struct TrialThread {
  static void* wait_at_gate(void* argument) {
    auto& self = *static_cast<TrialThread*>(argument);
    self.id = gettid();
    const std::shared_lock lock(*self.gate);
    return nullptr;
  }

  std::shared_mutex* gate;
  pthread_t handle{};
  pid_t id = 0;
};

// How many of `count` threads like OpenMP's can live at the same time.
int try_threads(int count) {
  // OpenMP allocates a little for each thread, and does not survive a failure there either.
  constexpr std::size_t kSpareBytes = 256 << 10;
  std::shared_mutex gate;
  std::vector<TrialThread> trials(count, {&gate});
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  std::size_t usual_bytes = 0;
  pthread_attr_getstacksize(&attributes, &usual_bytes);
  pthread_attr_setstacksize(&attributes, openmp_stack_bytes(usual_bytes) + kSpareBytes);
  gate.lock();
  int made = 0;
  while (made < count && pthread_create(&trials[made].handle, &attributes,
                                        TrialThread::wait_at_gate, &trials[made]) == 0) {
    ++made;
  }
  gate.unlock();
  pthread_attr_destroy(&attributes);
  trials.resize(made);
  for (const TrialThread& trial : trials) pthread_join(trial.handle, nullptr);
  // A joined thread counts towards the limit on processes for a moment longer.
  const double patience = now() + 0.1;
  for (const TrialThread& trial : trials) {
    while (is_alive(trial.id) && now() < patience) std::this_thread::yield();
  }
  return made;
}

}  // namespace

int threads_from_openmp_settings() {
  const char* text = std::getenv("OMP_NUM_THREADS");
  const bool is_set =
      (text != nullptr && std::strtol(text, nullptr, 10) > 0) ||
      (omp_get_max_threads() != kDefaultOfOpenMp && omp_get_max_threads() != omp_get_num_procs());
  return is_set ? omp_get_max_threads() : 0;
}

int default_threads() {
  const int preset = threads_from_openmp_settings();
  return preset != 0 ? preset : usable_cores();
}

int attainable_team_size(int wanted) {
  // A nested region takes no threads from the pool.
  const int present =
      1 +
      (omp_get_level() > 0 ? 0 : static_cast<int>(std::ranges::count_if(pooled_helpers, is_alive)));
  if (present >= wanted) return wanted;
  const int made = try_threads(wanted - present);
  // At a limit on memory, taking every thread that fits would leave nothing for the DFA.
  return present + made == wanted ? wanted : present + made / 4;
}

void remember_helpers(std::vector<pid_t> helpers) {
  if (omp_get_level() == 0) pooled_helpers = std::move(helpers);
}

int threads_to_create(int helpers) {
  if (thread_model != nullptr) return 0;
  const auto pooled = static_cast<int>(omp_get_level() > 0 ? 0 : pooled_helpers.size());
  return std::max(0, helpers - pooled);
}

}  // namespace powerset::detail
