// The lines of a file as they arrive, in constant memory. It decodes them as read_text() would.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "text/byte_sources.hpp"
#include "text/encodings.hpp"

namespace powerset::detail {

class LineStream {
 public:
  // Without `encoding`, the file is bytes, and is only cut at each newline. `before_waiting` is
  // called before each read that has to wait.
  LineStream(const std::string& path, std::optional<std::string> encoding,
             std::function<void()> before_waiting);

  // A line may come in several parts. In text, each is whole characters. Whole lines may also come
  // as one part, with a newline between each two.
  struct Part {
    std::string_view text;  // valid until the next call
    bool ends_line;
  };
  // Nothing at the end. It throws InputError only after all the lines before the fault.
  std::optional<Part> next();

 private:
  std::string_view read();
  std::string_view unpacked();
  void begin_text();
  void fill();
  [[nodiscard]] std::size_t whole_characters() const;
  [[nodiscard]] bool has_plain_lines() const;
  void check(std::string_view text) const;
  [[noreturn]] void fail(std::string_view cause) const;

  std::string name_;
  InputFile file_;
  std::optional<std::string> encoding_;
  std::function<void()> before_waiting_;
  std::string packed_head_;
  std::optional<Gunzip> gunzip_;
  std::optional<Utf8Converter> converter_;

  std::string text_;
  std::string_view rest_;  // of the text
  std::size_t line_ = 1;
  bool is_in_line_ = false;
  bool has_tried_at_once_ = false;  // since the last fill
  bool follows_return_ = false;
  bool has_read_all_ = false;
  bool is_at_end_ = false;
  bool has_fault_ = false;  // after the text
};

}  // namespace powerset::detail
