#include "determinize/preparation.hpp"

#include "automata/nfa_data.hpp"
#include "determinize/plan/cost_model.hpp"
#include "determinize/without_subsets.hpp"

namespace powerset::detail {
namespace {

constexpr State kFewestBetweenLooks = 4;

}  // namespace

Preparation::Preparation(Job& job, Plan::Use use, PreparedGraph prepared)
    : job_(job),
      log_(job.statistics.route),
      switches_(job.governor.switches()),
      prepared_(std::move(prepared)),
      can_restart_(use == Plan::Use::kOwnSearch),
      allows_trees_(can_restart_ && !job.hooks.make_rewriter),
      is_provisional_(
          prepared_.graph().size() > cost::kLargeGraph && can_restart_ &&
          !switches_.forces_any({Step::kTwins, Step::kFolding}) &&
          (!switches_.forces(Step::kSets) || switches_.sets() == EncodingChoice::kWalkedLists)) {}

Choice Preparation::choose() {
  Choice choice = next_choice_ ? std::move(*next_choice_) : choose_anew();
  next_choice_.reset();
  const bool is_bits =
      choice.encoding == EncodingChoice::kBitSets || choice.encoding == EncodingChoice::kBitTrees;
  if (is_bits && job_.hooks.encoding == EncodingChoice::kBest) {
    if (auto lean = folded_if_no_larger(choice.prepared, job_.team)) {
      log_.note("folding");
      choice.prepared = std::move(*lean);
    }
  }
  searched_.reset();
  last_look_ = 0;
  next_look_ = is_provisional_ || unsought_ != Unsought::kNone ? kFewestBetweenLooks : kNoState;
  if (next_look_ != kNoState) choice.review.keep_order();
  return choice;
}

// Twins stay merged for a restart. Folding does not stay: it can multiply the edges, and bit sets
// follow ε-edges almost for free in wide layers.
Choice Preparation::choose_anew() {
  const auto for_good = [&](Choice choice) {
    unsought_ = Unsought::kNone;
    is_provisional_ = false;
    return choice;
  };
  if (has_one_state_dfa(prepared_.graph())) return for_good({prepared_, EncodingChoice::kBest, {}});
  if (!allows_trees_ && switches_.sets() == EncodingChoice::kBitTrees)
    switches_.refuse(Step::kSets, "this search needs keys that hold their subsets");
  if (job_.hooks.encoding != EncodingChoice::kBest) {
    switches_.refuse_forced({Step::kTwins}, "this method needs the states as they are");
    return for_good({prepared_, job_.hooks.encoding, "the caller chose it"});
  }
  if (!allows_lists_) return choose_bits(prepared_, allows_trees_, "lists were given up");

  const std::optional<Choice> plain = evident_choice(prepared_);
  while (switches_.forces(Step::kTwins) && unsought_ != Unsought::kNone) merge_next_twins();
  if (!plain && switches_.forbids(Step::kTwins) && unsought_ != Unsought::kNone) {
    log_.note("twins", kForbidden);
    unsought_ = Unsought::kNone;
  }
  if (!plain && is_provisional_)
    return {prepared_, EncodingChoice::kWalkedLists, "the NFA is large, so it is tried as it is"};
  std::optional<SubsetSample> sample;
  if (!plain) sample = pilot();
  while (!plain && affords_twins()) {
    if (merge_next_twins()) sample = pilot();
  }
  if (switches_.forces(Step::kFolding)) {
    prepared_ = folded();
    if (!plain) sample = pilot();
  }
  if (sample) return switches_.forces(Step::kSets) ? as_forced() : compared(*sample);
  const bool is_overruled = switches_.forces(Step::kSets) && switches_.sets() != plain->encoding;
  return for_good(is_overruled ? as_forced() : Choice{prepared_, plain->encoding, plain->reason});
}

Choice Preparation::compared(const SubsetSample& sample) {
  const Comparison comparison(prepared_, sample, allows_trees_, allows_bits_);
  if (comparison.rules_out_clusters()) return comparison.choose_bits(prepared_);
  if (comparison.favours_patches(rows_)) return comparison.choose_patches(prepared_);
  // Clusters do their own folding, unless an ε-edge leads to an entry.
  const bool folds_first = prepared_.survey().epsilon_reaches_entries;
  const PreparedGraph for_lists = folds_first ? folded() : prepared_;
  auto clusters = forbids_clusters() ? kForbidden : comparison.choose_clusters(for_lists);
  if (log_.note("clusters", clusters)) return std::move(*clusters);
  if (comparison.favours_bits()) return comparison.choose_bits(prepared_);
  return comparison.choose_lists(prepared_, folds_first ? for_lists : folded(), rows_);
}

// Lists get the folding that they would get if they were chosen.
Choice Preparation::as_forced() {
  const EncodingChoice kind = switches_.sets();
  const bool is_clustered = kind == EncodingChoice::kClusteredLists;
  if (is_clustered && forbids_clusters())
    switches_.refuse(Step::kSets, "it folds the epsilon edges");
  const bool folds =
      is_clustered ? prepared_.survey().epsilon_reaches_entries
                   : kind == EncodingChoice::kMaskedLists || kind == EncodingChoice::kWalkedLists;
  Choice choice{folds ? folded() : prepared_, kind, kForced};
  // These two may refuse, and that must come before a running search is given up.
  if (is_clustered || kind == EncodingChoice::kMaskedLists)
    choice.made = make_encoding(kind, choice.prepared.graph(), choice.prepared.survey(), job_.team);
  return choice;
}

bool Preparation::forbids_clusters() const {
  return switches_.forbids(Step::kFolding) && prepared_.graph().epsilon_edges != 0;
}

// A search that cannot start again has only this one chance.
bool Preparation::affords(double price) const {
  return !can_restart_ || price <= cost::kShareOfSearch * (spent_ + sure_);
}

bool Preparation::affords_twins() {
  const Graph& graph = prepared_.graph();
  if (unsought_ != Unsought::kLooping)
    return unsought_ == Unsought::kAll && affords(cost::of_twins(graph));
  if (bundles_ == 0 && can_restart_ && affords(cost::of_looping_twins(graph, 0))) {
    bundles_ = count_targets(graph.size(), [&](State state, auto visit) {
      for (const Edge edge : graph.row(state)) visit(edge.target);
    });
  }
  return affords(cost::of_looping_twins(graph, bundles_));
}

// Says whether there were any.
bool Preparation::merge_next_twins() {
  const bool on_loops = unsought_ == Unsought::kLooping;
  unsought_ = on_loops ? Unsought::kNone : Unsought::kLooping;
  auto merged = on_loops ? prepared_.without_looping_twins(job_.team, job_.governor)
                         : prepared_.without_twins(job_.team);
  const bool declines = !merged && (on_loops || !switches_.forces(Step::kTwins));
  log_.note(on_loops ? "looping-twins" : "twins",
            declines ? std::optional(Declined{"the NFA has none"}) : std::nullopt);
  if (!merged) return false;
  if (!searched_) searched_ = prepared_;
  prepared_ = std::move(*merged);
  sure_ = 0;
  allows_lists_ = true;
  return true;
}

SubsetSample Preparation::pilot() {
  const Graph& graph = prepared_.graph();
  const SubsetSample sample = sample_subsets(graph, prepared_.survey());
  log_.note("pilot");
  known_states_ = std::max(known_states_, sample.found);
  const double as_list = cost::of_members(sample.closure, sample.edges);
  const double as_bits = cost::of_bit_sets(graph, words_for(prepared_.entries()));
  per_state_ = std::min(as_list, as_bits);
  // Lists need an encoding to be built for them.
  const double set_up = as_list < as_bits ? cost::of_choosing(graph) : 0;
  sure_ = std::max(sure_, set_up + known_states_ * per_state_);
  return sample;
}

PreparedGraph Preparation::folded() {
  const auto attempt = folded_if_cheap(prepared_, job_.team);
  log_.note("folding", attempt);
  return attempt.value_or(prepared_);
}

bool Preparation::restarts(Engine& engine) {
  const IdRange waiting{next_look_, engine.found()};
  next_look_ += std::min(std::max(kFewestBetweenLooks, next_look_ / 2), kNoState - next_look_);
  if (waiting.empty()) return false;
  WaitingStates sample(engine, waiting);
  spent_ += (waiting.begin - std::exchange(last_look_, waiting.begin)) * per_state_;
  per_state_ = sample.cost_as_searched();
  sure_ = waiting.size() * per_state_;
  known_states_ = std::max(known_states_, waiting.end);

  const bool affords_sets = is_provisional_ && affords(cost::of_choosing(prepared_.graph()));
  if (affords_sets || affords_twins()) log_.note("early-search");
  // Twins that have made no difference so far may do so in larger subsets.
  bool gains =
      searched_ && per_state_ > 2 * per_state_when_compared_ && gains_by_twins(sample, waiting);
  while (!gains && affords_twins()) {
    if (merge_next_twins()) gains = gains_by_twins(sample, waiting);
  }
  if (gains || affords_sets) {
    is_provisional_ = false;
    const double per_state = per_state_;
    try {
      next_choice_ = choose_anew();
    } catch (const SwitchError&) {
      next_look_ = kNoState;
      return false;
    }
    const Plan& running = engine.plan();
    if (gains || next_choice_->encoding != running.kind() ||
        next_choice_->prepared.graph().epsilon_edges < prepared_.graph().epsilon_edges)
      return true;
    next_choice_.reset();
    per_state_ = per_state;
  }
  if (!is_provisional_ && unsought_ == Unsought::kNone && !searched_) next_look_ = kNoState;
  return false;
}

bool Preparation::gains_by_twins(WaitingStates& sample, IdRange waiting) {
  // NOLINTNEXTLINE(*-optional-access): the callers have looked
  const double gain = sample.cost_in(*searched_) / sample.cost_in(prepared_);
  per_state_when_compared_ = per_state_;
  sure_ = waiting.size() * per_state_ / gain;
  return gain >= cost::kRegretFactor;
}

std::string_view Preparation::learn_from(Regret regret) {
  if (regret == Regret::kUnprepared) return "the NFA is better prepared now";
  if (regret == Regret::kManyNodes) {
    allows_trees_ = false;
    return "the nodes of the trees seldom recur";
  }
  if (regret == Regret::kLargeSubsets) {
    allows_lists_ = false;
    return "the subsets are larger than expected";
  }
  if (regret == Regret::kSmallSubsets) {
    allows_bits_ = false;
    return "the subsets are smaller than expected";
  }
  rows_ = regret == Regret::kFullRows ? RowsSeen::kFull : RowsSeen::kSparse;
  return regret == Regret::kFullRows ? "the rows are fuller than expected"
                                     : "the rows are not as full as expected";
}

}  // namespace powerset::detail
