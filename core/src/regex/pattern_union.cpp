#include "regex/pattern_union.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include <initializer_list>
#include <map>
#include "powerset/regex.hpp"
#include "regex/atoms.hpp"
#include "regex/equal_nodes.hpp"
#include "regex/syntax_tree.hpp"
#include "regex/translate.hpp"

namespace powerset::detail {
namespace {

// What a search passes over before and after a match.

constexpr Range kHighBytes{0x80, 0xFF};

NodeId add_stray(SyntaxTree& tree, Range bytes) {
  SymbolSet set;
  set.stray_bytes = bytes;
  return tree.add_symbols(std::move(set));
}

// A byte is stray unless a character begins with it.
NodeId add_truly_stray(SyntaxTree& tree) {
  constexpr Range kTrail{0x80, 0xBF};
  std::vector<NodeId> characters;
  const auto add_form = [&](std::initializer_list<Range> bytes) {
    std::vector<NodeId> parts;
    for (const Range byte : bytes) parts.push_back(add_stray(tree, byte));
    characters.push_back(tree.add(NodeKind::kConcat, parts));
  };
  add_form({{0xC2, 0xDF}, kTrail});
  add_form({{0xE0, 0xE0}, {0xA0, 0xBF}, kTrail});
  add_form({{0xE1, 0xEC}, kTrail, kTrail});
  add_form({{0xED, 0xED}, {0x80, 0x9F}, kTrail});
  add_form({{0xEE, 0xEF}, kTrail, kTrail});
  add_form({{0xF0, 0xF0}, {0x90, 0xBF}, kTrail, kTrail});
  add_form({{0xF1, 0xF3}, kTrail, kTrail, kTrail});
  add_form({{0xF4, 0xF4}, {0x80, 0x8F}, kTrail, kTrail});
  const NodeId no_character =
      tree.add_look_around({.is_negated = true}, tree.add(NodeKind::kUnion, characters));
  return tree.add(NodeKind::kConcat, std::array{no_character, add_stray(tree, kHighBytes)});
}

NodeId add_one_step(SyntaxTree& tree, const PatternOptions& options) {
  if (!options.utf8 || options.alphabet) return tree.add_symbols(any_symbol());
  if (tree.has(NodeKind::kAssertion) || tree.has(NodeKind::kLookAround) ||
      tree.has(NodeKind::kNegatedLookAround))
    return tree.add(NodeKind::kUnion,
                    std::array{tree.add_symbols(any_symbol()), add_truly_stray(tree)});
  // Nothing looks at the surroundings, so they need not be cut into characters.
  SymbolSet any_byte;
  any_byte.within.add(0, 0x7F);
  any_byte.stray_bytes = kHighBytes;
  return tree.add_symbols(std::move(any_byte));
}

// Adds a node for any text. The patterns must be in the tree already.
NodeId add_surroundings(SyntaxTree& tree, const PatternOptions& options) {
  return tree.add(NodeKind::kStar, add_one_step(tree, options));
}

std::vector<NodeId> look_behinds_from(const SyntaxTree& tree, NodeId first) {
  const auto is_marker = [&](NodeId node) { return tree[node].kind == NodeKind::kMarker; };
  std::vector<NodeId> nodes;
  for (NodeId node = first; node < tree.size(); ++node) {
    if (is_look_around(tree[node].kind) &&
        std::ranges::any_of(tree.children(tree.children(node).front()), is_marker))
      nodes.push_back(node);
  }
  return nodes;
}

// The items of a sequence, with the groups at its start opened.
std::vector<NodeId> opened_at_start(const SyntaxTree& tree, NodeId root) {
  std::vector<NodeId> items;
  std::vector<NodeId> pending{root};
  while (!pending.empty()) {
    const NodeId node = pending.back();
    const NodeKind kind = tree[node].kind;
    if (kind != NodeKind::kConcat && kind != NodeKind::kAssertion && !is_look_around(kind)) break;
    pending.pop_back();
    if (kind != NodeKind::kConcat) {
      items.push_back(node);
    } else {
      pending.insert(pending.end(), tree.children(node).rbegin(), tree.children(node).rend());
    }
  }
  items.insert(items.end(), pending.rbegin(), pending.rend());
  return items;
}

}  // namespace

PatternUnion::PatternUnion(const PatternOptions& options)
    : options_(options), parser_(tree_, options) {
  check_options(options);
}

void PatternUnion::add(std::string_view pattern, const std::string& origin, std::size_t number) {
  if (number > INT32_MAX) throw InputError(origin + ": the number is too large for an output");
  const NodeId first = tree_.size();
  const NodeId root =
      options_.syntax == "pcre" ? parse_rule(pattern, origin) : parser_.parse(pattern, origin);
  const auto has = [&](NodeKind kind) { return tree_.has(kind, first); };
  patterns_.push_back({root, static_cast<std::uint32_t>(number), look_behinds_from(tree_, first),
                       has(NodeKind::kAssertion) || has(NodeKind::kLookAround) ||
                           has(NodeKind::kNegatedLookAround)});
  if (warning_.empty()) warning_ = parser_.warning();
}

// Look-arounds at the start of the word hold or fail whatever the rest of the pattern does. Their
// product would have a state for each set of them that has held so far.
std::vector<NodeId> PatternUnion::conjuncts_of(NodeId root) {
  std::vector<NodeId> looks;
  std::vector<NodeId> rest;
  bool is_at_start = !searches();
  bool has_read = false;
  for (const NodeId item : opened_at_start(tree_, root)) {
    const SyntaxNode& node = tree_[item];
    has_read = has_read || (node.kind != NodeKind::kAssertion && !is_look_around(node.kind));
    is_at_start = is_at_start || (!has_read && node.kind == NodeKind::kAssertion &&
                                  static_cast<Assertion>(node.first) == Assertion::kBegin);
    (!has_read && is_look_around(node.kind) ? looks : rest).push_back(item);
  }
  if (!is_at_start || looks.size() < 2) return {root};
  for (NodeId& look : looks) {
    const auto items = searches() ? std::array{tree_.add_assertion(Assertion::kBegin), look}
                                  : std::array{look, tree_.add_anything()};
    look = tree_.add(NodeKind::kConcat, items);
  }
  looks.push_back(tree_.add_list(NodeKind::kConcat, rest));
  return looks;
}

RuleParts PatternUnion::take_apart() {
  RuleParts result{{}, options_.report.empty() ? 0 : options_.report == "first" ? 1 : SIZE_MAX};
  std::vector<Pattern> parts;
  for (const Pattern& pattern : patterns_) {
    const std::vector<NodeId> roots = conjuncts_of(pattern.root);
    result.rules.push_back({static_cast<std::int32_t>(pattern.number),
                            static_cast<std::int32_t>(parts.size() + 1),
                            static_cast<std::int32_t>(roots.size())});
    for (const NodeId root : roots) {
      parts.push_back({root, static_cast<std::uint32_t>(parts.size() + 1), pattern.look_behinds,
                       pattern.has_conditions});
    }
  }
  // A sieve tells the rules of a search apart by their outputs.
  const bool lacks_outputs = searches() && options_.report.empty() && parts.size() > 1;
  if (parts.size() == patterns_.size() && !lacks_outputs) return {};
  patterns_ = std::move(parts);
  options_.report = "all";
  return result;
}

Nfa PatternUnion::translated(const Options& options, const std::string& name,
                             const WarningHandler& on_warning) {
  if (!buffer_flags_.empty() && on_warning) {
    on_warning(fmt::format(
        "{}: Snort's buffer flags ({}) are ignored, so every rule searches the whole word", name,
        fmt::join(buffer_flags_, ", ")));
  }
  if (!warning_.empty() && on_warning) on_warning(warning_);
  std::optional<NodeId> surroundings;
  if (searches()) surroundings = add_surroundings(tree_, options_);
  if (!options_.report.empty()) add_reports(surroundings);
  return translate(tree_, surroundings ? add_search(*surroundings) : add_union(), options_,
                   options);
}

NodeId PatternUnion::parse_rule(std::string_view pattern, const std::string& origin) {
  const PcreRule rule = read_pcre_rule(pattern, origin);
  const NodeId root = parser_.parse_rule(rule, origin);
  buffer_flags_.insert(rule.buffer_flags.begin(), rule.buffer_flags.end());
  return root;
}

// A search reads on after a match only until it is known whether its conditions hold.
void PatternUnion::add_reports(std::optional<NodeId> surroundings) {
  tree_.reporting = {surroundings.has_value(), options_.report == "first"};
  std::optional<NodeId> waiting;
  for (Pattern& pattern : patterns_) {
    std::vector parts{pattern.root};
    if (surroundings && pattern.has_conditions) {
      if (!waiting) {
        const NodeId step = tree_.children(*surroundings).front();
        const std::array guarded{tree_.add_assertion(Assertion::kIsUndecided), step};
        waiting = tree_.add(NodeKind::kStar, tree_.add(NodeKind::kConcat, guarded));
      }
      parts.push_back(*waiting);
    }
    parts.push_back(tree_.add_report(pattern.number));
    pattern.root = tree_.add(NodeKind::kConcat, parts);
  }
}

std::vector<NodeId> PatternUnion::roots(bool with_look_behind) const {
  std::vector<NodeId> nodes;
  for (const Pattern& pattern : patterns_) {
    if (pattern.look_behinds.empty() != with_look_behind) nodes.push_back(pattern.root);
  }
  return nodes;
}

std::vector<std::vector<NodeId>> PatternUnion::roots_by_look_behinds() const {
  std::vector<std::vector<NodeId>> groups;
  std::map<std::set<NodeId>, std::size_t> places;
  Vector<NodeId> equal;
  for (const Pattern& pattern : patterns_) {
    if (pattern.look_behinds.empty()) continue;
    if (equal.empty()) equal = first_equal_nodes(tree_);
    std::set<NodeId> kinds;
    for (const NodeId node : pattern.look_behinds) kinds.insert(equal[node]);
    const auto [place, is_new] = places.try_emplace(kinds, groups.size());
    if (is_new) groups.emplace_back();
    groups[place->second].push_back(pattern.root);
  }
  return groups;
}

NodeId PatternUnion::add_union() {
  std::vector<NodeId> nodes = roots(false);
  std::ranges::copy(roots(true), std::back_inserter(nodes));
  return tree_.add_list(NodeKind::kUnion, nodes);
}

// A loop before a look-behind has a copy for each state of that one's DFA. So only patterns with
// the same look-behinds share a loop, or the copies would multiply.
NodeId PatternUnion::add_search(NodeId surroundings) {
  std::vector<NodeId> searches;
  for (const auto& group : roots_by_look_behinds())
    searches.push_back(tree_.add_list(NodeKind::kUnion, group));
  std::vector<NodeId> parts;
  if (searches.empty()) {
    parts = {surroundings, add_union()};
  } else {
    if (const auto others = roots(false); !others.empty())
      searches.push_back(tree_.add_list(NodeKind::kUnion, others));
    for (NodeId& search : searches)
      search = tree_.add(NodeKind::kConcat, std::array{surroundings, search});
    parts = {tree_.add_list(NodeKind::kUnion, searches)};
  }
  if (options_.report.empty()) parts.push_back(surroundings);
  return tree_.add_list(NodeKind::kConcat, parts);
}

}  // namespace powerset::detail
