#include "subsets/encodings/split.hpp"

#include <array>
#include <map>

namespace powerset::detail {
namespace {

// The lists are sorted, and mostly follow one another already.
void unite_lists(std::span<const Word* const> keys, Buffer<State>& members) {
  for (const Word* key : keys) {
    const std::size_t before = members.size();
    for_each_listed<State>(key, [&](State state) { members.push_back(state); });
    if (before == 0 || members[before - 1] < members[before]) continue;
    State* const middle = members.begin() + before;
    Buffer<State> united(members.size());
    united.resize(std::set_union(members.begin(), middle, middle, members.end(), united.begin()) -
                  united.begin());
    members = std::move(united);
  }
}

}  // namespace

SplitSubset::SplitSubset(const Graph& graph, const Survey& survey, const Word* key,
                         bool follows_epsilon, std::size_t wanted_seeds)
    : graph_(graph),
      survey_(survey),
      members_(for_each_listed<State>(key, [&](State state) { seeds_.push_back(state); })) {
  if (follows_epsilon) follow_epsilon(wanted_seeds);
}

// Breadth-first, and only until one level has enough states: the threads walk the rest.
void SplitSubset::follow_epsilon(std::size_t wanted_seeds) {
  Buffer<Word> seen(words_for(graph_.size()));
  Buffer<State> level = std::exchange(seeds_, {});
  for (const State state : level) set_bit(seen.data(), state);
  for (Buffer<State> next; !level.empty() && level.size() < wanted_seeds; next.clear()) {
    for (const State state : level) {
      const auto row = graph_.epsilon_row(state);
      (row.empty() ? seeds_ : passed_).push_back(state);
      next.reserve(next.size() + row.size());
      for (const Edge edge : row) {
        if (claim_bit(seen.data(), edge.target)) next.push_back(edge.target);
      }
    }
    std::swap(level, next);
  }
  seeds_.append(level);
}

void SplitSubset::add_passed_moves(Batch& piece) const {
  std::map<Symbol, std::vector<State>> moves;
  for (const State state : passed_) {
    for (const Edge edge : graph_.symbol_row(state)) moves[edge.symbol].push_back(edge.target);
  }
  piece.accepting.push_back(any_final(graph_, passed_) ? 1 : 0);
  if (moves.empty()) return;
  Closure closure(graph_);
  Buffer<State> members;
  for (const auto& [symbol, targets] : moves) {
    survey_.key_members(closure, targets, members);
    write_list<State>(members, piece.candidates.add(), piece.candidates.long_lists);
    piece.symbols.push_back(symbol);
  }
}

void SplitSubset::expand(Team& team, const std::function<Kernel&(int thread)>& kernel_of,
                         Batch& batch) const {
  std::vector<std::unique_ptr<Batch>> pieces(team.size() + 1);
  for (auto& piece : pieces) piece = std::make_unique<Batch>(KeyShape{});
  add_passed_moves(*pieces.back());
  team.run([&](int thread) {
    const std::size_t begin = seeds_.size() * thread / team.size();
    const std::size_t end = seeds_.size() * (thread + 1) / team.size();
    if (begin == end) return;
    std::array<Word, kListWords> key{0, (end - begin) * sizeof(State)};
    set_long_data(key.data(), &seeds_[begin]);
    kernel_of(thread).expand(key.data(), 1, *pieces[thread]);
  });

  bool accepting = false;
  std::map<Symbol, std::vector<const Word*>> by_symbol;
  for (const auto& piece : pieces) {
    accepting = accepting || (!piece->accepting.empty() && piece->accepting[0] != 0);
    for (std::size_t index = 0; index < piece->symbols.size(); ++index)
      by_symbol[piece->symbols[index]].push_back(piece->candidates.key(index));
  }
  const std::vector<std::pair<Symbol, std::vector<const Word*>>> parts(by_symbol.begin(),
                                                                       by_symbol.end());
  std::vector<Buffer<State>> successors(parts.size());
  team.run_each(parts.size(),
                [&](std::size_t index) { unite_lists(parts[index].second, successors[index]); });

  for (std::size_t index = 0; index < parts.size(); ++index) {
    write_list<State>(successors[index], batch.candidates.add(), batch.candidates.long_lists);
    batch.symbols.push_back(parts[index].first);
  }
  batch.degrees.push_back(static_cast<std::uint32_t>(parts.size()));
  batch.accepting.push_back(accepting ? 1 : 0);
  batch.sizes.add(members_);
}

}  // namespace powerset::detail
