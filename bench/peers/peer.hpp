// Another library's determinizer, as a helper program that measures one cell.
// This header stays within C++17, because OpenFst 1.7's headers do not compile as C++20.
#pragma once

#include <functional>
#include <memory>
#include <vector>

namespace powerset::bench {

struct PeerAutomaton {
  // Label 0 is ε, and symbol s is label s + 1.
  struct Arc {
    int source;
    int label;
    int target;
  };

  int symbols = 0;
  int start = 0;               // -1: none
  std::vector<bool> is_final;  // one for each state
  std::vector<Arc> arcs;       // on the way in, sorted
  bool has_epsilon = false;
};

class Peer {
 public:
  virtual ~Peer() = default;

  // Not timed: drops the last result and gets the input ready. `load` makes a fresh copy, so that
  // no spare one counts towards the peak memory. Its start is state 0.
  virtual void prepare(const std::function<PeerAutomaton()>& load) = 0;
  virtual void determinize(bool removes_epsilon_first) = 0;
  [[nodiscard]] virtual bool can_determinize_with_epsilon() const = 0;
  virtual void minimize() = 0;
  [[nodiscard]] virtual PeerAutomaton result() const = 0;
};

// Each helper defines it.
std::unique_ptr<Peer> make_peer();

}  // namespace powerset::bench
