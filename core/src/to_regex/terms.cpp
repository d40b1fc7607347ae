#include "to_regex/terms.hpp"

#include <algorithm>

#include "automata/graph.hpp"

namespace powerset::detail {

Terms::Terms() {
  make(NodeKind::kNothing, {});
  make(NodeKind::kEmptyWord, {});
}

Term Terms::make(NodeKind kind, std::vector<std::uint32_t> parts) {
  constexpr double kLongest = 1e30;
  const auto [place, is_new] = numbers_.try_emplace({kind, std::move(parts)}, facts_.size());
  if (!is_new) return place->second;
  Facts facts{&place->first, kind == NodeKind::kSymbols ? 1.0 : 0.0,
              kind == NodeKind::kEmptyWord || kind == NodeKind::kConcat,
              repeat_in(place->first).value_or(Repeat{place->second})};
  if (kind != NodeKind::kSymbols) {
    for (const Term part : place->first.parts) {
      facts.length = std::min(kLongest, facts.length + length(part));
      facts.nullable = kind == NodeKind::kConcat ? facts.nullable && facts_[part].nullable
                                                 : facts.nullable || facts_[part].nullable;
    }
  }
  facts.nullable = facts.nullable || kind == NodeKind::kStar || kind == NodeKind::kOptional;
  facts_.push_back(facts);
  return place->second;
}

std::optional<Terms::Repeat> Terms::repeat_in(const Node& node) const {
  if (node.kind == NodeKind::kSymbols || node.parts.empty()) return std::nullopt;
  std::vector<Repeat> parts;
  parts.reserve(node.parts.size());
  for (const Term part : node.parts) parts.push_back(as_repeat(part));
  if (node.kind != NodeKind::kConcat && node.kind != NodeKind::kUnion) {
    Repeat own = parts[0].least <= 1 ? parts[0] : Repeat{node.parts[0]};
    if (node.kind != NodeKind::kPlus) own.least = 0;
    if (node.kind != NodeKind::kOptional) own.most = Repeat::kEndless;
    return own;
  }
  std::ranges::sort(parts, {}, &Repeat::least);
  Repeat all = parts[0];
  for (const Repeat& next : std::span(parts).subspan(1)) {
    if (next.base != all.base) return std::nullopt;
    if (node.kind == NodeKind::kConcat) {
      all.add(next);
      continue;
    }
    if (next.least > 0 && next.least - 1 > all.most) return std::nullopt;
    all.most = std::max(all.most, next.most);
  }
  return all;
}

Term Terms::symbols(std::vector<Symbol> set) {
  sort_unique(set);
  return set.empty() ? kNothing : make(NodeKind::kSymbols, std::move(set));
}

// x, for x*, x+, x? and x itself.
Term Terms::repeated_part(Term term) const {
  const bool is_repeat =
      is(term, NodeKind::kStar) || is(term, NodeKind::kPlus) || is(term, NodeKind::kOptional);
  return is_repeat ? (*this)[term].parts[0] : term;
}

// x* next to x*, x? or a nullable x is x*; next to x or x+ it is x+. kNothing if neither applies.
Term Terms::merge_repeats(Term left, Term right) {
  const Term part = repeated_part(left);
  if (part != repeated_part(right) || (!is(left, NodeKind::kStar) && !is(right, NodeKind::kStar)))
    return kNothing;
  return make(facts_[left].nullable && facts_[right].nullable ? NodeKind::kStar : NodeKind::kPlus,
              {part});
}

Term Terms::concat(Term left, Term right) {
  if (left == kNothing || right == kNothing) return kNothing;
  if (left == kEmptyWord || right == kEmptyWord) return left == kEmptyWord ? right : left;
  if (const Term merged = merge_repeats(left, right); merged != kNothing) return merged;
  // star() rewrites its operand, so a nullable x beside x* may not look like it.
  if (is(right, NodeKind::kStar) && facts_[left].nullable && star(left) == right) return right;
  if (is(left, NodeKind::kStar) && facts_[right].nullable && star(right) == left) return left;
  if (is(left, NodeKind::kConcat)) {
    const Term merged = merge_repeats((*this)[left].parts[1], right);
    if (merged != kNothing) return make(NodeKind::kConcat, {(*this)[left].parts[0], merged});
  }
  if (is(right, NodeKind::kConcat)) {
    const Term merged = merge_repeats(left, (*this)[right].parts[0]);
    if (merged != kNothing) return make(NodeKind::kConcat, {merged, (*this)[right].parts[1]});
  }
  return make(NodeKind::kConcat, {left, right});
}

Term Terms::optional(Term term) {
  if (term == kNothing) return kEmptyWord;
  if (facts_[term].nullable) return term;
  return is(term, NodeKind::kPlus) ? make(NodeKind::kStar, (*this)[term].parts)
                                   : make(NodeKind::kOptional, {term});
}

Term Terms::unite(const std::vector<Term>& alternatives) {
  std::vector<Term> pending = alternatives;
  std::vector<Term> kept;
  std::vector<Term> repeated;  // x adds nothing beside x* or x+
  std::vector<Symbol> single_symbols;
  bool has_empty_word = false;
  while (!pending.empty()) {
    const Term term = pending.back();
    pending.pop_back();
    const Node& node = (*this)[term];
    has_empty_word = has_empty_word || term == kEmptyWord || node.kind == NodeKind::kOptional;
    if (node.kind == NodeKind::kUnion || node.kind == NodeKind::kOptional) {
      pending.insert(pending.end(), node.parts.begin(), node.parts.end());
    } else if (node.kind == NodeKind::kSymbols) {
      single_symbols.insert(single_symbols.end(), node.parts.begin(), node.parts.end());
    } else if (term != kNothing && term != kEmptyWord) {
      kept.push_back(term);
      if (repeated_part(term) != term) repeated.push_back(repeated_part(term));
    }
  }
  if (!single_symbols.empty()) kept.push_back(symbols(std::move(single_symbols)));
  sort_unique(kept);
  sort_unique(repeated);
  std::erase_if(kept, [&](Term term) { return std::ranges::binary_search(repeated, term); });
  Term result = kept.empty() ? kNothing : kept.front();
  if (kept.size() > 1) result = make(NodeKind::kUnion, std::move(kept));
  return has_empty_word ? optional(result) : result;
}

// Under a star, repeats and ε add nothing, and a product of nullable factors is their union.
Term Terms::star(Term term) {
  std::vector<Term> pending{term};
  std::vector<Term> alternatives;
  // A bound keeps shared subterms from being walked exponentially often.
  int openings_left = 64;
  while (!pending.empty()) {
    const Term next = pending.back();
    pending.pop_back();
    const bool opens = is(next, NodeKind::kUnion) || repeated_part(next) != next ||
                       (is(next, NodeKind::kConcat) && facts_[next].nullable);
    if (opens && openings_left > 0) {
      --openings_left;
      pending.insert(pending.end(), (*this)[next].parts.begin(), (*this)[next].parts.end());
    } else if (next != kEmptyWord) {
      alternatives.push_back(next);
    }
  }
  const Term body = unite(alternatives);
  return body == kNothing ? kEmptyWord : make(NodeKind::kStar, {repeated_part(body)});
}

}  // namespace powerset::detail
