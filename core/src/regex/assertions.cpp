// A context is the kind of the symbol that was read last, and what may come next. An assertion
// looks at the first and narrows the second. Kinds that no assertion in sight tells apart count as
// one, so that few states have several copies.
#include "regex/assertions.hpp"

#include <array>
#include <map>
#include <optional>
#include <tuple>
#include <vector>
#include "automata/graph.hpp"
#include "regex/look_arounds.hpp"

namespace powerset::detail {
namespace {

constexpr std::array kWordRanges = {Range{'0', '9'}, Range{'A', 'Z'}, Range{'_', '_'},
                                    Range{'a', 'z'}};

enum class Last : std::uint8_t { kOther, kNothing, kNewline, kWord };

// What may come next is a set of these.
constexpr unsigned kTheEnd = 1;
constexpr unsigned kLastNewline = 2;  // a newline, and then the end
constexpr unsigned kAnyNewline = 4;
constexpr unsigned kWordSymbol = 8;
constexpr unsigned kOtherSymbol = 16;
constexpr unsigned kAnything = 31;

struct Context {
  [[nodiscard]] unsigned index() const { return 4 * next + static_cast<unsigned>(last); }
  [[nodiscard]] bool is_decided() const { return next == kAnything && under_way == 0; }

  Last last;
  unsigned next;
  LookArounds::Set under_way = 0;
  LookArounds::Set following = 0;
};

Last kind_of_symbol(const std::string& name) {
  const auto range = characters_named(name);
  if (!range) return Last::kOther;
  if (range->first == '\n') return Last::kNewline;
  const auto holds = [&](Range word) {
    return word.first <= range->first && range->first <= word.last;
  };
  return std::ranges::any_of(kWordRanges, holds) ? Last::kWord : Last::kOther;
}

// What the assertion allows next. 0 if it fails whatever follows.
unsigned allowed_after(Assertion assertion, Last last) {
  const unsigned across_boundary = last == Last::kWord ? kAnything & ~kWordSymbol : kWordSymbol;
  switch (assertion) {
    case Assertion::kBegin:
      return last == Last::kNothing ? kAnything : 0;
    case Assertion::kEnd:
      return kTheEnd;
    case Assertion::kLineBegin:
      return last == Last::kNothing || last == Last::kNewline ? kAnything : 0;
    case Assertion::kLineEnd:
      return kTheEnd | kLastNewline | kAnyNewline;
    case Assertion::kWordBoundary:
      return across_boundary;
    case Assertion::kNoWordBoundary:
      return kAnything & ~across_boundary;
    case Assertion::kWordStart:
      return last == Last::kWord ? 0 : kWordSymbol;
    case Assertion::kWordEnd:
      return last == Last::kWord ? across_boundary : 0;
    case Assertion::kNoWordBefore:
      return last == Last::kWord ? 0 : kAnything;
    case Assertion::kNoWordNext:
      return kAnything & ~kWordSymbol;
    case Assertion::kLineBeginUnlessLast:
      if (last == Last::kNewline) return kAnything & ~kTheEnd;
      return last == Last::kNothing ? kAnything : 0;
    case Assertion::kEndOrLastNewline:
      return kTheEnd | kLastNewline;
    case Assertion::kNoNewlineNext:
      return kTheEnd | kWordSymbol | kOtherSymbol;
    case Assertion::kIsUndecided:
      return kAnything;
  }
  return 0;
}

// What may come after a symbol of this kind. 0 if it may not be read.
unsigned allowed_after_reading(Last kind, unsigned next) {
  if (kind == Last::kNewline && (next & kAnyNewline) == 0)
    return (next & kLastNewline) != 0 ? kTheEnd : 0;
  const unsigned needed = kind == Last::kNewline ? kAnyNewline
                          : kind == Last::kWord  ? kWordSymbol
                                                 : kOtherSymbol;
  return (next & needed) != 0 ? kAnything : 0;
}

bool tells_apart(std::optional<Assertion> assertion, Last kind) {
  return assertion && allowed_after(*assertion, kind) != allowed_after(*assertion, Last::kOther);
}

// Searches against the edges: all of them, or only those that read nothing.
class BackwardSearch {
 public:
  BackwardSearch(const Graph& graph, const AssertionEdges& assertions, bool crosses_symbols)
      : visits_(graph.size()) {
    for (const auto& [source, edge] : assertions) backwards_.emplace_back(edge.target, source);
    for (State state = 0; state < graph.size(); ++state) {
      for (const Edge edge : crosses_symbols ? graph.row(state) : graph.epsilon_row(state))
        backwards_.emplace_back(edge.target, state);
    }
    sort_unique(backwards_);
  }

  // Visits each state that leads to one of these, once.
  template <class Visit>
  void from(std::vector<State> pending, Visit visit) {
    Pacer pacer;
    for (++searches_; !pending.empty(); pacer.step()) {
      const State state = pending.back();
      pending.pop_back();
      if (std::exchange(visits_[state], searches_) == searches_) continue;
      visit(state);
      for (auto edge = std::ranges::lower_bound(backwards_, std::pair(state, 0U));
           edge != backwards_.end() && edge->first == state; ++edge)
        pending.push_back(edge->second);
    }
  }

 private:
  Vector<std::pair<State, State>> backwards_;
  Buffer<std::uint32_t> visits_;  // each state's latest search
  std::uint32_t searches_ = 0;
};

// The states from which an assertion that tells this kind from others is reached without reading.
std::vector<bool> states_that_care(const Graph& graph, const AssertionEdges& assertions,
                                   Last kind) {
  std::vector<bool> cares(graph.size());
  std::vector<State> sources;
  for (const auto& [source, edge] : assertions) {
    if (tells_apart(edge.assertion, kind)) sources.push_back(source);
  }
  if (!sources.empty())
    BackwardSearch(graph, assertions, false).from(std::move(sources), [&](State state) {
      cares[state] = true;
    });
  return cares;
}

// For each state, the look-behinds that can still be reached. Empty if there are none at all.
Vector<LookArounds::Dfas> look_behinds_ahead(const Graph& graph, const AssertionEdges& assertions,
                                             const LookArounds& looks) {
  std::map<const Graph*, std::vector<State>> sources_of;
  for (const auto& [source, edge] : assertions) {
    if (edge.look_around != nullptr && looks.looks_behind(*edge.look_around))
      sources_of[edge.look_around].push_back(source);
  }
  if (sources_of.empty()) return {};
  Vector<LookArounds::Dfas> ahead(graph.size());
  BackwardSearch search(graph, assertions, true);
  for (const auto& entry : sources_of)
    search.from(entry.second, [&](State state) { ahead[state].push_back(entry.first); });
  return ahead;
}

bool is_marker(const AssertionEdge& edge) { return !edge.assertion && edge.look_around == nullptr; }

Alphabet with_marker(const Alphabet& alphabet) {
  std::vector<std::string> names = alphabet.names();
  std::size_t longest = sizeof(char32_t);
  for (const std::string& name : names) longest = std::max(longest, name.size());
  names.emplace_back(longest + 1, '~');
  return Alphabet(std::move(names));
}

class ContextProduct {
 public:
  ContextProduct(const Nfa& nfa, const AssertionEdges& assertions, Symbol symbols)
      : old_(nfa.graph()),
        assertions_(assertions),
        cares_for_newline_(states_that_care(old_, assertions, Last::kNewline)),
        cares_for_word_(states_that_care(old_, assertions, Last::kWord)),
        looks_(old_.symbols),
        look_behinds_ahead_(look_behinds_ahead(old_, assertions, looks_)),
        graph_(symbols) {
    graph_.reporting = old_.reporting;
    for (const std::string& name : nfa.alphabet().names()) kinds_.push_back(kind_of_symbol(name));
  }

  Graph build(Pacer& pacer) && {
    const bool cares_for_begin = std::ranges::any_of(assertions_, [](const auto& edge) {
      return tells_apart(edge.second.assertion, Last::kNothing);
    });
    const State start = old_.initial.front();
    graph_.initial = {number(
        start,
        {cares_for_begin ? Last::kNothing : Last::kOther, kAnything, 0,
         look_behinds_ahead_.empty() ? 0 : looks_.at_their_starts(look_behinds_ahead_[start])})};
    while (graph_.size() < copies_.size()) {
      const auto [state, context] = copies_[graph_.size()];
      add_row(state, context);
      pacer.step(1 + old_.row(state).size());
    }
    return std::move(graph_);
  }

 private:
  State number(State state, Context context) {
    if ((context.last == Last::kNewline && !cares_for_newline_[state]) ||
        (context.last == Last::kWord && !cares_for_word_[state]))
      context.last = Last::kOther;
    if (context.following != 0)
      context.following = looks_.only_those_of(context.following, look_behinds_ahead_[state]);
    State& number_plus_one = place_of(state, context);
    if (number_plus_one == 0) {
      copies_.emplace_back(state, context);
      number_plus_one = static_cast<State>(copies_.size());
    }
    return number_plus_one - 1;
  }

  State& place_of(State state, Context context) {
    if (context.under_way != 0 || context.following != 0)
      return places_in_looks_[{state, context.index(), context.under_way, context.following}];
    Buffer<State>& places = places_.at(context.index());
    if (places.empty()) places.resize_unasked(old_.size());
    return places[state];
  }

  void add_row(State state, Context context) {
    const bool has_looks = context.under_way != 0 || context.following != 0;
    std::pair previous(kNoState, Last::kNothing);
    for (const Edge edge : old_.symbol_row(state)) {
      // The edges of a class have one target, and mostly one kind.
      const std::pair own(edge.target, kinds_[edge.symbol]);
      if (own == previous && !has_looks) {
        graph_.edges.push_back({edge.symbol, graph_.edges[graph_.edges.size() - 1].target});
        continue;
      }
      const unsigned next = allowed_after_reading(kinds_[edge.symbol], context.next);
      const auto under_way = looks_.under_way_after(context.under_way, edge.symbol);
      if (next == 0 || !under_way) continue;
      const LookArounds::Set following = looks_.following_after(context.following, edge.symbol);
      graph_.edges.push_back(
          {edge.symbol, number(edge.target, {kinds_[edge.symbol], next, *under_way, following})});
      previous = own;
    }
    for (const Edge edge : old_.epsilon_row(state))
      graph_.edges.push_back({kEpsilon, number(edge.target, context)});
    for (auto [entry, end] = assertions_.equal_range(state); entry != end; ++entry) {
      const AssertionEdge& edge = entry->second;
      if (const auto after = narrowed(context, edge))
        graph_.edges.push_back(
            {is_marker(edge) ? old_.symbols : kEpsilon, number(edge.target, *after)});
    }
    const bool may_end = (context.next & kTheEnd) != 0 && looks_.allow_the_end(context.under_way);
    const bool needs_the_end = old_.reporting.is_anywhere && !context.is_decided();
    for (const OutputValue value : may_end ? old_.outputs(state) : OutputSpan())
      graph_.output_values.push_back(needs_the_end ? -value : value);
    graph_.close_row(old_.is_final(state) && may_end);
  }

  // Nothing if the edge cannot be taken.
  std::optional<Context> narrowed(Context context, const AssertionEdge& edge) {
    if (edge.assertion == Assertion::kIsUndecided && context.is_decided()) return std::nullopt;
    if (edge.assertion) context.next &= allowed_after(*edge.assertion, context.last);
    const auto under_way =
        edge.look_around == nullptr
            ? context.under_way
            : looks_.under_way_with(context.under_way, *edge.look_around, context.following);
    if (context.next == 0 || !under_way) return std::nullopt;
    context.under_way = *under_way;
    return context;
  }

  const Graph& old_;
  const AssertionEdges& assertions_;
  std::vector<bool> cares_for_newline_;
  std::vector<bool> cares_for_word_;
  std::vector<Last> kinds_;  // of each symbol
  LookArounds looks_;
  Vector<LookArounds::Dfas> look_behinds_ahead_;
  // Each copy's number plus one, by context and old state.
  std::array<Buffer<State>, 4 * (kAnything + 1)> places_;
  std::map<std::tuple<State, unsigned, LookArounds::Set, LookArounds::Set>, State> places_in_looks_;
  Vector<std::pair<State, Context>> copies_;
  Graph graph_;
};

}  // namespace

std::vector<Range> ranges_for_assertions() {
  std::vector<Range> ranges(kWordRanges.begin(), kWordRanges.end());
  ranges.push_back({'\n', '\n'});
  return ranges;
}

Nfa without_assertions(const Nfa& nfa, const AssertionEdges& assertions, Pacer& pacer) {
  const bool has_marker =
      std::ranges::any_of(assertions, [](const auto& entry) { return is_marker(entry.second); });
  const Alphabet alphabet = has_marker ? with_marker(nfa.alphabet()) : nfa.alphabet();
  return make_nfa(alphabet, ContextProduct(nfa, assertions, alphabet.size()).build(pacer));
}

}  // namespace powerset::detail
