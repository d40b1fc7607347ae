#include "text/line_stream.hpp"

#include <unicode/utf8.h>

#include <algorithm>
#include <utility>

#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// A whole line is enough to go by, unless it may be half a unit of UTF-16.
bool shows_encoding(std::string_view head) {
  return head.size() >= kHeadBytes ||
         (head.find_first_of("\n\r") != std::string_view::npos &&
          (head.size() % 2 == 0 || head.find('\0') == std::string_view::npos));
}

}  // namespace

LineStream::LineStream(const std::string& path, std::optional<std::string> encoding,
                       std::function<void()> before_waiting)
    : name_(display_name(path)),
      file_(path),
      encoding_(std::move(encoding)),
      before_waiting_(std::move(before_waiting)) {
  if (encoding_) begin_text();
}

// A terminal would go on after its end.
std::string_view LineStream::read() {
  if (has_read_all_) return {};
  if (!file_.is_ready()) before_waiting_();
  const std::string_view chunk = file_.next();
  has_read_all_ = chunk.empty();
  return chunk;
}

std::string_view LineStream::unpacked() { return gunzip_ ? gunzip_->next() : read(); }

void LineStream::begin_text() {
  std::string head(read());
  if (head == kGzipMagic.substr(0, 1)) head += read();
  if (head.starts_with(kGzipMagic)) {
    packed_head_ = std::exchange(head, {});
    gunzip_.emplace(name_, packed_head_, [this] { return read(); });
  }
  for (std::string_view more; !shows_encoding(head) && !(more = unpacked()).empty();) head += more;
  converter_.emplace(
      encoding_of(std::string_view(head).substr(0, kHeadBytes), name_, encoding_.value_or("")));
  has_fault_ = !converter_->append(head, text_);
  rest_ = text_;
}

void LineStream::fill() {
  if (has_fault_ && converter_) fail(converter_->fault());
  const std::string_view chunk = unpacked();
  is_at_end_ = chunk.empty();
  has_tried_at_once_ = false;
  text_.erase(0, text_.size() - rest_.size());
  if (!converter_) {
    text_ += chunk;
  } else if (!converter_->append(chunk, text_)) {
    has_fault_ = true;
    is_at_end_ = false;
  } else if (is_at_end_ && text_.ends_with(kEndOfFileMark)) {
    text_.pop_back();
  }
  rest_ = text_;
}

// Of the rest, which has no line end: what cannot turn out to be something else.
std::size_t LineStream::whole_characters() const {
  if (!encoding_ || is_at_end_ || rest_.empty()) return rest_.size();
  std::size_t last = rest_.size() - 1;
  while (last > 0 && rest_.size() - last < U8_MAX_LENGTH && U8_IS_TRAIL(rest_[last])) --last;
  return last;
}

// Whether the whole lines of the rest need no more than to be cut at their newlines.
bool LineStream::has_plain_lines() const {
  constexpr std::size_t kNone = std::string_view::npos;
  const std::size_t end = rest_.rfind('\n');
  if (end == kNone || !encoding_) return end != kNone;
  const std::string_view lines = rest_.substr(0, end);
  return lines.find('\r') == kNone && lines.find('\0') == kNone &&
         lines.find(kByteOrderMark) == kNone && first_invalid_utf8(lines) == kNone;
}

std::optional<LineStream::Part> LineStream::next() {
  for (;; fill()) {
    if (!rest_.empty() && std::exchange(follows_return_, false) && rest_.front() == '\n')
      rest_.remove_prefix(1);
    while (encoding_ && !is_in_line_ && rest_.starts_with(kByteOrderMark))
      rest_.remove_prefix(kByteOrderMark.size());
    if (!is_in_line_ && !std::exchange(has_tried_at_once_, true) && has_plain_lines()) {
      const Part lines{rest_.substr(0, rest_.rfind('\n')), true};
      rest_.remove_prefix(lines.text.size() + 1);
      // A search is several times as fast as a count.
      for (std::size_t begin = 0; begin <= lines.text.size(); ++line_)
        begin = std::min(lines.text.size(), lines.text.find('\n', begin)) + 1;
      return lines;
    }

    const auto ends_line = [&](char byte) { return byte == '\n' || (byte == '\r' && encoding_); };
    const std::size_t end = std::ranges::find_if(rest_, ends_line) - rest_.begin();
    const bool has_end = end != rest_.size();
    const Part part{rest_.substr(0, has_end ? end : whole_characters()), has_end || is_at_end_};
    if (!has_end && part.text.empty()) {
      if (!is_at_end_) continue;
      if (!is_in_line_) return std::nullopt;
    }
    if (encoding_) check(part.text);
    follows_return_ = has_end && rest_[end] == '\r';
    rest_.remove_prefix(part.text.size() + (has_end ? 1 : 0));
    is_in_line_ = !part.ends_line;
    line_ += part.ends_line ? 1 : 0;
    return part;
  }
}

void LineStream::check(std::string_view text) const {
  if (text.find('\0') != std::string_view::npos) fail(kNulInText);
  if (const std::size_t bad = first_invalid_utf8(text); bad != std::string_view::npos)
    fail(not_utf8(text[bad]));
}

void LineStream::fail(std::string_view cause) const { Text{name_, ""}.fail(line_, cause); }

}  // namespace powerset::detail
