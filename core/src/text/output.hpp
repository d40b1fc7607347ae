// Buffered output to a string, or to a file that appears whole or not at all.
#pragma once

#include <charconv>
#include <cstdint>
#include <cstring>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace powerset::detail {

class Output {
 public:
  // Collects into a string.
  Output() = default;
  // "-" is standard output. Devices, pipes and open files such as /dev/fd/3 are written directly.
  // Throws at once if the path cannot be written, so it pays to open the output before long work.
  explicit Output(const std::string& path);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  // Without commit(), the path keeps what it had.
  ~Output();

  Output& operator<<(std::string_view text) {
    if (text.size() > kBuffer - used_) [[unlikely]] {
      flush(text);
    } else {
      used_ = std::copy(text.begin(), text.end(), buffer_.data() + used_) - buffer_.data();
    }
    return *this;
  }
  Output& operator<<(char character) {
    if (used_ == kBuffer) flush();
    buffer_[used_++] = character;
    return *this;
  }
  Output& operator<<(std::uint32_t number) { return *this << std::uint64_t{number}; }
  Output& operator<<(std::uint64_t number) {
    if (kBuffer - used_ < 20) flush();
    used_ = std::to_chars(&buffer_[used_], &buffer_[used_] + 20, number).ptr - buffer_.data();
    return *this;
  }

  // It is told the bytes so far whenever the buffer has been emptied, and may throw.
  void watch(std::function<void(std::uint64_t)> on_progress) {
    on_progress_ = std::move(on_progress);
  }

  // The two halves of commit(). Several files can be made durable before any of them is replaced.
  void sync();
  void commit();
  std::string take_string();

 private:
  static constexpr std::size_t kBuffer = 1 << 17;

  void open_temporary(const std::string& folder);
  void flush(std::string_view more = {});
  void keep_up_with_disk();
  [[noreturn]] void fail() const;

  std::vector<char> buffer_ = std::vector<char>(kBuffer);
  std::size_t used_ = 0;
  std::uint64_t flushed_ = 0;
  std::uint64_t written_back_ = 0;  // so far the disk has been told to write
  std::function<void(std::uint64_t)> on_progress_;
  std::string collected_;
  int file_ = -1;
  std::string name_;
  std::string destination_;  // empty where there is nothing to replace
  std::string temporary_;
  bool temporary_exists_ = false;
};

// "-", /dev/stdout, and other names of the same open file.
bool is_standard_output(const std::string& path);

void write_whole_file(const std::string& path, std::string_view content);

// Retries short writes. False with errno set on failure.
bool write_all(int file, std::string_view bytes);

}  // namespace powerset::detail
