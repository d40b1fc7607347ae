// State elimination. Chains and simple loops go first, which undoes a pattern's construction from
// the inside. After them goes the state whose removal lengthens the labels least (Delgado and
// Morais's weight).
#include <algorithm>
#include <set>

#include "to_regex/printer.hpp"
#include "to_regex/to_regex.hpp"

namespace powerset::detail {
namespace {

class Eliminator {
 public:
  explicit Eliminator(RegexJob& job)
      : job_(job), terms_(job.terms), nodes_(job.nfa.num_states() + 2) {}

  Term run() {
    const State start = job_.nfa.num_states();
    const State end = start + 1;
    for (const State state : job_.nfa.initial_states()) connect(start, state, Terms::kEmptyWord);
    for (State state = 0; state < start; ++state) {
      for (const auto& [target, term] : job_.direct_terms(state)) connect(state, target, term);
      if (job_.nfa.is_final(state)) connect(state, end, Terms::kEmptyWord);
    }
    for (State state = 0; state < start; ++state) requeue(state);
    while (!queue_.empty()) eliminate(queue_.extract(queue_.begin()).value().second);
    return terms_.unite(nodes_[start].out[end].alternatives);
  }

 private:
  // United only when it is used, which keeps a union of many words linear.
  struct Label {
    std::vector<Term> alternatives;
    double length = 0;
  };
  struct Node {
    std::map<State, Label> out;
    std::set<State> in;
    Label loop;
    double in_length = 0;
    double out_length = 0;
    double weight = 0;
  };

  void connect(State source, State target, Term term) {
    // Simplification may yet shorten the labels, but hardly to a quarter.
    constexpr double kSlack = 4;
    Label& label = source == target ? nodes_[source].loop : nodes_[source].out[target];
    job_.pacer.step(16);
    if (!label.alternatives.empty() && label.alternatives.back() == term) return;
    const double length = terms_.length(term);
    label.alternatives.push_back(term);
    label.length += length;
    total_length_ += length;
    if (total_length_ > kSlack * static_cast<double>(job_.max_length))
      fail_for_length(job_.max_length);
    if (source == target) return;
    nodes_[target].in.insert(source);
    nodes_[target].in_length += length;
    nodes_[source].out_length += length;
  }

  Term disconnect(State source, State target) {
    const Label label = std::move(nodes_[source].out.extract(target).mapped());
    nodes_[target].in.erase(source);
    nodes_[target].in_length -= label.length;
    nodes_[source].out_length -= label.length;
    total_length_ -= label.length;
    return terms_.unite(label.alternatives);
  }

  // Its only neighbour on one side is also a neighbour on the other.
  static bool closes_a_loop(const Node& node) {
    return node.loop.alternatives.empty() && node.in.size() + node.out.size() == 3 &&
           std::ranges::any_of(node.in, [&](State source) { return node.out.contains(source); });
  }

  void requeue(State state) {
    if (state >= job_.nfa.num_states()) return;
    Node& node = nodes_[state];
    queue_.erase({node.weight, state});
    const auto in = static_cast<double>(node.in.size());
    const auto out = static_cast<double>(node.out.size());
    // The last term puts states with few ε-edges first, where lengths alone would tie.
    node.weight = node.in_length * (out - 1) + node.out_length * (in - 1) +
                  node.loop.length * (in * out - 1) + in * out / 1024;
    if (node.in.size() == 1 && node.out.size() == 1) {
      node.weight = -2;
    } else if (closes_a_loop(node)) {
      node.weight = -1;
    }
    queue_.emplace(node.weight, state);
    job_.pacer.step(4);
  }

  void eliminate(State state) {
    Node& node = nodes_[state];
    const Term loop = terms_.star(terms_.unite(node.loop.alternatives));
    total_length_ -= node.loop.length;
    std::vector<std::pair<State, Term>> exits;
    while (!node.out.empty()) {
      const State target = node.out.begin()->first;
      exits.emplace_back(target, disconnect(state, target));
    }
    while (!node.in.empty()) {
      const State source = *node.in.begin();
      const Term entry = terms_.concat(disconnect(source, state), loop);
      for (const auto& [target, exit] : exits) connect(source, target, terms_.concat(entry, exit));
      requeue(source);
    }
    for (const auto& exit : exits) requeue(exit.first);
  }

  RegexJob& job_;
  Terms& terms_;
  Vector<Node> nodes_;
  std::set<std::pair<double, State>> queue_;
  double total_length_ = 0;
};

}  // namespace

Term by_elimination(RegexJob& job) { return Eliminator(job).run(); }

}  // namespace powerset::detail
