#include "experiment/suite.hpp"

#include <fmt/format.h>
#include <glob.h>

#include <bit>
#include <boost/algorithm/string/replace.hpp>
#include <set>

#include "app/installation.hpp"
#include "experiment/settings.hpp"
#include "experiment/sweep.hpp"
#include "experiment/tasks.hpp"
#include "generators/families.hpp"
#include "text/choice.hpp"
#include "text/values.hpp"

namespace powerset::bench {
namespace {

void set_entry_key(SuiteEntry& entry, std::string_view key, std::string_view value) {
  std::vector<std::string_view> keys{
      "source",         "states", "within",  "included", "construction", "size-per-core",
      "bytes-per-size", "syntax", "unicode", "utf8",     "search",       "skip-unsupported"};
  const bool is_passed_on = std::ranges::count(keys, key) == 0;
  for (const Parameter& flag : passed_flags()) keys.push_back(flag.name);
  detail::choose_word(keys, "key", key);
  if (is_passed_on) set_flag(entry.workload.flags, key, value);
  if (key == "source") entry.workload.source = value;
  if (key == "within") entry.workload.within = value;
  if (key == "included")
    entry.workload.expected_answer = detail::choose_word({"yes", "no"}, key, value);
  if (key == "states")
    entry.workload.expected_states = detail::parse_whole("states", value, 1, UINT64_MAX);
  if (key == "syntax") entry.workload.syntax = value;
  if (key == "unicode" || key == "utf8" || key == "search" || key == "skip-unsupported")
    set_switch(entry.workload.switches, key, value);
  if (key == "construction") entry.constructions = value;
  if (key == "size-per-core") entry.size_per_core = detail::parse_whole(key, value, 1, UINT32_MAX);
  if (key == "bytes-per-size")
    entry.bytes_per_size = detail::parse_whole(key, value, 1, UINT32_MAX);
}

// A comment starts at a # after a blank.
std::string_view without_comment(std::string_view text) {
  return detail::trimmed(text.substr(0, std::min(text.find(" #"), text.find("\t#"))));
}

// A pattern, a class or a file's name may hold such a # itself.
std::string_view value_without_comment(std::string_view key, std::string_view value,
                                       const std::string& directory) {
  if (key == "alphabet" || value.starts_with("regex:")) return value;
  if (key != "source" && key != "within" && key != "symbols") return without_comment(value);
  const std::string_view bare = without_comment(value);
  const std::string_view comment = detail::trimmed(value.substr(bare.size()));
  const bool stands_apart = comment.size() == 1 || comment.starts_with("# ");
  std::error_code error;
  return stands_apart && !std::filesystem::exists(std::filesystem::path(directory) / value, error)
             ? bare
             : value;
}

constexpr std::string_view kSize = "$SIZE";
constexpr std::string_view kLog2Size = "$LOG2_SIZE";

}  // namespace

std::uint64_t size_for(const SuiteEntry& entry, int cores, std::uint64_t bytes_of_a_run) {
  return std::bit_floor(std::clamp<std::uint64_t>(bytes_of_a_run / entry.bytes_per_size, 1,
                                                  entry.size_per_core * cores));
}

std::string sized_source(const SuiteEntry& entry, std::uint64_t size) {
  std::string source = entry.workload.source;
  boost::replace_all(source, kSize, std::to_string(size));
  boost::replace_all(source, kLog2Size, std::to_string(std::countr_zero(size)));
  return source;
}

std::vector<SuiteEntry> parse_suite(const detail::Text& text, Experiment& experiment) {
  const std::string directory = std::filesystem::path(text.name).parent_path();
  std::vector<SuiteEntry> entries;
  std::set<std::string> names;
  std::set<std::string> keys;
  detail::Lines lines(text);
  for (std::string_view line; lines.next(line);) {
    line = detail::trimmed(line);
    if (line.empty() || line.starts_with('#')) continue;
    if (line.starts_with('[') && !line.ends_with(']')) line = without_comment(line);
    if (line.starts_with('[') && line.ends_with(']')) {
      const std::string name = detail::composed(detail::trimmed(line.substr(1, line.size() - 2)));
      if (name.empty() || !names.insert(name).second)
        lines.fail("each workload needs a name of its own");
      SuiteEntry& entry = entries.emplace_back();
      entry.workload.name = name;
      entry.workload.directory = directory;
      entry.origin = fmt::format("{}:{}", text.name, lines.number());
      keys.clear();
      continue;
    }
    const std::size_t equals = line.find('=');
    if (equals == std::string_view::npos)
      lines.fail(
          fmt::format("expected [name] or key = value, but found {}", detail::excerpt(line)));
    const std::string key = detail::ascii_lower(detail::trimmed(line.substr(0, equals)));
    const std::string_view value =
        value_without_comment(key, detail::trimmed(line.substr(equals + 1)), directory);
    // Each switch has a line of its own.
    const std::string setting =
        key == "switch" ? key + " " + std::string(detail::trimmed(value.substr(0, value.find('='))))
                        : key;
    if (!keys.insert(setting).second)
      lines.fail(fmt::format("{} is given twice", detail::excerpt(setting)));
    try {
      if (entries.empty()) {
        apply_setting(experiment, key, value);
      } else {
        set_entry_key(entries.back(), key, value);
      }
    } catch (const InputError& error) {
      lines.fail(error.what());
    }
  }
  if (entries.empty()) text.fail(0, "the suite has no workload; one starts with [name]");
  for (const SuiteEntry& entry : entries) {
    if (entry.workload.source.empty())
      throw InputError(entry.origin + ": the workload has no line 'source = ...'");
    const std::string& source = entry.workload.source;
    if (entry.size_per_core != 0 && source.find(kSize) == std::string::npos &&
        source.find(kLog2Size) == std::string::npos)
      throw InputError(entry.origin + ": size-per-core needs $SIZE or $LOG2_SIZE in the source");
  }
  return entries;
}

std::vector<SuiteEntry> with_glob_expanded(const SuiteEntry& entry) {
  namespace fs = std::filesystem;
  const Workload& workload = entry.workload;
  const bool is_in_corpus = workload.source.starts_with(kCorpusPrefix);
  const std::string pattern = workload.source.substr(is_in_corpus ? kCorpusPrefix.size() : 0);
  const fs::path folder = is_in_corpus ? corpus_directory() : fs::path(workload.directory);
  std::error_code error;
  if (workload.name.empty() || !family_of(workload.source).empty() ||
      !ranges_in_braces(workload).empty() || pattern.find_first_of("*?[") == std::string::npos ||
      fs::exists(folder / pattern, error))
    return {entry};
  const std::string base = pattern.starts_with('/') || folder.empty() ? "" : (folder / "").string();
  std::string escaped;
  for (const char character : base)
    escaped.append(std::string_view("*?[\\").find(character) == std::string_view::npos ? ""
                                                                                       : "\\") +=
        character;
  glob_t found{};
  glob((escaped + pattern).c_str(), GLOB_NOSORT, nullptr, &found);  // NOLINT(concurrency-mt-unsafe)
  const std::set<std::string> paths(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  if (paths.empty() && !is_in_corpus)
    throw InputError(fmt::format("no file matches {}", detail::excerpt(pattern)));
  // The name keeps the part of the path from the first wildcard's folder on.
  const std::size_t named_from = base.size() + pattern.rfind('/', pattern.find_first_of("*?[")) + 1;
  std::vector<SuiteEntry> entries;
  for (const std::string& path : paths) {
    Workload& own = entries.emplace_back(entry).workload;
    own.source = std::string(is_in_corpus ? kCorpusPrefix : "") + path.substr(base.size());
    own.name += '/' + path.substr(named_from);
  }
  return paths.empty() ? std::vector{entry} : entries;
}

std::string find_suite(const std::string& name) {
  std::error_code error;
  if (name.find_first_of("/.") != std::string::npos ||
      std::filesystem::is_regular_file(name, error))
    return name;
  const auto directory = app::data_directory() / "suites";
  std::set<std::string> shipped;
  for (const auto& file : std::filesystem::directory_iterator(directory, error)) {
    if (file.path().extension() == ".suite") shipped.insert(file.path().stem());
  }
  return directory /
         (detail::choose_word({shipped.begin(), shipped.end()}, "suite", name) + ".suite");
}

}  // namespace powerset::bench
