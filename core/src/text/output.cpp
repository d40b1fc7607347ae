#include "text/output.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <filesystem>
#include <memory>
#include <random>
#include <system_error>
#include <utility>

#include "powerset/errors.hpp"
#include "system/governed.hpp"
#include "text/text.hpp"

namespace powerset::detail {
namespace {

// The number of the open file that a path such as /dev/fd/3 names, or -1.
int descriptor_named(const std::filesystem::path& path) {
  std::error_code error;
  const auto folder = std::filesystem::weakly_canonical(path.parent_path(), error);
  if (folder != fmt::format("/proc/{}/fd", getpid()) && folder != "/dev/fd" &&
      folder != "/proc/self/fd")
    return -1;
  return parse_number<int>(path.filename().string()).value_or(-1);
}

// A link stays a link, even one whose target does not exist yet. An open file is not looked behind:
// replacing it would lose what it holds, as with 3>>log.
std::filesystem::path behind_links(std::filesystem::path path) {
  constexpr int kMostLinks = 40;
  std::error_code error;
  for (int link = 0;
       link < kMostLinks && descriptor_named(path) < 0 && std::filesystem::is_symlink(path, error);
       ++link) {
    path = path.parent_path() / std::filesystem::read_symlink(path);
  }
  return path;
}

int descriptor_behind(const std::string& path) {
  if (path == "-" || path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  return path.empty() ? -1 : descriptor_named(behind_links(std::filesystem::absolute(path)));
}

// Keeps a signal's handler on this thread from ending the process halfway through a step.
class SignalsHeld {
 public:
  SignalsHeld() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before_);
  }
  SignalsHeld(const SignalsHeld&) = delete;
  SignalsHeld& operator=(const SignalsHeld&) = delete;
  ~SignalsHeld() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

// False with errno set on failure.
bool copy_over(int source, const std::string& path) {
  int file = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (file < 0) return false;
  const std::unique_ptr<int, void (*)(const int*)> closer(&file,
                                                          [](const int* open) { close(*open); });
  const off_t size = lseek(source, 0, SEEK_END);
  // A full disk should show before the old contents are touched.
  if (size > 0 && fallocate(file, FALLOC_FL_KEEP_SIZE, 0, size) != 0 && errno != EOPNOTSUPP)
    return false;
  for (off_t copied = 0; copied < size;) {
    if (sendfile(file, source, &copied, size - copied) <= 0 && errno != EINTR) return false;
  }
  return ftruncate(file, size) == 0 && (fdatasync(file) == 0 || errno == EINVAL);
}

}  // namespace

bool is_standard_output(const std::string& path) {
  const int descriptor = descriptor_behind(path);
  struct stat named{};
  struct stat standard{};
  return descriptor == STDOUT_FILENO ||
         (descriptor > STDERR_FILENO && fstat(descriptor, &named) == 0 &&
          fstat(STDOUT_FILENO, &standard) == 0 && named.st_dev == standard.st_dev &&
          named.st_ino == standard.st_ino);
}

bool write_all(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(file, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(count);
  }
  return true;
}

Output::Output(const std::string& path) : name_(path == "-" ? "standard output" : path) {
  struct stat status{};
  const bool exists = stat(path.c_str(), &status) == 0;
  if (const int descriptor = descriptor_behind(path); descriptor >= 0) {
    const int flags = fcntl(descriptor, F_GETFL);
    errno = EBADF;
    if (flags >= 0 && (flags & O_ACCMODE) != O_RDONLY) file_ = dup(descriptor);
  } else if (exists && !S_ISREG(status.st_mode)) {
    file_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (!exists || access(path.c_str(), W_OK) == 0) {
    const auto destination = behind_links(std::filesystem::absolute(path));
    destination_ = destination;
    open_temporary(destination.parent_path());
    // A file can be writable in a folder that is not.
    if (std::error_code error;
        file_ < 0 && exists && (errno == EACCES || errno == EROFS || errno == EPERM))
      open_temporary(std::filesystem::temp_directory_path(error));
    if (file_ >= 0 && exists) fchmod(file_, status.st_mode & 0777);
  }
  if (file_ < 0) fail();
}

void Output::open_temporary(const std::string& folder) {
  temporary_ =
      std::filesystem::path(folder) / fmt::format(".powerset-{:08x}", std::random_device()());
  // A file without a name leaves nothing behind, however the process ends.
  if (access("/proc/self/fd", X_OK) == 0)
    file_ = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
  if (file_ >= 0) return;
  file_ = open(temporary_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
  temporary_exists_ = file_ >= 0;
}

Output::~Output() {
  if (file_ >= 0) close(file_);
  if (temporary_exists_) unlink(temporary_.c_str());
}

void Output::write_through(std::string_view bytes) {
  if (bytes.empty()) return;
  if (sink_) return sink_(bytes);
  if (file_ < 0) {
    reserve_more(collected_, bytes.size());
    collected_ += bytes;
  } else if (!write_all(file_, bytes)) {
    fail();
  }
  flushed_ += bytes.size();
  if (!destination_.empty()) keep_up_with_disk();
}

void Output::flush(std::string_view more) {
  write_through({buffer_.data(), std::exchange(used_, 0)});
  write_through(more);
  report_progress();
}

void Output::report_progress() {
  if (Governor* governor = Governor::current()) governor->poll();
  if (on_progress_) on_progress_(flushed_);
}

// Nothing can end sync() early, so little may be left for it.
void Output::keep_up_with_disk() {
  constexpr std::uint64_t kStretch = 16 << 20;
  if (flushed_ < written_back_ + kStretch) return;
  sync_file_range(file_, 0, 0, SYNC_FILE_RANGE_WRITE);
  // Waiting takes the report of a failed write away from sync().
  if (written_back_ != 0 &&
      sync_file_range(file_, 0, static_cast<off_t>(written_back_), SYNC_FILE_RANGE_WAIT_BEFORE) !=
          0 &&
      (errno == EIO || errno == ENOSPC || errno == EDQUOT))
    fail();
  written_back_ = flushed_;
}

void Output::name_temporary() {
  if (temporary_exists_) return;
  const std::string handle = fmt::format("/proc/self/fd/{}", file_);
  if (linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) != 0)
    fail();
  temporary_exists_ = true;
}

Output::Draft Output::share_draft(bool leaves_machine) {
  struct stat status{};
  if (destination_.empty() || fstat(file_, &status) != 0) return {};
  if (leaves_machine) name_temporary();
  return {temporary_exists_ ? temporary_ : fmt::format("/proc/{}/fd/{}", getpid(), file_),
          status.st_ino};
}

void Output::sync() {
  flush();
  if (!destination_.empty() && fdatasync(file_) != 0 && errno != EINVAL) fail();
}

void Output::commit() {
  sync();
  if (destination_.empty()) return;
  const SignalsHeld held;
  name_temporary();
  if (rename(temporary_.c_str(), destination_.c_str()) == 0) {
    temporary_exists_ = false;
    return;
  }
  // A mount point, for one, cannot be replaced, but can be written.
  const int refusal = errno;
  if (copy_over(file_, destination_)) return;
  temporary_exists_ = false;
  throw IoError(fmt::format("{}: cannot write: {}. The finished result is in {}", name_,
                            std::generic_category().message(errno == ENOENT ? refusal : errno),
                            temporary_));
}

std::string Output::take_string() {
  flush();
  return std::move(collected_);
}

void Output::fail() const {
  throw IoError(fmt::format("{}: cannot write: {}", name_, std::generic_category().message(errno)));
}

void write_whole_file(const std::string& path, std::string_view content) {
  Output output(path);
  output << content;
  output.commit();
}

}  // namespace powerset::detail
