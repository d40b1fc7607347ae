// Estimates what the subsets of a graph look like, from a short walk through its DFA.
#pragma once

#include "prepare/survey.hpp"

namespace powerset::detail {

struct SubsetSample {
  double entries = 0;  // the mean size of a key
  double closure = 0;  // the mean size of a whole subset
  double edges = 0;    // the mean number of edges that leave a subset
  double fill = 1;     // the least share of the symbols that a subset has edges on
  State found = 0;     // the distinct subsets that it has met, which the DFA is sure to have
};

// The same graph always gives the same sample, however its states are numbered. MPI ranks rely on
// choosing alike.
SubsetSample sample_subsets(const Graph& graph, const Survey& survey);

}  // namespace powerset::detail
