// What a reader of the figures should know. Each is said once, and kept in machine.json.
#pragma once

#include "results/machine.hpp"
#include "results/results_folder.hpp"
#include "running/cells.hpp"
#include "running/listener.hpp"

namespace powerset::bench {

class Caveats {
 public:
  Caveats(Json& machine, ResultsFolder& folder, const Listener& listener)
      : machine_(machine), folder_(folder), listener_(listener) {}

  void before_sweep(const std::vector<Cell>& cells);
  void after_run(const CellRequest& request, const Record& run);
  void after_sweep(const std::vector<Cell>& cells, const Experiment& experiment);
  void warn_if_busy(const ForeignLoad& load);

 private:
  void warn(const std::string& message) { say("warnings", listener_.warning, message); }
  void note(const std::string& message) { say("notes", listener_.note, message); }
  void say(const char* list, const std::function<void(const std::string&)>& tell,
           const std::string& message);
  void about_repetitions(const std::vector<Cell>& cells, const Experiment& experiment);

  Json& machine_;
  ResultsFolder& folder_;
  const Listener& listener_;
};

}  // namespace powerset::bench
