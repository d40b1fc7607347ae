#include <fmt/format.h>

#include "command_limits.hpp"
#include "commands/commands.hpp"
#include "common_flags.hpp"
#include "console.hpp"
#include "powerset/errors.hpp"
#include "powerset/word_list.hpp"
#include "report.hpp"

namespace powerset::cli {
namespace {

constexpr std::uint64_t kWordsOfAnEndlessList = 100;

// It gathers lines, since a write for each would take longer than finding them.
class LinePrinter {
 public:
  // A word that would not be one plain line is printed as a JSON string.
  void add(const std::string& word) {
    constexpr std::size_t kBytesInAWrite = 1 << 16;
    const auto is_control = [](unsigned char byte) { return byte < ' ' || byte == 0x7f; };
    const bool is_plain = !word.starts_with('"') && std::ranges::none_of(word, is_control);
    lines_.append(is_plain ? word : to_text(word)) += '\n';
    if (lines_.size() >= kBytesInAWrite) flush();
  }
  void flush() { print(std::exchange(lines_, {})); }

 private:
  std::string lines_;
};

int run_words(const Arguments& arguments) {
  if (std::ranges::count_if(std::array{"limit", "count", "sample"},
                            [&](const char* flag) { return arguments.has(flag); }) > 1)
    throw InputError("--limit, --count and --sample exclude each other");
  if (arguments.has("seed") && !arguments.has("sample")) throw InputError("--seed is for --sample");
  const auto length = whole_number_in(arguments, "length");
  const auto limit = whole_number_in(arguments, "limit");
  const auto draws = whole_number_in(arguments, "sample");
  const std::uint64_t seed = whole_number_in(arguments, "seed").value_or(1);
  WordList words(load_operand(arguments), length, run_options(arguments));
  const CommandLimits::Stage stage("going through the words");
  LinePrinter lines;
  if (arguments.has("count")) {
    lines.add(words.count().value_or("infinite"));
  } else if (draws) {
    words.sample(*draws, seed, [&](const std::string& word) { lines.add(word); });
  } else {
    std::uint64_t left = limit.value_or(words.is_infinite() ? kWordsOfAnEndlessList : UINT64_MAX);
    for (std::optional<std::string> word; left > 0 && (word = words.next()); --left)
      lines.add(*word);
  }
  lines.flush();
  if (words.is_infinite() && !limit && !arguments.has("count")) {
    log_note(fmt::format("these are the first {} of infinitely many words; --limit gives more",
                         kWordsOfAnEndlessList));
  }
  return kDone;
}

}  // namespace

Command words_command() {
  return {"words",
          "SOURCE",
          1,
          1,
          "List the words, shortest first, or count them, or draw some",
          {{"",
            {{"limit", "N", "List only the first N"},
             {"length", "N", "Take only the words of N symbols"},
             {"count", "", "Print their exact number, or infinite"},
             {"sample", "N", "Draw N words, each from all of them alike"},
             {"seed", "S", "The seed of those draws (default: 1)"}}},
           input_flags(),
           engine_flags(),
           limit_flags()},
          {"'regex:(a|b)*abb' --limit 5", "'regex:[a-z]{3,16}' --count",
           "blowup:n=3 --length 20 --sample 4 --seed 7"},
          run_words};
}

}  // namespace powerset::cli
