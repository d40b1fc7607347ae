// Undoes gzip, xz, zstd and bzip2, by libarchive's filters. Any other bytes pass as they are.
#pragma once

#include <exception>
#include <memory>
#include "text/input_file.hpp"

struct archive;

namespace powerset::detail {

class Unpacker {
 public:
  // `more` gives what follows `head`.
  Unpacker(std::string name, std::string head, Chunks more);

  // As Chunks. Throws InputError for damaged data.
  std::string_view next();

 private:
  std::string_view next_packed();
  void check_end();
  [[noreturn]] void fail(std::string_view cause) const;

  std::string name_;
  Chunks more_;
  std::string packed_;           // the latest chunk, and a little before it
  std::uint64_t dropped_ = 0;    // before that
  std::size_t handed_over_ = 0;  // of it
  bool may_have_members_ = false;
  std::uint32_t checksum_ = 0;  // of all that is unpacked, as is the size
  std::uint32_t size_ = 0;
  bool is_at_end_ = false;
  std::exception_ptr failure_;  // of `more`; it cannot pass through the C library
  std::unique_ptr<archive, int (*)(archive*)> archive_;
};

}  // namespace powerset::detail
