// OpenFst's Determinize and Minimize, on an unweighted acceptor with sorted arcs. To it, ε is an
// ordinary label, so RmEpsilon runs first where there is any.
#include <fst/determinize.h>
#include <fst/minimize.h>
#include <fst/rmepsilon.h>
#include <fst/vector-fst.h>

#include "peer.hpp"

namespace powerset::bench {
namespace {

class OpenFst final : public Peer {
 public:
  void prepare(const std::function<PeerAutomaton()>& load) override {
    output_ = fst::StdVectorFst();
    input_ = fst::StdVectorFst();
    const PeerAutomaton nfa = load();
    for (const bool is_final : nfa.is_final) {
      const int state = input_.AddState();
      if (is_final) input_.SetFinal(state, fst::TropicalWeight::One());
    }
    input_.SetStart(0);
    for (const auto& arc : nfa.arcs)
      input_.AddArc(arc.source, {arc.label, arc.label, fst::TropicalWeight::One(), arc.target});
  }

  void determinize(bool removes_epsilon_first) override {
    if (removes_epsilon_first) fst::RmEpsilon(&input_, false);
    fst::Determinize(input_, &output_);
  }

  [[nodiscard]] bool can_determinize_with_epsilon() const override { return false; }

  void minimize() override {
    fst::Connect(&output_);
    fst::Minimize(&output_);
  }

  [[nodiscard]] PeerAutomaton result() const override {
    PeerAutomaton dfa;
    dfa.start = output_.Start();
    for (int state = 0; state < output_.NumStates(); ++state) {
      dfa.is_final.push_back(output_.Final(state) != fst::TropicalWeight::Zero());
      for (fst::ArcIterator<fst::StdVectorFst> arc(output_, state); !arc.Done(); arc.Next()) {
        dfa.arcs.push_back({state, arc.Value().ilabel, arc.Value().nextstate});
      }
    }
    return dfa;
  }

 private:
  fst::StdVectorFst input_;
  fst::StdVectorFst output_;
};

}  // namespace

std::unique_ptr<Peer> make_peer() { return std::make_unique<OpenFst>(); }

}  // namespace powerset::bench
