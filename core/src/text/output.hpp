// Buffered output to a string, or to a file that appears whole or not at all.
#pragma once

#include <array>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>
#include "system/shared.hpp"

namespace powerset::detail {

// A short text that is written many times, padded so that copying it needs no call.
class Snippet {
 public:
  static constexpr std::size_t kPadded = 16;

  explicit Snippet(std::string text) : size_(text.size()), padded_(std::move(text)) {
    padded_.resize(std::max(size_, kPadded));
  }
  [[nodiscard]] std::string_view text() const { return {padded_.data(), size_}; }

 private:
  std::size_t size_;
  std::string padded_;
};

// A number's digits, which are worked out again only when it changes.
class Numeral {
 public:
  Numeral& operator=(std::uint32_t number) {
    if (number != std::exchange(number_, number))
      size_ = std::to_chars(digits_.data(), digits_.data() + digits_.size(), number).ptr -
              digits_.data();
    return *this;
  }
  [[nodiscard]] std::string_view text() const { return {digits_.data(), size_}; }

 private:
  std::uint32_t number_ = 0;
  std::size_t size_ = 1;
  std::array<char, Snippet::kPadded> digits_{'0'};
};

class Output {
 public:
  // Collects into a string.
  Output() = default;
  // Hands its bytes on, whenever it has so many and in sync().
  Output(std::size_t buffer_bytes, std::function<void(std::string_view)> sink)
      : buffer_(buffer_bytes), sink_(std::move(sink)) {}
  // "-" is standard output. Devices, pipes and open files such as /dev/fd/3 are written directly.
  // Throws at once if the path cannot be written, so it pays to open the output before long work.
  explicit Output(const std::string& path);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  // Without commit(), the path keeps what it had.
  ~Output();

  Output& operator<<(std::string_view text) {
    if (text.size() > buffer_.size() - used_) [[unlikely]] {
      flush(text);
    } else {
      used_ = std::copy(text.begin(), text.end(), buffer_.data() + used_) - buffer_.data();
    }
    return *this;
  }
  Output& operator<<(const Snippet& snippet) { return put_padded(snippet.text()); }
  Output& operator<<(const Numeral& digits) { return put_padded(digits.text()); }
  Output& operator<<(char character) {
    if (used_ == buffer_.size()) flush();
    buffer_[used_++] = character;
    return *this;
  }
  Output& operator<<(std::uint32_t number) { return *this << std::uint64_t{number}; }
  Output& operator<<(std::uint64_t number) {
    if (buffer_.size() - used_ < 20) flush();
    used_ = std::to_chars(&buffer_[used_], &buffer_[used_] + 20, number).ptr - buffer_.data();
    return *this;
  }

  // It is told the bytes so far whenever the buffer has been emptied, and may throw.
  void watch(std::function<void(std::uint64_t)> on_progress) {
    on_progress_ = std::move(on_progress);
  }

  // For the threads that write pieces, which take turns. The buffer must be empty.
  void write_through(std::string_view bytes);
  void flush(std::string_view more = {});
  // Only on the thread that made it, since the callback may need that.
  void report_progress();

  // The file that commit() will put in place, for other processes to write. Where they run on other
  // machines, it must get a name, and is then left behind if this process is killed. The path is
  // empty for a stream.
  struct Draft {
    std::string path;
    std::uint64_t inode = 0;
  };
  Draft share_draft(bool leaves_machine);

  // The two halves of commit(). Several files can be made durable before any of them is replaced.
  void sync();
  void commit();
  std::string take_string();

 private:
  static constexpr std::size_t kBuffer = 1 << 17;

  Output& put_padded(std::string_view text) {
    if (text.size() > Snippet::kPadded || buffer_.size() - used_ < Snippet::kPadded) [[unlikely]] {
      return *this << text;
    }
    std::memcpy(buffer_.data() + std::exchange(used_, used_ + text.size()), text.data(),
                Snippet::kPadded);
    return *this;
  }
  void open_temporary(const std::string& folder);
  void name_temporary();
  void keep_up_with_disk();
  [[noreturn]] void fail() const;

  std::vector<char> buffer_ = std::vector<char>(kBuffer);
  std::function<void(std::string_view)> sink_;
  std::size_t used_ = 0;
  Shared<std::uint64_t> flushed_ = 0;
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
