#include "app/plugin_file.hpp"

#include <dlfcn.h>

#include <filesystem>

#include "powerset/errors.hpp"

namespace powerset::app {

PluginFile::PluginFile(const std::string& path) {
  // A name without a slash would be looked for among the system's libraries.
  void* library = dlopen(std::filesystem::absolute(path).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) throw InputError(dlerror());
  plugin = {reinterpret_cast<decltype(Plugin::variant)>(dlsym(library, "powerset_variant")),
            reinterpret_cast<decltype(Plugin::schedule)>(dlsym(library, "powerset_schedule"))};
  if (plugin.variant == nullptr && plugin.schedule == nullptr)
    throw InputError(path + ": it defines neither powerset_schedule nor powerset_variant");
  const auto* promise = static_cast<const bool*>(dlsym(library, "powerset_can_be_simulated"));
  can_be_simulated = plugin.schedule != nullptr && promise != nullptr && *promise;
}

}  // namespace powerset::app
