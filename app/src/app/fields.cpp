#include "app/fields.hpp"

#include "automata/nfa_data.hpp"
#include "determinize/statistics.hpp"
#include "prepare/survey.hpp"

namespace powerset::app {

Json statistics_fields(std::span<const detail::Statistics> runs) {
  using detail::Statistics;
  const Statistics& last = runs.back();
  const auto mean = [&](double Statistics::* seconds) {
    double sum = 0;
    for (const Statistics& run : runs) sum += run.*seconds;
    return sum / static_cast<double>(runs.size());
  };
  Json fields = {{"threads", last.threads},
                 {"search_seconds", mean(&Statistics::search)},
                 {"numbering_seconds", mean(&Statistics::numbering)},
                 {"fingerprint_seconds", mean(&Statistics::numbering)}};
  if (last.encoding.empty()) return fields;  // `textbook` has no phases
  fields.update({{"prepare_seconds", mean(&Statistics::prepare)},
                 {"expand_seconds", mean(&Statistics::expand)},
                 {"merge_seconds", mean(&Statistics::merge)},
                 {"grow_seconds", mean(&Statistics::grow)},
                 {"wait_seconds", mean(&Statistics::wait)},
                 {"serial_seconds", mean(&Statistics::serial)},
                 {"encoding", last.encoding}});
  if (last.lookups != 0) {
    fields.update({{"load_imbalance", mean(&Statistics::imbalance)},
                   {"mean_subset", last.mean_subset},
                   {"max_subset", last.largest_subset},
                   {"lookups", last.lookups},
                   {"failed_cas", last.failed_swaps}});
  }
  if (last.probes != 0)
    fields["probes_per_lookup"] =
        static_cast<double>(last.probes) / static_cast<double>(last.lookups);
  if (last.layers != 0) {
    fields.update(
        {{"layers", last.layers},
         {"mean_layer_width", static_cast<double>(last.states) / static_cast<double>(last.layers)},
         {"max_layer_width", last.widest_layer}});
  }
  return fields;
}

Json route_field(const detail::Statistics& run) {
  Json route = Json::array();
  for (const auto& [step, outcome, reason, seconds] : run.route.steps())
    route.push_back(
        {{"step", step}, {"outcome", outcome}, {"reason", reason}, {"seconds", seconds}});
  return route;
}

Json dfa_fields(const Dfa& dfa) {
  return {{"dfa_states", dfa.num_states()},
          {"dfa_transitions", dfa.num_transitions()},
          {"fingerprint", dfa.fingerprint()}};
}

Json nfa_fields(const Nfa& nfa) {
  std::uint64_t finals = 0;
  for (State state = 0; state < nfa.num_states(); ++state) finals += nfa.is_final(state) ? 1 : 0;
  if (detail::hides_symbols(nfa)) {
    return {{"epsilon_transitions", 0},
            {"variables", nfa.variables()},
            {"initial_states", nfa.initial_states().size()},
            {"final_states", finals},
            {"deterministic", detail::symbolic_rows(nfa)->is_deterministic()}};
  }
  detail::Team alone(1);
  const Nfa& kept = detail::ranged(nfa);
  Json fields = {{"epsilon_transitions", kept.graph().epsilon_edges},
                 {"symbols", detail::counted_symbols(kept.alphabet())},
                 {"initial_states", nfa.initial_states().size()},
                 {"final_states", finals},
                 {"deterministic", survey_graph(kept.graph(), alone).deterministic}};
  if (const auto variables = nfa.variables(); !variables.empty()) fields["variables"] = variables;
  Outputs values(kept.graph().output_values.begin(), kept.graph().output_values.end());
  if (kept.graph().reporting.is_anywhere)
    std::ranges::transform(values, values.begin(), [](auto value) { return std::abs(value); });
  detail::sort_unique(values);
  if (!values.empty()) fields["outputs"] = values.size();
  return fields;
}

Nfa load_noted(const std::function<Nfa()>& load, Json& fields) {
  const double start = detail::now();
  Nfa nfa = load();
  const std::uint64_t transitions = nfa.num_transitions();  // it may list minterms
  fields.update({{"load_seconds", detail::now() - start},
                 {"nfa_states", nfa.num_states()},
                 {"nfa_transitions", transitions}});
  return nfa;
}

}  // namespace powerset::app
