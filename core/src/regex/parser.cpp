#include "regex/parser.hpp"

#include <array>
#include <utility>

#include "regex/classes.hpp"
#include "text/text.hpp"

namespace powerset::detail {

PatternParser::PatternParser(SyntaxTree& tree, const PatternOptions& options)
    : tree_(tree),
      extended_(options.syntax == "extended"),
      textbook_(options.syntax == "textbook"),
      is_of_lexer_(!options.report.empty() && !options.search && options.syntax != "pcre") {}

NodeId PatternParser::parse(std::string_view pattern, std::string origin) {
  scanner_ = Scanner(pattern, std::move(origin));
  if (const std::size_t bad = first_invalid_utf8(pattern); bad != std::string_view::npos) {
    scanner_.fail(bad, "the pattern is not valid UTF-8; write a byte as \\xHH");
  }
  return read_pattern({});
}

NodeId PatternParser::parse_rule(const PcreRule& rule, std::string origin) {
  scanner_ = Scanner(rule.text, std::move(origin));
  scanner_.seek(rule.begin);
  const NodeId root = read_pattern(rule.flags);
  if (!rule.is_anchored) return root;
  return tree_.add(NodeKind::kConcat, std::array{tree_.add_assertion(Assertion::kBegin), root});
}

NodeId PatternParser::read_pattern(PatternFlags flags) {
  const NodeId nodes_before = tree_.size();
  const std::uint64_t size_before = expanded_size_;
  groups_.assign(1, {0, flags});
  after_repeat_ = false;
  capturing_groups_ = 0;
  try {
    for (skip_ignored(); !scanner_.at_end(); skip_ignored()) read_token();
    if (groups_.size() > 1) scanner_.fail(group().begin, "the group has no closing )");
    return close_group();
  } catch (const InputError&) {
    tree_.shorten_to(nodes_before);
    expanded_size_ = size_before;
    std::erase_if(atoms_, [&](const auto& atom) { return atom.second >= nodes_before; });
    throw;
  }
}

// What is passed over, even between an item and its repeat.
void PatternParser::skip_ignored() {
  const PatternFlags flags = group().flags;
  while (true) {
    const std::size_t begin = scanner_.position();
    if (scanner_.take("(?#")) {
      while (!scanner_.take(")")) {
        if (scanner_.at_end()) scanner_.fail(begin, "the comment has no closing )");
        scanner_.next();
      }
    }
    if (flags.is_pcre && !scanner_.take("\\Q\\E")) scanner_.take("\\E");
    if (flags.ignores_space) {
      scanner_.take_all_of(" \t\n\v\f\r");
      if (flags.is_pcre) scanner_.take("\u0085");
      if (scanner_.sees("#")) {
        while (!scanner_.at_end() && scanner_.next() != '\n') continue;
      }
    }
    if (scanner_.position() == begin) return;
  }
}

void PatternParser::read_token() {
  const std::size_t begin = scanner_.position();
  if (const auto repeat = read_repeat()) {
    apply_repeat(*repeat, begin);
    return;
  }
  after_repeat_ = false;
  charge(1, begin);
  if (read_dialect_token() || (group().flags.is_pcre && read_pcre_token(begin))) return;
  if (scanner_.take("(")) {
    open_group(begin);
  } else if (scanner_.sees(")")) {
    if (groups_.size() == 1) scanner_.fail(begin, "this ) closes no group");
    add_item(close_group());
    scanner_.take(")");
  } else if (scanner_.take("|")) {
    end_alternative();
  } else if (const auto assertion = read_assertion()) {
    add_item(assertion_node(*assertion));
  } else if (scanner_.take("\\Q")) {
    while (!scanner_.at_end() && !scanner_.take("\\E")) {
      charge(1, scanner_.position());
      add_item(literal_node(scanner_.next()));
    }
  } else {
    if (!group().flags.is_pcre && (scanner_.sees("\\<") || scanner_.sees("\\>")))
      scanner_.warn(begin,
                    "\\< and \\> stand for < and >, but grep and Rust take them for the start and "
                    "the end of a "
                    "word; write \\b{start} and \\b{end} for those, or leave out the backslash");
    add_item(read_atom_node());
  }
}

NodeId PatternParser::literal_node(char32_t character) {
  return cached_atom("\\Q" + to_utf8(character), literal_atom(character, group().flags));
}

bool PatternParser::read_pcre_token(std::size_t begin) {
  if (scanner_.take("(?[")) {
    add_item(tree_.add_symbols(read_class_expression(scanner_, group().flags)));
    return true;
  }
  // PCRE2 has \b and a look-around for these, and so repeats only the second.
  for (const auto& [text, edge] :
       {std::pair("[[:<:]]", Assertion::kWordStart), {"[[:>:]]", Assertion::kWordEnd}}) {
    if (!scanner_.take(text)) continue;
    add_item(assertion_node(Assertion::kWordBoundary));
    add_item(assertion_node(edge));
    return true;
  }
  // It only moves the start of the match that is reported.
  if (scanner_.take("\\K")) return true;
  if (scanner_.take("\\R")) {
    // A line break, which never gives back the newline after a carriage return.
    const NodeId rest =
        tree_.add(NodeKind::kUnion,
                  std::array{literal_node('\n'), tree_.add_assertion(Assertion::kNoNewlineNext)});
    add_item(tree_.add(NodeKind::kUnion, std::array{tree_.add(NodeKind::kConcat,
                                                              std::array{literal_node('\r'), rest}),
                                                    literal_node('\n'), literal_node('\v'),
                                                    literal_node('\f'), literal_node(0x85)}));
    return true;
  }
  if (scanner_.take("\\") && !scanner_.sees("0")) {
    // A larger number is a byte in octal, unless there have been so many groups.
    const std::string_view digits = scanner_.take_all_of(kDecimalDigits);
    if (!digits.empty() && (digits.size() == 1 || digits[0] > '7' ||
                            parse_number<std::size_t>(digits).value_or(0) <= capturing_groups_))
      scanner_.fail(begin, "back-references are not supported");
  }
  scanner_.seek(begin);
  return false;
}

bool PatternParser::read_dialect_token() {
  if (extended_ && scanner_.take("&")) {
    end_sequence();
  } else if (extended_ && scanner_.take("~")) {
    ++group().complements_for_next;
  } else if (textbook_ && (scanner_.take("+") || scanner_.take("∪"))) {
    end_alternative();
  } else if (textbook_ && (scanner_.take("ε") || scanner_.take("λ") || scanner_.take("Λ"))) {
    add_item(tree_.add(NodeKind::kEmptyWord));
  } else if (textbook_ && scanner_.take("∅")) {
    add_item(tree_.add(NodeKind::kNothing));
  } else {
    return textbook_ && (scanner_.take(" ") || scanner_.take("\t"));
  }
  return true;
}

void PatternParser::end_item() {
  if (std::exchange(group().complements_before_last, 0) % 2 == 1) {
    group().sequence.back() = tree_.add(NodeKind::kComplement, group().sequence.back());
  }
}

void PatternParser::end_sequence() {
  if (group().complements_for_next != 0)
    scanner_.fail(scanner_.position(), "~ has nothing to complement");
  end_item();
  group().conjuncts.push_back(tree_.add_list(NodeKind::kConcat, group().sequence));
  group().sequence.clear();
}

void PatternParser::end_alternative() {
  end_sequence();
  group().alternatives.push_back(tree_.add_list(NodeKind::kIntersection, group().conjuncts));
  group().conjuncts.clear();
}

void PatternParser::add_item(NodeId node) {
  end_item();
  group().sequence.push_back(node);
  group().complements_before_last = std::exchange(group().complements_for_next, 0);
}

NodeId PatternParser::cached_atom(const std::string& spelling, SymbolSet set) {
  const PatternFlags flags = group().flags;
  const auto [place, is_new] = atoms_.try_emplace(
      std::string{flags.fold_case ? 'i' : '-', flags.dot_matches_newline ? 's' : '-',
                  flags.ignores_blanks_in_classes ? 'x' : '-', static_cast<char>(flags.classes)} +
      spelling);
  if (is_new) place->second = tree_.add_symbols(std::move(set));
  return place->second;
}

NodeId PatternParser::read_atom_node() {
  const std::size_t begin = scanner_.position();
  // Most atoms are plain letters that have been seen before.
  if (!group().flags.fold_case && !scanner_.sees_one_of("[.\\")) {
    scanner_.next();
    const auto known = atoms_.find(std::string("---")
                                       .append(1, static_cast<char>(group().flags.classes))
                                       .append(scanner_.since(begin)));
    if (known != atoms_.end()) return known->second;
    scanner_.seek(begin);
  }
  SymbolSet set = read_atom(scanner_, group().flags);
  return cached_atom(std::string(scanner_.since(begin)), std::move(set));
}

}  // namespace powerset::detail
