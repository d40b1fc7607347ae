// The machine and the build that measurements come from.
#pragma once

#include <string>
#include <vector>

#include "experiment/experiment.hpp"

namespace powerset::bench {

Json describe_machine(const Experiment& experiment);

// The first fact that makes rows from the two descriptions incomparable. Empty if there is none.
std::string machine_difference(const Json& stored, const Json& present, bool ignore_build = false);

// When, how and where a run was started.
Json circumstances_of(const Json& machine);
// A warning if the kernel or the node is another, which leaves rows comparable. Empty otherwise.
std::string change_of_circumstances(const Json& first, const Json& later);

bool is_optimized_build();

// Measures how many cores other processes, and the hypervisor, keep busy.
class ForeignLoad {
 public:
  ForeignLoad();
  // The mean since construction.
  [[nodiscard]] double cores() const;

 private:
  double start_;
  double foreign_seconds_;
};

}  // namespace powerset::bench
