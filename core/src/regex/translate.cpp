#include "regex/translate.hpp"

#include <array>

#include "automata/nfa_data.hpp"
#include "determinize/job.hpp"
#include "language/boolean.hpp"
#include "language/minimal_dfa.hpp"
#include "language/shapes.hpp"
#include "language/utf8.hpp"
#include "minimize/minimize.hpp"
#include "regex/atoms.hpp"
#include "regex/classes.hpp"
#include "regex/equal_nodes.hpp"
#include "regex/nfa_writer.hpp"
#include "text/choice.hpp"

namespace powerset::detail {
namespace {

struct Construction {
  std::string_view name;
  State (*build)(NodeId, NfaWriter&);
};
constexpr std::array kConstructions = {Construction{"thompson", build_thompson},
                                       Construction{"sipser", build_sipser},
                                       Construction{"gnfa", build_gnfa}};

// The words in which the last symbol occurs exactly once.
Nfa with_one_marker(const Alphabet& alphabet) {
  Graph graph(alphabet.size());
  graph.initial = {0};
  const Symbol marker = alphabet.size() - 1;
  for (const State state : {0, 1}) {
    for (Symbol symbol = 0; symbol < marker; ++symbol) graph.edges.push_back({symbol, state});
    if (state == 0) graph.edges.push_back({marker, 1});
    graph.close_row(state == 1);
  }
  return make_nfa(alphabet, std::move(graph));
}

// The subset DFA of a body with a gap, such as key.{0,40}, is exponentially larger than its minimal
// one.
Nfa minimal_part(const Nfa& nfa, Options options) {
  options.on_status = nullptr;
  return minimal_nfa(nfa, options);
}

Nfa minimal_complement(const Nfa& nfa, const Options& options, Governor& governor) {
  const Dfa others = complement_under(minimal_part(nfa, options), options, governor);
  return minimize_by_refinement(others, 1, governor).to_nfa();
}

// See look_arounds.hpp. `symbols` does not count the marker.
Nfa look_around_dfa(const Nfa& body, bool is_negated, Symbol symbols, const Options& options,
                    Governor& governor) {
  if (!is_negated) return minimal_part(body, options);
  Nfa others = minimal_complement(body, options, governor);
  if (body.alphabet().size() == symbols) return others;
  return minimal_part(intersect_under(others, with_one_marker(body.alphabet()), options, governor),
                      options);
}

Nfa construct_over(const Universe& universe, const SyntaxTree& tree, NodeId root,
                   const Construction& construction, const Options& options) {
  Governor governor(options);
  ResolvedPattern pattern = resolve(tree, root, universe);
  const auto construct = [&](NodeId node) {
    governor.begin_count();
    NfaWriter out(pattern, governor);
    const State start = construction.build(node, out);
    return std::move(out).finish(start);
  };
  Vector<NodeId> equal;
  // Children come first, so inner operators are ready when an outer one needs them.
  for (NodeId node = 0; node < tree.size(); ++node) {
    const NodeKind kind = tree[node].kind;
    if (is_look_around(kind) && equal.empty()) equal = first_equal_nodes(tree);
    if (is_look_around(kind) && equal[node] != node) {
      pattern.automata.emplace(node, pattern.automata.at(equal[node]));
    } else if (is_look_around(kind)) {
      pattern.automata.emplace(node, look_around_dfa(construct(tree.children(node).front()),
                                                     kind == NodeKind::kNegatedLookAround,
                                                     pattern.alphabet.size(), options, governor));
    }
    if (kind != NodeKind::kComplement && kind != NodeKind::kIntersection) continue;
    Nfa result = construct(tree.children(node).front());
    if (kind == NodeKind::kComplement) result = minimal_complement(result, options, governor);
    // Without ε-edges, a product does not multiply the states that only they lead to.
    for (const NodeId child : tree.children(node).subspan(1)) {
      result = trimmed_nfa(intersect_under(without_epsilon(result),
                                           without_epsilon(construct(child)), options, governor));
    }
    pattern.automata.emplace(node, result);
  }
  return construct(root);
}

icu::UnicodeSet all_characters() { return {0, kLastCharacter}; }

Universe universe_for(const PatternOptions& options) {
  if (options.syntax == "pcre" && (options.unicode || options.utf8))
    throw InputError("--syntax pcre works on bytes, so it excludes --unicode and --utf8");
  if (options.alphabet && options.unicode)
    throw InputError("--alphabet and --unicode both set the alphabet; give one of them");
  const icu::UnicodeSet latin1(kLatin1.first, kLatin1.last);
  const Reads reads = options.syntax == "pcre" ? Reads::kBytes : Reads::kCharacters;
  if (options.alphabet) return {read_alphabet(*options.alphabet), false, reads, all_characters()};
  return {reads == Reads::kBytes ? latin1 : all_characters(), true, reads,
          options.unicode || options.utf8 ? icu::UnicodeSet() : latin1};
}

}  // namespace

void check_options(const PatternOptions& options) {
  choose_word({"standard", "extended", "textbook", "pcre"}, "syntax", options.syntax);
  choose(kConstructions, "construction", options.construction);
  if (!options.report.empty()) choose_word({"all", "first"}, "report", options.report);
  if (options.alphabet) read_alphabet(*options.alphabet);
}

Nfa translate(const SyntaxTree& tree, NodeId root, const PatternOptions& pattern_options,
              const Options& options) {
  const Construction& construction =
      choose(kConstructions, "construction", pattern_options.construction);
  Nfa nfa = construct_over(universe_for(pattern_options), tree, root, construction, options);
  if (!pattern_options.utf8) return nfa;
  Governor governor(options);
  return over_utf8_bytes(nfa, governor);
}

}  // namespace powerset::detail
