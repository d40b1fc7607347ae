#include "app/fields.hpp"

#include "automata/nfa_data.hpp"
#include "determinize/statistics.hpp"
#include "prepare/survey.hpp"
#include "symbolic/form.hpp"
#include "symbolic/guards.hpp"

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

Json method_fields(std::span<const detail::Statistics> runs) {
  Json fields = Json::object();
  const auto add = [&](std::string_view phase, double seconds) {
    const std::string column = std::string(phase) + "_seconds";
    fields[column] = fields.value(column, 0.0) + seconds / static_cast<double>(runs.size());
  };
  for (const detail::Statistics& run : runs) {
    if (run.method_phases.empty()) continue;
    double idle = run.seconds;
    for (const auto& [phase, seconds] : run.method_phases) {
      add(detail::kPhaseNames.at(static_cast<std::size_t>(phase)), seconds);
      idle -= seconds;
    }
    add("wait", std::max(0.0, idle));
  }
  return fields;
}

Json route_field(std::span<const RouteStep> steps) {
  Json route = Json::array();
  for (const auto& [step, outcome, reason, seconds] : steps)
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
  const detail::Graph& graph = nfa.data().graph;
  detail::Team alone(1);
  Json fields = {
      {"epsilon_transitions", graph.epsilon_edges},
      {"initial_states", nfa.initial_states().size()},
      {"final_states", finals},
      {"deterministic", detail::is_diagram(nfa)
                            ? nfa.initial_states().size() <= 1 &&
                                  has_one_target_a_letter(*detail::symbolic::diagram_of(nfa))
                            : survey_graph(graph, alone).deterministic}};
  if (nfa.is_symbolic()) fields["variables"] = nfa.variables();
  if (!nfa.is_symbolic()) fields["symbols"] = detail::counted_symbols(nfa.alphabet());
  Outputs values(graph.output_values.begin(), graph.output_values.end());
  if (graph.reporting.is_anywhere)
    std::ranges::transform(values, values.begin(), [](auto value) { return std::abs(value); });
  detail::sort_unique(values);
  if (!values.empty()) fields["outputs"] = values.size();
  return fields;
}

Nfa load_noted(const std::function<Nfa()>& load, Json& fields) {
  const double start = detail::now();
  Nfa nfa = load();
  const std::uint64_t transitions = nfa.num_transitions();
  fields.update({{"load_seconds", detail::now() - start},
                 {"nfa_states", nfa.num_states()},
                 {"nfa_transitions", transitions}});
  return nfa;
}

}  // namespace powerset::app
