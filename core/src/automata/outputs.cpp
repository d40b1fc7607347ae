#include "automata/outputs.hpp"

#include <numeric>

#include "automata/graph.hpp"
#include "system/team.hpp"

namespace powerset::detail {
namespace {

constexpr std::size_t kStatesInOutputPiece = 1 << 15;

// Fingerprints depend on it.
Word hash_of_outputs(OutputSpan values) {
  Word hash = 0;
  for (const OutputValue value : values) hash = mix(hash + 1 + static_cast<std::uint32_t>(value));
  return hash;
}

}  // namespace

void normalize(Outputs& values, Reporting reporting) {
  sort_unique(values);
  if (!reporting.is_anywhere) {
    if (reporting.keeps_first && !values.empty()) values.erase(values.begin() + 1, values.end());
    return;
  }
  auto positive = std::ranges::upper_bound(values, 0);
  if (reporting.keeps_first && positive != values.end()) values.erase(positive + 1, values.end());
  const auto is_outdone = [&](OutputValue value) {
    return reporting.keeps_first ? positive != values.end() && *positive <= -value
                                 : std::binary_search(positive, values.end(), -value);
  };
  positive = values.erase(std::remove_if(values.begin(), positive, is_outdone), positive);
  if (reporting.keeps_first && positive != values.begin())
    values.erase(values.begin(), positive - 1);
}

std::uint32_t OutputSets::number(OutputSpan values) {
  if (values.empty()) return 0;
  if (values.size() > 1) {
    scratch_.assign(values.begin(), values.end());
    normalize(scratch_, reporting_);
    values = scratch_;
  }
  const auto [number, is_new] = numbers_.number(hash_of_outputs(values), [&](std::uint32_t other) {
    return std::ranges::equal((*this)[other + 1], values);
  });
  return is_new ? append(values) : number + 1;
}

std::uint32_t OutputSets::append(OutputSpan values) {
  if (values_.size() + values.size() > UINT32_MAX)
    throw LimitError("the distinct sets of outputs pass the limit of 4 billion members in all");
  values_.append(values);
  starts_.push_back(static_cast<std::uint32_t>(values_.size()));
  return size() - 1;
}

StateOutputs StateOutputs::copy(State states) const {
  StateOutputs result{sets, {}};
  result.numbers.append(numbers);
  if (sets) result.numbers.resize(states);
  return result;
}

StateOutputs outputs_of_states(const StateOutputs& outputs, std::span<const State> states,
                               Team& team) {
  if (!outputs) return {};
  StateOutputs result{outputs.sets, Buffer<std::uint32_t>(states.size())};
  team.run_pieces(states.size(), kStatesInOutputPiece, [&](std::size_t begin, std::size_t end) {
    for (; begin < end; ++begin) result.numbers[begin] = outputs.numbers[states[begin]];
  });
  return result;
}

Word make_canonical(StateOutputs& outputs, Team& team) {
  const OutputSets& old = *outputs.sets;
  Buffer<std::uint32_t>& numbers = outputs.numbers;
  Buffer<std::uint32_t> renamed(old.size());
  team.run_pieces(numbers.size(), kStatesInOutputPiece, [&](std::size_t begin, std::size_t end) {
    for (; begin < end; ++begin) {
      const std::atomic_ref is_used(renamed[numbers[begin]]);
      if (is_used.load(std::memory_order_relaxed) == 0) is_used.store(1, std::memory_order_relaxed);
    }
  });
  Buffer<Word> used;  // each set behind its first value, which mostly settles the order
  for (std::uint32_t set = 1; set < old.size(); ++set) {
    if (renamed[set] != 0)
      used.push_back(static_cast<Word>(std::int64_t{old[set][0]} - INT32_MIN) << 32 | set);
  }
  if (used.empty()) {
    outputs = {};
    return 0;
  }
  governed_sort(used.begin(), used.end(), [&](Word left, Word right) {
    return (left ^ right) >> 32 != 0
               ? left < right
               : std::ranges::lexicographical_compare(old[static_cast<std::uint32_t>(left)],
                                                      old[static_cast<std::uint32_t>(right)]);
  });
  const Reporting reporting = old.reporting();
  auto sets = std::make_shared<OutputSets>(reporting);
  Buffer<Word> hashes(old.size());
  renamed[0] = 0;
  for (const Word entry : used) {
    const auto set = static_cast<std::uint32_t>(entry);
    renamed[set] = sets->append(old[set]);
    hashes[set] = hash_of_outputs(old[set]) | 1;
  }
  Shared<Word> fingerprint = reporting.is_anywhere ? 1 + (reporting.keeps_first ? 1 : 0) : 0;
  team.run_pieces(numbers.size(), kStatesInOutputPiece, [&](std::size_t begin, std::size_t end) {
    Word sum = 0;
    for (; begin < end; ++begin) {
      sum += hashes[numbers[begin]] * mix(begin + 1);
      numbers[begin] = renamed[numbers[begin]];
    }
    fingerprint.fetch_add(sum);
  });
  outputs.sets = std::move(sets);
  return fingerprint;
}

void WordOutputs::pass(OutputSpan outputs) {
  values_.insert(values_.end(), std::ranges::upper_bound(outputs, 0), outputs.end());
  // So that they do not grow with the word.
  if (values_.size() < 2 * distinct_ + 256) return;
  sort_unique(values_);
  distinct_ = values_.size();
}

OutputSpan WordOutputs::finish(OutputSpan of_last_state, Reporting reporting) {
  for (const OutputValue value : of_last_state)
    values_.push_back(reporting.is_anywhere ? std::abs(value) : value);
  if (values_.size() > 1) normalize(values_, {.keeps_first = reporting.keeps_first});
  return values_;
}

}  // namespace powerset::detail
