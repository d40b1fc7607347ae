// The ranks, and the few collective steps that they take together. Only world.cpp sees MPI.
//
// A rank must never leave a collective step alone, or the others would wait for ever. So a local
// failure is held back by attempt(), and agree() then throws it on all ranks at once.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace powerset::distributed {

struct Message {
  template <class T>
  Message(int other_rank, const T* values, std::size_t count)
      : rank(other_rank),
        data(reinterpret_cast<char*>(const_cast<T*>(values))),
        bytes(count * sizeof(T)) {}

  int rank;
  char* data;
  std::size_t bytes;
};

class World {
 public:
  World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World();

  // On MPI's own clock, which under a simulator is the simulated one.
  static double seconds();
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int ranks_on_this_machine() const { return neighbours_; }
  // Whether this MPI tolerates threads beside the one that calls it.
  [[nodiscard]] bool allows_threads() const { return allows_threads_; }

  // Does nothing once this rank has failed.
  void attempt(const std::function<void()>& work);
  [[nodiscard]] bool has_failed() const { return failure_kind_ != 0; }
  // If any rank has failed, all throw the lowest one's exception.
  void agree();
  void together(const std::function<void()>& work) {
    attempt(work);
    agree();
  }
  // Whether the exception under way is known to all ranks. If not, only abort() ends them.
  [[nodiscard]] bool failed_together() const { return failed_together_; }
  [[noreturn]] static void abort(int status);

  // Each rank's value, in rank order.
  [[nodiscard]] std::vector<std::uint64_t> gather(std::uint64_t value) const;
  [[nodiscard]] std::uint64_t sum(std::uint64_t value) const;
  [[nodiscard]] std::uint64_t max(std::uint64_t value) const;
  // Leaves each rank with the bits that any rank has, or any on its machine.
  static void unite(std::span<std::uint64_t> bits);
  static void unite_on_machine(std::span<std::uint64_t> bits);
  // `values` holds an equal share for each rank.
  [[nodiscard]] std::vector<std::uint64_t> all_to_all(
      const std::vector<std::uint64_t>& values) const;
  static void broadcast(Message from_root);
  void broadcast(std::string& text, int root) const;
  void broadcast(std::vector<std::string>& first_ranks_texts) const;
  // Messages between two ranks pair up in order, and must agree in size.
  void exchange(std::span<const Message> sends, std::span<const Message> receives);
  [[nodiscard]] std::uint64_t bytes_sent() const { return bytes_sent_; }

 private:
  int rank_ = 0;
  int size_ = 1;
  int neighbours_ = 1;
  bool allows_threads_ = false;
  int failure_kind_ = 0;
  std::string failure_;
  bool failed_together_ = false;
  std::uint64_t bytes_sent_ = 0;
};

}  // namespace powerset::distributed
