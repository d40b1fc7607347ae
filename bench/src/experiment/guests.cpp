#include "experiment/guests.hpp"

#include <fmt/format.h>
#include <unistd.h>
#include <xxhash.h>

#include <cstdlib>

#include "experiment/curves.hpp"
#include "text/choice.hpp"
#include "text/text.hpp"

namespace powerset::bench {
namespace {

namespace fs = std::filesystem;

std::string identity_of(std::string_view bytes) {
  return fmt::format("{:016x}", XXH3_64bits(bytes.data(), bytes.size()));
}

// The name, and what follows its "=".
std::pair<std::string, std::string> named_value(const std::string& text, std::string_view usage) {
  const std::size_t equals = text.find('=');
  if (equals == 0 || equals == std::string::npos || equals + 1 == text.size())
    throw InputError(fmt::format("write {}, not {}", usage, detail::excerpt(text)));
  const std::string name = text.substr(0, equals);
  if (name.find_first_of("+,") != std::string::npos ||
      std::ranges::any_of(name, [](unsigned char byte) { return byte <= ' '; })) {
    throw InputError(
        fmt::format("the name {} must have no blank, comma or plus", detail::excerpt(name)));
  }
  // A command may stand in for the helper of its name.
  const bool is_ours =
      std::ranges::count(detail::all_variants(), name, &detail::Variant::name) != 0;
  if (name == kIndependentRuns || (is_ours && !(is_peer(name) && usage.starts_with("--peer"))))
    throw InputError(fmt::format("the name {} is taken by one of our variants", name));
  return {name, text.substr(equals + 1)};
}

bool is_program(const fs::path& file) {
  std::error_code ignored;
  return fs::is_regular_file(file, ignored) && access(file.c_str(), X_OK) == 0;
}

bool can_be_started(const std::string& program) {
  if (program.find('/') != std::string::npos) return is_program(program);
  const char* path = std::getenv("PATH");
  std::vector<std::string_view> folders;
  detail::split_fields(path != nullptr ? path : "/bin:/usr/bin", ":", folders);
  return std::ranges::any_of(folders,
                             [&](auto folder) { return is_program(fs::path(folder) / program); });
}

Guest peer_from(const std::string& text, const std::function<void(const std::string&)>& warn) {
  const auto [name, line] = named_value(text, "--peer NAME=COMMAND");
  const std::vector<std::string> words = shell_words(line);
  if (words.empty() || !can_be_started(words[0])) {
    throw InputError(fmt::format("peer {}: there is no program {} to run", name,
                                 detail::excerpt(words.empty() ? "" : words[0])));
  }
  for (const char* sign : {"|", "<", ">", ";", "&&"}) {
    if (std::ranges::count(words, sign) != 0) {
      warn(fmt::format("peer {}: no shell runs the command, so {} is a plain argument; use sh -c",
                       name, sign));
    }
  }
  return {name, false, "mata", identity_of(app::to_text(words)), words};
}

Guest plugin_from(const std::string& text) {
  const auto [name, file] = named_value(text, "--plugin NAME=FILE");
  if (!fs::is_regular_file(file))
    throw InputError(fmt::format("plugin {}: there is no file {}", name, file));
  // Loading it would run its code, which is left to the cells' processes.
  const std::string bytes = detail::read_bytes(file);
  const auto names = [&](std::string_view symbol) {
    return bytes.find(symbol) != std::string::npos;
  };
  if (!bytes.starts_with("\177ELF") ||
      (!names("powerset_variant") && !names("powerset_schedule"))) {
    throw InputError(fmt::format(
        "plugin {}: {} is no shared library that defines powerset_schedule or powerset_variant",
        name, file));
  }
  return {
      name, true, "", identity_of(bytes), {fs::absolute(file)}, names("powerset_can_be_simulated")};
}

void set_format(const std::string& text, std::vector<Guest>& peers) {
  const std::size_t equals = text.find('=');
  const bool is_for_all = equals == std::string::npos;
  const std::string format =
      detail::choose_word({"mata", "vtf", "att", "ba", "jff", "walnut", "mona", "npz"},
                          "peer-format", text.substr(equals + 1));
  bool is_used = false;
  for (Guest& peer : peers) {
    if (!is_for_all && peer.name != text.substr(0, equals)) continue;
    peer.format = format;
    is_used = true;
  }
  if (!is_used) throw InputError(fmt::format("--peer-format {} is for no --peer", text));
}

}  // namespace

std::vector<Guest> parse_guests(const GuestFlags& flags,
                                const std::function<void(const std::string&)>& warn) {
  std::vector<Guest> guests;
  guests.reserve(flags.peers.size() + flags.plugins.size());
  for (const std::string& text : flags.peers) guests.push_back(peer_from(text, warn));
  // A format for one peer wins over one for all.
  for (const bool is_for_one : {false, true}) {
    for (const std::string& text : flags.formats) {
      if ((text.find('=') != std::string::npos) == is_for_one) set_format(text, guests);
    }
  }
  for (const Guest& peer : guests) {
    if (peer.format != "att" && app::to_text(peer.command).find("{symbols}") != std::string::npos)
      throw InputError(fmt::format("peer {}: {{symbols}} is for --peer-format att", peer.name));
  }
  for (const std::string& text : flags.plugins) guests.push_back(plugin_from(text));
  for (const Guest& guest : guests) {
    if (std::ranges::count(guests, guest.name, &Guest::name) > 1)
      throw InputError(fmt::format("the name {} is given twice", guest.name));
  }
  return guests;
}

void admit_guests(const std::vector<Guest>& guests, Experiment& experiment) {
  for (const Guest& guest : guests) {
    std::erase_if(experiment.guests, [&](const Guest& old) { return old.name == guest.name; });
    experiment.guests.push_back(guest);
  }
}

void add_curves_of(const std::vector<Guest>& guests, Experiment& experiment) {
  for (const Guest& guest : guests) {
    if (std::ranges::count(experiment.variants, guest.name, plain_name) == 0)
      experiment.variants.push_back(guest.name);
  }
}

std::vector<std::string> shell_words(std::string_view line) {
  std::vector<std::string> words;
  bool is_in_word = false;
  char quote = 0;
  for (std::size_t place = 0; place < line.size(); ++place) {
    const char character = line[place];
    const char next = place + 1 < line.size() ? line[place + 1] : '\0';
    const bool escapes =
        character == '\\' && next != 0 &&
        (quote == 0 || (quote == '"' && std::string_view("\"\\$`\n").find(next) != line.npos));
    if (escapes && next == '\n') {
      ++place;
    } else if (quote == 0 && (character == ' ' || character == '\t' || character == '\n')) {
      is_in_word = false;
    } else {
      if (!std::exchange(is_in_word, true)) words.emplace_back();
      if (quote == 0 ? character == '"' || character == '\'' : character == quote) {
        quote = quote == 0 ? character : '\0';
      } else {
        words.back() += escapes ? line[++place] : character;
      }
    }
  }
  if (quote != 0)
    throw InputError(
        fmt::format("the command {} lacks a closing {}", detail::excerpt(line), quote));
  return words;
}

std::string identity_of_file(const std::string& path) {
  return identity_of(detail::read_bytes(path));
}

}  // namespace powerset::bench
