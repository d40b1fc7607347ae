#include "text/unpacker.hpp"
#include <archive.h>
#include <fmt/format.h>
#include <zlib.h>
#include <array>
#include <cstring>
#include <utility>
#include "powerset/errors.hpp"
#include "text/archive_library.hpp"

namespace powerset::detail {

Unpacker::Unpacker(std::string name, std::string head, Chunks more)
    : name_(std::move(name)),
      more_(std::move(more)),
      packed_(std::move(head)),
      archive_(POWERSET_ARCHIVE(archive_read_new)(), POWERSET_ARCHIVE(archive_read_free)) {
  archive* const own = archive_.get();
  POWERSET_ARCHIVE(archive_read_support_filter_gzip)(own);
  POWERSET_ARCHIVE(archive_read_support_filter_xz)(own);
  POWERSET_ARCHIVE(archive_read_support_filter_zstd)(own);
  POWERSET_ARCHIVE(archive_read_support_filter_bzip2)(own);
  POWERSET_ARCHIVE(archive_read_support_format_raw)(own);
  POWERSET_ARCHIVE(archive_read_support_format_empty)(own);
  const auto read = [](archive* /*own*/, void* self, const void** bytes) -> la_ssize_t {
    try {
      const std::string_view chunk = static_cast<Unpacker*>(self)->next_packed();
      *bytes = chunk.data();
      return std::ssize(chunk);
    } catch (...) {
      static_cast<Unpacker*>(self)->failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  };
  archive_entry* entry = nullptr;
  int status = POWERSET_ARCHIVE(archive_read_open)(own, this, nullptr, read, nullptr);
  if (status == ARCHIVE_OK) status = POWERSET_ARCHIVE(archive_read_next_header)(own, &entry);
  if (status < ARCHIVE_OK) fail("is truncated or damaged");
  is_at_end_ = status == ARCHIVE_EOF;
  if (is_at_end_) check_end();
}

std::string_view Unpacker::next_packed() {
  constexpr std::size_t kKept = 4096;
  if (handed_over_ == packed_.size()) {
    const std::size_t old = packed_.size() - std::min(packed_.size(), kKept);
    packed_.erase(0, old).append(more_());
    dropped_ += old;
    handed_over_ -= old;
  }
  may_have_members_ = may_have_members_ || packed_.find("\x1f\x8b\x08", 1) != std::string::npos;
  return std::string_view(packed_).substr(std::exchange(handed_over_, packed_.size()));
}

std::string_view Unpacker::next() {
  const void* bytes = nullptr;
  std::size_t count = 0;
  for (la_int64_t offset = 0; count == 0 && !is_at_end_;) {
    const int status =
        POWERSET_ARCHIVE(archive_read_data_block)(archive_.get(), &bytes, &count, &offset);
    if (status < ARCHIVE_OK) fail("is truncated or damaged");
    is_at_end_ = status == ARCHIVE_EOF;
    if (is_at_end_) check_end();
  }
  if (count != 0) checksum_ = crc32_z(checksum_, static_cast<const Bytef*>(bytes), count);
  size_ += count;
  return {static_cast<const char*>(bytes), count};
}

// libarchive stops without a word before bytes that it cannot unpack, and skips gzip's checksum.
void Unpacker::check_end() {
  const std::size_t end = POWERSET_ARCHIVE(archive_filter_bytes)(archive_.get(), -1) - dropped_;
  if (POWERSET_ARCHIVE(archive_filter_count)(archive_.get()) == 2 &&
      POWERSET_ARCHIVE(archive_filter_code)(archive_.get(), 0) == ARCHIVE_FILTER_GZIP) {
    std::array<std::uint32_t, 2> trailer{};  // of the last member: its checksum and its size
    std::memcpy(trailer.data(), &packed_.at(end - sizeof trailer), sizeof trailer);
    if (trailer[1] == size_ ? trailer[0] != checksum_ : !may_have_members_)
      fail("is damaged: its checksum is wrong");
  }
  // Tapes and archives pad a file with zeros.
  for (auto rest = std::string_view(packed_).substr(end); !rest.empty(); rest = more_()) {
    if (rest.find_first_not_of('\0') != std::string_view::npos) fail("is followed by other bytes");
  }
}

void Unpacker::fail(std::string_view cause) const {
  if (failure_) std::rethrow_exception(failure_);
  throw InputError(fmt::format("{}: the compressed data {}", name_, cause));
}

}  // namespace powerset::detail
