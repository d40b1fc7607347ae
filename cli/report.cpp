#include "report.hpp"

#include <fmt/format.h>

#include "app/fields.hpp"
#include "app/trace_file.hpp"
#include "common_flags.hpp"
#include "console.hpp"
#include "system/clock.hpp"
#include "system/resources.hpp"

namespace powerset::cli {

Nfa load_reported(const Arguments& arguments, Json& fields) {
  return app::load_noted([&] { return load_operand(arguments); }, fields);
}

void write_reported(const std::function<void()>& write, Json& fields) {
  const double start = detail::now();
  write();
  fields["write_seconds"] = detail::now() - start;
}

void report(const Arguments& arguments, Json fields) {
  if (!fields.contains("peak_rss_bytes")) fields["peak_rss_bytes"] = detail::peak_resident_bytes();
  if (arguments.has("json")) {
    print(app::to_text(fields) + "\n");
    return;
  }
  if (!data_on_standard_output(arguments).empty()) {
    log_note(fmt::format("{} DFA states in {:.3g} s", fields["dfa_states"].dump(),
                         fields["seconds"].get<double>()));
    return;
  }
  std::string text;
  for (const char* name : {"nfa_states",      "nfa_transitions",   "epsilon_transitions",
                           "symbols",         "variables",         "initial_states",
                           "final_states",    "outputs",           "deterministic",
                           "dfa_states",      "dfa_transitions",   "variant",
                           "winner",          "threads",           "ranks",
                           "bytes_exchanged", "load_seconds",      "seconds",
                           "search_seconds",  "numbering_seconds", "write_seconds",
                           "peak_rss_bytes",  "fingerprint"}) {
    const Json value = fields.value(name, Json());
    if (value.is_null()) continue;
    std::string shown = value.is_string() ? value.get<std::string>() : value.dump();
    if (value.is_number_float()) shown = fmt::format("{:.6f}", value.get<double>());
    text += fmt::format("{:<20} {}\n", name, shown);
  }
  print(text);
}

void report_nfa(const Arguments& arguments, const Nfa& nfa, Json fields) {
  fields.update(app::nfa_fields(nfa));
  report(arguments, std::move(fields));
}

void report_result(const Arguments& arguments, const Result& result, const Options& options,
                   Json fields) {
  fields.update({{"variant", variant_shown(arguments, options)}, {"seconds", result.seconds}});
  if (const Dfa* dfa = result.automaton ? std::get_if<Dfa>(&*result.automaton) : nullptr) {
    fields.update(app::dfa_fields(*dfa));
  } else if (result.automaton) {
    const Nfa& nfa = std::get<Nfa>(*result.automaton);
    fields.update(
        {{"result_states", nfa.num_states()}, {"result_transitions", nfa.num_transitions()}});
  }
  if (!result.winner.empty())
    fields.update({{"threads", result.threads},
                   {"algorithm", arguments.get("algorithm", "auto")},
                   {"winner", result.winner}});
  if (arguments.command == "minimize")
    fields.update(app::method_fields({result.statistics.get(), 1}));
  if (arguments.command == "determinize") {
    fields.update(app::statistics_fields({result.statistics.get(), 1}));
    fields["route"] = app::route_field(result.route);
  }
  if (options.traces)
    app::write_trace(arguments.get("trace"), *result.statistics, arguments.operands[0],
                     variant_shown(arguments, options));
  report(arguments, std::move(fields));
}

}  // namespace powerset::cli
