// Bytes to Text: gzip, byte-order marks, code pages and line ends.
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unicode/ucnv.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>
#include <system_error>
#include <utility>

#include "powerset/errors.hpp"
#include "system/resources.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kChunk = 1 << 16;
constexpr auto kGzipMagic = "\x1f\x8b"sv;

void check_growth(std::string_view bytes, std::size_t added, const std::string& name) {
  if (!checks_input_size(bytes.size(), added, name)) return;
  if (bytes.size() > Lines::kLongestLine && !bytes.starts_with(kGzipMagic) &&
      !bytes.starts_with(kZipMagic) &&
      bytes.substr(bytes.size() - Lines::kLongestLine).find_last_of("\n\r") == std::string::npos) {
    throw InputError(fmt::format("{}: a line is longer than the limit of 256 MiB", name));
  }
}

std::string gunzip(std::string_view packed, const std::string& name) {
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> closer(&stream, inflateEnd);
  std::string bytes;
  std::string chunk(kChunk, '\0');
  for (int status = Z_OK; status != Z_STREAM_END || !packed.empty();) {
    if (status == Z_STREAM_END) inflateReset(&stream);  // gzip files may be concatenated
    const auto offered = static_cast<uInt>(std::min(packed.size(), kChunk));
    stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = kChunk;
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError(fmt::format("{}: the gzip data is {}", name,
                                   status == Z_BUF_ERROR ? "truncated" : "damaged"));
    }
    packed.remove_prefix(offered - stream.avail_in);
    // Tapes and archives pad a file with zeros.
    if (status == Z_STREAM_END)
      packed.remove_prefix(std::min(packed.size(), packed.find_first_not_of('\0')));
    bytes.append(chunk, 0, kChunk - stream.avail_out);
    check_growth(bytes, kChunk - stream.avail_out, name);
  }
  return bytes;
}

void refuse_known_binaries(const Text& text) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kKinds = {{
      {"\xd6\xfd\xb2\x7e", "a binary OpenFst file; print it as text with fstprint"},
      {kZipMagic, "a zip archive; unpack it first"},
      {"\xfd\x37zXZ", "xz data; unpack it first"},
      {"\x28\xb5\x2f\xfd", "zstd data; unpack it first"},
      {"BZh91AY", "bzip2 data; unpack it first"},
  }};
  for (const auto& [magic, kind] : kKinds) {
    if (text.content.starts_with(magic)) text.fail(0, fmt::format("this is {}", kind));
  }
}

// The encoding that the bytes themselves show, if any.
std::string marked_encoding(std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  const std::string_view head = bytes.substr(0, 4096);
  const char* signature =
      ucnv_detectUnicodeSignature(head.data(), static_cast<int>(head.size()), nullptr, &status);
  // The signatures of UTF-7 and the like are plain text in other encodings.
  if (signature != nullptr && std::string_view(signature).starts_with("UTF-") && head[0] != '+') {
    return signature;
  }
  // UTF-16 without a mark: text has no NUL, but every ASCII character in UTF-16 has one.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t index = 0; index < head.size(); ++index)
    zeros.at(index % 2) += head[index] == 0 ? 1 : 0;
  if (bytes.size() % 2 == 0 && zeros[1] > head.size() / 8 + 8 * zeros[0]) return "UTF-16LE";
  if (bytes.size() % 2 == 0 && zeros[0] > head.size() / 8 + 8 * zeros[1]) return "UTF-16BE";

  if (!head.starts_with("<?xml")) return "";
  const std::string_view declaration = head.substr(0, head.find('>'));
  const std::size_t key = declaration.find("encoding");
  if (key == std::string::npos) return "";
  std::vector<std::string_view> fields;
  split_fields(declaration.substr(key), "=\"' ", fields);
  // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
  return fields.size() < 2 || ascii_lower(fields[1]).starts_with("utf") ? ""
                                                                        : std::string(fields[1]);
}

void convert_to_utf8(Text& text, const std::string& encoding) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUConverterPointer converter(ucnv_open(encoding.c_str(), &status));
  if (U_FAILURE(status) != 0) {
    text.fail(0, fmt::format("unknown encoding {}; usual ones are utf-8, utf-16, latin1 and "
                             "windows-1252",
                             excerpt(encoding)));
  }
  if (ucnv_getType(converter.getAlias()) == UCNV_UTF8) return;
  ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr,
                      &status);
  const std::string bytes = std::exchange(text.content, {});
  for (const char *next = bytes.data(), *end = next + bytes.size(); next != end;) {
    const UChar32 character = ucnv_getNextUChar(
        converter.getAlias(), &next, next + std::min<std::size_t>(kChunk, end - next), &status);
    if (U_FAILURE(status) != 0) {
      text.fail(text.line_at(SIZE_MAX), fmt::format("the text is not valid {}", encoding));
    }
    text.content += to_utf8(character);
  }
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
  constexpr auto kMark = "\uFEFF"sv;
  std::size_t kept = content.find(kMark);
  if (kept == std::string::npos) return;
  for (std::size_t next = kept; next < content.size();) {
    if ((kept == 0 || content[kept - 1] == '\n') &&
        content.compare(next, kMark.size(), kMark) == 0) {
      next += kMark.size();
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
  const std::string name = display_name(path);
  const auto reason = [&] {
    return fmt::format("{}: cannot read: {}", name, std::generic_category().message(errno));
  };
  int file = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) throw InputError(reason());
  const std::unique_ptr<int, void (*)(const int*)> closer(&file,
                                                          [](const int* open) { close(*open); });
  std::string bytes;
  if (struct stat status{}; fstat(file, &status) == 0 && S_ISREG(status.st_mode)) {
    bytes.reserve(std::min<std::uint64_t>(status.st_size, total_memory_bytes() / 4));
  }
  std::string chunk(kChunk, '\0');
  while (true) {
    const ssize_t count = read(file, chunk.data(), kChunk);
    if (count == 0) return bytes;
    if (count < 0 && errno == EINTR) continue;
    if (count < 0 && errno == EISDIR) throw InputError(reason());
    if (count < 0) throw IoError(reason());
    bytes.append(chunk, 0, count);
    check_growth(bytes, count, name);
  }
}

Text decode_unchecked(std::string bytes, std::string name, const std::string& encoding) {
  if (bytes.starts_with(kGzipMagic)) bytes = gunzip(bytes, name);
  Text text{std::move(name), std::move(bytes)};
  refuse_known_binaries(text);
  const std::string marked = marked_encoding(text.content);
  if (!marked.empty() || !encoding.empty())
    convert_to_utf8(text, marked.empty() ? encoding : marked);
  unify_line_ends(text.content);
  drop_byte_order_marks(text.content);
  if (text.content.ends_with('\x1a')) text.content.pop_back();  // DOS's end-of-file mark

  if (const std::size_t nul = text.content.find('\0'); nul != std::string::npos) {
    text.fail(text.line_at(nul),
              "a NUL byte: this is not a text file, or it needs --encoding utf-16le or utf-16be");
  }
  return text;
}

void require_utf8(Text& text, CommentEnd comment_end) {
  std::string& content = text.content;
  for (std::size_t checked = 0;;) {
    const std::size_t distance = first_invalid_utf8(std::string_view(content).substr(checked));
    if (distance == std::string::npos) return;
    const std::size_t bad = checked + distance;
    checked = comment_end == nullptr ? std::string::npos : comment_end(content, bad);
    if (checked == std::string::npos) {
      text.fail(text.line_at(bad),
                fmt::format("byte 0x{:02X} is not valid UTF-8. If the file is in a code page, name "
                            "it: --encoding latin1 or --encoding windows-1252",
                            static_cast<unsigned char>(content[bad])));
    }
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
