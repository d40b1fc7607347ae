// libarchive, loaded on its first use. It brings eight other libraries along, which every start of
// a program would otherwise wait for.
#pragma once

#include <archive.h>
#include <archive_entry.h>

namespace powerset::detail {

// Throws IoError if the library is missing.
void* archive_function(const char* name);

}  // namespace powerset::detail

#define POWERSET_ARCHIVE(name) (*reinterpret_cast<decltype(&(name))>(archive_function(#name)))
