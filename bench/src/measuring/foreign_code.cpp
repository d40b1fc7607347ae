#include "measuring/foreign_code.hpp"

#include <unistd.h>

#include "app/fields.hpp"
#include "automata/nfa_data.hpp"
#include "experiment/tasks.hpp"
#include "language/utf8.hpp"
#include "measuring/timing.hpp"
#include "operations/row.hpp"
#include "powerset/language.hpp"
#include "prepare/survey.hpp"
#include "system/governor.hpp"

namespace powerset::bench {

app::Watchdog::Orders orders_for_cell(const Options& options, Json fields) {
  fields.update({{"status", "limit"}, {"note", "the memory limit was reached"}});
  const std::string on_memory = fields_line(fields);
  fields.update({{"status", "timeout"}, {"note", "the time limit was reached"}});
  return {detail::Governor(options).max_memory_bytes(),
          {on_memory, fields_line(fields)},
          STDOUT_FILENO,
          0};
}

void check_peer_result(const Nfa& written, const Nfa& given, const CellRequest& request,
                       Json& fields) {
  // A peer keeps the symbols' names, but not what they stand for.
  const bool has_bytes = given.alphabet().reads() == Reads::kBytes;
  const auto [nfa, result] =
      detail::over_one_alphabet(given, has_bytes ? detail::read_as_bytes(written) : written);
  detail::Team alone(1);
  if (!result.initial_states().empty() && !survey_graph(result.graph(), alone).deterministic)
    throw WrongResult("the peer's result is not deterministic");
  const bool minimizes = operation_of(request).name == "minimize";
  Options options{kBaseVariant, 1};
  options.limits.max_memory_bytes = request.conditions.max_memory_bytes;
  // A minimal DFA may come with a sink.
  const Dfa theirs = determinize(minimizes ? trim(result) : result, options).dfa;
  const Dfa ours = minimizes ? minimize(nfa, "auto", options) : determinize(nfa, options).dfa;
  fields.update(app::dfa_fields(theirs));
  if (theirs.fingerprint() != ours.fingerprint()) {
    if (minimize(theirs, options).fingerprint() != minimize(ours, options).fingerprint())
      throw WrongResult("the peer's result is not equivalent to ours");
    if (minimizes) throw WrongResult("the peer's result is not minimal");
    // An added start state, or another way to remove ε, gives other subsets.
    fields["note"] = "other states than ours, and the same language";
  }
  if (request.conditions.max_states != 0 && theirs.num_states() > request.conditions.max_states)
    throw LimitError("the limit on states was passed");
}

}  // namespace powerset::bench
