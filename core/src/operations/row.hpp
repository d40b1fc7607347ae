// One row of the table of operations, and the gateway that all calls pass.
//
// The gateway applies the rule for outputs, brings the operands to one alphabet, and picks the
// kernel. So a kernel sees one form and one alphabet, and never calls the gateway again.
#pragma once

#include "automata/nfa_data.hpp"
#include "determinize/job.hpp"
#include "powerset/operations.hpp"
#include "symbolic/budget.hpp"
#include "symbolic/form.hpp"

namespace powerset::detail {

using Gives = Operation::Gives;
using symbolic::Budget;
using symbolic::Diagram;

struct Call {
  [[nodiscard]] std::string word(std::string_view name, std::string_view fallback = "") const {
    const auto given = parameters.find(name);
    return std::string(given != parameters.end() ? given->second : fallback);
  }
  [[nodiscard]] std::vector<std::string> words(std::string_view name) const {
    std::vector<std::string> all;
    for (auto [next, end] = parameters.equal_range(name); next != end; ++next)
      all.push_back(next->second);
    return all;
  }
  void warn(const std::string& message) const {
    if (options.on_warning) options.on_warning(message);
  }

  const ParameterValues& parameters;
  const Options& options;
  Governor& governor;
  Statistics& statistics;
  bool has_domain = false;                     // a kernel's operands come without it
  std::span<const std::string> state_names{};  // of the first diagram, if it has any
};

// When an operation lists the minterms of an automaton over variables, if it has a kernel on
// diagrams.
enum class Lists : std::uint8_t {
  kWhereBetter,  // or where the options ask for a search that needs them
  kWhereAsked,   // by the switch `symbolic`, since it has no search
  kWhereFew,     // they give a better result
  kNever,
};

// What an operation does with the domains of its operands, which symbolic/domain.hpp describes.
enum class OnDomains : std::uint8_t {
  kAlike,     // the result's domain is the same operation's result on theirs
  kKept,      // the language stays, and so does the domain
  kCommon,    // the operands count only within both domains
  kConfined,  // the result is cut down to the domain
  kCovered,   // the question is whether the operand has all of it
};

// With one operand, a kernel gets that twice. Only the first kernel must be there.
struct Row {
  Operation about;
  bool keeps_outputs = false;
  OnDomains domains = OnDomains::kAlike;
  Lists lists = Lists::kWhereBetter;
  Result (*on_graphs)(const Nfa&, const Nfa&, const Call&) = nullptr;
  // It may give up through the budget, where minterms could do better.
  Result (*on_diagrams)(const Diagram&, const Diagram&, const Call&, Budget&) = nullptr;
  // These may decline. The first gets graphs whose tracks are not yet aligned.
  std::optional<Nfa> (*on_tracks)(const Nfa&, const Nfa&, const Call&) = nullptr;
  std::optional<Result> (*on_dfa)(const Dfa&, const Call&) = nullptr;
};

// Each is defined in a file of this folder, and listed in table.cpp.
extern const Row kDeterminizeRow, kMinimizeRow, kReduceRow, kReverseRow, kTrimRow,
    kRemoveEpsilonRow, kCompleteRow, kComplementRow, kStarRow, kUnionRow, kIntersectRow,
    kDifferenceRow, kConcatRow, kSelectRow, kProjectRow, kEquivalentRow, kIncludedRow,
    kUniversalRow, kEmptyRow, kToRegexRow;

Result run(const Row& row, const Nfa& first, const Nfa& second, const ParameterValues& parameters,
           const Options& options, Statistics& statistics);
Result run(const Row& row, const Nfa& first, const Nfa& second, const Options& options,
           const ParameterValues& parameters = {});
Result run(const Row& row, const Dfa& dfa, const ParameterValues& parameters,
           const Options& options, Statistics& statistics);

template <class Kind>
Kind automaton_in(Result&& result) {
  return std::get<Kind>(
      std::move(result.automaton).value());  // NOLINT(*-optional-access): by its row
}
inline Nfa nfa_by(const Row& row, const Nfa& first, const Nfa& second, const Options& options,
                  const ParameterValues& parameters = {}) {
  return automaton_in<Nfa>(run(row, first, second, options, parameters));
}

// The gateway's two parts. The first takes the domains off the operands, and calls the second.
Result within_domains(const Row& row, const Nfa& first, const Nfa& second, const Call& call);
Result by_kernel(const Row& row, const Nfa& first, const Nfa& second, const Call& call);
Result with_domain(Result result, const SharedDomain& domain);

// Both as graphs over one alphabet.
std::pair<Nfa, Nfa> over_one_alphabet(const Nfa& first, const Nfa& second);

}  // namespace powerset::detail
