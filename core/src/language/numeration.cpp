#include "language/numeration.hpp"

#include <fmt/format.h>

#include <map>

#include "automata/nfa_data.hpp"
#include "determinize/job.hpp"
#include "language/minimal_dfa.hpp"
#include "language/product.hpp"
#include "powerset/language.hpp"
#include "symbols/tuples.hpp"
#include "text/choice.hpp"

namespace powerset {
namespace detail {
namespace {

// Fibonacci's has no two ones in a row, and Tribonacci's no three. In Pell's, a 0 follows each 2.
std::optional<Nfa> built_in_representations(std::string_view system) {
  const State run = system == "fib" ? 2 : system == "trib" ? 3 : 0;
  if (run == 0 && system != "pell") return std::nullopt;
  NfaBuilder builder;
  builder.set_initial(builder.add_states(std::max<State>(2, run)));
  for (State state = 0; state < builder.num_states(); ++state) {
    builder.add_edge(state, builder.symbol("0"), 0);
    if (state + 1 < run) builder.add_edge(state, builder.symbol("1"), state + 1);
    if (run != 0 || state == 0) builder.set_final(state);
  }
  if (run == 0) {
    builder.add_edge(0, builder.symbol("1"), 0);
    builder.add_edge(0, builder.symbol("2"), 1);
  }
  return std::move(builder).build();
}

[[noreturn]] void fail_for_system(const Track& track, std::string_view what) {
  throw InputError(fmt::format("the answer depends on {} in {}, and that system is not known. {}",
                               what, track.spelling, how_to_define(track)));
}

Tracks tracks_in(const Alphabet& alphabet) {
  return alphabet.data().layout ? *alphabet.data().layout : parse_tracks(alphabet.tracks());
}

// Most significant digit first. Nothing if every word stands for a number.
std::optional<Nfa> representations_of(const Track& track) {
  if (!track.has_system()) return std::nullopt;
  if (!track.is_defined()) fail_for_system(track, "which words are numbers");
  return track.representations ? track.representations : built_in_representations(track.system());
}

Dfa small_minimal_dfa(const Nfa& nfa) {
  Governor governor;
  return minimize_by_refinement(determinize_under(nfa, {"sequential"}, governor), 1, governor);
}

// The product of the tracks' DFAs of valid words, made as far as it is asked about.
class Validity {
 public:
  Validity(const Alphabet& alphabet, const std::vector<bool>& is_chosen)
      : tuples_(alphabet), symbols_(alphabet.size()) {
    for (std::size_t index = 0; index < tuples_.tracks.size(); ++index) {
      const Track& track = tuples_.tracks[index];
      const auto words =
          is_chosen.empty() || is_chosen[index] ? representations_of(track) : std::nullopt;
      if (!words) continue;
      const Nfa ordered =
          track.is_lsd() ? make_nfa(words->alphabet(), reversed(words->graph())) : *words;
      Check& check = checks_.emplace_back(Check{index, small_minimal_dfa(ordered), {}});
      for (const std::int32_t digit : track.digits)
        check.symbols.push_back(
            check.dfa.alphabet().find(std::to_string(digit)).value_or(kEpsilon));
    }
    number(std::vector<State>(checks_.size()));
  }

  [[nodiscard]] bool checks_nothing() const { return checks_.empty(); }

  static std::array<State, 1> initial() { return {0}; }
  template <class Visit>
  void for_each_next(State state, Symbol symbol, Visit visit) {
    if (const State target = symbol == kEpsilon ? kNoState : next(state, symbol);
        target != kNoState)
      visit(target);
  }
  [[nodiscard]] bool accepts(State state) const {
    for (std::size_t index = 0; index < checks_.size(); ++index) {
      if (!checks_[index].dfa.is_final(states_[state][index])) return false;
    }
    return true;
  }

 private:
  struct Check {
    std::size_t track;
    Dfa dfa;
    std::vector<Symbol> symbols;  // the DFA's for each digit of the track, or one that it lacks
  };

  // Many tracks have too many states and symbols to remember each step.
  static constexpr std::size_t kMostCells = 1 << 22;

  State next(State state, Symbol symbol) {
    const std::size_t cell = std::size_t{state} * symbols_ + symbol;
    if (cell >= cells_.size()) return step(state, symbol);
    // A cell is 0 until it is known, and then the target plus 2.
    if (cells_[cell] != 0) return cells_[cell] - 2;
    const State target = step(state, symbol);
    cells_[cell] = target + 2;
    return target;
  }

  State step(State state, Symbol symbol) {
    targets_.clear();
    pacer_.step();
    for (const auto& [track, dfa, symbols] : checks_) {
      const Digits& digits = tuples_.tracks[track].digits;
      const auto digit = std::ranges::lower_bound(digits, tuples_[symbol][track]);
      targets_.push_back(
          dfa.next(states_[state][targets_.size()], symbols[digit - digits.begin()]));
      if (targets_.back() == kNoState) return kNoState;
    }
    return number(targets_);
  }

  State number(const std::vector<State>& states) {
    const auto [place, is_new] = numbers_.try_emplace(states, states_.size());
    if (is_new) {
      states_.push_back(states);
      cells_.resize(std::min(kMostCells, states_.size() * symbols_));
    }
    return place->second;
  }

  TuplesOf tuples_;
  Symbol symbols_;
  std::vector<Check> checks_;
  std::vector<State> targets_;
  Pacer pacer_;
  std::map<std::vector<State>, State> numbers_;
  Vector<std::vector<State>> states_;
  Buffer<State> cells_;
};

// Most significant digit first. A state is the carry that is still to come, or for < whether the
// numbers have differed yet.
Graph graph_of_relation(std::string_view name, const TuplesOf& tuples, Symbol symbols) {
  const auto base = static_cast<std::int32_t>(tuples.tracks[0].digits.size());
  Graph graph(symbols);
  graph.initial.push_back(0);
  for (std::int32_t state = 0; state < (name == "=" ? 1 : 2); ++state) {
    for (Symbol symbol = 0; symbol < symbols; ++symbol) {
      const auto digits = tuples[symbol];
      std::int32_t target = digits[0] == digits[1] ? state : -1;
      if (name == "<" && (state == 1 || digits[0] < digits[1])) target = 1;
      if (name == "+") target = digits[2] + state * base - digits[0] - digits[1];
      if (target == 0 || target == 1) graph.edges.push_back({symbol, static_cast<State>(target)});
    }
    graph.close_row(state == (name == "<" ? 1 : 0));
  }
  return graph;
}

}  // namespace

bool has_invalid_words(const Alphabet& alphabet) {
  if (!has_header(alphabet)) return false;
  return std::ranges::any_of(tracks_in(alphabet), [](const Track& track) {
    return !track.is_defined() || representations_of(track).has_value();
  });
}

std::vector<bool> defined_tracks(const Alphabet& alphabet) {
  std::vector<bool> is_defined;
  if (has_header(alphabet))
    std::ranges::transform(tracks_in(alphabet), std::back_inserter(is_defined), &Track::is_defined);
  return is_defined;
}

void require_defined_tracks(const Alphabet& alphabet) {
  if (has_header(alphabet)) std::ranges::for_each(tracks_in(alphabet), representations_of);
}

void require_known_digits(const Alphabet& alphabet) {
  if (!has_header(alphabet)) return;
  for (const Track& track : tracks_in(alphabet)) {
    if (!track.is_known) fail_for_system(track, "which digits there are");
  }
}

bool reads_every_number(const Nfa& dfa) {
  const Graph& graph = dfa.graph();
  if (graph.edges.size() == std::uint64_t{graph.size()} * graph.symbols ||
      std::ranges::count(defined_tracks(dfa.alphabet()), false) != 0)
    return true;
  if (graph.initial.empty()) return false;
  Validity validity(dfa.alphabet(), {});
  PairNumbers pairs;
  pairs.number({graph.initial.front(), 0});
  bool has_gap = false;
  Pacer pacer;
  for (State next = 0; next < pairs.size() && !has_gap; ++next) {
    const auto [state, valid] = pairs[next];
    for (Symbol symbol = 0; symbol < graph.symbols && !has_gap; ++symbol, pacer.step()) {
      const auto row = graph.row_on(state, symbol);
      validity.for_each_next(valid, symbol, [&](State after) {
        has_gap = row.empty();
        if (!has_gap) pairs.number({row.front().target, after});
      });
    }
  }
  return !has_gap;
}

Nfa only_valid(const Nfa& nfa, const std::vector<bool>& is_chosen) {
  if (!has_invalid_words(nfa.alphabet())) return nfa;
  Validity validity(nfa.alphabet(), is_chosen);
  if (validity.checks_nothing()) return nfa;
  Governor governor;
  return make_nfa(nfa.alphabet(),
                  reachable_pairs(nfa.graph(), validity, governor).value_or(Graph()));
}

bool is_valid_word(const Alphabet& alphabet, std::span<const Symbol> word) {
  Validity validity(alphabet, defined_tracks(alphabet));
  State state = 0;
  for (const Symbol symbol : word) {
    const State from = std::exchange(state, kNoState);
    validity.for_each_next(from, symbol, [&](State next) { state = next; });
    if (state == kNoState) return false;
  }
  return validity.accepts(state);
}

Nfa all_words_over(const Alphabet& alphabet, bool accepts) {
  Graph graph(alphabet.size());
  graph.initial.push_back(0);
  for (Symbol symbol = 0; accepts && symbol < alphabet.size(); ++symbol)
    graph.edges.push_back({symbol, 0});
  graph.close_row(accepts);
  return make_nfa(alphabet, std::move(graph));
}

Alphabet in_other_order(const Alphabet& alphabet) {
  if (alphabet.tracks().empty()) return alphabet;
  Tracks tracks = TuplesOf(alphabet).tracks;
  for (Track& track : tracks) {
    if (track.has_system()) track.spelling[0] = track.is_lsd() ? 'm' : 'l';
  }
  return with_layout(alphabet, std::move(tracks));
}

}  // namespace detail

Nfa relation(const std::string& name, const std::string& system) {
  detail::choose_word({"<", "=", "+"}, "relation", name);
  const detail::Tracks given = detail::parse_tracks(system);
  const bool is_system = given.size() == 1 && given[0].has_system() && given[0].is_built_in();
  if (!is_system || (name != "=" && given[0].system().starts_with("neg_")) ||
      (name == "+" && !detail::is_digits(given[0].system()))) {
    throw InputError(fmt::format(
        "there is no built-in {} for '{}'. There is one for bases such as msd_2 and lsd_10, and "
        "except + also for fib, trib and pell; read any other from a file",
        name, system));
  }
  const detail::TupleCodes codes(detail::Tracks(name == "+" ? 3 : 2, given[0]));
  const Alphabet& alphabet = codes.alphabet();
  detail::Graph graph =
      detail::graph_of_relation(name, detail::TuplesOf(alphabet), alphabet.size());
  if (given[0].is_lsd()) graph = reversed(graph);
  return detail::small_minimal_dfa(detail::only_valid(make_nfa(alphabet, std::move(graph))))
      .to_nfa();
}

}  // namespace powerset
