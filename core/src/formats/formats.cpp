#include <fmt/format.h>

#include <array>
#include <filesystem>

#include "formats/format.hpp"
#include "language/shapes.hpp"
#include "powerset/language.hpp"
#include "symbolic/form.hpp"
#include "symbolic/numbering.hpp"
#include "text/choice.hpp"
#include "text/decoder.hpp"
#include "text/input_file.hpp"

namespace powerset {
namespace detail {
namespace {

// What a format cannot express is rewritten before its writer runs.
enum class Needs : std::uint8_t { kNothing, kOneStart, kOneStartNoEpsilon, kDiagrams };

struct Format {
  [[nodiscard]] bool is_written() const { return write != nullptr || needs == Needs::kDiagrams; }

  std::string_view name;  // also its extension
  Nfa (*read)(const Text&, const ReadOptions&);
  CommentEnd comment_end;
  Parts (*split)(std::string_view);  // null where a file holds one automaton
  void (*write)(const AutomatonView&, const WriteOptions&, Output&) = nullptr;
  Needs needs = Needs::kNothing;
  bool keeps_outputs = true;
};

constexpr std::array kFormats = {
    Format{"mata", read_mata, mata_comment_end, split_mata, write_mata},
    Format{"vtf", read_mata, mata_comment_end, split_mata, write_vtf},
    Format{"att", read_att, nullptr, split_att, write_att, Needs::kOneStart, false},
    Format{"ba", read_ba, ba_comment_end, nullptr, write_ba, Needs::kOneStartNoEpsilon, false},
    Format{"jff", read_jff, xml_comment_end, nullptr, write_jff, Needs::kOneStart, false},
    Format{"jflap", read_jff, xml_comment_end, nullptr},
    Format{"timbuk", read_timbuk, timbuk_comment_end, split_timbuk},
    Format{"walnut", read_walnut, hash_line_end, nullptr, write_walnut, Needs::kOneStartNoEpsilon},
    Format{"mata-bits", read_mata, mata_comment_end, split_mata, nullptr, Needs::kDiagrams, false},
    Format{"mona", read_mona, nullptr, nullptr, nullptr, Needs::kDiagrams, false},
    Format{"npz", nullptr, nullptr, nullptr, write_npz},  // it is no text, and parse() sees to it
    Format{"dot", nullptr, nullptr, nullptr, write_dot},
};

const Format& format_of(Text& text, const ReadOptions& options) {
  if (!options.format.empty()) return choose(kFormats, "format", options.format);
  try {
    return choose(kFormats, "format", detect_format(text));
  } catch (const InputError&) {
    require_utf8(text, nullptr);  // the likelier cause
    throw;
  }
}

// Counts from 1. It is 0 where the input has several automata, and none was chosen.
std::size_t chosen_index(std::size_t automata, const std::string& name,
                         const ReadOptions& options) {
  if (automata == 1 && (options.index == 0 || options.index_only_if_several)) return 1;
  if (options.index > automata) {
    throw InputError(fmt::format("{}: --index {} is past the file's {} automat{}", name,
                                 options.index, automata, automata == 1 ? "on" : "a"));
  }
  return options.index;
}

// Blank lines stand in for what came before, so that messages give the file's own line numbers.
void keep_chosen_automaton(Text& text, const Format& format, const ReadOptions& options) {
  const Parts parts = format.split != nullptr ? format.split(text.content) : Parts{text.content};
  const std::size_t index = chosen_index(parts.size(), text.name, options);
  const auto line_of = [&](std::string_view part) {
    return text.line_at(part.data() - text.content.data());
  };
  if (index == 0) {
    text.fail(
        line_of(parts[1]),
        fmt::format(
            "a second automaton starts here. The file holds {0}; pick one with --index 1 to {0}",
            parts.size()));
  }
  if (const std::string_view part = parts[index - 1]; part.size() != text.content.size())
    text.content = std::string(line_of(part) - 1, '\n').append(part);
}

Nfa parse(std::string bytes, std::string name, const ReadOptions& options) {
  if (options.format == "npz" || (options.format.empty() && bytes.starts_with(kZipMagic))) {
    chosen_index(1, name, options);  // refuses a second one
    return read_npz(bytes, name);
  }
  Text text = decode_unchecked(std::move(bytes), std::move(name), options.encoding);
  const Format& format = format_of(text, options);
  // XML says what its encoding is, and its parser reads that.
  if (format.read != read_jff || text.has_named_encoding) require_utf8(text, format.comment_end);
  keep_chosen_automaton(text, format, options);
  return format.read(text, options);
}

// What the identity symbol stands for depends on the alphabet, which these formats do not list.
bool must_show_every_symbol(const AutomatonView& automaton, const Format& format) {
  return format.needs != Needs::kNothing && automaton.alphabet().find(kIdentitySymbol).has_value();
}

void require_room_for_outputs(bool has_outputs, const Format& format) {
  if (has_outputs && !format.keeps_outputs) {
    throw InputError(fmt::format(
        "the format {} cannot keep the automaton's outputs. Write mata, npz or walnut, or first "
        "take one output with 'select --value N'",
        format.name));
  }
}

Dfa determinized(const Dfa& dfa) { return dfa; }
Dfa determinized(const Nfa& nfa) { return determinize(nfa).dfa; }

// Says whether the format and the automaton call for diagrams, and so it has written them.
template <class Automaton>
bool writes_diagrams(const Automaton& automaton, const Format& format, const WriteOptions& options,
                     Output& out) {
  const bool may_keep_them = format.name == "mata" || options.keeps_coverage;
  if (format.needs != Needs::kDiagrams && !(may_keep_them && hides_symbols(automaton)))
    return false;
  require_room_for_outputs(automaton.has_outputs(), format);
  out.watch(options.on_progress);
  if (format.name != "mona") {
    write_mata_bits(*symbolic::diagram_of(automaton), out);
    return true;
  }
  if (!automaton.is_symbolic()) symbolic::require_variables(automaton.alphabet());
  write_mona(numbered(*symbolic::diagram_of(determinized(automaton)), symbolic::leaf_of(0), true),
             out);
  return true;
}

void write_view(const AutomatonView& automaton, const Format& format, const WriteOptions& options,
                Output& out) {
  require_room_for_outputs(automaton.has_outputs(), format);
  out.watch(options.on_progress);
  format.write(automaton, options, out);
  if (format.name != "att" && format.name != "dot" && format.name != "npz" &&
      automaton.alphabet().find(kIdentitySymbol)) {
    warn(options.on_warning,
         fmt::format(
             "other programs will take {} for an ordinary symbol; write .att for foma and HFST",
             kIdentitySymbol));
  }
}

void write(Nfa nfa, const Format& format, const WriteOptions& options, Output& out) {
  if (writes_diagrams(nfa, format, options, out)) return;
  if (nfa.is_symbolic()) nfa = Nfa(symbolic_rows(nfa)->listed_nfa());
  if (format.needs != Needs::kNothing) nfa = with_one_start(nfa);
  if (format.needs == Needs::kOneStartNoEpsilon) nfa = remove_epsilon(nfa);
  if (must_show_every_symbol(AutomatonView(nfa), format)) nfa = with_every_symbol_on_an_edge(nfa);
  write_view(AutomatonView(nfa), format, options, out);
}

void write(const Dfa& dfa, const Format& format, const WriteOptions& options, Output& out) {
  if (writes_diagrams(dfa, format, options, out)) return;
  if (must_show_every_symbol(AutomatonView(dfa), format))
    return write(dfa.to_nfa(), format, options, out);
  write_view(AutomatonView(dfa), format, options, out);
}

template <class Automaton>
void write_to_path(const Automaton& automaton, const std::string& path,
                   const WriteOptions& options) {
  const Format& format = choose(kFormats, "format", output_format(path, options));
  Output out(path);
  write(automaton, format, options, out);
  out.commit();
}

template <class Automaton>
std::string write_to_string(const Automaton& automaton, const WriteOptions& options) {
  Output out;
  write(automaton, choose(kFormats, "format", output_format("-", options)), options, out);
  return out.take_string();
}

}  // namespace

void check_options(const ReadOptions& options) {
  if (!options.format.empty()) choose(kFormats, "format", options.format);
  if (options.format == "dot") throw InputError("Graphviz DOT can be written, but not read");
  if (!options.encoding.empty()) converter_for(options.encoding);
  if (!options.att_labels.empty())
    choose_word({"names", "numbers"}, "kind of label", options.att_labels);
  if (!options.att_start.empty()) choose_word({"first", "zero"}, "start", options.att_start);
  if (std::error_code ignored;
      !options.bases.empty() && !std::filesystem::is_directory(options.bases, ignored))
    throw InputError(options.bases + ": this is no folder of bases");
  // Opening a pipe only to close it would end its writer.
  if (std::error_code ignored;
      !options.symbols.empty() && !std::filesystem::is_fifo(options.symbols, ignored))
    const InputFile readable(options.symbols);
}

std::string_view output_format(const std::string& path, const WriteOptions& options) {
  std::vector<Format> written;
  std::ranges::copy_if(kFormats, std::back_inserter(written), &Format::is_written);
  const std::string extension = ascii_lower(std::filesystem::path(path).extension().string());
  if (options.format.empty() && extension.empty()) return "mata";
  const std::string name = !options.format.empty() ? options.format
                           : extension == ".gv"    ? "dot"
                           : extension == ".dfa"   ? "mona"
                                                   : extension.substr(1);
  for (const Format& format : kFormats) {
    if (format.name != name) continue;
    if (format.is_written()) return format.name;
    throw InputError(fmt::format("the format {} can be read, but not written; use one of {}", name,
                                 list_names(written)));
  }
  if (!options.format.empty()) return choose(written, "format", options.format).name;
  throw InputError(
      fmt::format("{}: the extension names no format; use one of {}, or say --to FORMAT", path,
                  list_names(written)));
}

}  // namespace detail

Nfa read_automaton(const std::string& path, const ReadOptions& options) {
  detail::check_options(options);
  return detail::parse(detail::read_bytes(path), detail::display_name(path), options);
}

Nfa parse_automaton(std::string bytes, const std::string& name, const ReadOptions& options) {
  detail::check_options(options);
  return detail::parse(std::move(bytes), name, options);
}

void write_automaton(const Nfa& nfa, const std::string& path, const WriteOptions& options) {
  detail::write_to_path(nfa, path, options);
}

void write_automaton(const Dfa& dfa, const std::string& path, const WriteOptions& options) {
  detail::write_to_path(dfa, path, options);
}

std::string format_automaton(const Nfa& nfa, const WriteOptions& options) {
  return detail::write_to_string(nfa, options);
}

std::string format_automaton(const Dfa& dfa, const WriteOptions& options) {
  return detail::write_to_string(dfa, options);
}

}  // namespace powerset
