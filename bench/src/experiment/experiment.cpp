#include "experiment/experiment.hpp"

#include <cstdlib>

#include "app/installation.hpp"
#include "experiment/curves.hpp"
#include "experiment/tasks.hpp"
#include "text/text.hpp"

namespace powerset::bench {
namespace {

// A failure is ignored: a generator needs no directory, and a missing file reports itself.
class WorkingDirectory {
 public:
  explicit WorkingDirectory(const std::string& directory)
      : before_(std::filesystem::current_path()) {
    if (!directory.empty()) std::filesystem::current_path(directory, ignored_);
  }
  WorkingDirectory(const WorkingDirectory&) = delete;
  WorkingDirectory& operator=(const WorkingDirectory&) = delete;
  ~WorkingDirectory() { std::filesystem::current_path(before_, ignored_); }

 private:
  std::filesystem::path before_;
  std::error_code ignored_;
};

bool runs_on(const std::string& curve, detail::RunsOn kind) {
  return std::ranges::any_of(detail::all_variants(), [&](const detail::Variant& variant) {
    return variant.name == plain_name(curve) && variant.runs_on == kind;
  });
}

}  // namespace

SourceOptions CellRequest::source_options() const {
  const auto either = [&](bool PatternSwitches::* member) {
    return conditions.switches.*member || workload.switches.*member;
  };
  SourceOptions options{
      {conditions.format,
       conditions.encoding,
       conditions.symbols,
       conditions.att_labels,
       {},
       conditions.att_start,
       conditions.epsilon,
       conditions.index},
      {workload.syntax.empty() ? conditions.syntax : workload.syntax,
       workload.construction,
       {},
       either(&PatternSwitches::unicode),
       either(&PatternSwitches::utf8),
       either(&PatternSwitches::search),
       either(&PatternSwitches::skip_unsupported)},
      {is_guest() ? kBaseVariant : std::string(plain_name(variant)),
       threads,
       false,
       {conditions.max_states, conditions.max_memory_bytes, conditions.timeout_seconds}}};
  options.run.switches = switches_of(variant);
  options.read.bases = flag("bases");
  options.pattern.report = flag("report");
  if (conditions.has_alphabet) options.pattern.alphabet = conditions.alphabet;
  return options;
}

std::string with_corpus_path(std::string source) {
  if (const std::size_t place = source.find(kCorpusPrefix); place != std::string::npos) {
    source.replace(place, kCorpusPrefix.size() - 1,
                   std::filesystem::absolute(corpus_directory()).string());
  }
  return source;
}

Nfa CellRequest::load(std::size_t operand) const {
  const std::string source = with_corpus_path(operand == 0 ? workload.source : workload.within);
  const WorkingDirectory inside(workload.directory);
  SourceOptions options = source_options();
  options.run.variant = kBaseVariant;
  options.run.switches.clear();
  options.run.threads = 1;  // or the timed call would find its threads started
  Nfa nfa = load_source(source, options);
  if (!flag("system").empty()) nfa = with_system(nfa, flag("system"));
  const std::vector<std::string> lists = values_of_flag("tracks", flag("tracks"));
  if (lists.empty()) return nfa;
  if (lists.size() != (workload.within.empty() ? 1 : 2))
    throw InputError("give --tracks once for each source of a workload");
  std::vector<std::string_view> names;
  detail::split_fields(lists[operand], ",", names);
  return with_tracks(nfa, {names.begin(), names.end()});
}

PassedFlags CellRequest::flags() const {
  PassedFlags all = workload.flags;
  all.insert(conditions.flags.begin(), conditions.flags.end());
  std::erase_if(all, [](const auto& own) { return own.second.empty(); });
  return all;
}

std::string CellRequest::flag(const std::string& name) const { return flags()[name]; }

std::string CellRequest::path_of(const std::string& file) const {
  return std::filesystem::absolute(std::filesystem::path(workload.directory) /
                                   with_corpus_path(file));
}

std::vector<std::string> swept_variants() {
  std::vector<std::string> names;
  for (const detail::Variant& variant : detail::all_variants()) {
    if (variant.swept) names.emplace_back(variant.name);
  }
  return names;
}

bool CellRequest::is_of_peer() const { return is_guest() ? !guest.is_plugin : is_peer(variant); }

bool CellRequest::needs_helper() const {
  return !is_guest() && (is_peer(variant) || runs_on_ranks(variant));
}

std::string CellRequest::pin() const { return setting_of(variant, kPin, conditions.pin); }

bool is_peer(const std::string& variant) { return runs_on(variant, detail::RunsOn::kPeer); }

bool runs_on_ranks(const std::string& variant) { return runs_on(variant, detail::RunsOn::kRanks); }

std::filesystem::path corpus_directory() {
  const char* directory = std::getenv("POWERSET_CORPUS");
  if (directory != nullptr && *directory != 0) return directory;
  // The program is in the checkout's build folder, unless it is installed.
  const std::filesystem::path checkout = app::own_executable().parent_path().parent_path();
  return exists(checkout / "scripts/corpus.sh") ? checkout / "corpus" : "corpus";
}

}  // namespace powerset::bench
