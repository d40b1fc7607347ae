#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <memory>

#include "formats/npz_arrays.hpp"
#include "powerset/errors.hpp"
#include "symbols/ranges.hpp"
#include "text/archive_library.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// What stands between two marks after a key of the header's dictionary. Nothing if they do not.
std::optional<std::string_view> header_value(std::string_view header, std::string_view key,
                                             char open, char close) {
  const std::size_t found = header.find(key);
  if (found == std::string::npos) return std::nullopt;
  const std::size_t begin = header.find(open, found + key.size());
  const std::size_t end = begin == std::string::npos ? begin : header.find(close, begin + 1);
  if (end == std::string::npos) return std::nullopt;
  return header.substr(begin + 1, end - begin - 1);
}

std::string shape_text(const ArrayShape& shape) {
  std::vector<std::string> lengths;
  lengths.reserve(shape.size());
  for (const std::uint64_t length : shape)
    lengths.push_back(length == ArrayReader::kAny ? "any" : std::to_string(length));
  return fmt::format("({})", fmt::join(lengths, ", "));
}

}  // namespace

ArrayReader::ArrayReader(std::string_view bytes, std::string file) : file_(std::move(file)) {
  const std::unique_ptr<archive, int (*)(archive*)> zip(POWERSET_ARCHIVE(archive_read_new)(),
                                                        POWERSET_ARCHIVE(archive_read_free));
  if (!zip) throw std::bad_alloc();
  const auto check = [&](bool has_worked) {
    if (has_worked) return;
    const char* cause = POWERSET_ARCHIVE(archive_error_string)(zip.get());
    throw InputError(fmt::format("{}: this is no whole zip archive, as an .npz file is: {}", file_,
                                 excerpt(cause != nullptr ? cause : "it is truncated")));
  };
  // Only this reader notices that the end is missing.
  POWERSET_ARCHIVE(archive_read_support_format_zip_seekable)(zip.get());
  check(POWERSET_ARCHIVE(archive_read_open_memory)(zip.get(), bytes.data(), bytes.size()) ==
        ARCHIVE_OK);
  constexpr std::size_t kChunk = 1 << 14;
  std::uint64_t total = 0;
  archive_entry* entry = nullptr;
  for (int status = 0;
       (status = POWERSET_ARCHIVE(archive_read_next_header)(zip.get(), &entry)) != ARCHIVE_EOF;) {
    check(status == ARCHIVE_OK || status == ARCHIVE_WARN);
    const char* path = POWERSET_ARCHIVE(archive_entry_pathname)(entry);
    const std::string_view member = path != nullptr ? path : "";
    if (!member.ends_with(".npy")) continue;
    const auto [place, is_new] =
        arrays_.try_emplace(std::string(member.substr(0, member.size() - 4)));
    if (!is_new) fail(place->first, "is there twice");
    Buffer<char>& content = place->second;
    for (la_ssize_t count = 1; count != 0;) {
      content.reserve(content.size() + kChunk);
      count = POWERSET_ARCHIVE(archive_read_data)(zip.get(), content.end(), kChunk);
      check(count >= 0);
      content.extend(count);
      total += count;
      checks_input_size(total, count, file_);
    }
  }
}

void ArrayReader::fail(const std::string& name, std::string_view cause) const {
  throw InputError(fmt::format("{}: the array {} {}", file_, excerpt(name), cause));
}

std::uint64_t ArrayReader::Array::word(std::size_t index) const {
  const char* bytes = data.data() + index * word_bytes;
  if (word_bytes == 4 && kind != 'i' &&
      is_big_endian == (std::endian::native == std::endian::big)) {
    std::uint32_t usual = 0;
    std::memcpy(&usual, bytes, sizeof usual);
    return usual;
  }
  const auto byte = [&](std::size_t rank) {
    return static_cast<std::uint8_t>(bytes[is_big_endian ? rank : word_bytes - 1 - rank]);
  };
  std::uint64_t value = kind == 'i' && byte(0) >= 0x80 ? UINT64_MAX : 0;
  for (std::size_t rank = 0; rank < word_bytes; ++rank) value = value << 8 | byte(rank);
  return value;
}

ArrayReader::Array ArrayReader::array(const std::string& name, const ArrayShape& wanted) const {
  const auto found = arrays_.find(name);
  if (found == arrays_.end()) fail(name, "is missing");
  const std::string_view content(found->second.data(), found->second.size());
  if (!content.starts_with("\x93NUMPY") || content.size() < 12 || content[6] < 1 || content[6] > 3)
    fail(name, "is not in NumPy's format, versions 1 to 3");
  const Array length{.word_bytes = content[6] == 1 ? 2U : 4U, .data = content.substr(8)};
  const std::string_view header = content.substr(8 + length.word_bytes, length.word(0));
  const auto type = header_value(header, "'descr'", '\'', '\'');
  const auto order = header_value(header, "'fortran_order'", ':', 'e');
  const auto lengths = header_value(header, "'shape'", '(', ')');
  if (!type || type->size() < 2 || !order || !lengths) fail(name, "has a malformed header");

  Array result{.kind = (*type)[1],
               .word_bytes = parse_number<std::uint32_t>(type->substr(2)).value_or(0),
               .is_big_endian = type->front() == '>',
               .is_by_columns = order->ends_with("Tru"),
               .data = content.substr(8 + length.word_bytes + header.size())};
  if (result.kind == 'U') result.item_words = std::exchange(result.word_bytes, 4);
  if (std::string_view("biuU").find(result.kind) == std::string::npos ||
      !std::has_single_bit(result.word_bytes) || result.word_bytes > 8 || result.item_words == 0)
    fail(name, fmt::format("has the type {}, and not integers, Booleans or text", excerpt(*type)));
  std::vector<std::string_view> fields;
  split_fields(*lengths, ", ", fields);
  for (const std::string_view field : fields) {
    const auto count = parse_number<std::uint64_t>(field);
    if (!count || __builtin_mul_overflow(result.items, *count, &result.items))
      fail(name, "has a malformed shape");
    result.shape.push_back(*count);
  }
  const std::size_t item_bytes = result.word_bytes * result.item_words;
  if (result.data.size() % item_bytes != 0 || result.data.size() / item_bytes != result.items)
    fail(name, fmt::format("has {} bytes, which do not fit its shape {}", result.data.size(),
                           shape_text(result.shape)));
  const auto fits = [](std::uint64_t own, std::uint64_t other) {
    return own == other || other == kAny;
  };
  if (!std::ranges::equal(result.shape, wanted, fits))
    fail(name,
         fmt::format("has the shape {}, and not {}", shape_text(result.shape), shape_text(wanted)));
  return result;
}

ArrayShape ArrayReader::shape(const std::string& name, const ArrayShape& wanted) const {
  return array(name, wanted).shape;
}

Buffer<std::uint32_t> ArrayReader::numbers(const std::string& name, const ArrayShape& wanted,
                                           std::uint64_t bound, bool may_lack) const {
  const Array source = array(name, wanted);
  if (source.kind == 'U') fail(name, "holds text, and not integers");
  const bool is_turned = source.is_by_columns && source.shape.size() == 2;
  Buffer<std::uint32_t> result(source.items);
  for (std::size_t index = 0; index < source.items; ++index) {
    const std::uint64_t value = source.word(
        is_turned ? index % source.shape[1] * source.shape[0] + index / source.shape[1] : index);
    const bool is_lacking = may_lack && (value == UINT32_MAX || value == UINT64_MAX);
    if (value >= bound && !is_lacking) {
      fail(name, fmt::format("has {} at place {}, and its numbers must be below {}",
                             static_cast<std::int64_t>(value), index, bound));
    }
    result[index] = static_cast<std::uint32_t>(value);
  }
  return result;
}

Buffer<std::int32_t> ArrayReader::integers(const std::string& name) const {
  const Array source = array(name, {kAny});
  if (source.kind == 'U') fail(name, "holds text, and not integers");
  Buffer<std::int32_t> result(source.items);
  for (std::size_t index = 0; index < source.items; ++index) {
    const auto value = static_cast<std::int64_t>(source.word(index));
    if (!std::in_range<std::int32_t>(value) || (value < 0 && source.kind != 'i'))
      fail(name, fmt::format("has a number of more than 32 bits at place {}", index));
    result[index] = static_cast<std::int32_t>(value);
  }
  return result;
}

std::vector<std::string> ArrayReader::texts(const std::string& name, std::uint64_t count) const {
  const Array source = array(name, {count});
  if (source.kind != 'U' && source.items != 0) fail(name, "holds numbers, and not text");
  const auto nuls = has(name + "_nuls")
                        ? numbers(name + "_nuls", source.shape, source.item_words + 1)
                        : Buffer<std::uint32_t>(source.items);
  std::vector<std::string> result(source.items);
  for (std::size_t item = 0; item < source.items; ++item) {
    const std::size_t begin = item * source.item_words;
    std::size_t end = begin + source.item_words;
    while (end > begin && source.word(end - 1) == 0) --end;
    for (std::size_t index = begin; index < end; ++index) {
      const auto character = static_cast<char32_t>(source.word(index));
      if (!is_character(character)) fail(name, fmt::format("has no valid text at place {}", item));
      result[item] += to_utf8(character);
    }
    result[item].append(nuls[item], '\0');
  }
  return result;
}

}  // namespace powerset::detail
