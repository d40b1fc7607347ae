// Where bytes come from, a chunk at a time. next() is valid until the next call, and empty at the
// end.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct z_stream_s;

namespace powerset::detail {

inline constexpr std::size_t kChunkBytes = 1 << 16;
inline constexpr std::string_view kGzipMagic = "\x1f\x8b";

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

class Gunzip {
 public:
  // `more` gives what follows `packed`, in the manner of next().
  Gunzip(std::string name, std::string_view packed, std::function<std::string_view()> more);

  std::string_view next();

 private:
  std::string name_;
  std::string_view packed_;
  std::function<std::string_view()> more_;
  std::unique_ptr<z_stream_s, void (*)(z_stream_s*)> stream_;
  std::string chunk_;
  bool is_between_members_ = false;
};

}  // namespace powerset::detail
