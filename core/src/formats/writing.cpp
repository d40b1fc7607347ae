// Fits an automaton to a format, writes it, and says what the format leaves out.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <filesystem>
#include "automata/canonical.hpp"
#include "formats/format.hpp"
#include "language/shapes.hpp"
#include "prepare/symbol_classes.hpp"
#include "symbolic/domain.hpp"
#include "symbols/tuples.hpp"
#include "text/choice.hpp"

namespace powerset {
namespace detail {
namespace {

const Alphabet& alphabet_of(const Automaton& automaton) {
  return std::visit([](const auto& own) -> const Alphabet& { return own.alphabet(); }, automaton);
}

SharedDomain domain_beside(const Automaton& automaton) {
  return std::visit([](const auto& own) { return own.domain(); }, automaton);
}

AutomatonView view_of(const Automaton& automaton) {
  return std::visit([](const auto& own) { return AutomatonView(own); }, automaton);
}

// foma has no ranges. The characters that a pattern does not name become its identity symbol, as
// far as they behave as the last of them does.
Automaton with_identity_for_the_rest(const Automaton& automaton) {
  const Alphabet& old = alphabet_of(automaton);
  const std::vector<Range>& listed = old.data().listed;
  if (listed.empty() || listed.back().last == kLastCharacter || !has_every_character(old) ||
      old.find(kIdentitySymbol))
    return automaton;
  const Symbol last = old.find(to_utf8(kLastCharacter)).value_or(0);
  if (const Dfa* dfa = std::get_if<Dfa>(&automaton);
      dfa != nullptr && dfa->symbol_classes()[last] == kNoClass)
    return automaton;
  const Nfa nfa = as_nfa(automaton);
  const std::vector<Symbol> class_of = find_symbol_classes(nfa.graph()).of_symbol;
  if (class_of[last] == kNoClass) return automaton;
  AlphabetData data = old.data();
  data.names = {std::string(kIdentitySymbol)};
  for (Symbol symbol = 0; symbol < old.size(); ++symbol) {
    const auto range = characters_named(old.name(symbol));
    if (!range || class_of[symbol] != class_of[last]) {
      data.names.push_back(old.name(symbol));
    } else {
      const auto [inside, outside] = parts_inside_and_outside(*range, listed);
      std::ranges::transform(inside, std::back_inserter(data.names), range_name);
    }
  }
  const Alphabet alphabet = make_alphabet(std::move(data));
  SymbolParts parts(old.size());
  for (Symbol symbol = 0; symbol < alphabet.size(); ++symbol)
    parts[old.symbol_for(alphabet.name(symbol)).value_or(last)].push_back(symbol);
  return on_parts(nfa, alphabet, parts);
}

Automaton fitted(Automaton automaton, const Format& format) {
  if (format.needs == Needs::kNothing) return automaton;
  if (format.name == "att") automaton = with_identity_for_the_rest(automaton);
  if (const SharedDomain domain = domain_beside(automaton);
      domain && format.name == "walnut" && !domain->words().is_symbolic()) {
    if (auto whole = with_runs_on(as_nfa(automaton), domain->words())) automaton = *whole;
  }
  if (Nfa* nfa = std::get_if<Nfa>(&automaton)) {
    *nfa = with_one_start(*nfa);
    if (format.needs == Needs::kOneStartNoEpsilon) *nfa = without_epsilon(*nfa);
  }
  // What a stand-in stands for depends on the alphabet, which these formats do not list.
  const Alphabet& alphabet = alphabet_of(automaton);
  const auto uses_stand_in = [](const AutomatonView& view) {
    const auto stand_in = view.alphabet().symbol_for(kIdentitySymbol);
    return stand_in && view.is_on_edge(*stand_in);
  };
  if (alphabet.find(kIdentitySymbol) ||
      (alphabet.data().has_long_names && uses_stand_in(view_of(automaton))))
    return with_every_symbol_on_an_edge(as_nfa(automaton));
  return automaton;
}

void say_what_is_left_out(const AutomatonView& view, const SharedDomain& domain,
                          const Format& format, const WarningHandler& say) {
  const AlphabetData& alphabet = view.alphabet().data();
  if (alphabet.letters)
    say(fmt::format("{} has no variables, so each minterm is a symbol", format.name));
  if (alphabet.letters && domain && !domain->has_all_words())
    say("the words that MONA does not care about are rejected");
  if (format.needs == Needs::kNothing || format.name == "walnut") return;
  if (has_header(view.alphabet()))
    say(fmt::format("{} leaves out the tracks, and with them which words are numbers",
                    format.name));
  std::optional<std::string> set;
  bool has_high_byte = false;
  for (Symbol symbol = 0; symbol < alphabet.names.size(); ++symbol) {
    if (!view.is_on_edge(symbol)) continue;
    const std::string& name = alphabet.names[symbol];
    has_high_byte = has_high_byte || (alphabet.reads == Reads::kBytes && !is_ascii(name));
    if (range_named(name) || (name == kIdentitySymbol && format.name != "att")) set = name;
  }
  if (has_high_byte)
    say(fmt::format("{} cannot say that the symbols are bytes, so read it with --utf8",
                    format.name));
  if (set)
    say(fmt::format("{} has no sets of symbols, so other programs take {} for one symbol",
                    format.name, *set));
}

bool is_search(const Automaton& automaton) {
  if (const Nfa* nfa = std::get_if<Nfa>(&automaton))
    return nfa->has_outputs() && nfa->graph().reporting.is_anywhere;
  return std::get<Dfa>(automaton).kept_data().rows.outputs().reporting().is_anywhere;
}

// Walnut's format has one output on each state, and reads those as verdicts if all are 0 or 1.
bool suits_walnut(const Automaton& automaton) {
  if (!std::visit([](const auto& own) { return own.has_outputs(); }, automaton)) return true;
  const AutomatonView view = view_of(automaton);
  bool has_other_value = false;
  for (State state = 0; state < view.size(); ++state) {
    if (view.outputs(state).size() != 1) return false;
    has_other_value =
        has_other_value || (view.outputs(state)[0] != 0 && view.outputs(state)[0] != 1);
  }
  return has_other_value && view.reporting() == Reporting() && view.initial().size() == 1 &&
         !view.has_epsilon();
}

const Format& format_for(const Automaton& automaton, const std::string& path,
                         WriteOptions& options) {
  const bool is_symbolic = std::visit([](const auto& own) { return own.is_symbolic(); }, automaton);
  const bool has_tracks = !is_symbolic && has_header(alphabet_of(automaton));
  options.prefers_walnut = options.prefers_walnut && has_tracks && options.format.empty() &&
                           !std::filesystem::path(path).has_extension() && suits_walnut(automaton);
  std::string name = options.prefers_walnut ? "walnut" : format_named(path, options, has_tracks);
  if (is_symbolic && (name == "mata" || (name == "npz" && options.keeps_coverage)))
    name = "mata-bits";
  const Format& format = choose(all_formats(), "format", name);
  if (format.needs == Needs::kVariables && !is_symbolic)
    throw InputError(
        fmt::format("the format {} is for Boolean variables, and the automaton's symbols are no "
                    "assignments to any",
                    name));
  if (!format.keeps_outputs &&
      std::visit([](const auto& own) { return own.has_outputs(); }, automaton)) {
    throw InputError(fmt::format(
        "the format {} cannot keep the automaton's outputs. Write mata, npz or walnut, or first "
        "take one output with 'select --value N'",
        name));
  }
  return format;
}

void write(const Automaton& automaton, const Format& format, WriteOptions options, Output& out) {
  out.watch(options.on_progress);
  std::vector<std::string> losses;
  const WarningHandler on_warning =
      std::exchange(options.on_warning, [&](const std::string& loss) { losses.push_back(loss); });
  if (format.name.starts_with("mata") && !options.keeps_coverage && is_search(automaton))
    losses.emplace_back(
        "Mata ignores %Report anywhere, and so rejects a word that goes on after its match; write "
        "the result of 'powerset select' for it");
  if (format.write_as_kept != nullptr) {
    format.write_as_kept(automaton, options, out);
  } else {
    const Automaton fit = fitted(automaton, format);
    const AutomatonView view = view_of(fit);
    say_what_is_left_out(view, domain_beside(automaton), format, options.on_warning);
    format.write(view, options, out);
  }
  if (!losses.empty()) warn(on_warning, fmt::format("{}", fmt::join(losses, "; ")));
}

void write_to_path(const Automaton& automaton, const std::string& path, WriteOptions options) {
  const Format& format = format_for(automaton, path, options);
  Output out(path);
  write(automaton, format, std::move(options), out);
  out.commit();
}

std::string write_to_string(const Automaton& automaton, WriteOptions options) {
  const std::string no_path = "-";
  const Format& format = format_for(automaton, no_path, options);
  Output out;
  write(automaton, format, std::move(options), out);
  return out.take_string();
}

}  // namespace
}  // namespace detail

std::string format_named(const std::string& path, const WriteOptions& options, bool has_tracks) {
  std::vector<detail::Format> written;
  std::ranges::copy_if(detail::all_formats(), std::back_inserter(written),
                       &detail::Format::is_written);
  const std::string extension =
      detail::ascii_lower(std::filesystem::path(path).extension().string());
  if (options.format.empty() && extension.empty()) return "mata";
  const std::string name = !options.format.empty()             ? options.format
                           : extension == ".gv"                ? "dot"
                           : extension == ".dfa"               ? "mona"
                           : extension == ".txt" && has_tracks ? "walnut"
                                                               : extension.substr(1);
  for (const detail::Format& format : detail::all_formats()) {
    if (format.name != name) continue;
    if (format.is_written()) return name;
    throw InputError(fmt::format("the format {} can be read, but not written; use one of {}", name,
                                 list_names(written)));
  }
  if (!options.format.empty()) choose(written, "format", options.format);
  throw InputError(fmt::format(
      "{}: the extension names no format{}; use one of {}, or say --to FORMAT", path,
      extension == ".txt" ? " for an automaton without tracks" : "", list_names(written)));
}

void write_automaton(const Nfa& nfa, const std::string& path, const WriteOptions& options) {
  detail::write_to_path(nfa, path, options);
}

void write_automaton(const Dfa& dfa, const std::string& path, const WriteOptions& options) {
  detail::write_to_path(dfa, path, options);
}

std::string format_automaton(const Nfa& nfa, const WriteOptions& options) {
  return detail::write_to_string(nfa, options);
}

std::string format_automaton(const Dfa& dfa, const WriteOptions& options) {
  return detail::write_to_string(dfa, options);
}

}  // namespace powerset
