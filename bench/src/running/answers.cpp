#include "running/answers.hpp"

#include <fmt/format.h>

namespace powerset::bench {

const Record* Answers::witness_for(const CellRequest& request, const Record& run) {
  if (run.text("status") != "ok" || request.is_of_peer() || request.is_ceiling()) return nullptr;
  // Where ours have all failed so far, a plugin must not become the judge of those that follow.
  if (request.is_guest() && !witnesses_.contains(request.workload.name)) return &run;
  return &witnesses_.try_emplace(request.workload.name, run).first->second;
}

void Answers::check(const CellRequest& request, Record& run) {
  const Record* found = witness_for(request, run);
  if (found == nullptr) return;
  const Record& witness = *found;
  const Workload& workload = request.workload;
  if (found == &run) run.set("note", "unchecked, since none of our variants has finished");
  const auto differs = [&](std::string_view column) {
    return !run.text(column).empty() && !witness.text(column).empty() &&
           run.text(column) != witness.text(column);
  };
  if (differs("fingerprint") || differs("dfa_states") || differs("dfa_transitions")) {
    run.set("note",
            fmt::format("fingerprint {} with {} states, but {} gave {} with {}",
                        run.text("fingerprint"), run.text("dfa_states"), witness.text("variant"),
                        witness.text("fingerprint"), witness.text("dfa_states")));
  } else if (differs("answer") || differs("word_length")) {
    run.set("note",
            fmt::format("the answer {} with a word of length {}, but {} gave {} with {}",
                        run.text("answer"), run.text("word_length"), witness.text("variant"),
                        witness.text("answer"), witness.text("word_length")));
  } else if (!workload.expected_answer.empty() && run.text("answer") != workload.expected_answer) {
    run.set("note", fmt::format("the answer {}, but the suite expects {}", run.text("answer"),
                                workload.expected_answer));
  } else if (workload.expected_states != 0 &&
             run.text("dfa_states") != std::to_string(workload.expected_states)) {
    run.set("note", fmt::format("{} states, but the suite expects {}", run.text("dfa_states"),
                                workload.expected_states));
  } else {
    return;
  }
  run.set("status", "mismatch");
}

}  // namespace powerset::bench
