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

// For rows in the other layout than the kernel's.
void write_converted(const Batch& batch, const State* targets, DfaRows& rows, int writer) {
  const std::uint32_t* choice = batch.choices.data();
  const std::uint32_t* degree = batch.degrees.data();
  const Symbol* symbol = batch.symbols.data();
  Buffer<Edge> arcs;
  for (const IdRange range : batch.sources) {
    if (rows.dense()) std::fill(rows.dense_row(range.begin), rows.dense_row(range.end), kNoState);
    for (State state = range.begin; state < range.end; ++state, arcs.clear()) {
      if (rows.dense()) {
        for (auto left = *degree++; left > 0; --left) rows.dense_row(state)[*symbol++] = *targets++;
        continue;
      }
      for (Symbol each = 0; each < rows.classes(); ++each, ++choice) {
        if (*choice != Batch::kNoCandidate) arcs.push_back({each, targets[*choice]});
      }
      std::ranges::copy(
          arcs, rows.new_sparse_row(state, static_cast<std::uint32_t>(arcs.size()), writer));
    }
  }
}

}  // namespace

void write_rows(const Batch& batch, const State* targets, DfaRows& rows, int writer) {
  if (batch.sources.empty()) return;  // it may hold the start subset
  const bool has_choices = batch.degrees.empty();
  assert(has_choices ? batch.choices.size() == batch.accepting.size() * rows.classes()
                     : batch.degrees.size() == batch.accepting.size() &&
                           batch.symbols.size() == batch.candidates.size);
  const std::uint8_t* accepting = batch.accepting.data();
  for (const IdRange range : batch.sources) {
    assert(range.end <= rows.size());
    std::copy_n(accepting, range.size(), rows.accepting_from(range.begin));
    accepting += range.size();
  }
  if (rows.dense() != has_choices) {
    write_converted(batch, targets, rows, writer);
  } else if (rows.dense()) {
    write_dense(batch, targets, rows);
  } else {
    write_sparse(batch, targets, rows, writer);
  }
}

}  // namespace powerset::detail
