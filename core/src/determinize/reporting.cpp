#include "determinize/reporting.hpp"

#include <deque>

#include "automata/subset_outputs.hpp"

namespace powerset::detail {
namespace {

// Reads the sets of outputs off keys. One for each thread.
class Reporter {
 public:
  explicit Reporter(const Plan& plan) : encoding_(*plan.encoding()), subsets_(plan.graph()) {
    if (plan.kind() != EncodingChoice::kBitSets) return;
    for (State state = 0; state < plan.graph().size(); ++state) {
      if (plan.survey().is_entry(state) && subsets_.number({&state, 1}) != 0)
        members_.push_back(state);
    }
    if (members_.empty()) return;
    mask_.resize(encoding_.shape().words);
    Arena unused;
    encoding_.write_key(members_, mask_.data(), unused);
    recent_.resize((mask_.size() + 1) << kRecentBits);
  }

  std::uint32_t number(const Word* key) {
    if (mask_.empty()) return read(key);
    Word hash = 0;
    for (std::size_t word = 0; word < mask_.size(); ++word)
      hash = (hash + (key[word] & mask_[word])) * 0x9e3779b97f4a7c15;
    Word* known = &recent_[(hash >> (64 - kRecentBits)) * (mask_.size() + 1)];
    Word difference = 0;
    for (std::size_t word = 0; word < mask_.size(); ++word) {
      const Word masked = key[word] & mask_[word];
      difference |= masked ^ std::exchange(known[word], masked);
    }
    if (difference != 0) known[mask_.size()] = read(key);
    return static_cast<std::uint32_t>(known[mask_.size()]);
  }

  // Gives the numbers that it has found their values among the sets of all threads.
  void share(std::span<std::uint32_t> numbers, OutputSets& all, Mutex& mutex) {
    if (const OutputSets& own = subsets_.sets(); shared_numbers_.size() < own.size()) {
      const std::lock_guard lock(mutex);
      while (shared_numbers_.size() < own.size())
        shared_numbers_.push_back(
            all.number(own[static_cast<std::uint32_t>(shared_numbers_.size())]));
    }
    for (std::uint32_t& number : numbers) number = shared_numbers_[number];
  }

 private:
  static constexpr int kRecentBits = 9;

  std::uint32_t read(const Word* key) {
    encoding_.read_members(key, members_);
    return subsets_.number(members_);
  }

  const Encoding& encoding_;
  SubsetOutputs subsets_;
  Buffer<State> members_;
  // Of a bit set, only the members with outputs matter, and their patterns recur.
  Buffer<Word> mask_;
  Buffer<Word> recent_;  // such patterns, each with its set
  Buffer<std::uint32_t> shared_numbers_;
};

}  // namespace

StateOutputs outputs_from_keys(Engine& engine, const DfaRows& rows) {
  constexpr std::size_t kPiece = 1 << 12;
  Team& team = engine.job().team;
  const auto sets = std::make_shared<OutputSets>(engine.plan().graph().reporting);
  StateOutputs outputs{sets, Buffer<std::uint32_t>(rows.size())};
  fault_in(team, outputs.numbers);
  std::vector<std::unique_ptr<Reporter>> reporters(team.size());
  Mutex numbering;
  team.run_pieces_by_thread(
      rows.size(), kPiece, [&](int thread, std::size_t begin, std::size_t end) {
        auto& reporter = reporters[thread];
        if (!reporter) reporter = std::make_unique<Reporter>(engine.plan());
        for (auto state = static_cast<State>(begin); state < end; ++state) {
          if (rows.accepting(state))
            outputs.numbers[state] = reporter->number(engine.store().key(state));
        }
        reporter->share({outputs.numbers.data() + begin, end - begin}, *sets, numbering);
      });
  return outputs;
}

StateOutputs outputs_by_walking(const Nfa& nfa, const RawDfa& dfa) {
  Team alone(1);
  const auto [classes, grouped] = group_symbols(nfa, alone);
  const PreparedGraph prepared = grouped.without_twins(alone).value_or(grouped);
  std::vector<Symbol> symbol_of(dfa.classes.count);
  for (Symbol symbol = 0; symbol < classes.of_symbol.size(); ++symbol) {
    if (const Symbol own = dfa.classes.of_symbol[symbol]; own != kNoClass)
      symbol_of[own] = classes.of_symbol[symbol];
  }
  SubsetOutputs subsets(prepared.graph());
  Closure closure(prepared.graph());
  Buffer<std::uint32_t> numbers(dfa.rows.size());
  Buffer<Word> is_met(words_for(dfa.rows.size()));
  // Each state, the size of its subset, and its members.
  std::deque<State, GovernedAllocator<State>> queue;
  Pacer pacer;
  const auto meet = [&](State state, std::span<const State> members) {
    queue.insert(queue.end(), {state, static_cast<State>(members.size())});
    queue.insert(queue.end(), members.begin(), members.end());
    pacer.step(1 + members.size());
  };
  set_bit(is_met.data(), dfa.start);
  meet(dfa.start, closure.of(prepared.graph().initial));
  for (Vector<State> members; !queue.empty();) {
    const State state = queue[0];
    members.assign(queue.begin() + 2, queue.begin() + 2 + queue[1]);
    queue.erase(queue.begin(), queue.begin() + 2 + queue[1]);
    if (dfa.rows.accepting(state)) numbers[state] = subsets.number(members);
    dfa.rows.for_each_arc(state, [&](Symbol own, State target) {
      if (claim_bit(is_met.data(), target)) meet(target, closure.after(members, symbol_of[own]));
    });
  }
  return {std::make_shared<OutputSets>(std::move(subsets).take_sets()), std::move(numbers)};
}

}  // namespace powerset::detail
