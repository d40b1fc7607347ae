#include "matching/sieve.hpp"

#include <numeric>

namespace powerset::detail {

std::unique_ptr<Sieve> Sieve::of(const MatchPlan& whole) {
  if (whole.graph().epsilon_edges != 0) return nullptr;
  // Each rule's region has the loop of the search, which has an edge for each rule.
  const auto regions = regions_of(whole.graph(), 16 * whole.original_size());
  if (!regions || regions->size() < 2) return nullptr;
  return std::make_unique<Sieve>(whole, *regions);
}

Sieve::Sieve(const MatchPlan& whole, const std::vector<Region>& regions)
    : plan_(whole, side_by_side(whole.graph(), regions)) {
  ClauseFinder finder(plan_, literals_);
  for (Rule& rule : rules_) rule.clauses = finder.from(rule.starts);
  index_rules();
}

// It also fills rules_.
Graph Sieve::side_by_side(const Graph& whole, const std::vector<Region>& regions) {
  Graph graph(whole.symbols);
  graph.reporting = whole.reporting;
  Buffer<State> copy_plus_one(whole.size());  // the latest
  Pacer pacer;
  for (const auto& [rule, members] : regions) {
    const State first = graph.size();
    for (State next = first; const Region::Member member : members)
      copy_plus_one[member.state] = ++next;
    std::vector<State>& starts = rules_.emplace_back().starts;
    for (const Region::Member member : members) {
      if (std::ranges::binary_search(whole.initial, member.state)) starts.push_back(graph.size());
      for (const Edge edge : whole.row(member.state)) {
        if (copy_plus_one[edge.target] > first)
          graph.edges.push_back({edge.symbol, copy_plus_one[edge.target] - 1});
      }
      const OutputSpan outputs = whole.outputs(member.state);
      for (const OutputValue value : outputs) {
        if (rule_of(value, whole.reporting) == rule) graph.output_values.push_back(value);
      }
      graph.close_row(rule == kNoOutput && whole.is_final(member.state) && outputs.empty());
      pacer.step(1 + whole.row(member.state).size() + outputs.size());
    }
  }
  return graph;
}

// What many rules ask for, such as "Mozilla", is likely to be in many words too.
void Sieve::index_rules() {
  Buffer<std::uint32_t> askers(literals_.size());
  for (const Rule& rule : rules_) {
    for (const Clause& clause : rule.clauses) {
      for (const Literals::Number literal : clause) ++askers[literal];
    }
  }
  const auto commonness = [&](const Clause& clause) {
    std::uint64_t sum = 0;
    for (const Literals::Number literal : clause) sum += askers[literal];
    return sum;
  };
  Vector<std::pair<Literals::Number, std::uint32_t>> entries;
  Pacer pacer;
  for (std::uint32_t number = 0; number < rules_.size(); ++number) {
    std::vector<Clause>& clauses = rules_[number].clauses;
    pacer.step(1 + clauses.size());
    std::ranges::sort(clauses, {}, commonness);
    if (clauses.empty()) {
      rules_without_clauses_.push_back(number);
      continue;
    }
    for (const Literals::Number literal : clauses.front()) entries.emplace_back(literal, number);
  }
  sort_unique(entries);
  index_begins_.resize(literals_.size() + 1);
  for (const auto& [literal, number] : entries) {
    ++index_begins_[literal + 1];
    indexed_rules_.push_back(number);
  }
  std::partial_sum(index_begins_.begin(), index_begins_.end(), index_begins_.begin());
}

SievedMatcher::SievedMatcher(const Sieve& sieve, std::size_t most_bytes)
    : sieve_(sieve),
      matcher_(sieve.plan_, most_bytes),
      is_held_(words_for(sieve.literals_.size())),
      is_candidate_(words_for(sieve.rules_.size())) {}

// Those that their first clauses let pass, in their order.
void SievedMatcher::list_candidates(std::span<const Symbol> word) {
  for (const Literals::Number literal : held_) is_held_[literal / 64] = 0;
  for (const std::uint32_t rule : candidates_) is_candidate_[rule / 64] = 0;
  held_.clear();
  candidates_.clear();
  sieve_.literals_.for_each_in(word, [&](Literals::Number literal) {
    if (claim_bit(is_held_.data(), literal)) held_.push_back(literal);
  });
  for (const Literals::Number literal : held_) {
    for (auto place = sieve_.index_begins_[literal]; place < sieve_.index_begins_[literal + 1];
         ++place) {
      const std::uint32_t rule = sieve_.indexed_rules_[place];
      if (claim_bit(is_candidate_.data(), rule)) candidates_.push_back(rule);
    }
  }
  candidates_.append(sieve_.rules_without_clauses_);
  std::ranges::sort(candidates_);
  cost_ += 4 * word.size() + 16 * candidates_.size();
}

bool SievedMatcher::holds(const Clause& clause) {
  cost_ += 1 + clause.size() / 4;
  return std::ranges::any_of(
      clause, [&](Literals::Number literal) { return test_bit(is_held_.data(), literal); });
}

std::optional<OutputSpan> SievedMatcher::run(std::span<const Symbol> word) {
  list_candidates(word);
  outputs_.clear();
  bool accepts = false;
  for (const std::uint32_t number : candidates_) {
    const Sieve::Rule& rule = sieve_.rules_[number];
    if (!std::ranges::all_of(rule.clauses, [&](const Clause& clause) { return holds(clause); }))
      continue;
    ++rules_run_;
    matcher_.begin_word(number, rule.starts);
    matcher_.read_columns(word, true);
    const auto own = matcher_.finish();
    if (!own) continue;
    accepts = true;
    outputs_.insert(outputs_.end(), own->begin(), own->end());
    if (sieve_.plan_.graph().reporting.keeps_first) break;
  }
  return accepts ? std::optional<OutputSpan>(outputs_) : std::nullopt;
}

}  // namespace powerset::detail
