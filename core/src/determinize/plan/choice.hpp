// Chooses the encoding from what the graph is like, by the costs in cost_model.hpp.
//
// Nothing here depends on how the graph numbers its states.
#pragma once

#include "determinize/job.hpp"
#include "determinize/plan/encoding_review.hpp"
#include "prepare/prepared_graph.hpp"

namespace powerset::detail {

struct Choice {
  EncodingChoice encoding;
  EncodingReview review{};
  std::unique_ptr<Encoding> made{};  // if it had to be made to be judged
};

// On the way it has the graph take the steps that pay for themselves.
Choice choose_encoding(PreparedGraph& prepared, bool allows_trees, bool is_reviewed,
                       Statistics& statistics);
// Bit sets, which are stored as trees if they are wide.
Choice choose_bits(const PreparedGraph& prepared, bool allows_trees);

}  // namespace powerset::detail
