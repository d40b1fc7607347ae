// The edges of an automaton over variables as formulas, one for each state and target.
#pragma once

#include <unordered_map>

#include "symbolic/form.hpp"
#include "symbolic/guards.hpp"

namespace powerset::detail {

// Any number of threads may use it, each through Rows of its own.
class EdgeFormulas {
 public:
  explicit EdgeFormulas(Automaton automaton);

  [[nodiscard]] const symbolic::Variables& variables() const { return variables_; }
  [[nodiscard]] const std::vector<std::string>& spellings() const { return spellings_; }

  class Rows {
   public:
    Rows(const EdgeFormulas& all, const char* for_true);

    // In the order of the targets, and valid until the next call.
    std::span<const std::pair<std::string_view, State>> of(State state);

   private:
    const EdgeFormulas& all_;
    std::optional<symbolic::EdgeFinder> finder_;  // one of the two
    std::optional<symbolic::EdgeJoiner> joiner_;
    std::unordered_map<symbolic::Ref, std::string> formulas_;
    Buffer<Edge> room_;
    Vector<std::pair<std::string_view, State>> row_;
  };

 private:
  std::span<const Edge> listed_edges(State state, Buffer<Edge>& room) const;

  Automaton automaton_;
  symbolic::SharedDiagram diagram_;  // one of the two
  const symbolic::Letters* letters_ = nullptr;
  symbolic::Variables variables_;
  symbolic::Places places_;  // by level
  std::vector<std::string> spellings_;
};

}  // namespace powerset::detail
