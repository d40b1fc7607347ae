#include "distributed/shared_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <numeric>
#include <system_error>

#include "powerset/errors.hpp"

namespace powerset::distributed {

SharedFile::SharedFile(World& world, const std::string& path) : world_(world), path_(path) {
  detail::Output::Draft draft;
  world.together([&] {
    if (world.rank() != 0) return;
    output_ = std::make_unique<detail::Output>(path);
    draft = output_->share_draft(world.ranks_on_this_machine() < world.size());
  });
  world.broadcast(draft.path, 0);
  draft.inode = world.max(draft.inode);
  // In a container, the same path may lead to another file.
  if (struct stat status{}; stat(draft.path.c_str(), &status) == 0 && status.st_ino == draft.inode)
    draft_ = open(draft.path.c_str(), O_WRONLY | O_CLOEXEC);
  is_open_everywhere_ = world.max(draft_ < 0 ? 1 : 0) == 0;
}

SharedFile::~SharedFile() {
  if (draft_ >= 0) close(draft_);
}

void SharedFile::append(const std::function<void(detail::Output&)>& write) {
  std::string text;
  world_.together([&] {
    detail::Output own;
    write(own);
    text = own.take_string();
  });
  const std::vector<std::uint64_t> sizes = world_.gather(text.size());
  if (!is_open_everywhere_) return pass_to_first_rank(std::move(text), sizes);
  world_.attempt(
      [&] { write_at(std::reduce(sizes.begin(), sizes.begin() + world_.rank(), size_), text); });
  size_ = std::reduce(sizes.begin(), sizes.end(), size_);
}

// Without the lock, NFS may write a whole page back, and with it a neighbour's piece as zeros. A
// file system that has no locks needs none.
void SharedFile::write_at(std::uint64_t offset, std::string_view text) const {
  if (text.empty()) return;
  const auto size = static_cast<off_t>(text.size());
  if (lseek(draft_, static_cast<off_t>(offset), SEEK_SET) < 0) fail();
  const bool is_locked =
      world_.ranks_on_this_machine() < world_.size() && lockf(draft_, F_LOCK, size) == 0;
  if (!detail::write_all(draft_, text) || (is_locked && lockf(draft_, F_ULOCK, -size) != 0)) fail();
  // Nothing can end commit() early, so little should be left for it.
  sync_file_range(draft_, static_cast<off_t>(offset), size, SYNC_FILE_RANGE_WRITE);
}

void SharedFile::pass_to_first_rank(std::string text, std::span<const std::uint64_t> sizes) {
  if (world_.rank() != 0)
    return world_.exchange(std::array{Message(0, text.data(), text.size())}, {});
  for (int rank = 0; rank < world_.size(); ++rank) {
    text.resize(sizes[rank]);
    if (rank != 0) world_.exchange({}, std::array{Message(rank, text.data(), text.size())});
    world_.attempt([&] { *output_ << text; });
  }
}

void SharedFile::commit() {
  world_.together([&] {
    if (draft_ >= 0 && fdatasync(draft_) != 0 && errno != EINVAL) fail();
  });
  world_.together([&] {
    if (output_) output_->commit();
  });
}

void SharedFile::fail() const {
  throw IoError(fmt::format("{}: cannot write: {}", path_, std::generic_category().message(errno)));
}

}  // namespace powerset::distributed
