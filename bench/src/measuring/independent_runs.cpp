#include "measuring/independent_runs.hpp"

#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <list>

#include "app/placement.hpp"
#include "measuring/signs.hpp"

namespace powerset::bench {
namespace {

// One end of a socket pair, which carries whole JSON values.
struct Line {
  void send_value(const Json& value) const {
    const std::string text = app::to_text(value);
    send(socket, text.data(), text.size(), MSG_NOSIGNAL);
  }
  [[nodiscard]] Json receive_value() const {
    std::array<char, 4096> text{};
    const ssize_t length = recv(socket, text.data(), text.size(), 0);
    if (length <= 0) throw Error("one of the independent runs ended without a result");
    return Json::parse(text.data(), text.data() + length);
  }

  int socket = -1;
};

// A copy sends a number to wait for the others, and gets the largest of theirs back. Its last
// message is its fields.
[[noreturn]] void run_copy(Subject subject, const CellRequest& request, Line line) {
  subject.agree = [&](double seconds) {
    line.send_value(seconds);
    return line.receive_value().get<double>();
  };
  line.send_value(with_status([&](Json& fields) {
    subject.agree(0);
    fields.update(time_repetition(subject, request));
  }));
  _exit(0);
}

class Copy {
 public:
  Copy(const Subject& subject, const CellRequest& request, const app::CoreSet& place) {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends.data()) != 0)
      throw LimitError("the system's limit on open files was reached");
    process_ = fork();
    if (process_ == 0) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      close(ends[0]);
      app::run_on(place);
      run_copy(subject, request, {ends[1]});
    }
    close(ends[1]);
    line.socket = ends[0];
    if (process_ > 0) return;
    close(ends[0]);
    throw LimitError("the system's limit on processes was reached");
  }
  Copy(const Copy&) = delete;
  Copy& operator=(const Copy&) = delete;
  ~Copy() {
    close(line.socket);
    kill(process_, SIGKILL);
    waitpid(process_, nullptr, 0);
  }

  Line line;

 private:
  pid_t process_ = 0;
};

}  // namespace

Json time_independent_runs(const Subject& subject, const CellRequest& request) {
  std::list<Copy> copies;
  app::CoreSet cores;
  for (const app::CoreSet& place : app::places_of_team(request.threads)) {
    copies.emplace_back(subject, request, place);
    cores.add(place);
  }
  while (true) {
    Json message;
    double slowest = 0;
    double throughput = 0;
    Json sums = Json::object();
    for (const Copy& copy : copies) {
      message = copy.line.receive_value();
      if (message.is_number()) {
        slowest = std::max(slowest, message.get<double>());
      } else if (message["status"] == "ok") {
        throughput += 1 / message["seconds"].get<double>();
        for (const char* sign : kSummedSigns)
          sums[sign] = sums.value(sign, 0.0) + message.value(sign, 0.0);
      } else {
        return message;
      }
    }
    if (message.is_object()) {
      message.update(sums);
      message.update(
          {{"seconds", request.threads / throughput}, {"cores", app::usable_count(cores)}});
      return message;
    }
    for (const Copy& copy : copies) copy.line.send_value(slowest);
  }
}

}  // namespace powerset::bench
