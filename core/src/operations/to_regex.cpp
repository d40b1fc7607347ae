// A pattern for the language.
#include "to_regex/to_regex.hpp"
#include "bisimulation/quotient.hpp"
#include "language/boolean.hpp"
#include "language/numeration.hpp"
#include "language/utf8.hpp"
#include "operations/row.hpp"
#include "text/values.hpp"

namespace powerset {
namespace detail {
namespace {

constexpr std::array kOfToRegex = {
    Parameter{"method", Parameter::Type::kWord, "NAME", "elimination (the default) or kleene"},
    Parameter{"max-length", Parameter::Type::kInteger, "BYTES",
              "The longest pattern to write (default: 4000000)"},
    Parameter{"bytes", Parameter::Type::kFlag, "",
              "Print bytes one by one, and not as the text that they spell"}};

bool accepts_only_text(const Nfa& bytes, const Call& call) {
  const Nfa texts =
      over_utf8_bytes(all_words_over(Alphabet({range_name(kAllCharacters)}, "")), call.governor);
  const Refinement common = refine(bytes.alphabet(), texts.alphabet());
  const Nfa others =
      difference_under(on_parts(bytes, common.alphabet, common.of_first),
                       on_parts(texts, common.alphabet, common.of_second), call.options);
  return useful_states(others.graph()).size == 0;
}

Result pattern_of_graph(const Nfa& nfa, const Nfa& /*same*/, const Call& call) {
  ToRegexOptions options;
  options.method = call.word("method", options.method);
  if (call.parameters.contains("max-length"))
    options.max_length = parse_whole("max-length", call.word("max-length"), 1, INT64_MAX);
  if (nfa.alphabet().reads() != Reads::kBytes || call.parameters.contains("bytes"))
    return {.pattern = pattern_of(nfa, options, call.governor)};
  if (!accepts_only_text(nfa, call))
    call.warn(
        "a pattern is about text, so it leaves out the words that are not UTF-8; --bytes prints "
        "each byte as \\xHH instead");
  return {.pattern =
              pattern_of(over_decoded_characters(nfa, call.governor), options, call.governor)};
}

}  // namespace

constexpr Row kToRegexRow{
    .about = {"to-regex", 1, Gives::kPattern, "A pattern for the language, in the standard syntax",
              "blowup:n=3 --method kleene", kOfToRegex},
    .domains = OnDomains::kKept,
    .on_graphs = pattern_of_graph};

}  // namespace detail

std::string to_regex(const Nfa& nfa, const ToRegexOptions& regex_options, const Options& options) {
  ParameterValues parameters{{"method", regex_options.method},
                             {"max-length", std::to_string(regex_options.max_length)}};
  if (regex_options.bytes) parameters.emplace("bytes", "");
  return run(detail::kToRegexRow, nfa, nfa, options, parameters).pattern;
}

}  // namespace powerset
