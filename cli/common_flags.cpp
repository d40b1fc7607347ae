#include "common_flags.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <filesystem>

#include "advice.hpp"
#include "app/plugin_file.hpp"
#include "command_limits.hpp"
#include "console.hpp"
#include "determinize/variants/registry.hpp"
#include "generators/families.hpp"
#include "powerset/language.hpp"
#include "system/governor.hpp"
#include "system/resources.hpp"
#include "system/team.hpp"
#include "text/choice.hpp"
#include "text/output.hpp"
#include "text/text.hpp"
#include "text/values.hpp"

namespace powerset::cli {
namespace {

void require_writable(const std::string& path) {
  // Opening a pipe only to close it would end its reader.
  std::error_code ignored;
  if (!std::filesystem::is_fifo(path, ignored)) const detail::Output probe(path);
}

// Its name and its file.
std::pair<std::string, std::string> plugin_in(const Arguments& arguments) {
  const std::string given = arguments.get("plugin");
  const std::size_t equals = given.find('=');
  if (equals >= given.find('/') || equals == std::string::npos) return {"plugin", given};
  return {given.substr(0, equals), given.substr(equals + 1)};
}

// With two sources, one number is for whichever of them hold several automata.
void choose_automaton(const Arguments& arguments, std::size_t operand, ReadOptions& options) {
  if (!arguments.has("index")) return;
  const std::string text = arguments.get("index");
  const bool has_two_sources = arguments.command != "accepts" && arguments.operands.size() == 2;
  const std::size_t comma = has_two_sources ? text.find(',') : std::string::npos;
  options.index = detail::parse_whole(
      "index", operand == 0 ? text.substr(0, comma) : text.substr(comma + 1), 1, UINT32_MAX);
  options.index_only_if_several = has_two_sources && comma == std::string::npos;
}

}  // namespace

FlagGroup input_flags() {
  return {
      "Input",
      {{"from", "FORMAT",
        "mata, vtf, att, ba, jff, jflap, timbuk, walnut, mona or npz (default: by content)"},
       {"index", "N", "Which automaton of a file that holds several, from 1; N,M for two sources"},
       {"encoding", "NAME", "Of text that does not mark its own, such as latin1 (default: utf-8)"},
       {"symbols", "FILE", "The symbol table of an AT&T file"},
       {"att-labels", "KIND",
        "AT&T labels are names, or numbers with 0 for epsilon (default: by content)"},
       {"att-start", "RULE",
        "An AT&T file starts at its first line (first, the default) or at state 0 (zero)"},
       {"epsilon", "LABEL",
        "A label that means epsilon in an AT&T or mata file, or none (default: by content)"},
       {"tracks", "NAMES",
        "Such as i,j: the names of a source's tracks. Give it once for each source"},
       {"system", "NAME", "Such as msd_fib: the system of the tracks that only list their digits"},
       {"bases", "DIR", "A folder like Walnut's Custom Bases, for further numeration systems"},
       {"syntax", "NAME",
        "Of patterns: standard, extended, textbook, or pcre for /pattern/flags rules"},
       {"construction", "NAME", "From pattern to NFA: thompson, sipser or gnfa"},
       {"alphabet", "CLASS",
        "What . and [^...] range over, such as a-z0-9; other sources gain these symbols"},
       {"unicode", "",
        "Characters are written as ranges throughout; other sources gain all characters"},
       {"utf8", "", "Automata read the UTF-8 bytes of characters"},
       {"search", "", "A pattern stands for the words that contain a match"},
       {"report", "WHICH",
        "Each pattern's line becomes an output: all that match, or only the first"},
       {"skip-unsupported", "",
        "Leave out a file's patterns that cannot be translated, and list them"}}};
}

FlagGroup limit_flags() {
  return {"Limit",
          {{"max-states", "N", "Stop at a DFA with more states"},
           {"max-memory", "SIZE", "Such as 4G (default: 85% of what is available)"},
           {"timeout", "SECONDS", "Stop the whole command after this long"}}};
}

FlagGroup engine_flags() {
  return {"Engine",
          {{"variant", "NAME",
            fmt::format("{}; for determinize also {} (default: {})",
                        fmt::join(variant_names(), ", "), variant_on_ranks(), Options().variant)},
           {"threads", "N", "Default: OMP_NUM_THREADS, or else the usable cores"},
           {"switch", "NAME=VALUE",
            "Force or forbid a step; it may be repeated. 'powerset switches' lists them"}}};
}

FlagGroup output_flags() {
  return {"Output",
          {{"o,output", "FILE", "Write the automaton here; - is standard output"},
           {"to", "FORMAT",
            "mata, mata-bits, vtf, att, ba, jff, walnut, mona, npz or dot (default: by extension)"},
           {"symbols-out", "FILE", "With AT&T output, write its symbol table here"}}};
}

std::vector<FlagGroup> automaton_flags(std::vector<Flag> own) {
  return {{"", std::move(own)}, output_flags(), input_flags(), engine_flags(), limit_flags()};
}

std::string variant_on_ranks() {
  return std::string(
      std::ranges::find(detail::all_variants(), detail::RunsOn::kRanks, &detail::Variant::runs_on)
          ->name);
}

Options run_options(const Arguments& arguments) {
  Options options;
  if (!arguments.has("plugin") || arguments.command != "determinize") {
    options.variant = arguments.get("variant", options.variant);
  } else if (arguments.has("variant") && arguments.get("variant") != plugin_in(arguments).first) {
    throw InputError("--plugin takes the place of --variant");
  }
  std::vector<std::string> variants = variant_names();
  if (arguments.command == "determinize") variants.push_back(variant_on_ranks());
  detail::choose_word({variants.begin(), variants.end()}, "variant", options.variant);
  // What a single rank does, such as loading, runs on one thread.
  if (options.variant == variant_on_ranks()) options.variant = detail::kBaseVariant;
  if (arguments.has("threads")) {
    options.threads = static_cast<int>(
        detail::parse_whole("threads", arguments.get("threads"), 1, detail::Team::kMostThreads));
  }
  options.complete = arguments.has("complete");
  options.traces = arguments.has("trace");
  if (arguments.has("max-states"))
    options.limits.max_states = detail::parse_max_states(arguments.get("max-states"));
  if (arguments.has("max-memory"))
    options.limits.max_memory_bytes =
        detail::parse_bytes("max-memory", arguments.get("max-memory"));
  if (arguments.has("timeout")) options.limits.timeout_seconds = seconds_in(arguments, "timeout");
  options.on_progress = show_dfa_progress;
  options.on_status = show_progress;
  options.on_warning = log_warning;
  for (const std::string& text : arguments.get_all("switch")) {
    const auto [name, value] = detail::parse_switch(text);
    check_switches({{name, value}});  // also one that a later one replaces
    options.switches[name] = value;
  }
  check_switches(options.switches);
  return options;
}

Options with_plugin(Options options, const Arguments& arguments) {
  if (!arguments.has("plugin")) return options;
  static const app::PluginFile kFile(plugin_in(arguments).second);
  options.plugin = &kFile.plugin;
  return options;
}

std::string variant_shown(const Arguments& arguments, const Options& options) {
  return options.plugin != nullptr ? plugin_in(arguments).first : options.variant;
}

std::optional<std::uint64_t> whole_number_in(const Arguments& arguments, const std::string& flag) {
  if (!arguments.has(flag)) return std::nullopt;
  return detail::parse_whole(flag, arguments.get(flag), 0, INT64_MAX);
}

double seconds_in(const Arguments& arguments, const std::string& flag) {
  return detail::parse_real(flag, arguments.get(flag), 0.001, 1e9);
}

PatternOptions pattern_options(const Arguments& arguments) {
  return {arguments.get("syntax", "standard"),
          arguments.get("construction", "thompson"),
          arguments.has("alphabet") ? std::optional(arguments.get("alphabet")) : std::nullopt,
          arguments.has("unicode"),
          arguments.has("utf8"),
          arguments.has("search"),
          arguments.has("skip-unsupported"),
          arguments.get("report")};
}

std::optional<std::vector<std::string>> track_names(const Arguments& arguments, std::size_t index) {
  const std::vector<std::string> lists = arguments.get_all("tracks");
  if (lists.empty()) return std::nullopt;
  const std::size_t sources = arguments.command == "accepts" ? 1 : arguments.operands.size();
  if (lists.size() != sources) {
    throw InputError(fmt::format(
        "give --tracks once for each source: {} here, and not {}. For true and false it is ''",
        sources, lists.size()));
  }
  std::vector<std::string> names;
  const std::string_view list = lists[index];
  for (std::size_t begin = 0, end = 0; !list.empty() && begin <= list.size(); begin = end + 1) {
    end = std::min(list.size(), list.find(',', begin));
    names.emplace_back(detail::trimmed(list.substr(begin, end - begin)));
  }
  return names;
}

Nfa load_operand(const Arguments& arguments, std::size_t index, RuleParts* parts) {
  const std::string& source = arguments.operands.at(index);
  if (source == "-" && arguments.command != "accepts" &&
      std::ranges::count(arguments.operands, "-") > 1) {
    throw InputError("only one source can be standard input");
  }
  SourceOptions options{{arguments.get("from"), arguments.get("encoding"), arguments.get("symbols"),
                         arguments.get("att-labels"), log_warning, arguments.get("att-start"),
                         arguments.get("epsilon")},
                        pattern_options(arguments),
                        run_options(arguments),
                        parts};
  options.run.switches.clear();  // they are for the command's own work
  choose_automaton(arguments, index, options.read);
  options.read.bases = arguments.get("bases");
  // A pattern may be long, and hold any character.
  const CommandLimits::Stage stage(
      "loading " + (source.starts_with("regex:") ? "the pattern" : detail::display_name(source)));
  Nfa nfa = load_source(source, options);
  if (source.starts_with("regex-file:")) note_rule_file();
  const auto is_pattern = [](const std::string& own) {
    return own.starts_with("regex:") || own.starts_with("regex-file:");
  };
  if (is_pattern(source)) note_alphabet(arguments, nfa);
  if (arguments.has("report") && !nfa.has_outputs() && index == 0 &&
      std::ranges::none_of(arguments.operands, is_pattern))
    log_warning("--report is for patterns, and this source is read without it");
  const auto names = track_names(arguments, index);
  try {
    if (arguments.has("system")) nfa = with_system(nfa, arguments.get("system"));
    return names ? with_tracks(nfa, *names) : nfa;
  } catch (const InputError& error) {
    throw InputError(detail::display_name(source) + ": " + error.what());
  }
}

std::string data_on_standard_output(const Arguments& arguments) {
  if (arguments.has("steps")) return "--steps";
  for (const std::string flag : {"output", "symbols-out", "trace"}) {
    if (detail::is_standard_output(arguments.get(flag)))
      return (flag == "output" ? "-o " : "--" + flag + " ") + arguments.get(flag);
  }
  return "";
}

void write_text(const std::string& path, const std::function<std::string()>& make) {
  detail::Output out(path);
  const std::string text = make();
  show_progress("");
  out << text;
  out.commit();
}

Destination::Destination(const Arguments& arguments, const std::string& fallback)
    : path_(arguments.get("output", fallback)),
      options_{arguments.get("to"), arguments.get("symbols-out"), {}, log_warning},
      labels_subsets_(arguments.has("subsets")) {
  // The next step on tracks may be a prover's.
  options_.prefers_walnut =
      arguments.has("tracks") || arguments.has("system") || arguments.command == "project";
  if (labels_subsets_ && (path_.empty() || format() != "dot"))
    throw InputError("--subsets is for DOT output");
  if (arguments.has("parts") && arguments.get("variant") != variant_on_ranks())
    throw InputError("--parts is for --variant mpi");
  if (arguments.has("steps") && arguments.get("variant") == variant_on_ranks())
    throw InputError("--steps is not for --variant mpi");
  if (arguments.has("steps") && (detail::is_standard_output(path_) ||
                                 detail::is_standard_output(arguments.get("symbols-out"))))
    throw InputError("--steps and the automaton would both write to standard output");
  if (arguments.get("trace") == "-")
    throw InputError("--trace needs a file: the statistics go to standard output");
  if (arguments.has("trace")) require_writable(arguments.get("trace"));
  if (arguments.has("output") && path_.empty()) throw InputError("-o needs a file name");
  if (path_.empty() && (arguments.has("to") || arguments.has("symbols-out"))) {
    throw InputError("nothing is written without -o; -o - is standard output");
  }
  if (const std::string flag = data_on_standard_output(arguments);
      !flag.empty() && arguments.has("json"))
    throw InputError("--json and " + flag + " would both write to standard output");
  if (path_.empty()) return;
  if (format() != "att" && arguments.has("symbols-out"))
    throw InputError("--symbols-out is for AT&T output");
  for (const char* other : {"symbols-out", "trace"}) {
    if (arguments.has(other) &&
        std::filesystem::weakly_canonical(std::filesystem::absolute(arguments.get(other))) ==
            std::filesystem::weakly_canonical(std::filesystem::absolute(path_))) {
      throw InputError(std::string("-o and --") + other + " name the same file");
    }
  }
  require_writable(path_);
}

void Destination::check(std::span<const Nfa> operands) const {
  const auto has_tracks = [](const Nfa& nfa) {
    return !nfa.is_symbolic() && (!nfa.alphabet().tracks().empty() || is_sentence(nfa.alphabet()));
  };
  format_named(path_, options_,
               options_.prefers_walnut || std::ranges::any_of(operands, has_tracks));
}

void Destination::write(const Automaton& automaton) const {
  write_by([&](const WriteOptions& options) {
    std::visit([&](const auto& own) { write_automaton(own, path_, options); }, automaton);
  });
}

void Destination::write_by(const std::function<void(const WriteOptions&)>& write) const {
  if (path_.empty()) return;
  show_progress("");
  if (format() != "npz") advise_on_spelled_classes();
  const CommandLimits::Stage stage("writing " + (path_ == "-" ? "to standard output" : path_));
  write(options_);
}

void Destination::write_subsets(const Nfa& nfa, const Dfa& dfa, const Options& options) {
  if (labels_subsets_) {
    options_.state_labels = subset_labels(nfa, dfa, options);
    options_.dfa_state_prefix = dfa_state_prefix(nfa);
  }
  write(dfa);
}

}  // namespace powerset::cli
