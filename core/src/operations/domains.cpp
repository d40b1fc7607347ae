// What an operation does where an operand has a domain. As in MONA, a word that either operand does
// not care about is outside the result's domain too.
#include "operations/row.hpp"
#include "symbolic/domain.hpp"

namespace powerset::detail {
namespace {

// The caller's switches, variant and statistics are about the operation itself.
Nfa beside_the_call(const Row& row, const Nfa& first, const Nfa& second, const Call& call,
                    const ParameterValues& parameters = {}) {
  const Result result = run(row, first, second, {.limits = call.options.limits}, parameters);
  return as_nfa(result.automaton.value());  // NOLINT(*-optional-access): by its row
}

Nfa confined(const Nfa& nfa, const Domain& domain, const Call& call) {
  return domain.has_all_words() ? nfa : beside_the_call(kIntersectRow, nfa, domain.words(), call);
}

Result confined(Result result, const Domain& domain, const Call& call) {
  if (!result.automaton || domain.has_all_words()) return result;
  const Nfa nfa = confined(as_nfa(*result.automaton), domain, call);
  if (std::holds_alternative<Nfa>(*result.automaton)) return {nfa};
  return run(kDeterminizeRow, nfa, nfa, call.options);
}

}  // namespace

Result with_domain(Result result, const SharedDomain& domain) {
  if (domain && result.automaton)
    std::visit([&](auto& own) { own = own.with_domain(domain); }, *result.automaton);
  return result;
}

Result within_domains(const Row& row, const Nfa& first, const Nfa& second, const Call& call) {
  const Nfa one = first.with_domain(nullptr);
  const Nfa other = second.with_domain(nullptr);
  Call own = call;
  own.has_domain = true;
  if (row.domains == OnDomains::kKept)
    return with_domain(by_kernel(row, one, other, own), first.domain());
  // Any other operation takes a sequence of Walnut's for the set of its 1s.
  if (!(first.is_symbolic() && first.domain()) && !(second.is_symbolic() && second.domain()))
    return by_kernel(row, one, other, call);
  const auto domain_for = [](const Nfa& nfa) {
    return nfa.is_symbolic() && nfa.domain() ? nfa.domain() : all_words_like(nfa);
  };
  const SharedDomain left = domain_for(first);
  const SharedDomain right = domain_for(second);
  if (row.domains == OnDomains::kCovered) return by_kernel(kIncludedRow, left->words(), one, own);
  if (row.domains == OnDomains::kConfined)
    return with_domain(confined(by_kernel(row, one, other, own), *left, call), left);
  const bool is_alike = row.domains == OnDomains::kAlike;
  Result result = is_alike || left == right ? by_kernel(row, one, other, own)
                                            : by_kernel(row, confined(one, *right, call),
                                                        confined(other, *left, call), own);
  if (!result.automaton) return result;
  const Nfa words = beside_the_call(is_alike ? row : kIntersectRow, left->words(), right->words(),
                                    call, call.parameters);
  return with_domain(std::move(result), domain_of(words));
}

}  // namespace powerset::detail
