// foma's fsm_determinize and fsm_minimize.
#include <climits>
#include <cstdlib>
#include <string>
#include <vector>

#include "peer.hpp"
#include "powerset/errors.hpp"

// After the standard headers: it defines macros with common names.
#include <fomalib.h>

namespace powerset::bench {
namespace {

// foma's labels 1 and 2 are wildcards.
constexpr int kReserved = 2;
constexpr int kFirstName = 100'000;

class Foma final : public Peer {
 public:
  Foma() = default;
  Foma(const Foma&) = delete;
  Foma& operator=(const Foma&) = delete;
  ~Foma() override { drop(); }

  // fsm_determinize consumes its input, so every run needs a new one.
  void prepare(const std::function<PeerAutomaton()>& load) override {
    drop();
    const PeerAutomaton nfa = load();
    if (nfa.symbols > SHRT_MAX - kReserved) throw LimitError("foma has a limit of 32,765 symbols");
    std::string name = "nfa";
    fsm_construct_handle* handle = fsm_construct_init(name.data());
    // Names of one length sort as their numbers do, so foma keeps the labels as they are.
    for (int label = nfa.has_epsilon ? 0 : 1; label <= nfa.symbols; ++label) {
      name = label == 0 ? "@_EPSILON_SYMBOL_@" : std::to_string(kFirstName + label);
      fsm_construct_add_symbol(handle, name.data());
    }
    fsm_construct_set_initial(handle, 0);
    for (std::size_t state = 0; state < nfa.is_final.size(); ++state) {
      if (nfa.is_final[state]) fsm_construct_set_final(handle, static_cast<int>(state));
    }
    // The handle prepends, so this leaves each state's arcs sorted.
    for (auto arc = nfa.arcs.rbegin(); arc != nfa.arcs.rend(); ++arc) {
      const int label = arc->label == 0 ? EPSILON : arc->label + kReserved;
      fsm_construct_add_arc_nums(handle, arc->source, arc->target, label, label);
    }
    net_ = fsm_construct_done(handle);
    // Building has looked for determinism. That look is part of the job, and foma repeats it
    // cheaply.
    net_->is_deterministic = UNK;
  }

  void determinize(bool removes_epsilon_first) override {
    if (removes_epsilon_first) net_ = fsm_epsilon_remove(net_);
    net_ = fsm_determinize(net_);
  }
  [[nodiscard]] bool can_determinize_with_epsilon() const override { return true; }
  void minimize() override { net_ = fsm_minimize(net_); }

  [[nodiscard]] PeerAutomaton result() const override {
    std::vector<int> label_of(SHRT_MAX + 1);
    for (const sigma* entry = net_->sigma; entry != nullptr; entry = entry->next) {
      if (entry->number > kReserved)
        label_of[entry->number] = std::stoi(entry->symbol) - kFirstName;
    }
    PeerAutomaton dfa;
    for (const fsm_state* line = net_->states; line->state_no != -1; ++line) {
      const std::size_t needed = std::max(line->state_no, line->target) + std::size_t{1};
      if (needed > dfa.is_final.size()) dfa.is_final.resize(needed);
      if (line->start_state == 1) dfa.start = line->state_no;
      dfa.is_final[line->state_no] = line->final_state == 1;
      if (line->target != -1)
        dfa.arcs.push_back({line->state_no, label_of[line->in], line->target});
    }
    return dfa;
  }

 private:
  void drop() {
    if (net_ != nullptr) fsm_destroy(net_);
    net_ = nullptr;
  }

  fsm* net_ = nullptr;
};

}  // namespace

std::unique_ptr<Peer> make_peer() { return std::make_unique<Foma>(); }

}  // namespace powerset::bench
