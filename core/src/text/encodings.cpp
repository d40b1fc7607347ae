#include "text/encodings.hpp"

#include <fmt/format.h>

#include <vector>

#include "powerset/errors.hpp"
#include "system/governed.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

void refuse_known_binaries(std::string_view bytes, const std::string& name) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kKinds = {{
      {"\xd6\xfd\xb2\x7e", "a binary OpenFst file; print it as text with fstprint"},
      {kZipMagic, "a zip archive; unpack it first"},
      {"\xfd\x37zXZ", "xz data; unpack it first"},
      {"\x28\xb5\x2f\xfd", "zstd data; unpack it first"},
      {"BZh91AY", "bzip2 data; unpack it first"},
  }};
  for (const auto& [magic, kind] : kKinds) {
    if (bytes.starts_with(magic)) throw InputError(fmt::format("{}: this is {}", name, kind));
  }
}

// The encoding that the bytes themselves show, if any.
std::string marked_encoding(std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  const std::string_view head = bytes.substr(0, kHeadBytes);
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

}  // namespace

std::string not_utf8(char byte) {
  return fmt::format(
      "byte 0x{:02X} is not valid UTF-8. If the file is in a code page, name it: --encoding latin1 "
      "or --encoding windows-1252",
      static_cast<unsigned char>(byte));
}

std::string encoding_of(std::string_view bytes, const std::string& name,
                        const std::string& otherwise) {
  refuse_known_binaries(bytes, name);
  const std::string marked = marked_encoding(bytes);
  return marked.empty() ? otherwise : marked;
}

Utf8Converter::Utf8Converter(const std::string& encoding) {
  if (encoding.empty()) return;
  UErrorCode status = U_ZERO_ERROR;
  from_.adoptInstead(ucnv_open(encoding.c_str(), &status));
  to_.adoptInstead(ucnv_open("utf-8", &status));
  if (U_FAILURE(status) != 0) {
    throw InputError(
        fmt::format("unknown encoding {}; usual ones are utf-8, utf-16, latin1 and windows-1252",
                    excerpt(encoding)));
  }
  ucnv_setToUCallBack(from_.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr,
                      &status);
  if (ucnv_getType(from_.getAlias()) == UCNV_UTF8) from_.adoptInstead(nullptr);
  fault_ = "the text is not valid " + encoding;
}

bool Utf8Converter::append(std::string_view bytes, std::string& text) {
  if (is_needless()) {
    text += bytes;
    return true;
  }
  const char* next = bytes.empty() ? "" : bytes.data();
  const char* const end = next + bytes.size();
  std::array<char, 4096> block;  // NOLINT(*-member-init): written before it is read
  UErrorCode status = U_BUFFER_OVERFLOW_ERROR;
  while (status == U_BUFFER_OVERFLOW_ERROR) {
    status = U_ZERO_ERROR;
    char* out = block.data();
    ucnv_convertEx(to_.getAlias(), from_.getAlias(), &out, block.data() + block.size(), &next, end,
                   pivot_.data(), &pivot_source_, &pivot_target_, pivot_.data() + pivot_.size(), 0,
                   static_cast<UBool>(bytes.empty()), &status);
    reserve_more(text, out - block.data());
    text.append(block.data(), out);
  }
  return U_SUCCESS(status) != 0;
}

}  // namespace powerset::detail
