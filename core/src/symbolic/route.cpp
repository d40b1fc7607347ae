#include "symbolic/route.hpp"

#include "automata/nfa_data.hpp"
#include "symbolic/calls.hpp"
#include "symbolic/listing.hpp"
#include "symbols/assignments.hpp"
#include "symbols/minterms.hpp"
#include "symbols/refinement.hpp"

namespace powerset::detail::symbolic {
namespace {

std::optional<Ancestry> ancestry_of(const Nfa& nfa) {
  if (const Form* form = form_of(nfa))
    return form->recipe() != nullptr ? std::optional(form->recipe()->ancestry) : std::nullopt;
  Ancestry own{0, static_cast<int>(std::bit_width(nfa.alphabet().size())) - 1, nfa.variables()};
  std::ranges::sort(own.variables);
  return own;
}

Options without_diagrams(Options options) {
  options.switches[std::string(name_of(Step::kSymbolic))] = "no";
  return options;
}

// Without looking at a governor, since most calls have no switch.
bool has_switch(const Options& options, std::string_view value) {
  if (options.switches.empty()) return false;
  const auto found = options.switches.find(std::string(name_of(Step::kSymbolic)));
  return found != options.switches.end() && found->second == value;
}

void refuse_if_forced(const Options& options, std::string_view reason) {
  if (has_switch(options, "yes")) Switches(options.switches).refuse(Step::kSymbolic, reason);
}

// A written file may lack some minterms, and its complement would then gain words.
bool has_all_minterms(const Nfa& nfa) {
  return nfa.is_symbolic() || (is_over_variables(nfa) && nfa.alphabet().data().minterms);
}

constexpr std::string_view kNoVariables = "the symbols are not assignments to Boolean variables";

}  // namespace

bool is_over_variables(const Nfa& nfa) {
  return nfa.is_symbolic() || (!nfa.has_outputs() && has_known_minterms(ranged(nfa).alphabet()));
}

bool is_involved(const Nfa& nfa, const Options& options) {
  if (nfa.is_symbolic() || !has_switch(options, "yes")) return nfa.is_symbolic();
  if (!has_all_minterms(nfa)) refuse_if_forced(options, kNoVariables);
  return true;
}

bool is_involved(const Nfa& first, const Nfa& second, const Options& options) {
  if (!is_over_variables(first) || !is_over_variables(second)) {
    refuse_if_forced(options, kNoVariables);
    return false;
  }
  if (first.is_symbolic() || second.is_symbolic() || has_switch(options, "yes")) return true;
  // Cutting two lists of minterms into common parts may multiply them.
  const Alphabet& one = first.alphabet();
  const Alphabet& other = second.alphabet();
  return !has_switch(options, "no") && has_all_minterms(first) && has_all_minterms(second) &&
         std::uint64_t{one.size()} * other.size() > kFewMinterms &&
         first.variables() != second.variables();
}

Route::Route(std::vector<Nfa> operands, const Options& options, bool needs_symbols)
    : options_(options),
      governor_(options),
      operands_(std::move(operands)),
      diagrams_(operands_.size()),
      listings_(operands_.size()),
      ancestry_(Ancestry()) {
  for (const Nfa& operand : operands_) {
    const auto own = ancestry_of(operand);
    ancestry_ = ancestry_ && own ? std::optional(ancestry_->joined(*own)) : std::nullopt;
  }
  const Switches& switches = governor_.switches();
  needs_symbols = needs_symbols || options.variant == "textbook" ||
                  switches.forces_any({Step::kCopy, Step::kDirect, Step::kClasses, Step::kTwins,
                                       Step::kFolding, Step::kSets, Step::kRows});
  if (needs_symbols)
    refuse_if_forced(options, "the variant, the algorithm or another switch needs listed symbols");
  const Form* only = operands_.size() == 1 ? form_of(operands_[0]) : nullptr;
  lists_at_once_ =
      needs_symbols || !switches.allows(Step::kSymbolic, only == nullptr || !keeps_minterms() ||
                                                             !only->is_listed_already());
}

const Diagram& Route::diagram(std::size_t operand) {
  if (!diagrams_[operand]) diagrams_[operand] = diagram_of(operands_[operand]);
  return *diagrams_[operand];
}

const Nfa& Route::listed(std::size_t operand) {
  const std::optional<Nfa>& own = listings_[operand];
  return own ? *own : ranged(operands_[operand]);
}

Options Route::listed_options() const { return without_diagrams(options_); }

bool Route::shows_minterms() const {
  if (!ancestry_ || ancestry_->has_too_many_minterms() ||
      std::ranges::any_of(operands_, hides_symbols<Nfa>))
    return false;
  try {
    if (operands_.size() == 2) refine(operands_[0].alphabet(), operands_[1].alphabet());
    return true;
  } catch (const TooManyMinterms&) {
    return false;
  }
}

bool Route::operands_keep_size() const {
  return std::ranges::all_of(operands_, [](const Nfa& operand) {
    const Form* form = form_of(operand);
    if (form == nullptr) return ranged(operand).graph().epsilon_edges == 0;
    return form->recipe() != nullptr && form->recipe()->keeps_size;
  });
}

std::int64_t Route::first_budget() {
  constexpr std::uint64_t kLeastWork = 1 << 17;
  constexpr std::uint64_t kWorkForEachNode = 32;
  if (governor_.switches().forces(Step::kSymbolic)) return INT64_MAX;
  std::uint64_t work = kLeastWork;
  for (std::size_t operand = 0; operand < operands_.size(); ++operand)
    work += kWorkForEachNode * diagram(operand).size();
  return static_cast<std::int64_t>(work);
}

bool Route::finds_listing() {
  if (keeps_minterms()) return shows_minterms();
  try {
    for (std::size_t operand = 0; operand < operands_.size(); ++operand)
      listings_[operand] = listing_of(diagram(operand), kFewMinterms);
    return true;
  } catch (const TooManyMinterms&) {
    return false;
  }
}

std::optional<Recipe> Route::recipe(
    std::function<Listed(const std::vector<Nfa>&, const Options&)> make, bool keeps_size) const {
  if (!ancestry_) return std::nullopt;
  // The limits are those of the caller who asks for the listing.
  const Options later =
      without_diagrams({.threads = options_.threads, .complete = options_.complete});
  const auto repeat = [own = std::move(make), operands = operands_, later] {
    std::vector<Nfa> listed;
    std::ranges::transform(operands, std::back_inserter(listed), ranged);
    return own(listed, later);
  };
  return Recipe{repeat, *ancestry_, keeps_size};
}

}  // namespace powerset::detail::symbolic
