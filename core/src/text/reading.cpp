// Whole files as bytes, and as Text.
#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "powerset/errors.hpp"
#include "system/governed.hpp"
#include "system/resources.hpp"
#include "system/shared.hpp"
#include "system/sharing.hpp"
#include "text/decoder.hpp"
#include "text/input_file.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

void check_growth(std::string_view bytes, std::size_t added, const std::string& name) {
  if (!checks_input_size(bytes.size(), added, name)) return;
  if (bytes.size() > Lines::kLongestLine && !bytes.starts_with(kZipMagic) &&
      bytes.substr(bytes.size() - Lines::kLongestLine).find_last_of("\n\r") == std::string::npos) {
    throw InputError(fmt::format("{}: a line is longer than the limit of 256 MiB", name));
  }
}

template <class Source>
std::string all_bytes_of(Source& source, std::string bytes, const std::string& name) {
  check_growth(bytes, bytes.size(), name);
  Pacer pacer;
  for (std::string_view chunk; !(chunk = source.next()).empty(); pacer.step(chunk.size())) {
    reserve_more(bytes, chunk.size());
    bytes += chunk;
    check_growth(bytes, chunk.size(), name);
  }
  return bytes;
}

// Most large files are ASCII without a control character but tabs and line ends, which one pass
// shows.
bool needs_no_mending(std::string_view content) {
  constexpr std::size_t kPiece = 1 << 18;
  Team team(threads_for(content.size() / (8 * kPiece)));
  Shared<bool> is_plain = true;
  team.run_pieces(content.size(), kPiece, [&](std::size_t begin, std::size_t end) {
    if (!is_plain) return;
    unsigned char odd = 0;
    for (const char byte : content.substr(begin, end - begin))
      odd |= static_cast<int>(static_cast<signed char>(byte) < ' ') &
             static_cast<int>(byte != '\n') & static_cast<int>(byte != '\t');
    if (odd != 0) is_plain = false;
  });
  return is_plain;
}

}  // namespace

std::string display_name(const std::string& path) { return path == "-" ? "standard input" : path; }

bool checks_input_size(std::size_t size, std::size_t added, const std::string& name) {
  constexpr std::size_t kStep = std::size_t{32} << 20;
  if (size / kStep == (size - added) / kStep) return false;
  if (size > attainable_memory_bytes() / 4) {
    throw LimitError(fmt::format("{}: the input passed the limit of a quarter of the memory, at {}",
                                 name, format_bytes(size)));
  }
  return true;
}

std::string read_bytes(const std::string& path) {
  InputFile file(path);
  checks_input_size(file.size(), file.size(), display_name(path));
  return all_bytes_of(file, file.read_ahead(std::min(file.size(), total_memory_bytes() / 4)),
                      display_name(path));
}

Text decode_unchecked(std::string bytes, std::string name, const std::string& encoding) {
  Text text{std::move(name), std::move(bytes)};
  text.is_ascii = encoding.empty() && needs_no_mending(text.content);
  if (text.is_ascii) return text;
  std::string_view rest = text.content;
  Decoder decoder(
      text.name,
      [&] {
        return std::exchange(rest, rest.substr(std::min(rest.size(), kChunkBytes)))
            .substr(0, kChunkBytes);
      },
      encoding);
  std::string room;
  reserve_more(room, text.content.size());
  text.content = all_bytes_of(decoder, std::move(room), text.name);
  if (!decoder.fault().empty()) text.fail(text.line_at(SIZE_MAX), decoder.fault());
  text.has_named_encoding = decoder.knows_encoding();
  return text;
}

void require_utf8(Text& text, CommentEnd comment_end) {
  if (text.is_ascii) return;
  std::string& content = text.content;
  for (std::size_t checked = 0;;) {
    const std::size_t distance = first_invalid_utf8(std::string_view(content).substr(checked));
    if (distance == std::string::npos) return;
    const std::size_t bad = checked + distance;
    checked = comment_end == nullptr ? std::string::npos : comment_end(content, bad);
    if (checked == std::string::npos) text.fail(text.line_at(bad), not_utf8(content[bad]));
    std::replace_if(
        &content[bad], &content[checked], [](char byte) { return (byte & 0x80) != 0; }, '?');
  }
}

Text decode_text(std::string bytes, std::string name, const std::string& encoding,
                 CommentEnd comment_end) {
  Text text = decode_unchecked(std::move(bytes), std::move(name), encoding);
  require_utf8(text, comment_end);
  return text;
}

Text read_text(const std::string& path, const std::string& encoding, CommentEnd comment_end) {
  return decode_text(read_bytes(path), display_name(path), encoding, comment_end);
}

}  // namespace powerset::detail
