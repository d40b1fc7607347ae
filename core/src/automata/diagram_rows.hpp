// What an Nfa or a Dfa holds in place of a graph, where its rows are decision diagrams. The folder
// `symbolic` implements it. A caller who asks for symbols or edges gets a listing of the minterms.
#pragma once

#include <memory>
#include "symbols/letters.hpp"

namespace powerset::detail {

class DiagramRows {
 public:
  virtual ~DiagramRows() = default;

  // These keep the states' numbers. They throw LimitError if the minterms are too many.
  [[nodiscard]] virtual const Nfa& listed_nfa() const = 0;
  [[nodiscard]] virtual const Dfa& listed_dfa() const = 0;

  [[nodiscard]] virtual const symbolic::Variables& variables() const = 0;
  [[nodiscard]] virtual std::span<const std::uint8_t> finals() const = 0;
  [[nodiscard]] virtual std::span<const State> initial_states() const = 0;
  [[nodiscard]] virtual std::uint64_t transitions() const = 0;
};

using SharedDiagramRows = std::shared_ptr<const DiagramRows>;

}  // namespace powerset::detail
