// The bytes of a file, a chunk at a time.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace powerset::detail {

inline constexpr std::size_t kChunkBytes = 1 << 16;

// Each call gives the next chunk, which is valid until the call after it, and empty at the end.
using Chunks = std::function<std::string_view()>;

class InputFile {
 public:
  // The path "-" is standard input.
  explicit InputFile(const std::string& path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  // It waits only while nothing has arrived.
  std::string_view next();
  // Whether next() would return at once.
  [[nodiscard]] bool is_ready() const;
  // Reads at most so much of a large regular file on all threads. next() goes on from there.
  std::string read_ahead(std::uint64_t most_bytes);
  // 0 unless it is a regular file.
  [[nodiscard]] std::uint64_t size() const;

 private:
  [[nodiscard]] std::string reason() const;

  std::string name_;
  std::string chunk_;
  int file_;
};

}  // namespace powerset::detail
