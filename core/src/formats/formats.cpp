// The table of formats, and reading by it.
#include <fmt/format.h>

#include <array>
#include <filesystem>

#include "formats/format.hpp"
#include "language/utf8.hpp"
#include "powerset/determinize.hpp"
#include "powerset/language.hpp"
#include "symbolic/minterm_names.hpp"
#include "text/choice.hpp"
#include "text/decoder.hpp"
#include "text/input_file.hpp"

namespace powerset {
namespace detail {
namespace {

constexpr std::array kFormats = {
    Format{"mata", read_mata, mata_comment_end, split_mata, write_mata},
    Format{"vtf", read_mata, mata_comment_end, split_mata, write_vtf},
    Format{"att", read_att, nullptr, split_att, write_att, Needs::kOneStart, false},
    Format{"ba", read_ba, ba_comment_end, nullptr, write_ba, Needs::kOneStartNoEpsilon, false},
    Format{"jff", read_jff, xml_comment_end, nullptr, write_jff, Needs::kOneStart, false},
    Format{"jflap", read_jff, xml_comment_end, nullptr},
    Format{"timbuk", read_timbuk, timbuk_comment_end, split_timbuk},
    Format{"walnut", read_walnut, hash_line_end, nullptr, write_walnut, Needs::kOneStartNoEpsilon},
    Format{"mata-bits", read_mata, mata_comment_end, split_mata, nullptr, Needs::kVariables, true,
           write_mata_bits},
    Format{"mona", read_mona, nullptr, nullptr, nullptr, Needs::kVariables, false, write_mona},
    // It is no text, and parse() sees to it.
    Format{"npz", nullptr, nullptr, nullptr, nullptr, Needs::kNothing, true, write_npz},
    Format{"dot", nullptr, nullptr, nullptr, nullptr, Needs::kNothing, true, write_dot},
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

// NOLINTNEXTLINE(misc-no-recursion): a domain or a base is read with neither of its own
Nfa parse_as_written(std::string bytes, std::string name, const ReadOptions& options) {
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

// NOLINTNEXTLINE(misc-no-recursion): a domain or a base is read with neither of its own
Nfa parse(std::string bytes, std::string name, const ReadOptions& options) {
  const Nfa nfa =
      symbolic::with_minterms_read(parse_as_written(std::move(bytes), std::move(name), options));
  return options.utf8 ? read_as_bytes(nfa) : nfa;
}

}  // namespace

std::span<const Format> all_formats() { return kFormats; }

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

}  // namespace detail

// NOLINTNEXTLINE(misc-no-recursion): a domain or a base is read with neither of its own
Nfa read_automaton(const std::string& path, const ReadOptions& options) {
  detail::check_options(options);
  return detail::parse(detail::read_bytes(path), detail::display_name(path), options);
}

Nfa parse_automaton(std::string bytes, const std::string& name, const ReadOptions& options) {
  detail::check_options(options);
  return detail::parse(std::move(bytes), name, options);
}

Dfa parse_dfa(std::string_view bytes, const std::string& name, const ReadOptions& options) {
  Dfa dfa = detail::read_npz_table(bytes, name);
  if (!options.utf8 || dfa.is_symbolic() || dfa.alphabet().reads() == Reads::kBytes) return dfa;
  return determinize(detail::read_as_bytes(dfa.to_nfa())).dfa;
}

}  // namespace powerset
