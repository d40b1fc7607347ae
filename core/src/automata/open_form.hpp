// What an automaton matches beyond its alphabet.
//
// A pattern without --alphabet lists few characters, but its dots and negated classes cover all. So
// it has a second NFA, over all characters, and so has every result of an operation on it. That one
// is made only when it is needed, by the same operation on the operands' second NFAs.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "powerset/automata.hpp"
#include "symbols/ranges.hpp"
#include "system/lazy.hpp"

namespace powerset::detail {

struct OpenForm;
using SharedOpenForm = std::shared_ptr<const OpenForm>;

struct OpenForm {
  // Its language over all characters, with ranges. Any further long name is the identity symbol.
  // Null if the automaton matches nothing beyond its alphabet.
  std::unique_ptr<const Lazy<Nfa>> nfa;
  // The characters that it treats otherwise than a further long name.
  std::vector<Range> distinguished;
  // The characters outside ASCII that its patterns hold as themselves.
  std::u32string literals;

  SharedOpenForm same_language{};  // of an operand, whose NFA is made sooner
  std::size_t pending_steps = 0;   // the operations that making the NFA may take

  // For a caller who does not care about the states. There must be an NFA.
  [[nodiscard]] const Nfa& any_nfa() const {
    return (same_language ? same_language->nfa : nfa)->get();
  }
};

SharedOpenForm make_open_form(std::function<Nfa()> make_nfa, std::vector<Range> distinguished,
                              std::u32string literals);

// Null for an automaton that ends at its alphabet.
const SharedOpenForm& open_form(const Nfa& nfa);
const SharedOpenForm& open_form(const Dfa& dfa);

// With ranges, and over all that it matches.
const Nfa& widest_form(const Nfa& nfa);

// Null unless the word leaves the alphabet, and the open form matches beyond that.
const Nfa* form_beyond(const Alphabet& alphabet, const SharedOpenForm& open,
                       std::span<const std::string_view> word);

// `is_pattern` says that it is no result, so that an .npz file has its open form too.
Nfa with_open_form(const Nfa& nfa, SharedOpenForm open, bool is_pattern = false);
// Nothing else may have seen the DFA yet.
Dfa with_open_form(Dfa dfa, SharedOpenForm open);

// What an operation does to the language of its one operand.
enum class Effect : std::uint8_t { kKeepsLanguage, kKeepsCharacters, kAddsCharacters };

// The open forms of results. An operation gets the widest forms of the operands, and the options
// without their callback. It may be called at any later time, so it must own what it uses.
using UnaryOperation = std::function<Nfa(const Nfa&, const Options&)>;
using BinaryOperation = std::function<Nfa(const Nfa&, const Nfa&, const Options&)>;
SharedOpenForm open_form_after(const UnaryOperation& operation, Effect effect, const Nfa& operand,
                               const Options& options = {});
// For one that keeps the language.
SharedOpenForm open_form_after(const UnaryOperation& operation, const Dfa& operand,
                               const Options& options);
SharedOpenForm open_form_after(const BinaryOperation& operation, const Nfa& first,
                               const Nfa& second, const Options& options = {});

}  // namespace powerset::detail
