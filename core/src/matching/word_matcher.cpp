#include "matching/word_matcher.hpp"

namespace powerset::detail {
namespace {

constexpr std::size_t kLongestKeptWord = 1 << 16;
// For each state of the plan, in the units of Matcher::cost_of_misses(), and in bytes.
constexpr std::uint64_t kCostOfSieve = 64;
constexpr std::uint64_t kBytesOfSieve = 1024;
// While the sieve is ahead, it gets so many times the work of the whole matcher.
constexpr std::uint64_t kLeadOfSieve = 4;

}  // namespace

void WordMatcher::begin_word() {
  if (!sieved_) take_up_sieve();
  keeps_word_ = favours_sieve();
  keeps_word_ ? word_.clear() : whole_.begin_word();
}

void WordMatcher::take_up_sieve() {
  constexpr std::uint64_t kStatesForItsTables = 4096;
  const Graph& graph = plans_.whole.graph();
  const std::uint64_t states = graph.size() + kStatesForItsTables;
  if (!graph.has_outputs() || whole_.cost_of_misses() < kCostOfSieve * states) return;
  if (!plans_.sieve.is_made()) {
    if (plans_.is_sieve_claimed || plans_.is_sieve_claimed.exchange(true)) return;
    Governor* governor = Governor::current();
    if (governor != nullptr && governor->is_short_of(kBytesOfSieve * states)) return;
  }
  if (const auto& sieve = plans_.sieve.get()) sieved_.emplace(*sieve, most_bytes_);
}

bool WordMatcher::favours_sieve() const {
  if (!sieved_) return false;
  const std::uint64_t cost = sieved_->cost_when_known();
  return cost + sieved_->cost_of_misses() <= kLeadOfSieve * cost_of_whole() &&
         static_cast<double>(cost) * recent_symbols_ <=
             recent_cost_ * static_cast<double>(sieved_symbols_);
}

void WordMatcher::stop_keeping() {
  keeps_word_ = false;
  whole_.begin_word();
  whole_.read_columns(word_);
}

void WordMatcher::read(Symbol symbol) {
  const Symbol column = plans_.whole.column_of(symbol);
  if (keeps_word_ && word_.size() >= kLongestKeptWord) stop_keeping();
  keeps_word_ ? word_.push_back(column) : whole_.read_columns({&column, 1});
}

std::size_t WordMatcher::read_bytes(std::string_view text, const ByteColumns& columns) {
  if (keeps_word_ && word_.size() + text.size() > kLongestKeptWord) stop_keeping();
  if (!keeps_word_) return whole_.read_bytes(text, columns);
  word_.reserve(word_.size() + text.size());
  Symbol* out = word_.end();
  const Symbol stop = plans_.whole.stop_column();
  std::size_t count = 0;
  while (count < text.size() &&
         (out[count] = columns[static_cast<unsigned char>(text[count])]) != stop)
    ++count;
  word_.extend(count);
  return count;
}

std::optional<OutputSpan> WordMatcher::finish() {
  constexpr double kFading = 0.97;
  if (keeps_word_ && sieved_) {
    sieved_symbols_ += word_.size();
    return sieved_->run(word_);
  }
  const auto add = [](double& recent, std::uint64_t& booked, std::uint64_t total) {
    recent = kFading * recent + static_cast<double>(1 + total - std::exchange(booked, total));
  };
  add(recent_cost_, booked_cost_, cost_of_whole());
  add(recent_symbols_, booked_symbols_, whole_.symbols());
  return whole_.finish();
}

}  // namespace powerset::detail
