// All edges from one state to another become the minimal DFA of their characters' encodings.
#include "language/utf8.hpp"

#include <fmt/format.h>

#include <array>
#include <map>
#include <optional>

#include "automata/nfa_draft.hpp"
#include "language/shapes.hpp"
#include "symbols/alphabet.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

constexpr char kStrayMark = '\xff';
// A decoder takes stray byte n as this plus n.
constexpr char32_t kFirstStray = kLastCharacter + 1;

constexpr std::uint64_t kMostByteEdges = 200'000'000;

// The encodings of one length.
struct Utf8Form {
  Range characters;
  Range leads;
  char32_t lead_marker;
};
constexpr std::array kUtf8Forms = {Utf8Form{{0, 0x7F}, {0, 0x7F}, 0},
                                   Utf8Form{{0x80, 0x7FF}, {0xC2, 0xDF}, 0xC0},
                                   Utf8Form{{0x800, 0xFFFF}, {0xE0, 0xEF}, 0xE0},
                                   Utf8Form{{0x10000, kLastCharacter}, {0xF0, 0xF4}, 0xF0}};

struct ByteArc {
  friend auto operator<=>(const ByteArc&, const ByteArc&) = default;

  Range bytes;
  State target;  // a row of the same decoder, or kNoState for its end
};
using ByteRow = std::vector<ByteArc>;

// The minimal DFA that reads one character of a set.
class ByteDfa {
 public:
  // The ranges are in order.
  explicit ByteDfa(const std::vector<Range>& ranges) {
    for (int trail = 0; const Utf8Form& form : kUtf8Forms) {
      keep_within(ranges, form.characters);
      for (char32_t lead = form.leads.first; lead <= form.leads.last; ++lead)
        add_arc(first_row, lead, row_for((lead - form.lead_marker) << 6 * trail, trail));
      ++trail;
    }
    for (const Range range : ranges) {
      if (range.first >= kFirstStray)
        first_row.push_back({{range.first - kFirstStray, range.last - kFirstStray}, kNoState});
    }
  }

  ByteRow first_row;
  std::vector<ByteRow> inner_rows;

 private:
  // Joins the ranges that touch, and cuts out the surrogates.
  void keep_within(const std::vector<Range>& ranges, Range bounds) {
    kept_.clear();
    for (const Range range : ranges) {
      for (const Range side :
           {Range{0, kFirstSurrogate - 1}, Range{kLastSurrogate + 1, kLastCharacter}}) {
        const Range part{std::max({range.first, bounds.first, side.first}),
                         std::min({range.last, bounds.last, side.last})};
        if (part.first > part.last) continue;
        if (kept_.empty() || kept_.back().last + 1 != part.first) kept_.push_back(part);
        kept_.back().last = part.last;
      }
    }
  }

  static void add_arc(ByteRow& row, char32_t byte, std::optional<State> target) {
    if (!target) return;
    if (row.empty() || row.back().target != *target || row.back().bytes.last + 1 != byte)
      row.push_back({{byte, byte}, *target});
    row.back().bytes.last = byte;
  }

  // The row that reads the last `trail` bytes of the kept characters from `base` on, if there are
  // any. It recurses once for each byte.
  std::optional<State> row_for(char32_t base, int trail) {  // NOLINT(misc-no-recursion)
    const char32_t last = base + (char32_t{1} << 6 * trail) - 1;
    const auto range = std::ranges::lower_bound(kept_, base, {}, &Range::last);
    if (range == kept_.end() || range->first > last) return std::nullopt;
    if (trail == 0) return kNoState;
    ByteRow row;
    if (range->first <= base && range->last >= last) {
      row = {{{0x80, 0xBF}, row_for(base, trail - 1).value_or(0)}};
    } else {
      for (char32_t bits = 0; bits < 64; ++bits)
        add_arc(row, 0x80 + bits, row_for(base + (bits << 6 * (trail - 1)), trail - 1));
    }
    const auto [place, is_new] = numbers_.try_emplace(row, inner_rows.size());
    if (is_new) inner_rows.push_back(std::move(row));
    return place->second;
  }

  std::vector<Range> kept_;
  std::map<ByteRow, State> numbers_;
};

class ByteRewriter {
 public:
  ByteRewriter(const Nfa& nfa, Governor& governor) : old_(nfa.graph()), pacer_(governor) {
    const std::vector<bool> is_used = symbols_on_edges(old_);
    for (const std::string& name : nfa.alphabet().names()) {
      const auto stray = stray_bytes_named(name);
      const auto range = stray ? Range{kFirstStray + stray->first, kFirstStray + stray->last}
                               : characters_named(name);
      if (!range && is_used[range_of_.size()])
        throw InputError(
            fmt::format("the symbol {} is no character, so it has no UTF-8 bytes", excerpt(name)));
      range_of_.push_back(range.value_or(Range{}));
    }
  }

  Nfa build() && {
    for (State state = 0; state < old_.size(); ++state) note_uses(state);
    const Alphabet alphabet = byte_alphabet();
    Graph graph(alphabet.size());
    graph.initial = old_.initial;
    auto use = uses_.begin();
    for (State state = 0; state < old_.size(); ++state) {
      for (; use != uses_.end() && use->first == state; ++use)
        append_row(copies_[use->second].decoder->first_row, copies_[use->second], graph);
      graph.edges.append(old_.epsilon_row(state));
      graph.add_outputs_of(old_, state);
      graph.close_row(old_.is_final(state));
    }
    for (const Copy& copy : copies_) {
      for (const ByteRow& row : copy.decoder->inner_rows) {
        append_row(row, copy, graph);
        graph.close_row(false);
      }
    }
    return make_nfa(alphabet, std::move(graph));
  }

 private:
  // A decoder's inner rows as states. All sources with the same characters and target share them.
  struct Copy {
    const ByteDfa* decoder;
    State target;
    State first_state;
  };

  void note_uses(State state) {
    std::map<State, std::vector<Range>> ranges_to;
    for (const Edge edge : old_.symbol_row(state))
      ranges_to[edge.target].push_back(range_of_[edge.symbol]);
    for (const auto& [target, ranges] : ranges_to) {
      const ByteDfa& decoder = decoders_.try_emplace(ranges, ranges).first->second;
      const auto [place, is_new] = copy_numbers_.try_emplace({&decoder, target}, copies_.size());
      if (is_new) {
        copies_.push_back({&decoder, target, static_cast<State>(old_.size() + inner_states_)});
        inner_states_ += decoder.inner_rows.size();
        if (inner_states_ > kMostByteEdges) fail_for_size();
      }
      uses_.emplace_back(state, place->second);
      pacer_.step(ranges.size());
    }
  }

  Alphabet byte_alphabet() {
    std::vector<Range> ranges{{0, 0xFF}};
    for (const auto& [characters, decoder] : decoders_) {
      for (const ByteArc& arc : decoder.first_row) ranges.push_back(arc.bytes);
      for (const ByteRow& row : decoder.inner_rows) {
        for (const ByteArc& arc : row) ranges.push_back(arc.bytes);
      }
    }
    std::vector<std::string> names;
    for (const Range range : cut_apart(ranges)) {
      std::fill_n(symbol_of_byte_.begin() + range.first, range.size(), names.size());
      names.push_back(range_name(range));
    }
    return make_alphabet({.names = std::move(names), .reads = Reads::kBytes});
  }

  void append_row(const ByteRow& row, const Copy& copy, Graph& graph) {
    for (const auto [bytes, target] : row) {
      for (Symbol symbol = symbol_of_byte_.at(bytes.first);
           symbol <= symbol_of_byte_.at(bytes.last); ++symbol)
        graph.edges.push_back(
            {symbol, target == kNoState ? copy.target : copy.first_state + target});
    }
    if (graph.edges.size() > kMostByteEdges) fail_for_size();
    pacer_.step(64);
  }

  [[noreturn]] static void fail_for_size() {
    throw LimitError(
        fmt::format("over bytes, the NFA passes the limit of {} edges", kMostByteEdges));
  }

  const Graph& old_;
  Pacer pacer_;
  std::vector<Range> range_of_;  // each old symbol
  std::map<std::vector<Range>, ByteDfa> decoders_;
  std::vector<Copy> copies_;
  std::map<std::pair<const ByteDfa*, State>, std::size_t> copy_numbers_;
  std::vector<std::pair<State, std::size_t>> uses_;  // each source's copies
  std::uint64_t inner_states_ = 0;
  std::array<Symbol, 256> symbol_of_byte_{};
};

// For an NFA over bytes without ε-edges.
class CharacterRewriter {
 public:
  CharacterRewriter(const Nfa& bytes, Governor& governor) : old_(bytes.graph()), pacer_(governor) {
    for (const std::string& name : bytes.alphabet().names())
      range_of_.push_back(characters_named(name).value_or(Range{1, 0}));
  }

  Nfa build() && {
    NfaDraft draft;
    draft.states = old_.size();
    draft.initial = old_.initial;
    for (State state = 0; state < old_.size(); ++state) {
      if (old_.is_final(state)) draft.finals.push_back(state);
      for (int trail = 0; const Utf8Form& form : kUtf8Forms) {
        // Overlong forms and surrogates are no characters.
        const std::vector<Range> valid = {
            {form.characters.first, std::min<char32_t>(form.characters.last, kFirstSurrogate - 1)},
            {std::max<char32_t>(form.characters.first, kLastSurrogate + 1), form.characters.last}};
        for (const auto& [target, values] : read(state, form.leads, form.lead_marker, trail++)) {
          for (const Range range : values) {
            for (const Range side : valid) {
              const Range part{std::max(range.first, side.first), std::min(range.last, side.last)};
              if (part.first <= part.last)
                draft.transitions.push_back(
                    {state, draft.symbols.number(range_name(part)), target});
            }
          }
        }
      }
    }
    return std::move(draft).build();
  }

 private:
  // For each state that some bytes lead to, the numbers that they spell.
  using Values = std::map<State, std::vector<Range>>;

  // One of these bytes, less the marker, and then so many trail bytes.
  // NOLINTNEXTLINE(misc-no-recursion): once for each byte
  Values read(State state, Range bytes, char32_t marker, int trail) {
    Values values;
    for (const Edge edge : old_.row(state)) {
      const Range own = range_of_[edge.symbol];
      const char32_t last = std::min(own.last, bytes.last);
      for (char32_t byte = std::max(own.first, bytes.first); byte <= last; ++byte, pacer_.step()) {
        const char32_t base = (byte - marker) << 6 * trail;
        if (trail == 0) {
          add(values[edge.target], {base, base});
          continue;
        }
        if (!tails_.contains({edge.target, trail}))
          tails_.emplace(std::pair(edge.target, trail),
                         read(edge.target, {0x80, 0xBF}, 0x80, trail - 1));
        for (const auto& [target, tails] : tails_.at({edge.target, trail})) {
          for (const Range tail : tails) add(values[target], {base + tail.first, base + tail.last});
        }
      }
    }
    return values;
  }

  static void add(std::vector<Range>& ranges, Range range) {
    if (ranges.empty() || ranges.back().last + 1 != range.first) ranges.push_back(range);
    ranges.back().last = range.last;
  }

  const Graph& old_;
  Pacer pacer_;
  std::vector<Range> range_of_;  // each old symbol; empty for one that is no byte
  std::map<std::pair<State, int>, Values> tails_;
};

}  // namespace

std::string stray_name(Range bytes) { return kStrayMark + range_name(bytes); }

std::optional<Range> stray_bytes_named(std::string_view name) {
  return name.starts_with(kStrayMark) ? characters_named(name.substr(1)) : std::nullopt;
}

Nfa over_utf8_bytes(const Nfa& nfa, Governor& governor) {
  if (!nfa.alphabet().find(kIdentitySymbol)) return ByteRewriter(nfa, governor).build();
  const Nfa named = over_more_symbols(nfa, Alphabet({range_name(kAllCharacters)}, ""));
  return ByteRewriter(named, governor).build();
}

Nfa over_decoded_characters(const Nfa& bytes, Governor& governor) {
  const Nfa plain = remove_epsilon_under(bytes, governor);
  return trimmed_nfa(CharacterRewriter(plain, governor).build());
}

Nfa read_as_bytes(const Nfa& nfa) {
  if (nfa.is_symbolic()) return nfa;
  AlphabetData data = nfa.alphabet().data();
  if (data.reads == Reads::kBytes || data.has_long_names || !data.tracks.empty()) return nfa;
  Governor governor;
  if (data.reads == Reads::kCharacters || nfa.alphabet().find(kIdentitySymbol))
    return over_utf8_bytes(nfa, governor);
  data.reads = Reads::kBytes;
  return make_nfa(make_alphabet(std::move(data)), nfa.graph().copy(), copied_state_names(nfa));
}

}  // namespace powerset::detail
