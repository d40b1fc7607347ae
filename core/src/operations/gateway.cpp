// From a call to its kernel.
//
// Over variables, diagrams cost little where the result is about as large as the operands, and need
// no set-up. Where subsets abound and minterms are few, the explicit engine and its ways to
// minimize are far ahead. So graphs stay graphs while their minterms are few. Diagrams get a budget
// by their size. Past it their minterms are counted, and they give up if those are few.
#include "bisimulation/quotient.hpp"
#include "language/alignment.hpp"
#include "language/marking.hpp"
#include "language/numeration.hpp"
#include "language/shapes.hpp"
#include "language/utf8.hpp"
#include "operations/row.hpp"
#include "symbolic/listing.hpp"
#include "symbolic/minterm_names.hpp"

namespace powerset::detail {
namespace {

using Operands = std::pair<Nfa, Nfa>;

Operands aligned_graphs(Nfa first, Nfa second) {
  std::tie(first, second) = on_common_tracks(first, second);
  if (const bool has_bytes = first.alphabet().reads() == Reads::kBytes;
      has_bytes != (second.alphabet().reads() == Reads::kBytes)) {
    Governor governor;
    Nfa& characters = has_bytes ? second : first;
    characters = over_utf8_bytes(characters, governor);
  }
  const AlphabetData& one = first.alphabet().data();
  const AlphabetData& other = second.alphabet().data();
  if (one.names == other.names && one.tracks == other.tracks && one.listed == other.listed &&
      one.reads == other.reads)
    return {first, second};
  symbolic::require_comparable_minterms(first.alphabet(), second.alphabet());
  const Refinement common = refine(first.alphabet(), second.alphabet());
  return {on_parts(first, common.alphabet, common.of_first),
          on_parts(second, common.alphabet, common.of_second)};
}

Nfa over_variables_like(const Nfa& nfa, const Nfa& other) {
  if (nfa.is_symbolic()) return nfa;
  if (!is_sentence(nfa.alphabet())) return symbolic::beside_variables(nfa, other);
  const bool is_true = useful_states(nfa.graph()).size != 0;
  return symbolic::beside_variables(
      all_words_over(Alphabet({std::string(kIdentitySymbol)}, ""), is_true), other);
}

class OverVariables {
 public:
  OverVariables(const Row& row, const Nfa& first, const Nfa& second, const Call& call)
      : row_(row),
        call_(call),
        first_(over_variables_like(first, second)),
        second_(over_variables_like(second, first)) {}

  Result run() {
    const Switches& switches = call_.governor.switches();
    if (row_.lists == Lists::kNever) return on_diagrams(false);
    const bool has_outputs = first_.has_outputs() || second_.has_outputs();
    const bool has_diagram = is_diagram(first_) || is_diagram(second_);
    if (row_.on_diagrams == nullptr || has_outputs || is_told_to_list()) {
      if (row_.on_diagrams != nullptr) {
        switches.refuse_forced(
            {Step::kSymbolic},
            "outputs, the variant, the algorithm or another switch need listed symbols");
      }
      try {
        return on_graphs(symbolic::over_common_letters(first_, second_, symbolic::kMostMinterms),
                         has_diagram && !has_outputs);
      } catch (const symbolic::TooManyMinterms& cause) {
        symbolic::fail_to_list(cause);
      }
    }
    if (switches.forces(Step::kSymbolic)) return on_diagrams(false);
    const bool lists_first = row_.lists == Lists::kWhereFew || (!has_diagram && suits_graphs());
    if (lists_first) list_if_few();
    try {
      if (!listed_) return on_diagrams(!lists_first);
    } catch (const symbolic::OverBudget&) {  // NOLINT(bugprone-empty-catch): they are listed now
    }
    return on_graphs(listed_.value(), has_diagram || !lists_first);  // NOLINT(*-optional-access)
  }

 private:
  [[nodiscard]] bool is_told_to_list() const {
    const Switches& switches = call_.governor.switches();
    if (switches.forbids(Step::kSymbolic)) return true;
    return row_.lists == Lists::kWhereBetter &&
           (call_.options.variant == "textbook" || call_.options.plugin != nullptr ||
            call_.word("algorithm", "auto") != "auto" ||
            switches.forces_any({Step::kCopy, Step::kDirect, Step::kClasses, Step::kTwins,
                                 Step::kFolding, Step::kSets, Step::kRows}));
  }

  // Minterms over other variables multiply, and finding them takes longer than a small call.
  [[nodiscard]] bool suits_graphs() const {
    constexpr State kFewStates = 256;
    return *variables_of(first_) == *variables_of(second_) ||
           first_.num_states() + second_.num_states() > kFewStates;
  }

  void list_if_few() {
    try {
      listed_ = symbolic::over_common_letters(first_, second_, symbolic::kFewMinterms);
    } catch (const symbolic::TooManyMinterms&) {
      listed_.reset();
    }
  }

  Result on_diagrams(bool may_give_up) {
    const symbolic::SharedDiagram one = symbolic::diagram_of(first_);
    const auto other = &first_.data() == &second_.data() ? one : symbolic::diagram_of(second_);
    const std::uint64_t size = one->size() + (one == other ? 0 : other->size());
    Budget budget(may_give_up ? symbolic::usual_work(size) : Budget::kEndless, [this] {
      list_if_few();
      return listed_ ? throw symbolic::OverBudget() : Budget::kEndless;
    });
    Call own = call_;
    own.state_names = state_names(first_);
    Result result = row_.on_diagrams(*one, *other, own, budget);
    note_route(std::nullopt);
    return result;
  }

  Result on_graphs(const Operands& graphs, bool gives_diagram) {
    call_.statistics = {};
    Result result = row_.on_graphs(graphs.first, graphs.second, call_);
    if (Nfa* nfa = result.automaton ? std::get_if<Nfa>(&*result.automaton) : nullptr) {
      *nfa = without_epsilon(*nfa);
      if (gives_diagram)
        *nfa = symbolic::nfa_of(symbolic::diagram_of_graph(*nfa), copied_state_names(*nfa));
    } else if (result.automaton && gives_diagram) {
      call_.governor.begin_stage("building the diagrams");
      const Dfa& dfa = std::get<Dfa>(*result.automaton);
      result.automaton =
          symbolic::dfa_of(symbolic::diagram_of_table(dfa, team_size(call_.options)));
    }
    if (gives_diagram) note_route(Declined{"the minterms were listed"});
    return result;
  }

  // The whole call is more than the search in it.
  void note_route(std::optional<Declined> declined) {
    Statistics& statistics = call_.statistics;
    statistics.started = call_.governor.start();
    if (statistics.search_started == 0)
      statistics.route.begin(statistics.search_started = statistics.started);
    statistics.route.note(name_of(Step::kSymbolic), declined);
    statistics.end_call();
  }

  const Row& row_;
  const Call& call_;
  Nfa first_;
  Nfa second_;
  std::optional<Operands> listed_;
};

Result by_row(const Row& row, const Nfa& first, const Nfa& second, const Call& call) {
  return (first.domain() || second.domain() ? within_domains : by_kernel)(row, first, second, call);
}

// A kernel that measures itself has noted the time already.
template <class Work>
Result timed(const ParameterValues& parameters, const Options& options, Statistics& statistics,
             Work work) {
  Governor governor(options);
  Result result = work(Call{parameters, options, governor, statistics});
  if (statistics.seconds == 0) statistics.seconds = now() - (statistics.started = governor.start());
  return result;
}

}  // namespace

Result by_kernel(const Row& row, const Nfa& first, const Nfa& second, const Call& call) {
  for (const Nfa* operand : {&first, &second}) {
    if (!row.keeps_outputs) refuse_outputs(*operand, row.about.name);
  }
  if (call.options.complete && !first.is_symbolic()) require_known_digits(first.alphabet());
  const bool is_one = &first.data() == &second.data();
  if (!is_one) require_same_reporting(first, second);
  // Most calls are tiny, and have one graph that is ready as it is.
  if (is_one && !is_diagram(first) && row.about.gives == Gives::kDfa &&
      call.options.switches.empty())
    return row.on_graphs(first, first, call);
  if (first.is_symbolic() || second.is_symbolic())
    return OverVariables(row, first, second, call).run();
  if (row.on_diagrams != nullptr)
    call.governor.switches().refuse_forced({Step::kSymbolic},
                                           "the symbols are not assignments to Boolean variables");
  if (row.on_tracks != nullptr && both_have_tracks(first, second)) {
    if (auto nfa = row.on_tracks(first, second, call)) return {std::move(nfa)};
  }
  if (is_one) return row.on_graphs(first, first, call);
  const auto [one, other] = aligned_graphs(first, second);
  return row.on_graphs(one, other, call);
}

Result run(const Row& row, const Nfa& first, const Nfa& second, const ParameterValues& parameters,
           const Options& options, Statistics& statistics) {
  return timed(parameters, options, statistics,
               [&](const Call& call) { return by_row(row, first, second, call); });
}

Result run(const Row& row, const Nfa& first, const Nfa& second, const Options& options,
           const ParameterValues& parameters) {
  Statistics statistics;
  return run(row, first, second, parameters, options, statistics);
}

Result run(const Row& row, const Dfa& dfa, const ParameterValues& parameters,
           const Options& options, Statistics& statistics) {
  return timed(parameters, options, statistics, [&](const Call& call) {
    if (auto result =
            row.on_dfa != nullptr && !is_diagram(dfa) ? row.on_dfa(dfa, call) : std::nullopt)
      return with_domain(std::move(*result), dfa.domain());
    const Nfa nfa = dfa.to_nfa();
    return by_row(row, nfa, nfa, call);
  });
}

std::pair<Nfa, Nfa> over_one_alphabet(const Nfa& first, const Nfa& second) {
  if (!first.is_symbolic() && !second.is_symbolic()) return aligned_graphs(first, second);
  return symbolic::over_common_letters(over_variables_like(first, second),
                                       over_variables_like(second, first), symbolic::kMostMinterms);
}

}  // namespace powerset::detail
