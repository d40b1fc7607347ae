// A variant of your own, as a shared library for `--plugin NAME=FILE`. It defines one of the two
// functions at the end. docs/own-variant.md describes both.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "powerset/automata.hpp"

namespace powerset {

// A DFA in any numbering. Rows that `start` does not reach are ignored.
struct Rows {
  State start = 0;
  // State s leads on symbol a to targets[s * symbols + a], which is kNoState for the empty set.
  std::vector<State> targets;
  std::vector<std::uint8_t> finals;  // for each state, 1 if it accepts and 0 if not
};

// A set of the NFA's states. Its key is in the engine's encoding.
struct Subset {
  const std::uint64_t* key;
  std::uint64_t hash;
  State number;  // of its DFA state, which your table gives it; numbers may have gaps
};

// The engine's kernel. Threads may use it at once, each under its own number below threads().
class BorrowedKernel {
 public:
  enum class Phase : std::uint8_t { kMerge, kGrow, kWait };

  [[nodiscard]] virtual int threads() const = 0;
  // It has the number 0, and a key that lasts.
  [[nodiscard]] virtual Subset start() const = 0;
  [[nodiscard]] virtual bool have_same_key(const Subset& one, const Subset& other) const = 0;

  // Takes the first few of the sources off the span, and gives their successors. Fill in the number
  // of each, and then commit. Their keys last until then, unless they are kept.
  virtual std::span<Subset> expand(int thread, std::span<const Subset>& sources) = 0;
  virtual Subset keep(int thread, Subset subset) = 0;
  virtual void commit(int thread) = 0;

  // Calls the task once for each thread's number, in parallel but maybe not all at once.
  virtual void run(const std::function<void(int thread)>& task) = 0;
  // For what a task that is running is about to bring about.
  virtual void wait_until(int thread, const std::function<bool()>& is_ready) = 0;
  // Books the thread's time since it last expanded, committed or booked. Without this, all the time
  // before a commit counts as merging, and the rest as expanding.
  virtual void book(int thread, Phase phase) = 0;

 protected:
  ~BorrowedKernel() = default;
};

namespace detail {
void note_access(const void* word, bool writes);
}

// An atomic word whose use the simulator sees.
class SharedWord {
 public:
  [[nodiscard]] std::uint64_t load() const {
    detail::note_access(this, false);
    return word_.load();
  }
  std::atomic<std::uint64_t>& to_write() {
    detail::note_access(this, true);
    return word_;
  }

 private:
  std::atomic<std::uint64_t> word_ = 0;
};

// For Options::plugin. One of the two is set.
struct Plugin {
  void (*variant)(const Nfa&, int, Rows&) = nullptr;
  void (*schedule)(BorrowedKernel&) = nullptr;
};

}  // namespace powerset

#pragma GCC visibility push(default)
extern "C" {
// It fills `rows`, which come empty, with one state for each reachable ε-closed subset. The start
// has one even if it is empty. The NFA may have ε-edges and any number of initial states.
void powerset_variant(const powerset::Nfa& nfa, int threads, powerset::Rows& rows);
// It expands and commits each subset that the start leads to, once.
void powerset_schedule(powerset::BorrowedKernel& kernel);
// Define it as true if the schedule's threads are those of run(), wait only in wait_until(), and
// share only SharedWords and what those publish. The simulator cannot see any other lock or atomic.
extern const bool powerset_can_be_simulated;  // NOLINT(readability-identifier-naming): a C name
}
#pragma GCC visibility pop
