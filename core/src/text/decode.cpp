// Bytes to Text: gzip, byte-order marks, code pages and line ends.
#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "powerset/errors.hpp"
#include "system/governed.hpp"
#include "system/resources.hpp"
#include "system/sharing.hpp"
#include "text/byte_sources.hpp"
#include "text/encodings.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

void check_growth(std::string_view bytes, std::size_t added, const std::string& name) {
  if (!checks_input_size(bytes.size(), added, name)) return;
  if (bytes.size() > Lines::kLongestLine && !bytes.starts_with(kGzipMagic) &&
      !bytes.starts_with(kZipMagic) &&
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

void convert_to_utf8(Text& text, const std::string& encoding) {
  std::optional<Utf8Converter> converter;
  try {
    converter.emplace(encoding);
  } catch (const InputError& error) {
    text.fail(0, error.what());  // an XML declaration may name it
  }
  if (converter->is_needless()) return;
  const std::string bytes = std::exchange(text.content, {});
  Pacer pacer;
  for (std::string_view rest = bytes;; pacer.step(kChunkBytes)) {
    const std::string_view chunk = rest.substr(0, kChunkBytes);
    if (!converter->append(chunk, text.content))
      text.fail(text.line_at(SIZE_MAX), converter->fault());
    if (chunk.empty()) return;
    rest.remove_prefix(chunk.size());
  }
}

// Most large files are ASCII without a control character but tabs and line ends, which one pass
// shows.
bool needs_no_mending(std::string_view content) {
  constexpr std::size_t kPiece = 1 << 18;
  Team team(threads_for(content.size() / (8 * kPiece)));
  std::atomic<bool> is_plain = true;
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

void unify_line_ends(std::string& content) {
  std::size_t kept = content.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t next = kept; next < content.size(); ++next) {
    if (content[next] == '\r' && content[next + 1] == '\n') continue;
    content[kept++] = content[next] == '\r' ? '\n' : content[next];
  }
  content.resize(kept);
}

// A mark also starts a line where files were joined.
void drop_byte_order_marks(std::string& content) {
  std::size_t kept = content.find(kByteOrderMark);
  if (kept == std::string::npos) return;
  for (std::size_t next = kept; next < content.size();) {
    if ((kept == 0 || content[kept - 1] == '\n') &&
        content.compare(next, kByteOrderMark.size(), kByteOrderMark) == 0) {
      next += kByteOrderMark.size();
    } else {
      content[kept++] = content[next++];
    }
  }
  content.resize(kept);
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
  if (bytes.starts_with(kGzipMagic)) {
    Gunzip unpacked(name, bytes, [] { return std::string_view(); });
    bytes = all_bytes_of(unpacked, "", name);
  }
  Text text{std::move(name), std::move(bytes)};
  convert_to_utf8(text, encoding_of(text.content, text.name, encoding));
  text.is_ascii = needs_no_mending(text.content);
  if (text.is_ascii) return text;
  unify_line_ends(text.content);
  drop_byte_order_marks(text.content);
  if (text.content.ends_with(kEndOfFileMark)) text.content.pop_back();
  if (const std::size_t nul = text.content.find('\0'); nul != std::string::npos)
    text.fail(text.line_at(nul), kNulInText);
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
