// One chain of states for each word, each reached from the start by an ε-edge.
#include "generators/families.hpp"
#include "generators/random.hpp"
#include "generators/word_list.hpp"
#include "system/sharing.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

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
