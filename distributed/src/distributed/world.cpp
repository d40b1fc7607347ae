#include "distributed/world.hpp"

#include <mpi.h>

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <utility>

#include "powerset/errors.hpp"
#include "system/switches.hpp"

namespace powerset::distributed {
namespace {

enum FailureKind : std::uint8_t { kInput = 1, kSwitch, kTimeout, kLimit, kOther };

// MPI counts in int, so a long message travels in pieces.
template <class Transfer>
void in_pieces(Message message, Transfer transfer) {
  constexpr std::size_t kLongestPiece = std::size_t{1} << 30;
  for (std::size_t done = 0; done < message.bytes; done += kLongestPiece) {
    transfer(message.data + done, static_cast<int>(std::min(kLongestPiece, message.bytes - done)));
  }
}

template <class Action>
void with_ranks_of_machine(Action action) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  action(machine);
  MPI_Comm_free(&machine);
}

void unite_within(MPI_Comm ranks, std::span<std::uint64_t> bits) {
  MPI_Allreduce(MPI_IN_PLACE, bits.data(), static_cast<int>(bits.size()), MPI_UINT64_T, MPI_BOR,
                ranks);
}

}  // namespace

World::World() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
  allows_threads_ = max(provided < MPI_THREAD_FUNNELED ? 1 : 0) == 0;
  with_ranks_of_machine([&](MPI_Comm machine) { MPI_Comm_size(machine, &neighbours_); });
}

World::~World() {
  // The launcher kills all ranks when the first exits with an error, and rank 0 may still be
  // writing.
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();
}

double World::seconds() { return MPI_Wtime(); }

void World::abort(int status) {
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

void World::attempt(const std::function<void()>& work) {
  if (has_failed()) return;
  const auto hold = [&](FailureKind kind, const char* message) {
    failure_kind_ = kind;
    failure_ = message;
  };
  try {
    work();
  } catch (const detail::SwitchError& error) {
    hold(kSwitch, error.what());
  } catch (const InputError& error) {
    hold(kInput, error.what());
  } catch (const TimeoutError& error) {
    hold(kTimeout, error.what());
  } catch (const LimitError& error) {
    hold(kLimit, error.what());
  } catch (const std::bad_alloc&) {
    hold(kLimit, "the system's memory limit was reached");
  } catch (const std::exception& error) {
    hold(kOther, error.what());
  }
}

void World::agree() {
  const auto kinds = gather(failure_kind_);
  const auto first = std::ranges::find_if(kinds, [](std::uint64_t kind) { return kind != 0; });
  if (first == kinds.end()) return;
  const auto culprit = static_cast<int>(first - kinds.begin());
  broadcast(failure_, culprit);
  failed_together_ = true;
  if (*first == kSwitch) throw detail::SwitchError(failure_);
  if (*first == kInput) throw InputError(failure_);
  const std::string message =
      size_ == 1 ? failure_ : "rank " + std::to_string(culprit) + ": " + failure_;
  if (*first == kTimeout) throw TimeoutError(message);
  if (*first == kLimit) throw LimitError(message);
  throw Error(message);
}

std::vector<std::uint64_t> World::gather(std::uint64_t value) const {
  std::vector<std::uint64_t> values(size_);
  MPI_Allgather(&value, 1, MPI_UINT64_T, values.data(), 1, MPI_UINT64_T, MPI_COMM_WORLD);
  return values;
}

std::uint64_t World::sum(std::uint64_t value) const {
  const auto values = gather(value);
  return std::reduce(values.begin(), values.end());
}

std::uint64_t World::max(std::uint64_t value) const { return std::ranges::max(gather(value)); }

void World::unite(std::span<std::uint64_t> bits) { unite_within(MPI_COMM_WORLD, bits); }

void World::unite_on_machine(std::span<std::uint64_t> bits) {
  with_ranks_of_machine([&](MPI_Comm machine) { unite_within(machine, bits); });
}

std::vector<std::uint64_t> World::all_to_all(const std::vector<std::uint64_t>& values) const {
  std::vector<std::uint64_t> received(values.size());
  const int share = static_cast<int>(values.size()) / size_;
  MPI_Alltoall(values.data(), share, MPI_UINT64_T, received.data(), share, MPI_UINT64_T,
               MPI_COMM_WORLD);
  return received;
}

void World::broadcast(Message from_root) {
  in_pieces(from_root, [&](char* data, int bytes) {
    MPI_Bcast(data, bytes, MPI_BYTE, from_root.rank, MPI_COMM_WORLD);
  });
}

void World::broadcast(std::string& text, int root) const {
  text.resize(gather(text.size())[root]);
  broadcast({root, text.data(), text.size()});
}

void World::broadcast(std::vector<std::string>& first_ranks_texts) const {
  std::string joined;
  std::vector<std::size_t> lengths;
  for (const std::string& text : first_ranks_texts) {
    joined += text;
    lengths.push_back(text.size());
  }
  broadcast(joined, 0);
  lengths.resize(gather(lengths.size()).front());
  broadcast({0, lengths.data(), lengths.size()});
  first_ranks_texts.clear();
  for (std::size_t begin = 0; const std::size_t length : lengths)
    first_ranks_texts.push_back(joined.substr(std::exchange(begin, begin + length), length));
}

void World::exchange(std::span<const Message> sends, std::span<const Message> receives) {
  std::vector<MPI_Request> requests;
  for (const Message& message : receives) {
    in_pieces(message, [&](char* data, int bytes) {
      MPI_Irecv(data, bytes, MPI_BYTE, message.rank, 0, MPI_COMM_WORLD, &requests.emplace_back());
    });
  }
  for (const Message& message : sends) {
    bytes_sent_ += message.bytes;
    in_pieces(message, [&](char* data, int bytes) {
      MPI_Isend(data, bytes, MPI_BYTE, message.rank, 0, MPI_COMM_WORLD, &requests.emplace_back());
    });
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

}  // namespace powerset::distributed
