// The operations that only add states and ε-edges. Final states meet in one new state on their way
// to several initial ones, which keeps the result linear in size.
#include "language/alignment.hpp"
#include "language/marking.hpp"
#include "language/operands.hpp"
#include "language/shapes.hpp"
#include "language/track_product.hpp"
#include "powerset/language.hpp"
#include "symbolic/calls.hpp"

namespace powerset {

using detail::Assembly;

namespace {

Nfa over_more_symbols(const Nfa& nfa, const Alphabet& more) {
  const Nfa kept = detail::facing(nfa, more);
  const detail::Refinement common = detail::refine(kept.alphabet(), more);
  const bool shows_ranges = !nfa.data().spelled || detail::has_ranges(more);
  const bool is_as_it_was = common.alphabet.names() == kept.alphabet().names() &&
                            common.alphabet.tracks() == kept.alphabet().tracks();
  const Nfa extended =
      is_as_it_was ? kept : detail::on_parts(kept, common.alphabet, common.of_first);
  return shows_ranges ? extended : detail::spelled_out(extended);
}

Nfa either_of(const Nfa& first, const Nfa& second, detail::Governor& /*governor*/) {
  Assembly assembly(first.alphabet());
  auto initial = assembly.add_part(first, {});
  for (const State state : assembly.add_part(second, {})) initial.push_back(state);
  return std::move(assembly).finish(std::move(initial));
}

Nfa one_after_the_other(const Nfa& first, const Nfa& second, detail::Governor& /*governor*/) {
  Assembly assembly(first.alphabet());
  const State joint = first.num_states() + second.num_states();
  auto initial = assembly.add_part(first, {{{kEpsilon, joint}}, false});
  assembly.add_state(assembly.add_part(second, {}), false);
  return std::move(assembly).finish(std::move(initial));
}

Nfa starred(const Nfa& nfa, const Options& /*options*/) {
  Assembly assembly(nfa.alphabet());
  const State hub = nfa.num_states();
  assembly.add_state(assembly.add_part(nfa, {{{kEpsilon, hub}}, false}), true);
  return std::move(assembly).finish({hub});
}

Nfa between_two_states(const Nfa& nfa, const Options& /*options*/) {
  Assembly assembly(nfa.alphabet());
  const State start = assembly.add_state(
      assembly.add_part(nfa, {{{kEpsilon, nfa.num_states() + 1}}, false}), false);
  assembly.add_state({}, true);
  return std::move(assembly).finish({start});
}

}  // namespace

Nfa extend_alphabet(const Nfa& nfa, const Alphabet& more) {
  Nfa extended = over_more_symbols(nfa, more);
  if (!detail::open_form(nfa)) return extended;
  const auto extend = [more](const Nfa& widest, const Options&) {
    return over_more_symbols(widest, more);
  };
  return detail::with_open_form(extended,
                                open_form_after(extend, detail::Effect::kKeepsLanguage, nfa));
}

Nfa union_of(const Nfa& first, const Nfa& second, const Options& options) {
  if (detail::symbolic::is_involved(first, second, options))
    return connect(detail::symbolic::Connective::kEither, first, second, options);
  const auto suits_product = [](const Nfa& nfa) {
    return !nfa.alphabet().track_names().empty() && !nfa.has_outputs() &&
           detail::is_deterministic(nfa);
  };
  if (detail::both_have_tracks(first, second) && suits_product(first) && suits_product(second))
    return detail::union_on_tracks(first, second, options);
  detail::require_same_reporting(first, second);
  return detail::combined(either_of, first, second, options);
}

Nfa concatenate(const Nfa& first, const Nfa& second) {
  for (const Nfa& operand : {first, second}) detail::refuse_outputs(operand, "concat");
  return detail::combined(one_after_the_other, first, second);
}

Nfa star(const Nfa& nfa) {
  detail::refuse_outputs(nfa, "star");
  return detail::by_ranges_covering(starred, detail::Effect::kKeepsCharacters, nfa);
}

Nfa to_thompson_form(const Nfa& nfa) {
  if (is_thompson_form(nfa)) return nfa;
  detail::refuse_outputs(nfa, "Thompson form");
  return detail::by_ranges_covering(between_two_states, detail::Effect::kKeepsLanguage, nfa);
}

bool is_thompson_form(const Nfa& nfa) {
  if (nfa.initial_states().size() != 1) return false;
  const State start = nfa.initial_states().front();
  const detail::Graph& graph = detail::ranged(nfa).graph();
  State finals = 0;
  for (State state = 0; state < nfa.num_states(); ++state) {
    if (nfa.is_final(state) && (++finals > 1 || state == start || !graph.row(state).empty()))
      return false;
  }
  return finals == 1 &&
         std::ranges::none_of(graph.edges, [&](Edge edge) { return edge.target == start; });
}

}  // namespace powerset
