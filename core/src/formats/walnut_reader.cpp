// Walnut's automata: a header of tracks, and then each state as `number output`, followed by its
// edges as `digits -> targets`. The first state is the start. A file may also be just `true` or
// `false`.
#include <fmt/format.h>

#include <map>

#include "bisimulation/quotient.hpp"
#include "formats/alphabet_keys.hpp"
#include "formats/format.hpp"
#include "formats/state_names.hpp"
#include "language/numeration.hpp"
#include "language/track_product.hpp"
#include "symbolic/domain.hpp"
#include "symbols/tuples.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// Walnut reads a file of 0s and 1s as a set of numbers, or as a sequence. Null unless it is a whole
// sequence that would lose letters with its dead states.
SharedDomain places_with_letters(const Nfa& nfa) {
  const Graph& graph = nfa.graph();
  if (nfa.has_outputs() || !is_deterministic(nfa) || !reads_every_number(nfa) ||
      useful_states(graph).size == graph.size())
    return nullptr;
  const Alphabet digits(nfa.alphabet().names());
  if (graph.edges.size() == std::uint64_t{graph.size()} * graph.symbols)
    return domain_of(all_words_over(digits));
  Graph places = graph.copy();
  for (State state = 0; state < places.size(); ++state) set_bit(places.finals.data(), state);
  return domain_of(make_nfa(digits, std::move(places)));
}

class WalnutReader {
 public:
  WalnutReader(const Text& text, const ReadOptions& options)
      : text_(text), options_(options), lines_(text), names_(text.content.size()) {}

  // NOLINTNEXTLINE(misc-no-recursion): a domain or a base is read with neither of its own
  Nfa read() && {
    std::string_view line;
    if (!next_line(line)) text_.fail(0, "the file is empty, or has only comments");
    if (line == "true" || line == "false") return std::move(*this).read_constant(line == "true");
    tracks_ = parse_tracks(line, lines_);
    const std::size_t header_line = lines_.number();
    read_bases(tracks_, options_);
    read_keys();
    while (next_line(line)) {
      if (const std::size_t arrow = line.find("->"); arrow != std::string_view::npos) {
        read_edges(line.substr(0, arrow), line.substr(arrow + 2));
      } else {
        read_state(line);
      }
    }
    if (!state_) text_.fail(header_line, "no state follows the header");
    if (const auto first = undeclared_.begin(); first != undeclared_.end())
      text_.fail(first->second, fmt::format("state {} is never declared", first->first));
    settle_alphabet(header_line);
    settle_outputs();
    names_.finish(draft_);
    const Nfa nfa = std::move(draft_).build();
    return nfa.with_domain(places_with_letters(nfa));
  }

 private:
  static constexpr std::size_t kMostEdges = 500'000'000;

  bool next_line(std::string_view& line) {
    while (lines_.next(line)) {
      line = trimmed(line);
      if (!line.empty() && !line.starts_with('#')) return true;
    }
    return false;
  }

  // Where Walnut's format is only a default, comments keep what it has no room for.
  // NOLINTNEXTLINE(misc-no-recursion): a domain or a base is read with neither of its own
  void read_keys() {
    AlphabetKeys keys(text_);
    const std::string_view content = text_.content;
    for (std::size_t place = 0;
         (place = content.find("\n#%Track-", place + 1)) != std::string::npos;) {
      const std::size_t number = text_.line_at(place + 1);
      const Text line{
          text_.name,
          std::string(number - 1, '\n').append(line_around(content, place + 1).substr(1))};
      MataTokenizer tokenizer(line);
      const auto tokens = tokenizer.next();
      keys.take(ascii_lower(tokens[0].text.substr(1)), tokens.subspan(1), number);
    }
    keys.complete(tracks_);
  }

  // A sentence has no track, and so by itself no word but the empty one.
  Nfa read_constant(bool is_true) && {
    if (std::string_view line; next_line(line)) lines_.fail("nothing may follow true or false");
    draft_.alphabet.layout = std::make_shared<const Tracks>();
    draft_.states = 1;
    draft_.initial = {0};
    if (is_true) draft_.finals = {0};
    return std::move(draft_).build();
  }

  State state_numbered(std::int32_t number) { return names_.number(fmt::format("q{}", number)); }

  void read_state(std::string_view line) {
    std::string_view rest = line;
    const auto number = take_integer(rest);
    const auto output = take_integer(rest);
    if (!number || *number < 0 || !output || !rest.empty())
      lines_.fail(fmt::format("expected 'state output' or 'digits -> states', but found {}",
                              excerpt(line)));
    if (undeclared_.erase(*number) == 0 && names_.contains(fmt::format("q{}", *number)))
      lines_.fail(fmt::format("state {} is declared twice", *number));
    if (!state_) draft_.initial = {state_numbered(*number)};
    state_ = state_numbered(*number);
    state_line_ = lines_.number();
    draft_.outputs.emplace_back(*state_, *output);
  }

  // With no others than 0 and 1, they say which states accept.
  void settle_outputs() {
    const auto is_verdict = [](const auto& own) { return own.second == 0 || own.second == 1; };
    if (!std::ranges::all_of(draft_.outputs, is_verdict)) return;
    for (const auto& [state, value] : std::exchange(draft_.outputs, {})) {
      if (value == 1) draft_.finals.push_back(state);
    }
  }

  void read_targets(std::string_view text) {
    if (text.find('/') != std::string_view::npos)
      lines_.fail("an edge has an output: transducers are not supported");
    targets_.clear();
    do {
      const auto number = take_integer(text);
      if (!number || *number < 0)
        lines_.fail(fmt::format("expected a state after ->, but found {}", excerpt(trimmed(text))));
      if (!names_.contains(fmt::format("q{}", *number)))
        undeclared_.emplace(*number, lines_.number());
      targets_.push_back(state_numbered(*number));
    } while (!text.empty());
  }

  // The digits that the next field of the input allows on this track.
  std::span<const std::int32_t> read_choice(std::string_view& input, Track& track) {
    input = trimmed(input);
    if (input.starts_with('*')) {
      if (!track.is_known) {
        lines_.fail(fmt::format("the digits of {} are not known, so * has no meaning. {}",
                                track.spelling, how_to_define(track)));
      }
      input.remove_prefix(1);
      return track.digits;
    }
    const auto digit = take_integer(input);
    if (!digit)
      lines_.fail(fmt::format("expected a digit or * for each of the {} tracks", tracks_.size()));
    auto place = std::ranges::lower_bound(track.digits, *digit);
    if (place == track.digits.end() || *place != *digit) {
      if (track.is_known) lines_.fail(fmt::format("digit {} is not in {}", *digit, track.spelling));
      place = track.digits.insert(place, *digit);
    }
    return {&*place, 1};
  }

  void read_edges(std::string_view input, std::string_view targets) {
    if (!state_) lines_.fail("an edge stands before the first state");
    read_targets(targets);
    choices_.clear();
    for (Track& track : tracks_) choices_.push_back(read_choice(input, track));
    if (!trimmed(input).empty())
      lines_.fail(fmt::format("the edge has more digits than the {} tracks", tracks_.size()));
    for_each_tuple(choices_, [&, source = *state_](const Digits& tuple) {
      const Symbol symbol = draft_.symbols.number(tuple_name(tuple));
      note_input(symbol);
      for (const State target : targets_) draft_.transitions.push_back({source, symbol, target});
      if (draft_.transitions.size() > kMostEdges)
        lines_.fail(fmt::format("the edges pass the limit of {}", kMostEdges));
    });
  }

  void note_input(Symbol symbol) {
    if (symbol >= last_use_.size()) last_use_.resize(symbol + 1);
    const std::size_t earlier = std::exchange(last_use_[symbol], lines_.number());
    if (earlier < state_line_ || std::exchange(has_warned_, true)) return;
    warn(options_.on_warning,
         text_.locate(
             lines_.number(),
             fmt::format(
                 "line {} has this input too. Both count here, but Walnut may keep only the last; "
                 "put all targets on one line",
                 earlier)));
  }

  void settle_alphabet(std::size_t header_line) {
    choices_.clear();
    std::size_t symbols = 1;
    for (const Track& track : tracks_) {
      choices_.emplace_back(track.digits);
      symbols *= track.digits.size();
      if (symbols > kMostWalnutSymbols)
        text_.fail(header_line,
                   fmt::format("the tracks pass the limit of {} symbols", kMostWalnutSymbols));
    }
    draft_.alphabet.tracks = tracks_.header();
    draft_.alphabet.layout = std::make_shared<const Tracks>(tracks_);
    for_each_tuple(choices_,
                   [&](const Digits& tuple) { draft_.symbols.number(tuple_name(tuple)); });
  }

  const Text& text_;
  const ReadOptions& options_;
  Lines lines_;
  NfaDraft draft_;
  StateNames names_;
  Tracks tracks_;
  std::optional<State> state_;  // whose edges these lines are
  std::size_t state_line_ = 0;
  std::map<std::int32_t, std::size_t> undeclared_;  // targets so far, with their first lines
  std::vector<std::span<const std::int32_t>> choices_;
  std::vector<State> targets_;
  std::vector<std::size_t> last_use_;  // each symbol's line
  bool has_warned_ = false;
};

}  // namespace

// NOLINTNEXTLINE(misc-no-recursion): a domain or a base is read with neither of its own
Nfa read_walnut(const Text& text, const ReadOptions& options) {
  return WalnutReader(text, options).read();
}

}  // namespace powerset::detail
