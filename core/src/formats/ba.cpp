// RABIT's .ba: the initial state, then `symbol,source->target` lines, then the accepting states.
// Without the first part, the first transition's source is initial; without the last, all accept.
#include <fmt/format.h>

#include "formats/at_escapes.hpp"
#include "formats/format.hpp"
#include "formats/plain_lines.hpp"
#include "formats/state_pieces.hpp"
#include "system/shared.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// `%,p->q` is a transition on the symbol %.
bool is_ba_comment(std::string_view line) {
  return (line.starts_with('%') || line.starts_with('#')) && !line.substr(1).starts_with(',');
}

const char* parse_plain_ba(const char* place, const StateNames::Numbering& numbering,
                           PlainLine& line) {
  const char* const label = place;
  if (numbering.read(place, line.source) && *place == '\n') return place;
  for (place = label; *place != ',' && static_cast<unsigned char>(*place) > ' ';) ++place;
  line.label = {label, place};
  return place != label && *label != '%' && *label != '#' && step_over(place, ',') &&
                 numbering.read(place, line.source) && step_over(place, '-') &&
                 step_over(place, '>') && numbering.read(place, line.target) && *place == '\n'
             ? place
             : nullptr;
}

}  // namespace

std::size_t ba_comment_end(std::string_view content, std::size_t offset) {
  const std::string_view line = line_around(content, offset);
  return is_ba_comment(trimmed(line)) ? line.data() + line.size() - content.data()
                                      : std::string_view::npos;
}

Nfa read_ba(const Text& text, const ReadOptions& /*options*/) {
  NfaDraft draft;
  StateNames names(text.content.size());
  Lines lines(text);
  std::vector<State> bare_states;  // since the last transition
  std::size_t first_bare_line = 0;
  PlainLines plain(text, parse_plain_ba, names, draft);
  const auto skip_plain_lines = [&] {
    plain.take(lines, bare_states.empty(), bare_states.empty() ? nullptr : &bare_states);
  };
  for (std::string_view line; skip_plain_lines(), lines.next(line);) {
    line = trimmed(line);
    const std::size_t comma = line.find(',', 1);
    const std::size_t arrow = line.find("->", comma == std::string_view::npos ? 0 : comma);
    if (line.empty() || is_ba_comment(line)) continue;
    if (arrow == std::string_view::npos) {
      // A comma inside brackets is part of a name; one outside is a transition that lost its arrow.
      if (comma != std::string_view::npos && line.find_first_of("[({<") > comma) {
        lines.fail(fmt::format("expected 'symbol,source->target' or one state, but found {}",
                               excerpt(line)));
      }
      if (bare_states.empty()) first_bare_line = lines.number();
      bare_states.push_back(names.number(line));
      continue;
    }
    const auto source = comma < arrow ? trimmed(line.substr(comma + 1, arrow - comma - 1)) : "";
    const auto target = trimmed(line.substr(arrow + 2));
    if (source.empty() || target.empty() || target.find("->") != std::string_view::npos) {
      lines.fail(fmt::format("expected 'symbol,source->target', but found {}", excerpt(line)));
    }
    if (draft.transitions.empty()) {
      draft.initial =
          bare_states.empty() ? std::vector{names.number(source)} : std::exchange(bare_states, {});
    } else if (!bare_states.empty()) {
      text.fail(first_bare_line,
                "a state stands alone between transitions: initial states come before "
                "them, and accepting states after");
    }
    const std::string_view label = trimmed(line.substr(0, comma));
    const bool is_plain = std::ranges::find(label, '@') == label.end();
    const Symbol symbol =
        is_plain ? draft.symbols.number(label) : draft.symbols.number(at_unescaped(label));
    draft.transitions.push_back({names.number(source), symbol, names.number(target)});
  }
  plain.finish();
  if (draft.transitions.empty()) {
    if (bare_states.empty()) text.fail(0, "the file names no state");
    draft.initial = {bare_states.front()};
    bare_states.erase(bare_states.begin());
  }
  draft.finals = bare_states.empty() ? names.all() : bare_states;
  names.finish(draft);
  return std::move(draft).build();
}

void write_ba(const AutomatonView& automaton, const WriteOptions& /*options*/, Output& out) {
  // RABIT cuts a line at each comma, dash and >, and drops all transitions from a longer one on.
  std::vector<Snippet> labels;
  for (const auto& name : automaton.alphabet().names())
    labels.emplace_back(at_escaped(name, ",->%#[]") + ",[");
  out << '[' << automaton.initial().front() << "]\n";
  write_row_pieces(out, automaton, [&](Output& own, State begin, State end) {
    Buffer<Edge> room;
    Numeral source;
    Numeral target;
    for (State state = begin; state < end; ++state) {
      for (const Edge edge : automaton.edges(state, room))
        own << labels[edge.symbol] << (source = state) << "]->[" << (target = edge.target) << "]\n";
    }
  });
  Shared<bool> any_final = false;
  write_state_pieces(out, automaton.size(), kStatesInList,
                     [&](Output& own, State begin, State end) {
                       for (State state = begin; state < end; ++state) {
                         if (!automaton.is_final(state)) continue;
                         own << '[' << state << "]\n";
                         if (!any_final) any_final = true;
                       }
                     });
  // An empty list would make every state accept, so an unreachable one stands in.
  if (!any_final) out << '[' << automaton.size() << "]\n";
}

}  // namespace powerset::detail
