#include "report.hpp"

#include <fmt/format.h>

#include "app/fields.hpp"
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

}  // namespace powerset::cli
