// Other people's variants, as the flags --peer, --peer-format and --plugin give them. They come
// from nowhere else: neither a suite nor a results folder can name a program or a library.
#pragma once

#include <functional>

#include "experiment/experiment.hpp"

namespace powerset::bench {

struct GuestFlags {
  std::vector<std::string> peers;    // NAME=COMMAND
  std::vector<std::string> formats;  // FORMAT for all peers, or NAME=FORMAT
  std::vector<std::string> plugins;  // NAME=FILE
};

// Throws InputError for a bad flag, and for a program or a file that is not there.
std::vector<Guest> parse_guests(const GuestFlags& flags,
                                const std::function<void(const std::string&)>& warn);

// Makes their names known. Each takes the place of a stored guest of its name.
void admit_guests(const std::vector<Guest>& guests, Experiment& experiment);
// A guest is run whether or not the variants name it.
void add_curves_of(const std::vector<Guest>& guests, Experiment& experiment);

// Splits at blanks, with a POSIX shell's quotes and backslashes. It expands nothing.
std::vector<std::string> shell_words(std::string_view line);

// A hash of the file's bytes.
std::string identity_of_file(const std::string& path);

}  // namespace powerset::bench
