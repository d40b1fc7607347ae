// One chain of states for each word, each reached from the start by an ε-edge.
#include <unicode/locid.h>
#include <unicode/uchar.h>
#include <unicode/unistr.h>

#include <unordered_set>

#include "automata/name_index.hpp"
#include "generators/families.hpp"
#include "generators/random.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// Lower case, letters only.
std::string normalized(std::string_view word) {
  std::string letters;
  if (is_ascii(word)) {
    letters = ascii_lower(word);
    std::erase_if(letters, [](char character) { return character < 'a' || character > 'z'; });
    return letters;
  }
  std::string lower;
  icu::UnicodeString::fromUTF8(word).toLower(icu::Locale::getRoot()).toUTF8String(lower);
  for (std::size_t position = 0; position < lower.size();) {
    const char32_t character = next_code_point(lower, position);
    if (u_isalpha(static_cast<UChar32>(character)) != 0) letters += to_utf8(character);
  }
  return letters;
}

std::vector<std::string> read_words(const Text& text, bool normalize) {
  std::vector<std::string> words;
  const auto hash = [&](std::size_t index) { return std::hash<std::string>()(words[index]); };
  const auto equal = [&](std::size_t left, std::size_t right) {
    return words[left] == words[right];
  };
  std::unordered_set<std::size_t, decltype(hash), decltype(equal)> seen(text.content.size() / 8,
                                                                        hash, equal);
  const auto add = [&](std::string_view word) {
    reserve_more(words);
    words.push_back(normalize ? normalized(composed(word)) : composed(word));
    if (words.back().empty() || (normalize && !seen.insert(words.size() - 1).second))
      words.pop_back();
  };
  Lines lines(text);
  for (std::string_view line; lines.next(line);) {
    std::size_t begin = 0;
    for (std::size_t position = 0; position < line.size();) {
      const std::size_t end = position;
      if (line[position] > ' ') {
        ++position;
      } else if (u_isUWhiteSpace(static_cast<UChar32>(next_code_point(line, position))) != 0) {
        add(line.substr(begin, end - begin));
        begin = position;
      }
    }
    add(line.substr(begin));
  }
  if (words.empty())
    text.fail(0, normalize ? "the file has no word with a letter in it" : "the file has no word");
  return words;
}

Nfa chains_for(const std::vector<std::string>& words, bool search) {
  // Letters get their final numbers once all are known.
  NameIndex letters;
  Buffer<Symbol> spelled;
  Buffer<std::size_t> lengths;
  for (const std::string_view word : words) {
    const std::size_t before = spelled.size();
    for (std::size_t position = 0, begin = 0; position < word.size(); begin = position) {
      next_code_point(word, position);
      spelled.push_back(letters.number(word.substr(begin, position - begin)));
    }
    lengths.push_back(spelled.size() - before);
  }
  Alphabet alphabet(letters.names());
  std::vector<Symbol> symbol_of;
  for (const auto& name : letters.names()) symbol_of.push_back(alphabet.find(name).value_or(0));

  Graph graph(alphabet.size());
  graph.initial = {0};
  for (Symbol symbol = 0; search && symbol < alphabet.size(); ++symbol)
    graph.edges.push_back({symbol, 0});
  State head = 1;
  for (const std::size_t length : lengths) {
    graph.edges.push_back({kEpsilon, head});
    head += static_cast<State>(length + 1);
  }
  graph.close_row(false);
  const Symbol* letter = spelled.data();
  for (const std::size_t length : lengths) {
    for (std::size_t index = 0; index < length; ++index) {
      graph.edges.push_back({symbol_of[*letter++], graph.size() + 1});
      graph.close_row(false);
    }
    graph.close_row(true);
  }
  return make_nfa(std::move(alphabet), std::move(graph));
}

}  // namespace

Nfa generate_dictionary(const Parameters& parameters, const SourceOptions& options) {
  const std::string path = parameters.text("file").value_or("");
  if (path.empty()) parameters.fail("it needs file=PATH");
  const bool search = parameters.integer("search", 0, 0, 1) == 1;
  Random random(parameters.seed());
  auto words = read_words(read_text(path, options.read.encoding),
                          parameters.integer("normalize", 1, 0, 1) == 1);
  const auto chosen =
      random.sample(parameters.integer("count", words.size(), 1, words.size()), words.size());
  for (std::size_t index = 0; index < chosen.size(); ++index)
    words[index].swap(words[chosen[index]]);
  words.resize(chosen.size());
  return chains_for(words, search);
}

}  // namespace powerset::detail
