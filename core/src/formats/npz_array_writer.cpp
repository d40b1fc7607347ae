#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <memory>

#include "formats/npz_arrays.hpp"
#include "powerset/errors.hpp"
#include "text/archive_library.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

constexpr char kByteOrder = std::endian::native == std::endian::little ? '<' : '>';

std::string npy_header(std::string_view type, const ArrayShape& shape) {
  constexpr std::string_view kStart("\x93NUMPY\x01\x00", 8);
  constexpr std::size_t kAlignment = 64;
  std::string text = fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': ({}{}), }}",
                                 type, fmt::join(shape, ", "), shape.size() == 1 ? "," : "");
  text.append(-(kStart.size() + 2 + text.size() + 1) % kAlignment, ' ').push_back('\n');
  return std::string(kStart) + static_cast<char>(text.size()) +
         static_cast<char>(text.size() >> 8) + text;
}

}  // namespace

ArrayWriter::ArrayWriter(Output& out) : out_(out), zip_(POWERSET_ARCHIVE(archive_write_new)()) {
  if (zip_ == nullptr) throw std::bad_alloc();
  POWERSET_ARCHIVE(archive_write_set_format_zip)(zip_);
  POWERSET_ARCHIVE(archive_write_zip_set_compression_store)(zip_);
  POWERSET_ARCHIVE(archive_write_set_bytes_per_block)(zip_, 0);
  const auto pass_on = [](archive* /*zip*/, void* writer, const void* bytes, std::size_t count) {
    auto& self = *static_cast<ArrayWriter*>(writer);
    try {
      if (!self.failure_ && !self.is_closing_)
        self.out_ << std::string_view(static_cast<const char*>(bytes), count);
    } catch (...) {
      self.failure_ = std::current_exception();
    }
    return static_cast<la_ssize_t>(count);
  };
  POWERSET_ARCHIVE(archive_write_open)(zip_, this, nullptr, pass_on, nullptr);
}

// Without finish(), what has gone into a pipe must not get the end of a whole archive.
ArrayWriter::~ArrayWriter() {
  is_closing_ = true;
  POWERSET_ARCHIVE(archive_write_free)(zip_);
}

void ArrayWriter::check(bool has_worked) {
  if (failure_) std::rethrow_exception(failure_);
  if (has_worked) return;
  const char* cause = POWERSET_ARCHIVE(archive_error_string)(zip_);
  throw IoError(fmt::format("cannot write the zip archive: {}", cause != nullptr ? cause : ""));
}

void ArrayWriter::write(std::span<const std::byte> bytes) {
  // A piece is still in the cache when its checksum is taken.
  constexpr std::size_t kPiece = 1 << 18;
  for (std::size_t count = 0; !bytes.empty(); bytes = bytes.subspan(count)) {
    count = std::min(kPiece, bytes.size());
    check(POWERSET_ARCHIVE(archive_write_data)(zip_, bytes.data(), count) ==
          static_cast<la_ssize_t>(count));
  }
}

void ArrayWriter::begin(const std::string& name, std::string_view type, std::uint64_t item_bytes,
                        const ArrayShape& shape) {
  const std::string header = npy_header(type, shape);
  std::uint64_t bytes = item_bytes;
  for (const std::uint64_t length : shape) bytes *= length;
  const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(
      POWERSET_ARCHIVE(archive_entry_new)(), POWERSET_ARCHIVE(archive_entry_free));
  if (!entry) throw std::bad_alloc();
  POWERSET_ARCHIVE(archive_entry_set_pathname)(entry.get(), (name + ".npy").c_str());
  POWERSET_ARCHIVE(archive_entry_set_mode)(entry.get(), AE_IFREG | 0644);
  POWERSET_ARCHIVE(archive_entry_set_size)(entry.get(),
                                           static_cast<la_int64_t>(header.size() + bytes));
  check(POWERSET_ARCHIVE(archive_write_header)(zip_, entry.get()) == ARCHIVE_OK);
  write(std::as_bytes(std::span(header)));
}

void ArrayWriter::begin_numbers(const std::string& name, const ArrayShape& shape) {
  begin(name, fmt::format("{}u4", kByteOrder), sizeof(std::uint32_t), shape);
}

void ArrayWriter::append(std::span<const std::uint32_t> numbers) { write(std::as_bytes(numbers)); }

void ArrayWriter::add_numbers(const std::string& name, const ArrayShape& shape,
                              std::span<const std::uint32_t> numbers) {
  begin_numbers(name, shape);
  append(numbers);
}

void ArrayWriter::add_integers(const std::string& name, std::span<const std::int32_t> integers) {
  begin(name, fmt::format("{}i4", kByteOrder), sizeof(std::int32_t), {integers.size()});
  write(std::as_bytes(integers));
}

void ArrayWriter::add_flags(const std::string& name, std::span<const std::uint8_t> flags) {
  begin(name, "|b1", 1, {flags.size()});
  write(std::as_bytes(flags));
}

void ArrayWriter::add_texts(const std::string& name, std::span<const std::string> texts) {
  std::vector<std::uint32_t> nuls;
  std::size_t width = 1;
  for (const std::string& text : texts) {
    if (first_invalid_utf8(text) != std::string::npos)
      throw InputError(fmt::format("the name {} is not valid UTF-8", excerpt(text)));
    width = std::max(width, split_characters(text).size());
    nuls.push_back(text.size() - (text.find_last_not_of('\0') + 1));
  }
  begin(name, fmt::format("{}U{}", kByteOrder, width), width * sizeof(std::uint32_t),
        {texts.size()});
  std::vector<std::uint32_t> characters;
  for (const std::string& text : texts) {
    characters.clear();
    for (std::size_t position = 0; position < text.size();)
      characters.push_back(next_code_point(text, position));
    characters.resize(width);
    append(characters);
  }
  if (std::ranges::count(nuls, 0) < std::ssize(nuls))
    add_numbers(name + "_nuls", {nuls.size()}, nuls);
}

void ArrayWriter::finish() { check(POWERSET_ARCHIVE(archive_write_close)(zip_) == ARCHIVE_OK); }

}  // namespace powerset::detail
