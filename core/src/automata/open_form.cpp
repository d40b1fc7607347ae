#include "automata/open_form.hpp"

#include "automata/canonical.hpp"
#include "automata/nfa_data.hpp"

namespace powerset::detail {
namespace {

bool matches_more(const SharedOpenForm& open) { return open && open->nfa; }

// It keeps no more of the operand alive than it needs.
std::function<Nfa()> maker_of_widest(const Nfa& operand) {
  const SharedOpenForm& open = open_form(operand);
  if (matches_more(open)) return [open] { return open->nfa->get(); };
  return [kept = ranged(operand)] { return kept; };
}

Options for_later(Options options) {
  options.on_progress = nullptr;
  options.switches.clear();
  return options;
}

// A long chain of pending steps would keep all its operands alive, and overflow the stack.
SharedOpenForm deferred(OpenForm form, std::function<Nfa()> make) {
  constexpr std::size_t kMostPendingSteps = 32;
  if (++form.pending_steps > kMostPendingSteps) {
    make = [nfa = make()] { return nfa; };
    form.pending_steps = 0;
    form.same_language = nullptr;
  }
  form.nfa = std::make_unique<Lazy<Nfa>>(std::move(make));
  return std::make_shared<const OpenForm>(std::move(form));
}

SharedOpenForm after_one(const UnaryOperation& operation, Effect effect, const SharedOpenForm& open,
                         std::function<Nfa()> widest, const Options& options) {
  OpenForm form{nullptr, open->distinguished, open->literals, nullptr, open->pending_steps};
  if (effect == Effect::kKeepsLanguage)
    form.same_language = open->same_language ? open->same_language : open;
  return deferred(std::move(form),
                  [operation, operand = std::move(widest), later = for_later(options)] {
                    return Nfa(ranged(operation(operand(), later)));
                  });
}

}  // namespace

SharedOpenForm make_open_form(std::function<Nfa()> make_nfa, std::vector<Range> distinguished,
                              std::u32string literals) {
  return std::make_shared<const OpenForm>(
      OpenForm{make_nfa ? std::make_unique<Lazy<Nfa>>(std::move(make_nfa)) : nullptr,
               std::move(distinguished), std::move(literals)});
}

const SharedOpenForm& open_form(const Nfa& nfa) { return nfa.data().open; }
const SharedOpenForm& open_form(const Dfa& dfa) { return dfa.kept_data().open; }

const Nfa& widest_form(const Nfa& nfa) {
  return matches_more(open_form(nfa)) ? open_form(nfa)->nfa->get() : ranged(nfa);
}

const Nfa* form_beyond(const Alphabet& alphabet, const SharedOpenForm& open,
                       std::span<const std::string_view> word) {
  const auto is_listed = [&](std::string_view name) {
    return alphabet.symbol_for(name).has_value();
  };
  return !matches_more(open) || std::ranges::all_of(word, is_listed) ? nullptr : &open->any_nfa();
}

Nfa with_open_form(const Nfa& nfa, SharedOpenForm open, bool is_pattern) {
  if (!open) return nfa;
  NfaData data = nfa.data().spelled || !has_ranges(nfa.alphabet())
                     ? spelling_data(ranged(nfa))
                     : NfaData{nfa.alphabet(), nfa.graph().copy(), copied_state_names(nfa)};
  data.open = std::move(open);
  data.is_pattern = is_pattern;
  return Nfa(std::make_shared<const NfaData>(std::move(data)));
}

Dfa with_open_form(Dfa dfa, SharedOpenForm open) {
  dfa.kept_data().open = std::move(open);
  return dfa;
}

SharedOpenForm open_form_after(const UnaryOperation& operation, Effect effect, const Nfa& operand,
                               const Options& options) {
  const SharedOpenForm& open = open_form(operand);
  if (!open || (!open->nfa && effect != Effect::kAddsCharacters)) return open;
  return after_one(operation, effect, open, maker_of_widest(operand), options);
}

SharedOpenForm open_form_after(const UnaryOperation& operation, const Dfa& operand,
                               const Options& options) {
  const SharedOpenForm& open = open_form(operand);
  if (!matches_more(open)) return open;
  return after_one(
      operation, Effect::kKeepsLanguage, open, [open] { return open->any_nfa(); }, options);
}

SharedOpenForm open_form_after(const BinaryOperation& operation, const Nfa& first,
                               const Nfa& second, const Options& options) {
  if (!open_form(first) && !open_form(second)) return nullptr;
  OpenForm form;
  for (const SharedOpenForm& open : {open_form(first), open_form(second)}) {
    if (!open) continue;
    form.distinguished.insert(form.distinguished.end(), open->distinguished.begin(),
                              open->distinguished.end());
    form.literals += open->literals;
    form.pending_steps += open->pending_steps;
  }
  form.distinguished = cut_apart(form.distinguished);
  sort_unique(form.literals);
  if (!matches_more(open_form(first)) && !matches_more(open_form(second)))
    return std::make_shared<const OpenForm>(std::move(form));
  return deferred(std::move(form), [operation, left = maker_of_widest(first),
                                    right = maker_of_widest(second), later = for_later(options)] {
    return Nfa(ranged(operation(left(), right(), later)));
  });
}

}  // namespace powerset::detail
