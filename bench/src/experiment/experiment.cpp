#include "experiment/experiment.hpp"

#include <cstdlib>

#include "experiment/curves.hpp"
#include "text/choice.hpp"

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

Nfa CellRequest::load(const std::string& source) const {
  const WorkingDirectory inside(workload.directory);
  SourceOptions options = source_options();
  options.run.variant = kBaseVariant;
  options.run.switches.clear();
  options.run.threads = 1;  // or the timed call would find its threads started
  return load_source(with_corpus_path(source), options);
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
  return directory != nullptr && *directory != 0 ? directory : "../shared/corpus";
}

Operation operation_of(std::string_view task) {
  if (task == "inclusion") task = "included";
  if (task == "command") task = "determinize";
  const std::vector<Operation> all = operations();
  if (const auto found = std::ranges::find(all, task, &Operation::name); found != all.end())
    return *found;
  throw InputError("unknown task " + detail::excerpt(task) +
                   "; the valid ones are command, inclusion, " + detail::list_names(all));
}

}  // namespace powerset::bench
