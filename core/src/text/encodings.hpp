// The steps from bytes to UTF-8 that whole texts and streams share.
#pragma once

#include <unicode/ucnv.h>

#include <array>
#include <string>
#include <string_view>

namespace powerset::detail {

// So much of a text's start shows its encoding.
inline constexpr std::size_t kHeadBytes = 4096;
inline constexpr std::string_view kByteOrderMark = "\uFEFF";
inline constexpr char kEndOfFileMark = '\x1a';  // DOS's
inline constexpr std::string_view kNulInText =
    "a NUL byte: this is not a text file, or it needs --encoding utf-16le or utf-16be";

std::string not_utf8(char byte);

// The encoding that the bytes themselves show, or else `otherwise`. It refuses the
// kinds of file that it knows to be no text.
std::string encoding_of(std::string_view bytes, const std::string& name,
                        const std::string& otherwise);

class Utf8Converter {
 public:
  // No name means UTF-8. Throws InputError if there is no such encoding.
  explicit Utf8Converter(const std::string& encoding);
  Utf8Converter(const Utf8Converter&) = delete;
  Utf8Converter& operator=(const Utf8Converter&) = delete;

  // Whether the bytes are UTF-8 already. They are then not checked.
  [[nodiscard]] bool is_needless() const { return from_.isNull() != 0; }

  // Takes the next chunk, which may end inside a character, or nothing at the end. False after
  // appending all before a fault.
  bool append(std::string_view bytes, std::string& text);
  [[nodiscard]] const std::string& fault() const { return fault_; }

 private:
  icu::LocalUConverterPointer from_;
  icu::LocalUConverterPointer to_;
  std::string fault_;
  std::array<UChar, 1024> pivot_{};
  UChar* pivot_source_ = pivot_.data();
  UChar* pivot_target_ = pivot_.data();
};

}  // namespace powerset::detail
