// Turns bytes into text, a chunk at a time. Whole files and streams both come this way.
//
// libarchive unpacks the bytes, and ICU converts them from the encoding that their byte-order mark
// or the caller names. The text has no mark and no NUL, and its lines end in \n. Bytes that are
// taken for UTF-8 are not checked here, since a comment may hold any.
#pragma once

#include <unicode/ucnv.h>
#include <array>
#include <optional>
#include "text/unpacker.hpp"

namespace powerset::detail {

class Decoder {
 public:
  // `encoding` is for bytes without a mark. Empty means UTF-8.
  Decoder(const std::string& name, Chunks bytes, const std::string& encoding);
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

  // As Chunks, in whole characters. A fault ends the text where it stands.
  std::string_view next();
  [[nodiscard]] const std::string& fault() const { return fault_; }
  // Whether a mark or the caller has said what the encoding is.
  [[nodiscard]] bool knows_encoding() const { return !encoding_.empty(); }

 private:
  std::string_view unpacked() { return unpacker_ ? unpacker_->next() : bytes_(); }
  std::string head();
  void convert(std::string_view bytes);
  void mend();

  Chunks bytes_;
  std::optional<Unpacker> unpacker_;
  std::string encoding_;
  icu::LocalUConverterPointer from_;  // null for UTF-8
  icu::LocalUConverterPointer to_;
  std::array<UChar, 1024> pivot_{};
  UChar* pivot_source_ = pivot_.data();
  UChar* pivot_target_ = pivot_.data();
  std::string converted_;
  std::string text_;
  std::string fault_;
  char last_ = '\n';  // of the text so far, before it was mended
  bool is_at_end_ = false;
};

// Throws InputError if there is no such encoding.
icu::LocalUConverterPointer converter_for(const std::string& encoding);
// The cause, for a message.
std::string not_utf8(char byte);

}  // namespace powerset::detail
