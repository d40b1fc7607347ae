// The lines of a file as they arrive, in constant memory.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace powerset::detail {

// Calls take(part, ends_line). A line may come in several parts, each of whole characters. Whole
// lines may also come as one part, with a newline between each two. Without `encoding`, the file is
// bytes, and is only cut at each newline. `before_waiting` is called before each read that has to
// wait. It throws InputError only after all the lines before the fault.
void stream_lines(const std::string& path, const std::optional<std::string>& encoding,
                  const std::function<void()>& before_waiting,
                  const std::function<void(std::string_view, bool)>& take);

}  // namespace powerset::detail
