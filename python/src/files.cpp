// Sources, patterns, files and pickles.
#include <filesystem>
#include <powerset/source.hpp>

#include <pybind11/stl.h>
#include "automaton.hpp"
#include "calls.hpp"
#include "powerset/rules.hpp"
#include "values.hpp"

namespace powerset::python {
namespace {

constexpr std::size_t kLongInput = 1 << 16;

using Messages = std::vector<std::string>;

// Takes the keywords that it knows out of a call's arguments.
class Keywords {
 public:
  explicit Keywords(py::kwargs arguments) : rest_(std::move(arguments)) {}

  PatternOptions pattern_options() {
    PatternOptions options;
    take("syntax", options.syntax);
    take("construction", options.construction);
    if (const py::object value = take("alphabet")) options.alphabet = text_of(value, "alphabet");
    take("unicode", options.unicode);
    take("utf8", options.utf8);
    take("search", options.search);
    take("report", options.report);
    return options;
  }

  ReadOptions read_options() {
    ReadOptions options;
    take("format", options.format);
    take("encoding", options.encoding);
    if (const py::object value = take("symbols")) options.symbols = path_of(value);
    if (const py::object value = take("bases")) options.bases = path_of(value);
    take("att_labels", options.att_labels);
    take("att_start", options.att_start);
    take("epsilon", options.epsilon);
    if (const py::object value = take("index"))
      options.index = integer_of(value, "index", 1, INT64_MAX);
    return options;
  }

  void take(const char* name, std::string& text) {
    if (const py::object value = take(name)) text = text_of(value, name);
  }
  void take(const char* name, bool& flag) {
    if (const py::object value = take(name)) flag = py::bool_(value);
  }

  // Reading may get a thread that outlives the call, so it cannot call back.
  [[nodiscard]] Settings rest() const {
    if (rest_.contains("progress")) throw py::type_error("unexpected keyword argument 'progress'");
    return Settings(rest_);
  }

  // Null if it is missing or None.
  py::object take(const char* name) {
    if (!rest_.contains(name)) return {};
    py::object value = rest_.attr("pop")(name);
    return value.is_none() ? py::object() : value;
  }

 private:
  py::kwargs rest_;
};

template <class Read>
auto read_with(SourceOptions options, const Keywords& keywords, bool may_take_long, Read read) {
  auto [result, warnings] = run_unwatched(
      may_take_long,
      [given = std::move(options), own = std::move(read)](const Options& limits) {
        Messages messages;
        SourceOptions all = given;
        all.run = limits;
        all.read.on_warning = [&](const std::string& message) { messages.push_back(message); };
        all.run.on_warning = all.read.on_warning;
        auto read_now = own(all);
        return std::pair(std::move(read_now), std::move(messages));
      },
      keywords.rest());
  issue_warnings(warnings);
  return std::move(result);
}

NfaObject load(py::handle source, const py::kwargs& arguments) {
  Keywords keywords(arguments);
  SourceOptions options{keywords.read_options(), keywords.pattern_options()};
  keywords.take("skip_unsupported", options.pattern.skip_unsupported);
  std::string path = path_of(source);
  // Only a str can name a generator.
  if (PyUnicode_Check(source.ptr()) == 0 && path.find(':') < path.find('/')) path.insert(0, "./");
  std::error_code error;
  return NfaObject(read_with(std::move(options), keywords,
                             std::filesystem::file_size(path, error) > kLongInput,
                             [=](const SourceOptions& all) { return load_source(path, all); }));
}

NfaObject compile(py::handle pattern, const py::kwargs& arguments) {
  Keywords keywords(arguments);
  SourceOptions options{.pattern = keywords.pattern_options()};
  const std::string source = "regex:" + text_of(pattern, "the pattern");
  // Only counted repeats make much of a short pattern.
  const bool may_take_long = source.size() > kLongInput || source.find('{') != std::string::npos;
  return NfaObject(read_with(std::move(options), keywords, may_take_long,
                             [=](const SourceOptions& all) { return load_source(source, all); }));
}

std::vector<std::string> patterns_in(py::handle patterns) {
  std::vector<std::string> texts;
  for_each_item(patterns,
                [&](py::handle pattern) { texts.push_back(text_of(pattern, "a pattern")); });
  return texts;
}

NfaObject compile_set(py::handle patterns, py::handle report, const py::kwargs& arguments) {
  if (PyUnicode_Check(patterns.ptr()) != 0) refuse_type(patterns, "patterns", "an iterable of str");
  Keywords keywords(arguments);
  SourceOptions options{.pattern = keywords.pattern_options()};
  options.pattern.report = report.is_none() ? "" : text_of(report, "report");
  return NfaObject(read_with(std::move(options), keywords, true,
                             [own = patterns_in(patterns)](const SourceOptions& all) {
                               return compile_patterns(own, all.pattern, all.run);
                             }));
}

NfaObject loads(py::handle content, const py::kwargs& arguments) {
  Keywords keywords(arguments);
  SourceOptions options{keywords.read_options()};
  keywords.take("utf8", options.read.utf8);
  std::string bytes = PyBytes_Check(content.ptr()) != 0 ? content.cast<std::string>()
                                                        : text_of(content, "the text");
  const bool may_take_long = bytes.size() > kLongInput;
  return NfaObject(read_with(std::move(options), keywords, may_take_long,
                             [own = std::move(bytes)](const SourceOptions& all) {
                               return parse_automaton(own, "<string>", all.read);
                             }));
}

py::dict fields_of(const RuleFindings& rule) {
  const auto or_none = [](bool is_there, const auto& value) {
    return is_there ? py::cast(value) : py::none();
  };
  const CountedRepeat blamed = rule.blamed.value_or(CountedRepeat());
  return py::dict(py::arg("line") = rule.line, py::arg("minimal_states") = rule.minimal_states,
                  py::arg("limit") = or_none(!rule.minimal_states,
                                             std::string(rule.is_out_of_time ? "time" : "size")),
                  py::arg("repeat") = or_none(rule.blamed.has_value(), blamed.text),
                  py::arg("repeat_column") = or_none(rule.blamed.has_value(), blamed.column),
                  py::arg("same_as") = rule.same_as, py::arg("within") = rule.within,
                  py::arg("covered") = rule.covered, py::arg("covered_by") = rule.covered_by,
                  py::arg("unsettled") = rule.unsettled);
}

py::list audited(py::handle rules, const py::kwargs& arguments) {
  Keywords keywords(arguments);
  AuditOptions audit{keywords.pattern_options()};
  keywords.take("skip_unsupported", audit.pattern.skip_unsupported);
  keywords.take("encoding", audit.encoding);
  if (const py::object value = keywords.take("max_states"))
    audit.each.max_states = integer_of(value, "max_states", 1, INT64_MAX);
  if (const py::object value = keywords.take("rule_timeout"))
    audit.each.timeout_seconds = positive_seconds(value);
  const bool is_file = PyUnicode_Check(rules.ptr()) != 0 || py::hasattr(rules, "__fspath__");
  const std::vector<std::string> texts = is_file ? std::vector{path_of(rules)} : patterns_in(rules);
  py::list findings;
  for (const RuleFindings& rule : read_with({}, keywords, true, [=](const SourceOptions& all) {
         return is_file ? audit_rule_file(texts[0], audit, all.run)
                        : audit_rules(texts, audit, all.run);
       }))
    findings.append(fields_of(rule));
  return findings;
}

DfaObject dfa_from(std::string bytes, std::string name, bool utf8) {
  const bool may_take_long = bytes.size() > kLongInput;
  return DfaObject(run_unwatched(
      may_take_long, [own = std::move(bytes), file = std::move(name), utf8](const Options&) {
        return parse_dfa(own, file, {.utf8 = utf8});
      }));
}

// Calls write(automaton, options).
template <class Write>
std::string write_with(const Automaton& automaton, WriteOptions options, const py::kwargs& limits,
                       Write write) {
  Messages warnings;
  options.on_warning = [&](const std::string& message) { warnings.push_back(message); };
  std::string text = run(Settings(limits), [&](const Options&) {
    return automaton.visit([&](const auto& own) { return write(own, options); });
  });
  issue_warnings(warnings);
  return text;
}

void save(const Automaton& automaton, py::handle path, py::handle format, py::handle symbols,
          const py::kwargs& limits) {
  write_with(automaton,
             {format.is_none() ? "" : text_of(format, "format"),
              symbols.is_none() ? "" : path_of(symbols)},
             limits, [own = path_of(path)](const auto& kept, const WriteOptions& options) {
               write_automaton(kept, own, options);
               return std::string();
             });
}

std::string formatted(const Automaton& automaton, WriteOptions options, const py::kwargs& limits) {
  return write_with(
      automaton, std::move(options), limits,
      [](const auto& kept, const WriteOptions& all) { return format_automaton(kept, all); });
}

py::str dumps(const Automaton& automaton, const std::string& format, const py::kwargs& limits) {
  if (format == "npz") throw InputError("npz is no text; use save()");
  return formatted(automaton, {format == "mata" ? "" : format}, limits);
}

// Stored pickles name these two functions.
py::tuple reduced_for_pickle(const Automaton& automaton) {
  const char* restore =
      std::holds_alternative<Nfa>(automaton.value) ? "_restore_nfa" : "_restore_dfa";
  return py::make_tuple(py::module_::import("powerset").attr(restore),
                        py::make_tuple(py::bytes(
                            formatted(automaton, {.format = "npz", .keeps_coverage = true}, {}))));
}

}  // namespace

void bind_files(py::module_& module, Classes& classes) {
  module
      .def("load", &load, py::arg("source"),
           "Read a file, or make the NFA of a source such as 'blowup:n=8'.")
      .def("loads", &loads, py::arg("text"),
           "Read an automaton from the text or the bytes of a file.")
      .def("compile", &compile, py::arg("pattern"), "The NFA of a pattern.")
      .def("compile_set", &compile_set, py::arg("patterns"), py::kw_only(),
           py::arg("report") = "all",
           "The union of the patterns, with their numbers from 1 as outputs.")
      .def("rules", &audited, py::arg("rules"),
           "Each rule's minimal size, and the earlier rule that equals or contains it.")
      .def("save", &save, py::arg("automaton"), py::arg("path"), py::kw_only(),
           py::arg("format") = py::none(), py::arg("symbols") = py::none(),
           "Write a file, whole or not at all. Its extension gives the format.")
      .def("dumps", &dumps, py::arg("automaton"), py::kw_only(), py::arg("format") = "mata",
           "The text of a file.")
      .def("_parse_dfa", [](const py::bytes& bytes, py::handle name, bool utf8) {
        return dfa_from(bytes, path_of(name), utf8);
      });
  classes.automaton.def("__reduce__", &reduced_for_pickle)
      .def("__copy__", [](py::object self) { return self; })
      .def("__deepcopy__", [](py::object self, py::handle /*memo*/) { return self; });
}

}  // namespace powerset::python
