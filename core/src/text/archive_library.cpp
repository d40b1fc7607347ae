#include "text/archive_library.hpp"

#include <dlfcn.h>

#include <string>

#include "powerset/errors.hpp"

namespace powerset::detail {

void* archive_function(const char* name) {
  // The second is where the build found it, which the loader need not search.
  static void* const kLibrary = [] {
    void* library = dlopen("libarchive.so.13", RTLD_LAZY);
    return library != nullptr ? library : dlopen(POWERSET_ARCHIVE_LIBRARY, RTLD_LAZY);
  }();
  void* function = kLibrary == nullptr ? nullptr : dlsym(kLibrary, name);
  if (function == nullptr)
    throw IoError(std::string("compressed and .npz files need libarchive, with its ") + name);
  return function;
}

}  // namespace powerset::detail
