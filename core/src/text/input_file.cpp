#include "text/input_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>

#include "powerset/errors.hpp"
#include "system/governed.hpp"
#include "system/shared.hpp"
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
  Shared<bool> is_whole = true;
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

}  // namespace powerset::detail
