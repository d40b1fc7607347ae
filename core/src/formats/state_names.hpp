// Turns the state names of a file into numbers.
//
// Most files call their states 17, q17 or [17]. Those need no hash table and keep their order.
// Until finish(), numbers are provisional and have gaps.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "automata/nfa_draft.hpp"

namespace powerset::detail {

// Steps over the character, if it stands at the place.
inline bool step_over(const char*& place, char expected) {
  if (*place != expected) return false;
  ++place;
  return true;
}

class StateNames {
 public:
  // How the file's numbered names are spelled.
  struct Numbering {
    // Steps over such a name. False if there is none, and the place is then anywhere within it.
    bool read(const char*& place, State& state) const {
      if (before != 0 && !step_over(place, before)) return false;
      const char* const first = place;
      std::uint64_t value = 0;
      for (unsigned digit = 0; (digit = static_cast<unsigned>(*place - '0')) <= 9; ++place)
        value = 10 * value + digit;
      const std::ptrdiff_t digits = place - first;
      state = static_cast<State>(value);
      return digits >= 1 && digits <= 9 && (digits == 1 || *first != '0') && value < end &&
             (after == 0 || step_over(place, after));
    }

    char before;  // or 0 for nothing
    char after;
    State end;
  };

  // Memory stays proportional to the file, whatever numbers it uses.
  explicit StateNames(std::size_t file_bytes)
      : first_other_(
            static_cast<State>(std::min<std::size_t>(1'000'000'000, 4096 + 8 * file_bytes))) {}

  State number(std::string_view name) {
    if (!style_) choose_style(name);
    const State own = own_number(name);
    if (own == kNoState) return first_other_ + others_.number(name);
    if (own / 64 >= used_.size()) used_.resize(own / 64 + 1);
    set_bit(used_.data(), own);
    return own;
  }
  // Nothing until there has been a numbered name.
  [[nodiscard]] std::optional<Numbering> numbering() const;
  // For threads that read such names: a bit for each that is in use, with room for the highest.
  Word* marks_up_to(State highest) {
    if (highest / 64 >= used_.size()) used_.resize(highest / 64 + 1);
    return used_.data();
  }
  [[nodiscard]] bool contains(std::string_view name) const;
  [[nodiscard]] std::vector<State> all() const;

  // Closes the gaps in all of the draft's state numbers, and gives it the names.
  void finish(NfaDraft& draft) const;

 private:
  enum class Style : std::uint8_t { kBare, kWithQ, kInBrackets };

  // Empty if the name is not in that style.
  static std::string_view digits_of(std::string_view name, Style style) {
    if (style == Style::kBare) return name;
    if (style == Style::kWithQ) return name.starts_with('q') ? name.substr(1) : "";
    return name.starts_with('[') && name.ends_with(']') ? name.substr(1, name.size() - 2) : "";
  }
  void choose_style(std::string_view name);

  [[nodiscard]] State own_number(std::string_view name) const {
    if (!style_) return kNoState;
    name = digits_of(name, *style_);
    if (name.empty() || name.size() > 9 || (name.size() > 1 && name[0] == '0')) return kNoState;
    State value = 0;
    for (const char character : name) {
      const auto digit = static_cast<unsigned>(character - '0');
      if (digit > 9) return kNoState;
      value = value * 10 + digit;
    }
    return value < first_other_ ? value : kNoState;
  }

  State first_other_;
  std::optional<Style> style_;  // of numbered names; the first one decides
  Buffer<Word> used_;
  NameIndex others_;
};

}  // namespace powerset::detail
