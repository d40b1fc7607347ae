// The key=value list after a generator's colon.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace powerset::detail {

struct KeyValue {
  std::string key;
  std::string value;
};

// A piece without = continues the value before it, so a path or a list may hold commas.
std::vector<KeyValue> split_key_values(std::string_view list);

class Parameters {
 public:
  // Throws InputError for a repeated key, or one that is not among the space-separated `keys`.
  Parameters(std::string_view family, std::string_view keys, std::string_view list);

  [[nodiscard]] std::optional<std::string> text(std::string_view key) const;
  // These name the range if the value is outside it.
  [[nodiscard]] std::uint64_t integer(std::string_view key, std::uint64_t fallback,
                                      std::uint64_t least, std::uint64_t most) const;
  [[nodiscard]] double real(std::string_view key, double fallback, double least, double most) const;

  [[nodiscard]] std::uint64_t seed() const { return integer("seed", 1, 0, UINT64_MAX); }
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  std::string family_;
  std::vector<KeyValue> given_;
};

}  // namespace powerset::detail
