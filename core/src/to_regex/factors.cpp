#include "to_regex/factors.hpp"

#include <algorithm>

namespace powerset::detail {
namespace {

constexpr std::size_t kLongestPeriod = 16;

// It gives up on a sequence of more parts.
Vector<Terms::Repeat> flattened(const Terms& terms, Term sequence, std::size_t most) {
  Vector<Terms::Repeat> factors;
  for (Vector<Term> pending{sequence}; !pending.empty();) {
    const Term term = pending.back();
    pending.pop_back();
    const Terms::Repeat own = terms.as_repeat(term);
    if (own.base == term && terms[term].kind == NodeKind::kConcat) {
      pending.insert(pending.end(), terms[term].parts.rbegin(), terms[term].parts.rend());
    } else {
      factors.push_back(own);
    }
    if (pending.size() + factors.size() > most) return {};
  }
  return factors;
}

}  // namespace

Vector<Terms::Repeat> factors_of(const Terms& terms, Term sequence) {
  Vector<Terms::Repeat> factors;
  for (Terms::Repeat next : flattened(terms, sequence, SIZE_MAX)) {
    // As in ab(ab)?, the copies before it may be spelled out.
    const auto copy = terms[next.base].kind == NodeKind::kConcat
                          ? flattened(terms, next.base, kLongestPeriod)
                          : Vector<Terms::Repeat>();
    while (!copy.empty() && factors.size() >= copy.size() &&
           std::equal(copy.rbegin(), copy.rend(), factors.rbegin())) {
      factors.erase(factors.end() - std::ssize(copy), factors.end());
      next.add({next.base});
    }
    if (!factors.empty() && factors.back().base == next.base) {
      factors.back().add(next);
    } else {
      factors.push_back(next);
    }
  }
  return factors;
}

Period period_at_end(std::span<const Terms::Repeat> factors) {
  constexpr std::size_t kFewestCopies = 3;
  Period best;
  for (std::size_t period = 2; period <= std::min(kLongestPeriod, factors.size() / kFewestCopies);
       ++period) {
    const auto earlier = factors.rbegin() + static_cast<std::ptrdiff_t>(period);
    const auto equal = std::mismatch(earlier, factors.rend(), factors.rbegin()).first - earlier;
    const std::size_t copies = 1 + static_cast<std::size_t>(equal) / period;
    if (copies >= kFewestCopies && period * copies > best.factors * best.copies)
      best = {period, copies};
  }
  return best;
}

}  // namespace powerset::detail
