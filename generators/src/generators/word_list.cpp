#include "generators/word_list.hpp"

#include <unicode/locid.h>
#include <unicode/uchar.h>
#include <unicode/unistr.h>
#include <xxhash.h>

#include "system/governed.hpp"
#include "system/sharing.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

constexpr std::size_t kWordsInPiece = 1 << 12;

void append_normalized(std::string_view word, std::string& letters) {
  if (is_ascii(word)) {
    for (const char character : word) {
      if (const auto lower = static_cast<char>(character | ' '); lower >= 'a' && lower <= 'z')
        letters += lower;
    }
    return;
  }
  std::string lower;
  icu::UnicodeString::fromUTF8(composed(word)).toLower(icu::Locale::getRoot()).toUTF8String(lower);
  for (std::size_t position = 0; position < lower.size();) {
    const char32_t character = next_code_point(lower, position);
    if (u_isalpha(static_cast<UChar32>(character)) != 0) letters += to_utf8(character);
  }
}

// Returns their number.
std::size_t append_words(std::string_view text, bool normalizes, std::string& spellings) {
  std::size_t count = 0;
  const auto add = [&](std::string_view word) {
    const std::size_t before = spellings.size();
    if (normalizes) {
      append_normalized(word, spellings);
    } else {
      spellings += composed(word);
    }
    if (spellings.size() == before) return;
    spellings += '\n';
    ++count;
  };
  reserve_more(spellings, text.size() + 1);
  std::size_t begin = 0;
  Pacer pacer;
  for (std::size_t position = 0; position < text.size();) {
    const std::size_t end = position;
    if (text[position] > ' ') {
      ++position;
    } else if (text[position] == '\n'
                   ? ++position != 0
                   : u_isUWhiteSpace(static_cast<UChar32>(next_code_point(text, position))) != 0) {
      add(text.substr(begin, end - begin));
      pacer.step(position - std::exchange(begin, position));
    }
  }
  add(text.substr(begin));
  return count;
}

}  // namespace

WordList::WordList(const Text& text, bool normalizes, Team& team) {
  split(text, normalizes, team);
  if (words.empty())
    text.fail(0, normalizes ? "the file has no word with a letter in it" : "the file has no word");
  if (words.size() >= UINT32_MAX)
    throw LimitError(text.locate(0, "the file has more words than an NFA has states"));
  if (normalizes) drop_repeated(team);
}

void WordList::split(const Text& text, bool normalizes, Team& team) {
  constexpr std::size_t kBytesInPiece = 32 << 10;
  const std::string_view content = text.content;
  std::vector<std::size_t> starts{0};
  while (starts.back() < content.size())
    starts.push_back(
        std::min(content.size(), content.find_first_of(" \n", starts.back() + kBytesInPiece)));
  spellings_.resize(starts.size() - 1);
  const auto before =
      sums_before_pieces(team, spellings_.size(), 1, [&](std::size_t piece, std::size_t next) {
        std::string own;
        const std::size_t count = append_words(
            content.substr(starts[piece], starts[next] - starts[piece]), normalizes, own);
        spellings_[piece] = std::move(own);
        return count;
      });
  words.resize(before.back());
  fault_in(team, words);
  team.run_pieces(spellings_.size(), 1, [&](std::size_t piece, std::size_t /*next*/) {
    std::string_view* word = words.data() + before[piece];
    for (std::string_view rest = spellings_[piece]; !rest.empty();
         rest.remove_prefix(word++->size() + 1))
      *word = rest.substr(0, rest.find('\n'));
  });
}

// A slot holds part of a word's hash above its index plus one. An earlier equal word takes it over.
void WordList::drop_repeated(Team& team) {
  constexpr std::size_t kGroup = 32;
  constexpr Word kIndexMask = UINT32_MAX;
  Buffer<Word> table(std::bit_ceil(words.size() + words.size() / 2 + 1));
  Buffer<std::uint8_t> is_repeated(words.size());
  fault_in(team, table);
  const std::size_t mask = table.size() - 1;
  const auto add = [&](std::size_t index, Word hash) {
    const Word own = (hash & ~kIndexMask) | (index + 1);
    for (std::size_t place = hash & mask;;) {
      const std::atomic_ref slot(table[place]);
      Word held = slot.load(std::memory_order_relaxed);
      if (held != 0 &&
          ((held ^ own) > kIndexMask || words[(held & kIndexMask) - 1] != words[index])) {
        place = (place + 1) & mask;
      } else if ((held != 0 && held < own) ||
                 slot.compare_exchange_strong(held, own, std::memory_order_relaxed)) {
        if (held != 0) is_repeated[(std::max(held, own) & kIndexMask) - 1] = 1;
        return;
      }
    }
  };
  team.run_pieces(words.size(), kWordsInPiece, [&](std::size_t begin, std::size_t end) {
    for (std::array<Word, kGroup> hashes{}; begin < end; begin += kGroup) {
      const std::size_t count = std::min(kGroup, end - begin);
      for (std::size_t index = 0; index < count; ++index) {
        hashes.at(index) = XXH3_64bits(words[begin + index].data(), words[begin + index].size());
        prefetch_line_to_write(&table[hashes.at(index) & mask]);
      }
      for (std::size_t index = 0; index < count; ++index) add(begin + index, hashes.at(index));
    }
  });
  std::size_t kept = 0;
  for (std::size_t index = 0; index < words.size(); ++index) {
    words[kept] = words[index];
    kept += 1 - is_repeated[index];
  }
  words.resize(kept);
}

}  // namespace powerset::detail
