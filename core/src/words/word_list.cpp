// All three go by how many words lead from a state to acceptance. Listing only asks whether there
// is one of the remaining length, so it never walks into a dead end.
#include "powerset/word_list.hpp"

// GCC 12 takes the unused half of a number's union for a value that is read.
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <boost/multiprecision/cpp_int.hpp>
#include <map>
#include <random>

#include "powerset/errors.hpp"
#include "words/spelled_dfa.hpp"

namespace powerset {

class WordList::Walker {
 public:
  using Count = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                              boost::multiprecision::et_off>;

  Walker(const Nfa& nfa, std::optional<std::uint64_t> length, const Options& options)
      : spelled_(nfa, options), length_(length), next_length_(length.value_or(0)) {
    if (!length) sort_states();
  }

  [[nodiscard]] bool is_infinite() const {
    return !length_ && targets_first_.size() < spelled_.dfa().num_states();
  }

  [[nodiscard]] Count count() const {
    if (!length_) return count_in(words_of_any_length(), 0);
    Counts counts = final_states();
    for (std::uint64_t left = *length_; left > 0 && !counts.empty(); --left)
      counts = one_longer(counts);
    return count_in(counts, 0);
  }

  std::optional<std::string> next() {
    for (;; pacer_.step()) {
      if (word_.empty()) {
        if (next_length_ > length_.value_or(UINT64_MAX) || !has_endings_of(next_length_))
          return std::nullopt;
        if (!std::ranges::binary_search(endings_[next_length_++], 0U)) continue;
        if (next_length_ == 1) return "";
        go_on_from(0);
      }
      if (word_.back().run == spelled_.runs().size()) {
        word_.pop_back();
        states_.pop_back();
        if (!word_.empty()) take_next_letter();
        continue;
      }
      const State target = target_on(states_.back(), word_.back().run);
      const std::uint64_t left = next_length_ - 1 - word_.size();
      if (!std::ranges::binary_search(endings_[left], target)) {
        ++word_.back().run;
      } else if (left > 0) {
        go_on_from(target);
      } else {
        std::string text = spelled_.text_of(word_);
        take_next_letter();
        return text;
      }
    }
  }

  void sample(std::uint64_t draws, std::uint64_t seed,
              const std::function<void(const std::string&)>& take) const {
    if (is_infinite())
      throw InputError("there are infinitely many words, so a sample needs a length");
    // By the remaining length, or one for any.
    std::vector<Counts> counts;
    counts.push_back(length_ ? final_states() : words_of_any_length());
    while (length_ && counts.size() <= *length_ && !counts.back().empty())
      counts.push_back(one_longer(counts.back()));
    const Count total = count_in(counts.back(), 0);
    if (total == 0 && draws > 0) throw InputError("there is no word to draw");
    std::mt19937_64 random(seed);
    for (detail::Pacer pacer; draws > 0; --draws, pacer.step(64))
      take(word_at(below(total, random), counts));
  }

 private:
  using Counts = std::map<State, Count>;  // without those that are 0
  using Letter = detail::SpelledDfa::Letter;

  static Count count_in(const Counts& counts, State state) {
    const auto found = counts.find(state);
    return found == counts.end() ? Count(0) : found->second;
  }

  // The same on every machine, unlike the standard's distributions.
  static Count below(const Count& bound, std::mt19937_64& random) {
    const std::size_t bits = msb(bound) + 1;
    while (true) {
      Count drawn = random() >> (63 - (bits - 1) % 64);
      for (std::size_t more = (bits - 1) / 64; more > 0; --more) drawn = drawn << 64 | random();
      if (drawn < bound) return drawn;
    }
  }

  [[nodiscard]] State target_on(State state, std::uint32_t run) const {
    return spelled_.dfa().next(state, spelled_.runs()[run].symbol);
  }

  [[nodiscard]] Counts final_states() const {
    Counts counts;
    detail::Pacer pacer;
    for (State state = 0; state < spelled_.dfa().num_states(); ++state, pacer.step()) {
      if (spelled_.dfa().is_final(state)) counts.emplace_hint(counts.end(), state, 1);
    }
    return counts;
  }

  void add_to_sources(State target, const Count& count, Counts& counts) const {
    for (const auto [letters, source] : spelled_.sources_of(target)) {
      counts[source] += count * letters;
      pacer_.step(16 + count.backend().size());
    }
  }

  [[nodiscard]] Counts one_longer(const Counts& counts) const {
    Counts longer;
    for (const auto& [state, count] : counts) add_to_sources(state, count, longer);
    return longer;
  }

  [[nodiscard]] Counts words_of_any_length() const {
    Counts counts = final_states();
    for (const State state : targets_first_) add_to_sources(state, count_in(counts, state), counts);
    return counts;
  }

  // It leaves out the states that lead to a cycle.
  void sort_states() {
    detail::Vector<State> waiting(spelled_.dfa().num_states());
    for (State state = 0; state < waiting.size(); ++state) {
      for (const Edge edge : spelled_.sources_of(state)) ++waiting[edge.target];
    }
    for (State state = 0; state < waiting.size(); ++state) {
      if (waiting[state] == 0) targets_first_.push_back(state);
    }
    for (std::size_t next = 0; next < targets_first_.size(); ++next, pacer_.step()) {
      for (const Edge edge : spelled_.sources_of(targets_first_[next])) {
        if (--waiting[edge.target] == 0) targets_first_.push_back(edge.target);
      }
    }
  }

  // False if no state has a word of this length, and so none has a longer one.
  bool has_endings_of(std::uint64_t length) {
    while (endings_.size() <= length && (endings_.empty() || !endings_.back().empty())) {
      detail::Vector<State> states;
      if (endings_.empty()) {
        for (const auto& [state, count] : final_states()) states.push_back(state);
      } else {
        for (const State state : endings_.back()) {
          for (const Edge edge : spelled_.sources_of(state)) states.push_back(edge.target);
        }
      }
      pacer_.step(16 + states.size());
      detail::sort_unique(states);
      states.shrink_to_fit();
      endings_.push_back(std::move(states));
    }
    return length < endings_.size() && !endings_[length].empty();
  }

  void go_on_from(State state) {
    states_.push_back(state);
    word_.push_back({0, 0});
  }

  void take_next_letter() {
    Letter& letter = word_.back();
    if (++letter.offset == spelled_.runs()[letter.run].size) letter = {letter.run + 1, 0};
  }

  [[nodiscard]] std::string word_at(Count rank, const std::vector<Counts>& counts) const {
    detail::Vector<Letter> word;
    for (State state = 0; !length_ || word.size() < *length_;) {
      if (!length_ && spelled_.dfa().is_final(state) && rank-- == 0) break;
      const Counts& after = counts[length_ ? *length_ - word.size() - 1 : 0];
      for (std::uint32_t run = 0;; ++run) {
        const Count each = count_in(after, target_on(state, run));
        pacer_.step(16 + each.backend().size());
        if (const Count all = each * spelled_.runs()[run].size; rank >= all) {
          rank -= all;
          continue;
        }
        word.push_back({run, static_cast<std::uint32_t>(rank / each)});
        rank %= each;
        state = target_on(state, run);
        break;
      }
    }
    return spelled_.text_of(word);
  }

  detail::SpelledDfa spelled_;
  std::optional<std::uint64_t> length_;
  detail::Vector<State> targets_first_;
  // By length, the states that have a word of it.
  detail::Vector<detail::Vector<State>> endings_;
  std::uint64_t next_length_;
  std::vector<Letter> word_;   // as far as it is chosen
  std::vector<State> states_;  // before each of its letters
  mutable detail::Pacer pacer_;
};

WordList::WordList(const Nfa& nfa, std::optional<std::uint64_t> length, const Options& options) {
  // Each symbol of it takes a pass over the DFA.
  constexpr std::uint64_t kLongestLength = 1'000'000;
  if (length > kLongestLength)
    throw LimitError("the length passes the limit of " + std::to_string(kLongestLength) +
                     " symbols");
  const detail::Governor governor(options);
  walker_ = std::make_unique<Walker>(nfa, length, options);
}
WordList::WordList(WordList&& other) noexcept = default;
WordList& WordList::operator=(WordList&& other) noexcept = default;
WordList::~WordList() = default;

bool WordList::is_infinite() const { return walker_->is_infinite(); }

std::optional<std::string> WordList::count(bool in_hexadecimal) const {
  if (is_infinite()) return std::nullopt;
  const detail::Governor governor;
  return walker_->count().str(0, in_hexadecimal ? std::ios_base::hex : std::ios_base::dec);
}

std::optional<std::string> WordList::next() { return walker_->next(); }

void WordList::sample(std::uint64_t draws, std::uint64_t seed,
                      const std::function<void(const std::string&)>& take) const {
  const detail::Governor governor;
  walker_->sample(draws, seed, take);
}

}  // namespace powerset
