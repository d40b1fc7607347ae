// The operations that only add states and ε-edges. Final states meet in one new state on their way
// to several initial ones, which keeps the result linear in size.
#include "symbolic/combine.hpp"
#include "language/shapes.hpp"
#include "language/track_product.hpp"
#include "operations/row.hpp"
#include "symbolic/rewriting.hpp"

namespace powerset {
namespace detail {
namespace {

Result either_of(const Nfa& first, const Nfa& second, const Call& /*call*/) {
  Assembly assembly(first.alphabet());
  auto initial = assembly.add_part(first, {});
  for (const State state : assembly.add_part(second, {})) initial.push_back(state);
  return {std::move(assembly).finish(std::move(initial))};
}

Result either_diagram(const Diagram& first, const Diagram& second, const Call& /*call*/,
                      Budget& /*budget*/) {
  return {nfa_of(united(first, second))};
}

// A prover's DFAs give a DFA.
std::optional<Nfa> either_on_tracks(const Nfa& first, const Nfa& second, const Call& call) {
  for (const Nfa* nfa : {&first, &second}) {
    if (nfa->alphabet().track_names().empty() || nfa->has_outputs() || !is_deterministic(*nfa))
      return std::nullopt;
  }
  return union_on_tracks(first, second, call.options);
}

Result one_after_the_other(const Nfa& first, const Nfa& second, const Call& /*call*/) {
  Assembly assembly(first.alphabet());
  const State joint = first.num_states() + second.num_states();
  auto initial = assembly.add_part(first, {{{kEpsilon, joint}}, false});
  assembly.add_state(assembly.add_part(second, {}), false);
  return {std::move(assembly).finish(std::move(initial))};
}

Result one_diagram_after_the_other(const Diagram& first, const Diagram& second,
                                   const Call& /*call*/, Budget& /*budget*/) {
  return {nfa_of(concatenated(first, second))};
}

Result starred_diagram(const Diagram& nfa, const Diagram& /*same*/, const Call& /*call*/,
                       Budget& /*budget*/) {
  return {nfa_of(symbolic::starred(nfa))};
}

Result starred(const Nfa& nfa, const Nfa& /*same*/, const Call& /*call*/) {
  Assembly assembly(nfa.alphabet());
  const State hub = nfa.num_states();
  assembly.add_state(assembly.add_part(nfa, {{{kEpsilon, hub}}, false}), true);
  return {std::move(assembly).finish({hub})};
}

}  // namespace

constexpr Row kUnionRow{
    .about = {"union", 2, Gives::kNfa, "An NFA for the words of either automaton",
              "a.mata b.mata -o either.mata"},
    .keeps_outputs = true,
    .domains = OnDomains::kCommon,
    .lists = Lists::kWhereAsked,
    .on_graphs = either_of,
    .on_diagrams = either_diagram,
    .on_tracks = either_on_tracks};

constexpr Row kConcatRow{
    .about = {"concat", 2, Gives::kNfa,
              "An NFA for a word of the first automaton and then one of the second",
              "a.mata b.mata -o ab.mata"},
    .lists = Lists::kWhereAsked,
    .on_graphs = one_after_the_other,
    .on_diagrams = one_diagram_after_the_other};

constexpr Row kStarRow{.about = {"star", 1, Gives::kNfa, "An NFA for any number of words in a row",
                                 "regex:ab -o repeated.mata"},
                       .lists = Lists::kWhereAsked,
                       .on_graphs = starred,
                       .on_diagrams = starred_diagram};

}  // namespace detail

Nfa union_of(const Nfa& first, const Nfa& second, const Options& options) {
  return nfa_by(detail::kUnionRow, first, second, options);
}

Nfa concatenate(const Nfa& first, const Nfa& second, const Options& options) {
  return nfa_by(detail::kConcatRow, first, second, options);
}

Nfa star(const Nfa& nfa, const Options& options) {
  return nfa_by(detail::kStarRow, nfa, nfa, options);
}

Nfa to_thompson_form(const Nfa& nfa) {
  if (is_thompson_form(nfa)) return nfa;
  detail::refuse_outputs(nfa, "Thompson form");
  detail::Assembly assembly(nfa.alphabet());
  const State start = assembly.add_state(
      assembly.add_part(nfa, {{{kEpsilon, nfa.num_states() + 1}}, false}), false);
  assembly.add_state({}, true);
  return std::move(assembly).finish({start});
}

bool is_thompson_form(const Nfa& nfa) {
  if (nfa.initial_states().size() != 1) return false;
  const State start = nfa.initial_states().front();
  State finals = 0;
  for (State state = 0; state < nfa.num_states(); ++state) {
    if (nfa.is_final(state) && (++finals > 1 || state == start || !nfa.edges(state).empty()))
      return false;
  }
  return finals == 1 &&
         std::ranges::none_of(nfa.graph().edges, [&](Edge edge) { return edge.target == start; });
}

}  // namespace powerset
