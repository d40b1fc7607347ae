#include "text/unicode.hpp"

#include <fmt/format.h>
#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>

#include "powerset/errors.hpp"

namespace powerset::detail {
namespace {

// Negative if malformed. ICU's offsets have 32 bits, so it sees one character at a time.
UChar32 decode_at(std::string_view text, std::size_t& position) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(text.data() + position);
  const auto length = static_cast<std::int32_t>(std::min<std::size_t>(4, text.size() - position));
  std::int32_t used = 0;
  UChar32 code_point = 0;
  U8_NEXT(bytes, used, length, code_point);  // NOLINT(bugprone-inc-dec-in-conditions): ICU's macro
  position += used;
  return code_point;
}

}  // namespace

std::string to_utf8(char32_t code_point) {
  std::array<std::uint8_t, 4> bytes{};
  std::size_t length = 0;
  U8_APPEND_UNSAFE(bytes, length, code_point);
  return {reinterpret_cast<const char*>(bytes.data()), length};
}

char32_t next_code_point(std::string_view text, std::size_t& position) {
  const UChar32 code_point = decode_at(text, position);
  return code_point < 0 ? U'\uFFFD' : static_cast<char32_t>(code_point);
}

std::vector<std::string_view> split_characters(std::string_view text) {
  std::vector<std::string_view> characters;
  for (std::size_t position = 0, begin = 0; position < text.size(); begin = position) {
    decode_at(text, position);
    characters.push_back(text.substr(begin, position - begin));
  }
  return characters;
}

std::optional<char32_t> single_code_point(std::string_view text) {
  if (text.empty()) return std::nullopt;
  std::size_t position = 0;
  const UChar32 code_point = decode_at(text, position);
  if (code_point < 0 || position != text.size()) return std::nullopt;
  return code_point;
}

bool is_ascii(std::string_view text) {
  unsigned char all = 0;
  for (const char byte : text) all |= static_cast<unsigned char>(byte);
  return all < 0x80;
}

std::size_t first_invalid_utf8(std::string_view text) {
  constexpr std::size_t kBlock = 256;
  for (std::size_t position = 0; position < text.size();) {
    const std::size_t end = std::min(text.size(), position + kBlock);
    if (is_ascii(text.substr(position, kBlock))) position = end;
    while (position < end) {
      const std::size_t begin = position;
      if (decode_at(text, position) < 0) return begin;
    }
  }
  return std::string_view::npos;
}

bool is_invisible(char32_t code_point) {
  const auto character = static_cast<UChar32>(code_point);
  return u_iscntrl(character) != 0 || u_isUWhiteSpace(character) != 0 ||
         U_IS_UNICODE_NONCHAR(character);
}

std::string composed(std::string_view text) {
  if (is_ascii(text)) return std::string(text);
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* normalizer = icu::Normalizer2::getNFCInstance(status);
  std::string result;
  icu::StringByteSink<std::string> sink(&result);
  if (U_SUCCESS(status) != 0) normalizer->normalizeUTF8(0, text, sink, nullptr, status);
  if (U_FAILURE(status) != 0) throw Error(fmt::format("ICU failed: {}", u_errorName(status)));
  return result;
}

std::string bytes_as_characters(std::string_view bytes) {
  std::string text;
  for (const char byte : bytes) text += to_utf8(static_cast<unsigned char>(byte));
  return text;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t kMostBytes = 60;
  const std::string shown = respelled(text.substr(0, kMostBytes), [](char32_t character) {
    if (character == ' ' || !is_invisible(character)) return to_utf8(character);
    return fmt::format(fmt::runtime(character < 256 ? "\\x{:02x}" : "\\x{{{:x}}}"),
                       std::uint32_t{character});
  });
  return fmt::format("'{}{}'", shown, text.size() > kMostBytes ? "..." : "");
}

}  // namespace powerset::detail
