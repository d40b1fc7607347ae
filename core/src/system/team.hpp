// The one place that opens OpenMP regions. It carries exceptions out of them, and times them.
#pragma once

#include <cstddef>
#include <functional>

namespace powerset::detail {

class Team {
 public:
  static constexpr int kMostThreads = 1024;

  // OpenMP may give fewer threads than were asked for: size() is what it gave.
  explicit Team(int requested);

  [[nodiscard]] int size() const { return size_; }
  // The wall time spent in parallel regions so far.
  [[nodiscard]] double parallel_seconds() const { return parallel_seconds_; }

  // Calls task(0) to task(size() - 1) in parallel, and rethrows the first exception.
  void run(const std::function<void(int)>& task);
  // Calls task(begin, end) on pieces that cover [0, count), in parallel if there are several.
  void run_pieces(std::size_t count, std::size_t piece,
                  const std::function<void(std::size_t, std::size_t)>& task);

 private:
  int size_ = 1;
  double parallel_seconds_ = 0;
};

}  // namespace powerset::detail
