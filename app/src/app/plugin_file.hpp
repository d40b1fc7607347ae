// A variant in a shared library.
#pragma once

#include <string>

#include "powerset/variant.hpp"

namespace powerset::app {

struct PluginFile {
  // This runs the library's code, and keeps it for the rest of the process. Throws InputError.
  explicit PluginFile(const std::string& path);

  Plugin plugin;
  bool can_be_simulated;
};

}  // namespace powerset::app
