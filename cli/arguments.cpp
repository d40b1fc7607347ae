#include "arguments.hpp"

#include <fmt/format.h>

// With std::regex, a long pattern on the command line would overflow the stack.
#define CXXOPTS_NO_REGEX
#include <cxxopts.hpp>

#include "powerset/errors.hpp"

namespace powerset::cli {
namespace {

cxxopts::Options parser_for(const Command& command) {
  cxxopts::Options parser("powerset " + command.name, command.summary + "\n");
  parser.custom_help(command.operands + " [OPTION...]").set_width(100);
  parser.add_options()("h,help", "Show this help");
  for (const FlagGroup& group : command.groups) {
    for (const Flag& flag : group.flags) {
      if (flag.value.empty()) {
        parser.add_options(group.title)(flag.names, flag.help);
      } else {
        parser.add_options(group.title)(flag.names, flag.help, cxxopts::value<std::string>(),
                                        flag.value);
      }
    }
  }
  return parser;
}

// --pin is the one flag whose value may be left out.
std::vector<const char*> with_default_pin(const std::vector<std::string>& words) {
  std::vector<const char*> pointers;
  for (std::size_t index = 1; index < words.size(); ++index) {
    pointers.push_back(words[index].c_str());
    const std::string next = index + 1 < words.size() ? words[index + 1] : "-";
    if (words[1] == "bench" && words[index] == "--pin" &&
        next.find_first_of("-:./") != std::string::npos)
      pointers.push_back("close");
  }
  return pointers;
}

}  // namespace

std::vector<std::string> Arguments::get_all(const std::string& name) const {
  std::vector<std::string> found;
  for (auto [next, end] = all_values.equal_range(name); next != end; ++next)
    found.push_back(next->second);
  return found;
}

Arguments parse_arguments(const Command& command, const std::vector<std::string>& words) {
  const auto fail = [&](const std::string& cause) {
    throw InputError(fmt::format("{}; see 'powerset {} --help'", cause, command.name));
  };
  Arguments arguments{command.name, {}, {}, words};
  try {
    const auto pointers = with_default_pin(words);
    auto parser = parser_for(command);
    const auto parsed = parser.parse(static_cast<int>(pointers.size()), pointers.data());
    arguments.operands = parsed.unmatched();
    for (const auto& given : parsed.arguments()) {
      arguments.values[given.key()] = given.value();
      arguments.all_values.emplace(given.key(), given.value());
    }
  } catch (const cxxopts::exceptions::exception& error) {
    fail(error.what());
  }
  for (const FlagGroup& group : command.groups) {
    for (const Flag& flag : group.flags) {
      if (flag.value.empty() && arguments.get(flag.names) == "false")
        arguments.values.erase(flag.names);
    }
  }
  const std::size_t count = arguments.operands.size();
  if (!arguments.has("help") && (count < command.least_operands || count > command.most_operands)) {
    fail(fmt::format("{} takes {}, but got {} operand{}", command.name,
                     command.operands.empty() ? "no operand" : command.operands, count,
                     count == 1 ? "" : "s"));
  }
  return arguments;
}

std::string help_text(const Command& command) {
  std::vector<std::string> titles{""};
  for (const FlagGroup& group : command.groups) {
    if (std::ranges::count(titles, group.title) == 0) titles.push_back(group.title);
  }
  std::string text = parser_for(command).help(titles) + "\nExamples:\n";
  for (const std::string& example : command.examples)
    text += fmt::format("  powerset {} {}\n", command.name, example);
  return text;
}

}  // namespace powerset::cli
