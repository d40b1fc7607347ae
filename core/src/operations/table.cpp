// The table of operations.
#include <fmt/format.h>
#include "operations/row.hpp"
#include "text/choice.hpp"

namespace powerset {
namespace {

constexpr std::array kRows = {
    &detail::kDeterminizeRow, &detail::kMinimizeRow,   &detail::kReduceRow,
    &detail::kToRegexRow,     &detail::kSelectRow,     &detail::kEquivalentRow,
    &detail::kIncludedRow,    &detail::kUniversalRow,  &detail::kEmptyRow,
    &detail::kReverseRow,     &detail::kTrimRow,       &detail::kRemoveEpsilonRow,
    &detail::kCompleteRow,    &detail::kComplementRow, &detail::kStarRow,
    &detail::kUnionRow,       &detail::kIntersectRow,  &detail::kDifferenceRow,
    &detail::kConcatRow,      &detail::kProjectRow};

const detail::Row& row_named(std::string_view name) {
  for (const detail::Row* row : kRows) {
    if (row->about.name == name) return *row;
  }
  throw InputError(fmt::format("unknown operation {}; the valid ones are {}", detail::excerpt(name),
                               detail::list_names(operations())));
}

}  // namespace

std::vector<Operation> operations() {
  std::vector<Operation> all;
  all.reserve(kRows.size());
  for (const detail::Row* row : kRows) all.push_back(row->about);
  return all;
}

Result perform(std::string_view operation, std::span<const Automaton> operands,
               const ParameterValues& parameters, const Options& options) {
  const detail::Row& row = row_named(operation);
  if (operands.size() != row.about.operands)
    throw InputError(fmt::format("{} takes {} automata, and not {}", operation, row.about.operands,
                                 operands.size()));
  for (const auto& [name, value] : parameters)
    detail::choose(row.about.parameters, "parameter", name);
  std::optional<Options> completing;
  if (parameters.contains("complete")) completing.emplace(options).complete = true;
  const Options& own = completing ? *completing : options;
  const auto statistics = std::make_shared<detail::Statistics>();
  Result result;
  if (const auto* nfa = std::get_if<Nfa>(operands.data()); operands.size() == 1) {
    result = nfa != nullptr ? run(row, *nfa, *nfa, parameters, own, *statistics)
                            : run(row, std::get<Dfa>(operands[0]), parameters, own, *statistics);
  } else {
    const detail::Governor governor(options);
    result = run(row, detail::as_nfa(operands[0]), detail::as_nfa(operands[1]), parameters, own,
                 *statistics);
  }
  result.seconds = statistics->seconds;
  result.route = std::move(statistics->route).steps();
  result.statistics = statistics;
  return result;
}

}  // namespace powerset
