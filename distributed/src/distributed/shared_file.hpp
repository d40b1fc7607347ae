// One file that all ranks write, and that appears whole or not at all. They call each step
// together.
//
// Each rank writes its own pieces at their places. Where one of them cannot open the file, as with
// a pipe or a disk of rank 0's own, they send their text to that rank.
#pragma once

#include <memory>

#include "distributed/world.hpp"
#include "text/output.hpp"

namespace powerset::distributed {

class SharedFile {
 public:
  SharedFile(World& world, const std::string& path);
  SharedFile(const SharedFile&) = delete;
  SharedFile& operator=(const SharedFile&) = delete;
  ~SharedFile();

  // Appends what each rank writes, in the order of the ranks.
  void append(const std::function<void(detail::Output&)>& write);
  void commit();
  [[nodiscard]] bool is_open_everywhere() const { return is_open_everywhere_; }

 private:
  void write_at(std::uint64_t offset, std::string_view text) const;
  void pass_to_first_rank(std::string text, std::span<const std::uint64_t> sizes);
  [[noreturn]] void fail() const;

  World& world_;
  std::string path_;
  std::unique_ptr<detail::Output> output_;  // rank 0's
  int draft_ = -1;
  bool is_open_everywhere_ = false;
  std::uint64_t size_ = 0;
};

}  // namespace powerset::distributed
