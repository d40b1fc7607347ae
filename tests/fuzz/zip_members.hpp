#pragma once

#include <archive.h>
#include <archive_entry.h>

#include <string>

namespace powerset::test {

// The zip archive, with other content in the member of that name.
inline std::string with_member(const std::string& zip, const std::string& name,
                               const std::string& content) {
  std::string result(2 * zip.size() + content.size() + 4096, '\0');
  std::size_t used = 0;
  archive* in = archive_read_new();
  archive* out = archive_write_new();
  archive_read_support_format_zip_seekable(in);
  archive_read_open_memory(in, zip.data(), zip.size());
  archive_write_set_format_zip(out);
  archive_write_zip_set_compression_store(out);
  archive_write_set_bytes_per_block(out, 0);
  archive_write_open_memory(out, result.data(), result.size(), &used);
  for (archive_entry* entry = nullptr; archive_read_next_header(in, &entry) == ARCHIVE_OK;) {
    std::string own(archive_entry_size(entry), '\0');
    archive_read_data(in, own.data(), own.size());
    if (name == archive_entry_pathname(entry)) own = content;
    archive_entry_set_size(entry, std::ssize(own));
    archive_write_header(out, entry);
    archive_write_data(out, own.data(), own.size());
  }
  archive_read_free(in);
  archive_write_free(out);
  result.resize(used);
  return result;
}

}  // namespace powerset::test
