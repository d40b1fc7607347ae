// Looks up an option's value in a registry.
#pragma once

#include <string>
#include <string_view>

#include "powerset/errors.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {

template <class Entries>
std::string list_names(const Entries& entries) {
  std::string names;
  for (const auto& entry : entries) names.append(names.empty() ? "" : ", ").append(entry.name);
  return names;
}

// The entry whose `name` is `name`. Otherwise an InputError that lists the valid names.
template <class Entries>
const auto& choose(const Entries& entries, std::string_view what, std::string_view name) {
  for (const auto& entry : entries) {
    if (entry.name == name) return entry;
  }
  throw InputError(std::string("unknown ").append(what) + " " + excerpt(name) +
                   "; the valid ones are " + list_names(entries));
}

// The same for a plain list of words.
inline std::string choose_word(const std::vector<std::string_view>& words, std::string_view what,
                               std::string_view name) {
  struct Entry {
    std::string_view name;
  };
  std::vector<Entry> entries;
  entries.reserve(words.size());
  for (const auto word : words) entries.push_back({word});
  return std::string(choose(entries, what, name).name);
}

}  // namespace powerset::detail
