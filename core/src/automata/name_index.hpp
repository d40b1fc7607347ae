// Numbers names in the order of their first appearance.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace powerset::detail {

class NameIndex {
 public:
  std::uint32_t number(std::string_view name) {
    // Most symbols are a byte or two long, and readers look one up on every line.
    if (name.size() == 1 || name.size() == 2) {
      const auto code = static_cast<unsigned char>(name.front()) * 31U +
                        static_cast<unsigned char>(name.back()) + name.size();
      std::uint32_t& recent = recent_[code % recent_.size()];
      if (recent >= names_.size() || names_[recent] != name) recent = look_up(name);
      return recent;
    }
    return look_up(name);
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
    numbers_.emplace(name, fresh);
    names_.emplace_back(name);
    return fresh;
  }

  std::unordered_map<std::string, std::uint32_t, Hash, std::equal_to<>> numbers_;
  std::vector<std::string> names_;
  std::array<std::uint32_t, 1024> recent_{};
};

}  // namespace powerset::detail
