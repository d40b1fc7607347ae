// Runs somebody else's program within limits, and leaves nothing of it running.
#pragma once

#include <string>
#include <vector>

#include "app/placement.hpp"
#include "measuring/processes.hpp"
#include "powerset/options.hpp"

namespace powerset::bench {

struct Program {
  std::vector<std::string> words;
  // The files of its standard streams.
  std::string input;
  std::string output;
  std::string errors;
  std::string folder;  // all that it writes there must fit into the memory limit too
  Limits limits;
};

struct ProgramRun {
  double seconds = 0;
  std::uint64_t peak_bytes = 0;  // of all its processes; 0 if it was too small and quick to tell
  std::string failure{};         // how it ended, unless with status 0
};

// The last few pages of what a program has printed.
std::string end_of_file(const std::string& path);
// Their last line, after a colon. Empty if there is none.
std::string last_words(std::string_view printed);

// A program need not know OpenMP. So the calling thread, and with it each program that it starts,
// is confined to the places that a team would have.
app::CoreSet confine_to_team(int threads);

class ProgramRunner {
 public:
  // It must be made while this process has one thread, which later ones take their signal mask
  // from.
  ProgramRunner();

  // Throws LimitError at a limit, and Error if the program cannot be started.
  ProgramRun run(const Program& program);
  [[nodiscard]] double starved_seconds() const { return starvation_.seconds(); }

 private:
  std::uint64_t look_at_processes();

  Starvation starvation_;
};

}  // namespace powerset::bench
