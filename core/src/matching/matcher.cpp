#include "matching/matcher.hpp"

namespace powerset::detail {

Matcher::Matcher(const MatchPlan& plan, std::size_t most_bytes, std::size_t usual_bytes)
    : plan_(plan),
      most_bytes_(std::min(most_bytes, kLargestBytes)),
      room_(std::min(most_bytes_, usual_bytes)),
      closure_(plan.graph()),
      stamps_(plan.graph().size()) {
  clear();
}

void Matcher::begin_word(std::size_t number, std::span<const State> states) {
  ++words_;
  collected_.begin_word();
  if (number >= starts_.size() || starts_[number] == kUnknown) {
    const std::uint32_t cell = cell_for(states);
    starts_.resize(std::max(starts_.size(), number + 1), kUnknown);
    starts_[number] = cell;
  }
  enter(starts_[number]);
}

void Matcher::read_columns(std::span<const Symbol> columns, bool has_one_rule) {
  pacer_.step(1 + columns.size() / 16);
  for (auto next = columns.begin(); next != columns.end();) {
    const auto first = next;
    const std::uint32_t* table = table_.data();
    std::size_t row = row_;
    for (std::uint32_t cell = 0; next != columns.end() && (cell = (table + *next)[row]) < kReports;
         ++next)
      row = cell;
    row_ = static_cast<std::uint32_t>(row);
    symbols_ += next - first;
    if (next == columns.end()) return;
    ++symbols_;
    step(*next++);
    if (current().size == 0 || (has_one_rule && collected_.has_any())) return;
  }
}

std::size_t Matcher::read_bytes(std::string_view text, const ByteColumns& columns) {
  const auto* const first = reinterpret_cast<const unsigned char*>(text.data());
  const auto* const end = first + text.size();
  const auto* next = first;
  constexpr std::ptrdiff_t kBytesAhead = 8;
  const std::size_t rows_ahead = kBytesAhead * (std::size_t{plan_.columns()} + 1);
  pacer_.step(text.size() / 16);
  const std::uint64_t symbols_before = symbols_;
  for (; next != end; step(columns[*next++])) {
    const std::uint32_t* table = table_.data();
    const std::size_t cells = table_.size();
    std::size_t row = row_;
    for (std::uint32_t cell = 0; next != end && (cell = (table + columns[*next])[row]) < kReports;
         ++next) {
      // A text mostly meets the states in the order in which an earlier one has made them.
      if (end - next > kBytesAhead)
        prefetch_line(table + std::min(row + rows_ahead + columns[next[kBytesAhead]], cells));
      row = cell;
    }
    row_ = static_cast<std::uint32_t>(row);
    symbols_ = symbols_before + (next - first);
    if (next == end || columns[*next] == plan_.stop_column()) break;
  }
  symbols_ = symbols_before + (next - first);
  return next - first;
}

std::optional<OutputSpan> Matcher::finish() {
  const Subset& last = current();
  const OutputSets& sets = outputs_->sets();  // NOLINT(*-optional-access): clear() has made it
  const OutputSpan outputs = collected_.finish(sets[last.outputs], sets.reporting());
  return last.accepts || !outputs.empty() ? std::optional(outputs) : std::nullopt;
}

void Matcher::step(Symbol column) {
  std::uint32_t cell = table_[row_ + column];
  if (cell == kUnknown) {
    const std::uint64_t before = clearings_;
    pacer_.step(1 + current().size);
    cost_of_misses_ += 64 + 2 * std::uint64_t{current().size};
    plan_.move(members_of(current()), column, moved_);
    cell = cell_for(moved_, current().size == 0);
    if (clearings_ == before) table_[row_ + column] = cell;
  }
  enter(cell);
}

void Matcher::enter(std::uint32_t cell) {
  row_ = cell & ~kReports;
  if (cell >= kReports && std::exchange(current().last_word, words_) != words_)
    collected_.pass(outputs_->sets()[current().outputs]);  // NOLINT(*-optional-access): as above
}

// Leaves the seeds' ε-closure in gathered_, and returns its hash.
std::uint32_t Matcher::gather(std::span<const State> seeds) {
  if (++stamp_ == 0) {
    std::ranges::fill(stamps_, 0);
    stamp_ = 1;
  }
  if (plan_.graph().epsilon_edges != 0) seeds = closure_.of(seeds);
  gathered_.reserve(seeds.size());
  std::uint16_t* const stamps = stamps_.data();
  const std::uint16_t stamp = stamp_;
  std::size_t count = 0;
  Word sum = 0;
  for (const State state : seeds) {
    if (std::exchange(stamps[state], stamp) == stamp) continue;
    gathered_.data()[count++] = state;
    sum += hash_of_member(state);
  }
  gathered_.resize(count);
  return static_cast<std::uint32_t>(mix(sum));
}

std::uint32_t Matcher::cell_for(std::span<const State> seeds, bool was_empty) {
  const std::uint32_t hash = gather(seeds);
  const std::span<const State> members = gathered_;
  const Graph& graph = plan_.graph();
  const std::size_t width = plan_.columns() + 1;
  // The gathered states are in no order, so they are compared through their stamps.
  const auto known = numbers_.find(hash, [&](std::uint32_t other) {
    return subsets_[other].size == members.size() &&
           std::ranges::all_of(members_of(subsets_[other]),
                               [&](State member) { return stamps_[member] == stamp_; });
  });
  if (!known && is_full()) clear();
  const std::uint32_t number = known ? *known : numbers_.add(hash);
  if (!known) {
    const bool accepts = any_final(graph, members);
    // NOLINTNEXTLINE(*-optional-access): as above
    const std::uint32_t outputs = accepts && graph.has_outputs() ? outputs_->number(members) : 0;
    subsets_.push_back(
        {members_.size(), static_cast<std::uint32_t>(members.size()), outputs, accepts, 0});
    members_.append(members);
    *std::fill_n(table_.extend(width), width - 1, kUnknown) = number;
  }
  // Only the way into the empty subset is marked, so that a long word passes it at full speed.
  const bool reports =
      members.empty() ? !was_empty : graph.reporting.is_anywhere && subsets_[number].outputs != 0;
  return static_cast<std::uint32_t>(number * width) | (reports ? kReports : 0);
}

bool Matcher::is_full() {
  constexpr std::size_t kBytesOfASet = 32;
  const OutputSets& sets = outputs_->sets();  // NOLINT(*-optional-access): as above
  const std::size_t bytes =
      sizeof(State) * (table_.size() + members_.size() + sets.values().size()) + numbers_.bytes() +
      sizeof(Subset) * subsets_.size() + kBytesOfASet * sets.size();
  if (bytes >= next_look_bytes_ && bytes < room_) {
    next_look_bytes_ = bytes + bytes / 8;
    // It only saves time, so it leaves room for the other threads' tables.
    Governor* governor = Governor::current();
    if (governor != nullptr && governor->is_short_of(bytes / 4 + (std::size_t{4} << 20)))
      room_ = most_bytes_ = bytes;
  }
  // These two keep their pages, so neither may far outgrow what it had when the table first filled.
  if (bytes < room_ && table_.size() <= most_cells_ && members_.size() <= most_members_)
    return false;
  if (room_ == most_bytes_ || symbols_ - symbols_before_clearing_ < 2 * subsets_.size())
    return true;
  room_ = std::min(2 * room_, most_bytes_);
  most_cells_ = most_members_ = SIZE_MAX;
  return false;
}

void Matcher::clear() {
  if (clearings_++ != 0 && most_cells_ == SIZE_MAX) {
    most_cells_ = table_.size() + room_ / 64;
    most_members_ = members_.size() + room_ / 64;
  }
  symbols_before_clearing_ = symbols_;
  outputs_.emplace(plan_.graph());
  table_.clear();
  subsets_.clear();
  members_.clear();
  numbers_.clear();
  starts_.clear();
}

}  // namespace powerset::detail
