#include "text/decoder.hpp"
#include <fmt/format.h>
#include <unicode/utf8.h>
#include <algorithm>
#include <utility>
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

constexpr std::string_view kByteOrderMark = "\uFEFF";
constexpr char kEndOfFileMark = '\x1a';  // DOS's

// What more bytes may still turn into something else: a part of a character, or DOS's mark.
std::size_t undecided_bytes(std::string_view text) {
  const std::string_view end = text.substr(text.size() - std::min<std::size_t>(text.size(), 4));
  auto whole = static_cast<std::int32_t>(end.size());
  U8_TRUNCATE_IF_INCOMPLETE(end.data(), 0, whole);
  return text.ends_with(kEndOfFileMark) ? 1 : end.size() - whole;
}

}  // namespace

icu::LocalUConverterPointer converter_for(const std::string& encoding) {
  UErrorCode status = U_ZERO_ERROR;
  icu::LocalUConverterPointer converter(ucnv_open(encoding.c_str(), &status));
  if (U_FAILURE(status) != 0) {
    throw InputError(
        fmt::format("unknown encoding {}; usual ones are utf-8, utf-16, latin1 and windows-1252",
                    excerpt(encoding)));
  }
  ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr,
                      &status);
  return converter;
}

std::string not_utf8(char byte) {
  return fmt::format(
      "byte 0x{:02X} is not valid UTF-8. If the file is in a code page, name it: --encoding latin1 "
      "or --encoding windows-1252",
      static_cast<unsigned char>(byte));
}

Decoder::Decoder(const std::string& name, Chunks bytes, const std::string& encoding)
    : bytes_(std::move(bytes)), encoding_(encoding) {
  std::string first = head();
  // Text has nothing to unpack. libarchive would take longer to load than a small command runs, and
  // would wait for more of a stream than its first line.
  if (std::ranges::any_of(first, [](unsigned char byte) { return byte < '\t' || byte == 0x1f; })) {
    unpacker_.emplace(name, std::move(first), bytes_);
    first = head();
  }
  if (first.starts_with(kZipMagic))
    throw InputError(name + ": this is a zip archive; unpack it first");
  if (first.starts_with("\xd6\xfd\xb2\x7e"))
    throw InputError(name + ": this is a binary OpenFst file; print it as text with fstprint");
  UErrorCode status = U_ZERO_ERROR;
  const char* mark =
      ucnv_detectUnicodeSignature(first.data(), static_cast<int>(first.size()), nullptr, &status);
  // The signatures of UTF-7 and the like are plain text in other encodings.
  if (mark != nullptr && std::string_view(mark).starts_with("UTF-") && first[0] != '+')
    encoding_ = mark;
  if (knows_encoding()) from_ = converter_for(encoding_);
  if (knows_encoding() && ucnv_getType(from_.getAlias()) == UCNV_UTF8) from_.adoptInstead(nullptr);
  if (from_.isValid() != 0) to_ = converter_for("utf-8");
  convert(first);
}

// A line or a chunk, which is enough for any mark.
std::string Decoder::head() {
  std::string bytes;
  for (std::string_view more; bytes.size() < kChunkBytes &&
                              bytes.find_first_of("\n\r") == std::string::npos &&
                              !(more = unpacked()).empty();)
    bytes += more;
  return bytes;
}

std::string_view Decoder::next() {
  for (;; convert(unpacked())) {
    if (is_at_end_ && converted_.ends_with(kEndOfFileMark)) converted_.pop_back();
    const std::size_t ready = converted_.size() - (is_at_end_ ? 0 : undecided_bytes(converted_));
    text_.assign(converted_, ready);
    converted_.resize(ready);
    std::swap(text_, converted_);
    mend();
    if (!text_.empty() || is_at_end_) return text_;
  }
}

void Decoder::convert(std::string_view bytes) {
  is_at_end_ = bytes.empty();
  if (from_.isNull() != 0) {
    converted_ += bytes;
    return;
  }
  const char* next = is_at_end_ ? "" : bytes.data();
  const char* const end = next + bytes.size();
  std::array<char, 4096> block;  // NOLINT(*-member-init): written before it is read
  UErrorCode status = U_BUFFER_OVERFLOW_ERROR;
  while (status == U_BUFFER_OVERFLOW_ERROR) {
    status = U_ZERO_ERROR;
    char* out = block.data();
    ucnv_convertEx(to_.getAlias(), from_.getAlias(), &out, block.data() + block.size(), &next, end,
                   pivot_.data(), &pivot_source_, &pivot_target_, pivot_.data() + pivot_.size(), 0,
                   static_cast<UBool>(is_at_end_), &status);
    converted_.append(block.data(), out);
  }
  if (U_SUCCESS(status) != 0) return;
  fault_ = "the text is not valid " + encoding_;
  is_at_end_ = true;
}

// A mark also starts a line where files were joined.
void Decoder::mend() {
  constexpr std::size_t kNone = std::string::npos;
  if (const std::size_t nul = text_.find('\0'); nul != kNone) {
    text_.resize(nul);
    converted_.clear();
    fault_ = "a NUL byte: this is not a text file, or it needs --encoding utf-16le or utf-16be";
    is_at_end_ = true;
  }
  if (last_ != '\r' && text_.find('\r') == kNone && text_.find(kByteOrderMark) == kNone) {
    if (!text_.empty()) last_ = text_.back();
    return;
  }
  std::size_t kept = 0;
  for (std::size_t next = 0; next < text_.size(); ++next) {
    if ((last_ == '\n' || last_ == '\r') &&
        std::string_view(text_).substr(next).starts_with(kByteOrderMark)) {
      next += kByteOrderMark.size() - 1;
    } else if (std::exchange(last_, text_[next]) != '\r' || last_ != '\n') {
      text_[kept++] = last_ == '\r' ? '\n' : last_;
    }
  }
  text_.resize(kept);
}

}  // namespace powerset::detail
