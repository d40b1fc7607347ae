// One chain of states for each word, each reached from the start by an ε-edge.
#include <unicode/locid.h>
#include <unicode/uchar.h>
#include <unicode/unistr.h>
#include <xxhash.h>
#include "generators/families.hpp"
#include "generators/random.hpp"
#include "system/buffer.hpp"
#include "system/governed.hpp"
#include "system/sharing.hpp"
#include "system/team.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// The words of a text, found on all threads.

class WordList {
 public:
  // Normalized words have lower case letters only, and each is kept where it first stands. Throws
  // InputError if there is no word.
  WordList(const Text& text, bool normalizes, Team& team);

  // They point into this.
  Buffer<std::string_view> words;

 private:
  void split(const Text& text, bool normalizes, Team& team);
  void drop_repeated(Team& team);

  std::vector<std::string> spellings_;  // of each piece's words, with a line end after each
};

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

template <class Visit>
void for_each_letter(std::string_view word, Visit visit) {
  for (std::size_t position = 0; position < word.size();) {
    const auto byte = static_cast<unsigned char>(word[position]);
    visit(byte < 0x80 ? (++position, char32_t{byte}) : next_code_point(word, position));
  }
}

class Chains {
 public:
  Chains(std::span<const std::string_view> words, Team& team) : words_(words), team_(team) {}

  Nfa build(bool searches) {
    const std::vector<std::uint64_t> letters_before = count_letters();
    Alphabet alphabet = number_letters();
    const std::size_t loops = searches ? alphabet.size() : 0;
    const std::uint64_t chained = letters_before.back() + words_.size();
    require_room_for_nfa(1 + chained, loops + chained);
    Graph graph(alphabet.size());
    graph.initial = {0};
    graph.epsilon_edges = words_.size();
    graph.offsets.resize(2 + chained);
    graph.edges.resize(loops + chained);
    graph.finals.resize(words_for(1 + chained));
    fault_in(team_, graph.offsets, graph.edges);
    for (Symbol symbol = 0; symbol < loops; ++symbol) graph.edges[symbol] = {symbol, 0};
    graph.offsets[1] = static_cast<std::uint32_t>(loops + words_.size());
    team_.run_pieces(words_.size(), kPiece, [&](std::size_t begin, std::size_t end) {
      auto state = static_cast<State>(1 + begin + letters_before[begin / kPiece]);
      auto edge =
          static_cast<std::uint32_t>(loops + words_.size() + letters_before[begin / kPiece]);
      for (std::size_t word = begin; word < end; ++word) {
        graph.edges[loops + word] = {kEpsilon, state};
        for_each_letter(words_[word], [&](char32_t letter) {
          graph.edges[edge++] = {symbol_of_[letter], ++state};
          graph.offsets[state] = edge;
        });
        std::atomic_ref(graph.finals[state / 64])
            .fetch_or(bit_mask(state), std::memory_order_relaxed);
        graph.offsets[++state] = edge;
      }
    });
    return make_nfa(std::move(alphabet), std::move(graph));
  }

 private:
  static constexpr std::size_t kPiece = 1 << 12;
  static constexpr std::size_t kCodePoints = 0x110000;

  std::vector<std::uint64_t> count_letters() {
    return sums_before_pieces(
        team_, words_.size(), kPiece, [&](std::size_t begin, std::size_t end) {
          std::uint64_t count = 0;
          for (const std::string_view word : words_.subspan(begin, end - begin)) {
            for_each_letter(word, [&](char32_t letter) {
              const std::atomic_ref marks(is_used_[letter / 64]);
              if ((marks.load(std::memory_order_relaxed) & bit_mask(letter)) == 0)
                marks.fetch_or(bit_mask(letter), std::memory_order_relaxed);
              ++count;
            });
          }
          return count;
        });
  }

  // An alphabet has single characters in the order of their code points.
  Alphabet number_letters() {
    std::vector<std::string> names;
    for_each_bit(is_used_.data(), is_used_.size(), [&](std::uint32_t letter) {
      symbol_of_.resize(letter + 1);
      symbol_of_[letter] = static_cast<Symbol>(names.size());
      names.push_back(to_utf8(letter));
    });
    return make_alphabet({.names = std::move(names), .reads = Reads::kCharacters});
  }

  std::span<const std::string_view> words_;
  Team& team_;
  Buffer<Word> is_used_{words_for(kCodePoints)};
  Buffer<Symbol> symbol_of_;
};

}  // namespace

Nfa generate_dictionary(const Parameters& parameters, const SourceOptions& options) {
  constexpr std::size_t kFewestBytesEach = 256 << 10;
  const std::string path = parameters.text("file").value_or("");
  if (path.empty()) parameters.fail("it needs file=PATH");
  const bool searches = parameters.integer("search", 0, 0, 1) == 1;
  Random random(parameters.seed());
  const Text text = read_text(path, options.read.encoding);
  Team team(threads_for(text.content.size() / kFewestBytesEach));
  WordList list(text, parameters.integer("normalize", 1, 0, 1) == 1, team);
  Buffer<std::string_view>& words = list.words;
  if (const auto count = parameters.integer("count", words.size(), 1, words.size());
      count < words.size()) {
    const auto chosen = random.sample(count, words.size());
    for (std::size_t index = 0; index < count; ++index) words[index] = words[chosen[index]];
    words.resize(count);
  }
  return Chains(words, team).build(searches);
}

}  // namespace powerset::detail
