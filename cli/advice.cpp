#include "advice.hpp"

#include <fmt/format.h>

#include "automata/nfa_data.hpp"
#include "console.hpp"
#include "symbols/alphabet.hpp"

namespace powerset::cli {
namespace {

// Bytes have a quarter as many.
constexpr std::uint64_t kManySymbols = 1024;

std::uint64_t most_told_apart = 0;
std::uint64_t most_spelled_out = 0;
bool has_rule_file = false;

}  // namespace

void note_alphabet(const Arguments& arguments, const Nfa& nfa) {
  if (nfa.alphabet().reads() == Reads::kBytes) return;
  const detail::AlphabetData& alphabet = nfa.alphabet().data();
  most_told_apart = std::max<std::uint64_t>(most_told_apart, alphabet.names.size());
  std::uint64_t spelled = 0;
  for (const auto [range, symbol] : alphabet.ranges) {
    const auto [inside, outside] = parts_inside_and_outside(range, alphabet.listed);
    for (const detail::Range part : inside) spelled += part.size() - 1;
  }
  if (!arguments.has("alphabet")) most_spelled_out = std::max(most_spelled_out, spelled);
}

void note_rule_file() { has_rule_file = true; }

std::string advice_after_limit() {
  std::string on_rules =
      has_rule_file ? "\n'powerset rules' shows which of the rules are large by themselves" : "";
  if (most_told_apart < kManySymbols) return on_rules;
  return on_rules + fmt::format(
                        "\nThe patterns have {} characters and ranges, and a DFA state may need a "
                        "transition for "
                        "each. "
                        "With --utf8 it needs at most 256",
                        most_told_apart);
}

void advise_on_spelled_classes() {
  if (most_spelled_out < kManySymbols) return;
  log_note(
      "the patterns' classes are written as a symbol for each of their thousands of characters; "
      "--unicode writes them as ranges");
}

}  // namespace powerset::cli
