// The machine as hwloc sees it, cut down to the hardware threads that this process may use.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "app/json.hpp"

namespace powerset::bench {

// What threads fill first.
enum class Fill : std::uint8_t {
  kCores,    // one hardware thread of every core, socket by socket, and only then the second ones
  kSockets,  // the same within one socket, and only then the next socket
  kThreads   // all hardware threads of a core, and only then the next core
};

// So many threads fill a part of the machine, and one more would lie outside it.
struct Boundary {
  int threads;
  std::string fills;  // "cache", "NUMA node", "socket" or "cores"
};

class Topology {
 public:
  static const Topology& get();

  // False where HWLOC_SYNTHETIC or HWLOC_XMLFILE describes another machine.
  [[nodiscard]] bool is_this_machine() const { return is_this_machine_; }
  [[nodiscard]] std::size_t hardware_threads() const { return places_.size(); }
  // The system's numbers of the hardware threads, in the order in which threads get them.
  [[nodiscard]] std::vector<int> order(Fill fill) const;
  // The end of the first shared cache, and that of each NUMA node, each socket and all cores.
  [[nodiscard]] std::vector<Boundary> boundaries(Fill fill) const;
  // The counts of its parts, and its caches.
  [[nodiscard]] app::Json description() const;

 private:
  // A hardware thread, and the parts that it is in.
  struct Place {
    int number;
    int rank_in_core;
    int core;
    int cache;  // of the last level
    int node;
    int socket;
  };

  Topology();
  [[nodiscard]] std::vector<Place> places_in(Fill fill) const;

  std::vector<Place> places_;
  app::Json caches_ = app::Json::array();
  bool is_this_machine_ = true;
};

}  // namespace powerset::bench
