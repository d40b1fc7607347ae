// Numbers names in the order of their first appearance.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "system/governed.hpp"

namespace powerset::detail {

class NameIndex {
 public:
  std::uint32_t number(std::string_view name) {
    // Most symbols are a few bytes long, and readers look one up on every line.
    if (name.empty() || name.size() > 7) return look_up(name);
    std::uint64_t code = name.size();
    for (const char byte : name) code = code << 8 | static_cast<unsigned char>(byte);
    Recent& recent = recent_[code * 0x9e3779b97f4a7c15 >> 54];
    if (recent.code != code) recent = {code, look_up(name)};
    return recent.number;
  }

  [[nodiscard]] bool contains(std::string_view name) const { return numbers_.contains(name); }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

 private:
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  std::uint32_t look_up(std::string_view name) {
    if (const auto found = numbers_.find(name); found != numbers_.end()) return found->second;
    const auto fresh = static_cast<std::uint32_t>(names_.size());
    reserve_more(names_);
    numbers_.emplace(name, fresh);
    names_.emplace_back(name);
    return fresh;
  }

  std::unordered_map<std::string, std::uint32_t, Hash, std::equal_to<>> numbers_;
  std::vector<std::string> names_;
  struct Recent {
    std::uint64_t code;
    std::uint32_t number;
  };
  std::array<Recent, 1024> recent_{};
};

}  // namespace powerset::detail
