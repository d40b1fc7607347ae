#include "symbolic/domain.hpp"

#include "powerset/language.hpp"
#include "symbolic/form.hpp"

namespace powerset::detail {

const Nfa& Domain::words() const {
  struct Minimal : Attachment::Value {
    explicit Minimal(const Nfa& words) : nfa(minimize(words).to_nfa()) {}
    Nfa nfa;
  };
  return minimal_.get<Minimal>(words_).nfa;
}

bool Domain::has_all_words() const {
  return words().num_states() == 1 && words().is_final(0) &&
         symbolic::diagram_of(words())->rows[0] == symbolic::leaf_of(0);
}

SharedDomain all_words_like(const Nfa& nfa) {
  symbolic::Diagram all{nfa.is_symbolic() ? *variables_of(nfa) : symbolic::Variables()};
  all.initial.push_back(all.add_state(symbolic::leaf_of(0), true));
  return domain_of(symbolic::nfa_of(std::move(all)));
}

}  // namespace powerset::detail
