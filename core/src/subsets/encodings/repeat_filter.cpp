#include "subsets/encodings/repeat_filter.hpp"

#include "subsets/table/probing.hpp"
#include "system/switches.hpp"

namespace powerset::detail {
namespace {

// An origin is its place times this, plus its subset.
constexpr std::uint32_t kOriginStep = 2 * Repeats::kMostSets;
constexpr std::size_t kFewestFilteredSymbols = 8;
constexpr std::size_t kMostFilteredSymbols = UINT32_MAX / kOriginStep;
constexpr std::size_t kSkippedRuns = 31;
// No power of two, or the origins of one subset would compete for the same cache sets.
constexpr std::size_t kOriginsOfASymbol = Repeats::kMostSets + 16;

}  // namespace

bool RepeatFilter::begin(std::size_t subsets, std::size_t symbols, std::size_t words) {
  const bool rests = runs_to_skip_ != 0;
  runs_to_skip_ -= rests ? 1 : 0;
  if (symbols > kMostFilteredSymbols ||
      !Switches::current().takes(Step::kRepeats, symbols >= kFewestFilteredSymbols && !rests))
    return false;
  subsets_ = subsets;
  words_ = words;
  repeated_ = 0;
  counts_.resize(Repeats::kMostSets + 1);
  std::ranges::fill(counts_, 0);
  origins_.clear();
  distinct_.clear();
  return true;
}

void RepeatFilter::add(Planes successors) {
  repeats_.find(successors, words_);
  repeated_ += repeats_.repeated;
  // NOLINTNEXTLINE(*-member-init): written before it is read
  std::array<std::uint32_t, Repeats::kMostSets + 1> of_fresh;
  of_fresh[Repeats::kEmpty] = Repeats::kEmpty;
  distinct_.reserve(distinct_.size() + subsets_ * (words_ + 1));
  with_static_shape({static_cast<std::uint32_t>(words_), false}, [&](auto shape) {
    Word* out = distinct_.end();
    std::uint32_t* counts = counts_.data();
    repeats_.for_each_fresh(subsets_, [&](std::uint32_t subset) {
      *out++ = of_fresh[subset] = counts[subset]++ * kOriginStep + subset;
      for (std::size_t word = 0; word < shape.words(); ++word)
        *out++ = successors.plane(word)[subset];
    });
    distinct_.resize(out - distinct_.data());
  });
  std::uint32_t* origins = origins_.extend(kOriginsOfASymbol);
  for (std::size_t subset = 0; subset < subsets_; ++subset)
    origins[subset] = of_fresh[repeats_.firsts[subset]];
}

void RepeatFilter::finish(Batch& batch) {
  const std::size_t symbols = origins_.size() / kOriginsOfASymbol;
  batch.candidates.room_for(distinct_.size() / (words_ + 1));
  auto next = static_cast<std::uint32_t>(batch.candidates.size);
  for (std::uint32_t& count : counts_) next += std::exchange(count, next);
  counts_[Repeats::kEmpty] = Batch::kNoCandidate;
  batch.candidates.size = next;
  const auto choice_of = [starts = counts_.data()](std::uint32_t origin) {
    return starts[origin % kOriginStep] + origin / kOriginStep;
  };
  with_static_shape({static_cast<std::uint32_t>(words_), false}, [&](auto shape) {
    Word* keys = batch.candidates.key(0);
    for (const Word* in = distinct_.begin(), *end = distinct_.end(); in != end;) {
      Word* key = keys + choice_of(static_cast<std::uint32_t>(*in++)) * shape.words();
      for (std::size_t word = 0; word < shape.words(); ++word) key[word] = *in++;
    }
  });
  std::uint32_t* choice = batch.choices.extend(subsets_ * symbols);
  for (std::size_t subset = 0; subset < subsets_; ++subset) {
    const std::uint32_t* origins = origins_.data() + subset;
    for (std::size_t symbol = 0; symbol < symbols; ++symbol)
      *choice++ = choice_of(origins[symbol * kOriginsOfASymbol]);
  }
  if (5 * repeated_ < 2 * subsets_ * symbols) runs_to_skip_ = kSkippedRuns;
}

}  // namespace powerset::detail
