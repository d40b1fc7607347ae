#include "inclusion/pair_search.hpp"

#include "automata/closure.hpp"

namespace powerset::detail {

PairSearch::PairSearch(const Sides& sides, Side own, Witness witness, const InclusionTuning& tuning,
                       SubsumptionCounts& counts)
    : sides_(sides),
      own_side_(own),
      is_in_order_(witness == Witness::kShortest),
      counts_(counts),
      successors_(sides.graph),
      antichains_(sides.graph.size(), tuning, counts),
      cover_(words_for(sides.graph.size())) {
  Buffer<RowWord> start;
  for (const State state : sides.graph.initial) append_member(start, state);
  visit(start, {});
}

bool PairSearch::step(std::size_t most_symbols, Governor& governor) {
  constexpr std::size_t kVisiting = 40;
  if (found_) return false;
  taken_.clear();
  if (is_in_order_) {
    take_next_in_order(most_symbols);
  } else {
    take_smallest();
  }
  if (taken_.empty()) return !waiting_.empty();
  taken_members_.clear();
  for (const std::uint32_t node : taken_) taken_members_.push_back(members_of(node));
  Pacer pacer(governor);  // a batch of wide subsets can last for many turns
  const double expanding =
      successors_.expand(taken_members_, [&](std::size_t place, Symbol symbol, SparseSet members) {
        const std::uint64_t before = antichains_.work();
        visit(members, {0, taken_[place], symbol, nodes_[taken_[place]].length + 1});
        work_ += static_cast<double>(kVisiting + members.size());
        pacer.step(1 + (antichains_.work() - before) / 16);
        return !found_;
      });
  work_ += expanding;
  return true;
}

// Batches grow with the search: large ones suit the kernels, but other searches wait meanwhile.
void PairSearch::take_next_in_order(std::size_t most_symbols) {
  const std::size_t most_nodes = std::min<std::size_t>(2 + next_ / 4, Kernel::kMostStates / 2);
  for (; next_ < nodes_.size() && taken_.size() < most_nodes && nodes_[next_].length < most_symbols;
       ++next_)
    taken_.push_back(static_cast<std::uint32_t>(next_));
}

// A node enters the antichains only now, so that smaller ones that came after it can subsume it.
void PairSearch::take_smallest() {
  constexpr std::size_t kMostNodes = 16;
  for (std::size_t count = 0; count < kMostNodes && !waiting_.empty(); ++count, waiting_.pop()) {
    keep_what_matters(sides_.split(members_of(waiting_.top().node), own_side_));
    if (own_.empty()) continue;
    antichains_.add(own_, other_);
    taken_.push_back(waiting_.top().node);
  }
}

void PairSearch::visit(SparseSet members, Node node) {
  const Pair pair = sides_.split(members, own_side_);
  if (pair.own.empty()) return;
  const Word* finals = sides_.graph.finals.data();
  if (meets(pair.own, finals) && !meets(pair.other, finals)) {
    found_ = node;
    return;
  }
  keep_what_matters(pair);
  if (own_.empty()) return;
  words_.append(own_side_ == Side::kFirst ? own_ : other_);
  words_.append(own_side_ == Side::kFirst ? other_ : own_);
  node.end = words_.size();
  if (is_in_order_) {
    antichains_.add(own_, other_);
  } else {
    waiting_.push({count_members(other_), static_cast<std::uint32_t>(nodes_.size())});
  }
  nodes_.push_back(node);
}

// The cover is the other side's subset, and all that it simulates on either side.
void PairSearch::keep_what_matters(Pair pair) {
  own_.clear();
  other_.clear();
  Word signature = 0;
  if (!sides_.below) {
    own_.append(pair.own);
    other_.append(pair.other);
    for (const RowWord word : other_) {
      cover_[word.index] = word.bits;
      signature |= Antichains::signature_of(word);
    }
    antichains_.drop_subsumed(own_, cover_.data(), signature);
    for (const RowWord word : other_) cover_[word.index] = 0;
    return;
  }
  drop_simulated(pair.other, other_);
  for (const RowWord word : other_) cover_[word.index] |= word.bits;
  for (RowWord word : pair.own) {
    word.bits &= ~cover_[word.index];
    if (word.bits != 0) own_.push_back(word);
  }
  const std::size_t middle = sides_.boundary / 64;
  const bool is_first = own_side_ == Side::kFirst;
  for (std::size_t index = is_first ? middle : 0; index < (is_first ? cover_.size() : middle);
       ++index)
    signature |= Antichains::signature_of({cover_[index], index});
  antichains_.drop_subsumed(own_, cover_.data(), signature);
  const SparseSet left = own_;
  own_.clear();
  drop_simulated(left, own_);
  std::ranges::fill(cover_, 0);
}

// Adds what the members simulate to the cover. `kept` is empty, and may be where the members lie.
void PairSearch::drop_simulated(SparseSet members, Buffer<RowWord>& kept) {
  for_each_member(members, [&](State state) {
    if (test_bit(cover_.data(), state)) return;
    unite_into(cover_.data(), sides_.below->row(state), cover_.size());
    work_ += static_cast<double>(cover_.size());
  });
  for (RowWord word : members) {
    counts_.simulated_states += count_bits(word.bits & cover_[word.index]);
    word.bits &= ~cover_[word.index];
    if (word.bits != 0) kept.push_back(word);
  }
}

std::optional<std::vector<Symbol>> PairSearch::word(bool is_backwards, Governor& governor) const {
  if (!found_) return std::nullopt;
  std::vector<Symbol> word;
  if (is_backwards && is_in_order_) {
    word = first_word_forwards(found_->length, governor);
  } else {
    for (Node node = *found_; node.length != 0; node = nodes_[node.parent])
      word.push_back(node.symbol);
    if (!is_backwards) std::ranges::reverse(word);
  }
  for (Symbol& symbol : word) symbol = sides_.symbol_of[symbol];
  return word;
}

// The nodes of each length stand for all endings of that length. So a prefix can be completed if,
// and only if, it leads to a node's own states and misses its other ones.
std::vector<Symbol> PairSearch::first_word_forwards(std::size_t length, Governor& governor) const {
  const Graph graph = reversed(sides_.graph);
  Closure closure(graph);
  Pacer pacer(governor);
  std::vector<State> states = graph.initial;
  std::vector<Word> reached(cover_.size());
  const auto can_be_completed = [&](std::span<const State> after, std::size_t rest) {
    for (const State state : after) set_bit(reached.data(), state);
    const auto endings = std::ranges::equal_range(nodes_, rest, {}, &Node::length);
    const bool can = std::ranges::any_of(endings, [&](const Node& node) {
      const Pair pair = sides_.split(members_of(&node - nodes_.data()), own_side_);
      return meets(pair.own, reached.data()) && !meets(pair.other, reached.data());
    });
    for (const State state : after) reached[state / 64] = 0;
    pacer.step(states.size() + endings.size());
    return can;
  };
  std::vector<Symbol> word;
  for (Symbol symbol = 0; word.size() < length;) {
    if (symbol == graph.symbols) throw std::logic_error("a counterexample was lost");
    const auto after = closure.after(states, symbol);
    if (!after.empty() && can_be_completed(after, length - word.size() - 1)) {
      states.assign(after.begin(), after.end());
      word.push_back(std::exchange(symbol, 0));
    } else {
      ++symbol;
    }
  }
  return word;
}

}  // namespace powerset::detail
