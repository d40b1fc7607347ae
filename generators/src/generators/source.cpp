#include <fmt/format.h>

#include <array>
#include <filesystem>

#include "formats/format.hpp"
#include "generators/families.hpp"
#include "language/utf8.hpp"
#include "powerset/language.hpp"
#include "regex/compile.hpp"
#include "regex/translate.hpp"
#include "system/governor.hpp"
#include "system/resources.hpp"
#include "text/choice.hpp"

namespace powerset {
namespace detail {
namespace {

Nfa from_pattern(const std::string& pattern, const SourceOptions& options) {
  return compile_one_pattern(pattern, options.pattern, options.run, options.read.on_warning,
                             options.parts);
}

Nfa from_pattern_file(const std::string& path, const SourceOptions& options) {
  return compile_pattern_lines(
      decode_unchecked(read_bytes(path), display_name(path), options.read.encoding),
      options.pattern, options.run, options.read.on_warning, nullptr, options.parts);
}

struct Family {
  std::string_view name;
  std::string_view keys;
  Nfa (*from_parameters)(const Parameters&, const SourceOptions&);
  Nfa (*from_text)(const std::string&, const SourceOptions&) = nullptr;
};

constexpr std::array kFamilies = {
    Family{"density", "states symbols p initial final seed", generate_density},
    Family{"tabakov-vardi", "states symbols r f seed", generate_tabakov_vardi},
    Family{"dictionary", "file count seed search normalize", generate_dictionary},
    Family{"regex", "", nullptr, from_pattern},
    Family{"regex-file", "", nullptr, from_pattern_file},
    Family{"random-regex", "leaves symbols seed", generate_random_regex},
    Family{"random-dfa", "states symbols seed", generate_random_dfa},
    Family{"blowup", "n", generate_blowup},
    Family{"ladder", "states symbols", generate_ladder},
    Family{"corridor", "length width", generate_corridor},
    Family{"substrings", "length symbols seed fibonacci", generate_substrings},
    Family{"factors", "images coding letters base seed", generate_factors},
    Family{"monitor", "pairs n guess", generate_monitor},
    Family{"projection", "file track", generate_projection},
};

}  // namespace

void require_room(double states, double edges, const SourceOptions& options,
                  double bytes_per_edge) {
  if (edges > kMostNfaEdges || states > kMostNfaStates) {
    throw LimitError(
        fmt::format("the NFA would have about {:.3g} states and {:.3g} transitions, above the "
                    "limit of {} and {}",
                    states, edges, kMostNfaStates, kMostNfaEdges));
  }
  const auto bytes = static_cast<std::uint64_t>(4 * states + bytes_per_edge * edges);
  const std::uint64_t most = Governor(options.run).max_memory_bytes();
  if (bytes > most) {
    throw LimitError(fmt::format("the NFA alone would need {}, above the memory limit of {}",
                                 format_bytes(bytes), format_bytes(most)));
  }
}

}  // namespace detail

std::string_view family_of(std::string_view source) {
  const std::string_view prefix = source.substr(0, source.find(':'));
  const bool is_word =
      !prefix.empty() && prefix.find_first_of("/. ") == std::string_view::npos && source != "-";
  const bool is_family = std::ranges::find(detail::kFamilies, prefix, &detail::Family::name) !=
                         detail::kFamilies.end();
  std::error_code error;
  // A file with a colon in its name is still a file, unless a generator has that name.
  if (prefix.size() == source.size() || !is_word) return "";
  if (!is_family && std::filesystem::exists(source, error)) return "";
  return detail::choose(detail::kFamilies, "generator family", prefix).name;
}

bool detail::has_parameters(std::string_view source) {
  const std::string_view name = family_of(source);
  return !name.empty() &&
         detail::choose(kFamilies, "generator family", name).from_parameters != nullptr;
}

Nfa load_source(const std::string& source, const SourceOptions& options) {
  const detail::Governor governor(options.run);
  const std::string_view name = family_of(source);
  detail::check_options(options.pattern);
  detail::check_options(options.read);
  const std::string rest = name.empty() ? "" : source.substr(name.size() + 1);
  const auto* family =
      name.empty() ? nullptr : &detail::choose(detail::kFamilies, "generator family", name);
  if (family != nullptr && family->from_text != nullptr) return family->from_text(rest, options);
  const Nfa nfa = family == nullptr ? read_automaton(source, options.read)
                                    : family->from_parameters(
                                          detail::Parameters(name, family->keys, rest), options);
  // So it can meet a pattern that is read with the same options.
  const PatternOptions& pattern = options.pattern;
  if (detail::reads_bytes(pattern)) return detail::read_as_bytes(nfa);
  return pattern.alphabet || pattern.unicode
             ? extend_alphabet(nfa, detail::alphabet_named_by(pattern))
             : nfa;
}

}  // namespace powerset
