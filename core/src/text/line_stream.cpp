#include "text/line_stream.hpp"
#include "text/decoder.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {

void stream_lines(const std::string& path, const std::optional<std::string>& encoding,
                  const std::function<void()>& before_waiting,
                  const std::function<void(std::string_view, bool)>& take) {
  constexpr std::size_t kNone = std::string_view::npos;
  const Text place{display_name(path), ""};
  InputFile file(path);
  bool has_read_all = false;  // a terminal would go on after its end
  const auto read = [&] {
    if (!has_read_all && !file.is_ready()) before_waiting();
    const std::string_view chunk = has_read_all ? "" : file.next();
    has_read_all = chunk.empty();
    return chunk;
  };
  std::optional<Decoder> decoder;
  if (encoding) decoder.emplace(place.name, read, *encoding);
  std::size_t line = 1;
  bool is_in_line = false;
  for (std::string_view chunk; !(chunk = decoder ? decoder->next() : read()).empty();) {
    const std::size_t bad = decoder ? first_invalid_utf8(chunk) : kNone;
    std::string_view rest = chunk.substr(0, bad);
    // A search is several times as fast as a count.
    for (std::size_t end = 0; (end = rest.find('\n', end)) != kNone; ++end) ++line;
    while (!rest.empty()) {
      const std::size_t end = is_in_line ? rest.find('\n') : rest.rfind('\n');
      is_in_line = end == kNone;
      take(rest.substr(0, end), !is_in_line);
      rest.remove_prefix(is_in_line ? rest.size() : end + 1);
    }
    if (bad != kNone) place.fail(line, not_utf8(chunk[bad]));
  }
  if (decoder && !decoder->fault().empty()) place.fail(line, decoder->fault());
  if (is_in_line) take("", true);
}

}  // namespace powerset::detail
