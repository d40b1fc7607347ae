#include "subsets/table/write_rows.hpp"

namespace powerset::detail {
namespace {

// No branch asks whether there is a candidate. The first target must be readable.
State target_for(std::uint32_t choice, const State* targets) {
  const std::uint32_t missing = -std::uint32_t{choice == Batch::kNoCandidate};
  return targets[choice & ~missing] | missing;
}

void write_dense(const Batch& batch, const State* targets, DfaRows& rows) {
  const bool one_candidate_each = batch.candidates.size == batch.choices.size();
  if (batch.candidates.size == 0) targets = &kNoState;
  const std::uint32_t* choice = batch.choices.data();
  for (const IdRange range : batch.sources) {
    if (rows.narrow()) {
      for (State state = range.begin; state < range.end; ++state, choice += rows.classes())
        rows.fill_dense_row(state,
                            [=](std::size_t cell) { return target_for(choice[cell], targets); });
      continue;
    }
    const std::span<State> cells(rows.dense_row(range.begin), rows.dense_row(range.end));
    if (one_candidate_each) {
      std::copy_n(targets + (choice - batch.choices.data()), cells.size(), cells.begin());
      choice += cells.size();
    } else {
      for (State& cell : cells) cell = target_for(*choice++, targets);
    }
  }
}

void write_sparse(const Batch& batch, const State* targets, DfaRows& rows, int writer) {
  const std::uint32_t* degree = batch.degrees.data();
  const Symbol* symbol = batch.symbols.data();
  for (const IdRange range : batch.sources) {
    for (State state = range.begin; state < range.end; ++state, ++degree) {
      for (Edge& arc : std::span(rows.new_sparse_row(state, *degree, writer), *degree)) {
        arc = {*symbol++, *targets++};
      }
    }
  }
}

}  // namespace

void write_rows(const Batch& batch, const State* targets, DfaRows& rows, int writer) {
  if (batch.sources.empty()) return;  // it may hold the start subset
  assert(rows.dense() ? batch.choices.size() == batch.accepting.size() * rows.classes()
                      : batch.degrees.size() == batch.accepting.size() &&
                            batch.symbols.size() == batch.candidates.size);
  const std::uint8_t* accepting = batch.accepting.data();
  for (const IdRange range : batch.sources) {
    assert(range.end <= rows.size());
    std::copy_n(accepting, range.size(), rows.accepting_from(range.begin));
    accepting += range.size();
  }
  if (rows.dense()) {
    write_dense(batch, targets, rows);
  } else {
    write_sparse(batch, targets, rows, writer);
  }
}

}  // namespace powerset::detail
