// Holds each result against the first one of its workload, and against what the suite expects.
#pragma once

#include "experiment/experiment.hpp"
#include "records/csv.hpp"

namespace powerset::bench {

class Answers {
 public:
  // Makes the run a mismatch if it differs.
  void check(const CellRequest& request, Record& run);
  // For a run that has been checked before.
  void remember(const CellRequest& request, const Record& run) { witness_for(request, run); }

 private:
  // Null if the run is not to be checked here.
  const Record* witness_for(const CellRequest& request, const Record& run);

  std::map<std::string, Record> witnesses_;
};

}  // namespace powerset::bench
