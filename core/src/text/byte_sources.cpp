#include "text/byte_sources.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <system_error>

#include "powerset/errors.hpp"
#include "system/governed.hpp"
#include "system/sharing.hpp"
#include "text/text.hpp"

namespace powerset::detail {

InputFile::InputFile(const std::string& path)
    : name_(display_name(path)),
      chunk_(kChunkBytes, '\0'),
      file_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (file_ < 0) throw InputError(reason());
}

InputFile::~InputFile() { close(file_); }

std::string_view InputFile::next() {
  while (true) {
    const ssize_t count = read(file_, chunk_.data(), chunk_.size());
    if (count >= 0) return {chunk_.data(), static_cast<std::size_t>(count)};
    if (errno == EISDIR) throw InputError(reason());
    if (errno != EINTR) throw IoError(reason());
  }
}

bool InputFile::is_ready() const {
  pollfd request{file_, POLLIN, 0};
  return poll(&request, 1, 0) > 0;
}

std::string InputFile::read_ahead(std::uint64_t most_bytes) {
  constexpr std::size_t kPiece = 1 << 20;
  std::string bytes;
  reserve_more(bytes, most_bytes);
  if (most_bytes < 4 * kPiece || lseek(file_, 0, SEEK_CUR) != 0) return bytes;
  Team team(threads_for(most_bytes / (2 * kPiece)));
  fault_in_room(team, bytes.data(), most_bytes);
  for (Pacer pacer; bytes.size() < most_bytes; pacer.step(kPiece))
    bytes.resize(std::min<std::uint64_t>(most_bytes, bytes.size() + 16 * kPiece));
  std::atomic<bool> is_whole = true;
  team.run_pieces(most_bytes, kPiece, [&](std::size_t begin, std::size_t end) {
    if (std::cmp_not_equal(pread(file_, &bytes[begin], end - begin, static_cast<off_t>(begin)),
                           end - begin))
      is_whole = false;
  });
  // Whatever went wrong, next() meets it again.
  if (!is_whole || lseek(file_, static_cast<off_t>(most_bytes), SEEK_SET) < 0) bytes.clear();
  return bytes;
}

std::uint64_t InputFile::size() const {
  struct stat status{};
  return fstat(file_, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : 0;
}

std::string InputFile::reason() const {
  return fmt::format("{}: cannot read: {}", name_, std::generic_category().message(errno));
}

Gunzip::Gunzip(std::string name, std::string_view packed, std::function<std::string_view()> more)
    : name_(std::move(name)),
      packed_(packed),
      more_(std::move(more)),
      stream_(new z_stream{},
              [](z_stream* stream) {
                inflateEnd(stream);
                delete stream;
              }),
      chunk_(kChunkBytes, '\0') {
  if (inflateInit2(stream_.get(), MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
}

std::string_view Gunzip::next() {
  while (true) {
    // gzip files may be concatenated, and tapes and archives pad them with zeros.
    while (is_between_members_) {
      if (packed_.empty()) packed_ = more_();
      if (packed_.empty()) return {};
      packed_.remove_prefix(std::min(packed_.size(), packed_.find_first_not_of('\0')));
      is_between_members_ = packed_.empty();
    }
    const auto offered = static_cast<uInt>(std::min(packed_.size(), kChunkBytes));
    stream_->next_in = reinterpret_cast<const Bytef*>(packed_.data());
    stream_->avail_in = offered;
    stream_->next_out = reinterpret_cast<Bytef*>(chunk_.data());
    stream_->avail_out = kChunkBytes;
    const int status = inflate(stream_.get(), Z_NO_FLUSH);
    packed_.remove_prefix(offered - stream_->avail_in);
    const std::string_view unpacked(chunk_.data(), kChunkBytes - stream_->avail_out);
    if (status == Z_STREAM_END) {
      inflateReset(stream_.get());
      is_between_members_ = true;
    } else if (status == Z_BUF_ERROR) {
      packed_ = more_();
      if (packed_.empty()) throw InputError(name_ + ": the gzip data is truncated");
    } else if (status != Z_OK) {
      throw InputError(name_ + ": the gzip data is damaged");
    }
    if (!unpacked.empty()) return unpacked;
  }
}

}  // namespace powerset::detail
