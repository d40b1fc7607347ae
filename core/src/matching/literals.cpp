// A move is *literal* if each path from there spells its first few symbols in only a few ways. If
// no final state is reached without such a move, the first ones on all paths make a clause. The
// next clause comes from the states behind them. So (Foo|Quux)/\w+ asks for Foo/ or Quux/, then for
// oo/ or uux/, and so on.
#include "matching/literals.hpp"

namespace powerset::detail {
namespace {

// Enough for any case of the longest literal, or for a digit in a short one.
constexpr std::size_t kMostSpellings = 32;
constexpr std::size_t kMostStepsForAMove = 4096;
constexpr std::size_t kMostClauses = 32;
// Of one character in UTF-8.
constexpr int kMostFurtherBytes = 3;

// Only neighbours are counted, so that a hub of thousands of moves takes linear time.
std::size_t columns_to_same_target(std::span<const Move> moves, std::size_t place) {
  constexpr std::size_t kNeighbours = 16;
  const std::size_t first = place - std::min(place, kNeighbours);
  std::size_t columns = 0;
  for (const Move other : moves.subspan(first, std::min(moves.size() - first, 2 * kNeighbours)))
    columns += other.target == moves[place].target ? other.count : 0;
  return columns;
}

}  // namespace

ClauseFinder::ClauseFinder(const MatchPlan& plan, Literals& literals)
    : plan_(plan), literals_(literals), visits_(plan.graph().size()) {}

std::vector<Clause> ClauseFinder::from(std::span<const State> starts) {
  std::vector<Clause> clauses;
  std::vector<State> states(starts.begin(), starts.end());
  for (Clause clause; clauses.size() < kMostClauses && cross_next_literals(states, clause);) {
    sort_unique(clause);
    clauses.push_back(std::exchange(clause, {}));
    if (states.empty()) break;
  }
  sort_unique(clauses);
  return clauses;
}

// False if a final state comes first.
bool ClauseFinder::cross_next_literals(std::vector<State>& states, Clause& clause) {
  ++searches_;
  Vector<std::pair<Move, std::size_t>> crossings;
  for (std::vector<State> pending = std::exchange(states, {}); !pending.empty();) {
    const State state = pending.back();
    pending.pop_back();
    if (std::exchange(visits_[state], searches_) == searches_) continue;
    if (plan_.graph().is_final(state)) return false;
    const auto moves = plan_.moves_of(state);
    for (std::size_t place = 0; place < moves.size(); ++place) {
      const std::size_t columns = columns_to_same_target(moves, place);
      budget_ = kMostStepsForAMove;
      spell({}, moves[place], columns, nullptr)
          ? void(crossings.emplace_back(moves[place], columns))
          : pending.push_back(moves[place].target);
    }
  }
  // A path that comes back has to cross again.
  for (const auto& [move, columns] : crossings) {
    if (comes_back(move.target, kMostFurtherBytes)) continue;
    budget_ = SIZE_MAX;
    spell({}, move, columns, &clause);
    states.push_back(move.target);
  }
  return true;
}

// NOLINTBEGIN(misc-no-recursion): they go no deeper than a literal is long

// Both say whether all paths give a literal. Without a clause, they only find that out.
bool ClauseFinder::spell(Prefix prefix, Move move, std::size_t columns, Clause* clause) {
  const std::size_t spellings = prefix.spellings * columns;
  if (spellings > kMostSpellings || budget_ < spellings) return false;
  budget_ -= spellings;
  pacer_.step();
  for (Symbol column = move.first; column < move.first + (clause != nullptr ? move.count : 1);
       ++column) {
    if (!spell_on({Literals::extended(prefix.hash, column), prefix.length + 1, spellings},
                  move.target, clause))
      return false;
  }
  return true;
}

bool ClauseFinder::spell_on(Prefix prefix, State state, Clause* clause) {
  const bool is_literal = prefix.length >= Literals::kShortest;
  if (is_literal && clause == nullptr) return true;
  const auto moves = plan_.moves_of(state);
  const std::size_t before = clause != nullptr ? clause->size() : 0;
  bool goes_on = prefix.length < Literals::kLongest && !plan_.graph().is_final(state) &&
                 (!is_literal || moves.size() <= kMostSpellings);
  for (std::size_t place = 0; goes_on && place < moves.size(); ++place)
    goes_on = spell(prefix, moves[place], columns_to_same_target(moves, place), clause);
  if (!is_literal) return goes_on;
  const Literals::Number number = literals_.number(prefix.hash);
  if (!goes_on) {
    clause->resize(before);
    clause->push_back(number);
  }
  return true;
}

// Whether all paths reach a state of this search within so many symbols.
bool ClauseFinder::comes_back(State state, int symbols) const {
  if (visits_[state] == searches_) return true;
  const auto moves = plan_.moves_of(state);
  return symbols > 0 && !plan_.graph().is_final(state) && moves.size() <= kMostSpellings &&
         std::ranges::all_of(moves,
                             [&](Move move) { return comes_back(move.target, symbols - 1); });
}

// NOLINTEND(misc-no-recursion)

}  // namespace powerset::detail
