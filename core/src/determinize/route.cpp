#include "determinize/route.hpp"

#include "automata/nfa_data.hpp"
#include "determinize/direct_search.hpp"
#include "determinize/preparation.hpp"
#include "determinize/reporting.hpp"
#include "determinize/without_subsets.hpp"

namespace powerset::detail {
namespace {

class Route {
 public:
  Route(Job& job, Plan::Use use)
      : job_(job),
        statistics_(job.statistics),
        log_(job.statistics.route),
        switches_(job.governor.switches()),
        use_(use) {}

  // The attempts, cheapest first. The first two are made on the NFA as it is, if preparing it would
  // take longer than they do, and otherwise afterwards.
  RawDfa follow(Aim aim, std::unique_ptr<Schedule> (*make_schedule)(Engine&)) {
    Governor& governor = job_.governor;
    const Word hash_mask = job_.tuning.hash_mask;
    switches_.forget_taken();
    if (job_.hooks.make_encoding) return search_by_callers_keys(make_schedule);
    const bool may_copy = may_try(Step::kCopy, true, !job_.hooks.make_rewriter);
    const bool may_be_direct =
        may_try(Step::kDirect, aim == Aim::kSpeed, !job_.hooks.make_rewriter && !job_.hooks.watch);
    const Graph* as_it_is = switches_.forces(Step::kClasses) ? nullptr : &job_.nfa.graph();
    const bool is_direct_first =
        may_be_direct && as_it_is != nullptr && needs_no_preparation(*as_it_is);

    if (may_copy && as_it_is != nullptr) {
      if (auto rows = copy_if_deterministic(*as_it_is, governor); log_.note("copy", rows))
        return without_engine("none", SymbolClasses::singletons(as_it_is->symbols), *rows);
      governor.begin_count();
    }
    if (is_direct_first && !switches_.forces(Step::kCopy)) {
      if (auto rows = search_directly(*as_it_is, {}, hash_mask, governor); note_direct(rows))
        return without_engine("direct", SymbolClasses::singletons(as_it_is->symbols), *rows);
    }

    auto [classes, prepared] = grouped();
    if (has_one_state_dfa(prepared.graph()) || (may_copy && prepared.survey().deterministic)) {
      DfaRows rows = rows_without_subsets(prepared.graph(), governor);
      log_.note("copy");
      return without_engine("none", std::move(classes), rows);
    }
    switches_.refuse_forced({Step::kCopy}, "the NFA is not deterministic");
    if (may_be_direct && !is_direct_first) {
      auto rows = search_directly(prepared.graph(), prepared.survey(), hash_mask, governor);
      if (note_direct(rows)) return without_engine("direct", std::move(classes), *rows);
    }

    // No step comes twice, and no regret on the same graph.
    for (Preparation preparation(job_, use_, std::move(prepared));;) {
      if (auto dfa = search_by(planned(classes, preparation), make_schedule, &preparation))
        return std::move(*dfa);
    }
  }

  GroupedNfa grouped() {
    GroupedNfa nfa = group_symbols(job_.nfa, job_.team, job_.tuning.hash_mask);
    job_.governor.poll();
    log_.note("classes",
              switches_.forbids(Step::kClasses) ? std::optional(kForbidden) : std::nullopt);
    return nfa;
  }

  Plan planned(const SymbolClasses& classes, Preparation& preparation) {
    Choice choice = preparation.choose();
    const std::string_view reason = choice.reason;
    Plan plan(job_, use_, classes, std::move(choice));
    job_.governor.poll();
    if (plan.encoding() == nullptr) return plan;
    log_.note("sets", plan.encoding()->name(), reason);
    log_.note_within_next("rows", plan.has_dense_rows() ? "dense" : "sparse",
                          switches_.forces(Step::kRows) ? kForced : "the encoding suits them");
    return plan;
  }

 private:
  // Whether to make this attempt. A switch overrules the variant, but not the caller.
  bool may_try(Step step, bool suits_variant, bool suits_caller) {
    if (!suits_caller) switches_.refuse_forced({step}, "this method needs the engine");
    if (switches_.forbids(step) && suits_variant) log_.note(name_of(step), kForbidden);
    return suits_caller && switches_.allows(step, suits_variant);
  }

  bool note_direct(const Attempt<DfaRows>& rows) {
    if (!rows) switches_.refuse_forced({Step::kOneWord, Step::kDirect}, rows.reason());
    if (rows && switches_.was_taken(Step::kOneWord)) log_.note_within_next("one-word");
    return log_.note("direct", rows);
  }

  // Nothing if it is to start again.
  std::optional<RawDfa> search_by(Plan plan, std::unique_ptr<Schedule> (*make_schedule)(Engine&),
                                  Preparation* preparation = nullptr) {
    book_preparation_until(log_.last_ended());
    auto engine = std::make_unique<Engine>(job_, plan);
    auto schedule = make_schedule(*engine);
    const Regret regret = search(*engine, *schedule, preparation);
    if (preparation != nullptr && regret != Regret::kNone) {
      statistics_.restarted_after = engine->found();
      statistics_.forget_layers();
      switches_.forget_taken();
      job_.governor.begin_count();
      schedule.reset();
      engine.reset();
      log_.note("search", "restarted", preparation->learn_from(regret));
      return std::nullopt;
    }
    note_steps_within_search();
    statistics_.encoding = plan.encoding()->name();
    RawDfa dfa = engine->finish();
    if (plan.graph().has_outputs()) dfa.rows.outputs() = outputs_from_keys(*engine, dfa.rows);
    const double finished = now();
    engine->release_memory();
    {
      const FreedTogether together;
      schedule.reset();
      engine.reset();
      std::ignore = Plan(std::move(plan));  // so that freeing it counts too
    }
    log_.note("search");
    book(Phase::kGrow, finished, log_.last_ended(), statistics_.grow, job_.team.size());
    return dfa;
  }

  RawDfa search_by_callers_keys(std::unique_ptr<Schedule> (*make_schedule)(Engine&)) {
    const Graph& graph = job_.nfa.graph();
    Choice choice{PreparedGraph::referring_to(graph, job_.team),
                  EncodingChoice::kBest,
                  {},
                  {},
                  job_.hooks.make_encoding()};
    // It has no review, and so no restart.
    return search_by({job_, use_, SymbolClasses::singletons(graph.symbols), std::move(choice)},
                     make_schedule)
        .value_or(RawDfa());
  }

  void note_steps_within_search() {
    for (const Step step :
         {Step::kSlicing, Step::kRepeats, Step::kScreening, Step::kAhead, Step::kHash}) {
      if (!switches_.was_taken(step)) {
        switches_.refuse_forced({step}, "this search has no such step");
      } else if (step != Step::kHash) {
        log_.note_within_next(name_of(step));
      }
    }
  }

  // The latest step has made the rows.
  RawDfa without_engine(std::string_view encoding, SymbolClasses classes, DfaRows& rows) {
    job_.governor.begin_count();
    job_.governor.count_states(rows.size());
    statistics_.encoding = encoding;
    statistics_.search_ended = log_.last_ended();
    book_preparation_until(log_.last_began());
    book(Phase::kExpand, log_.last_began(), log_.last_ended(), statistics_.expand,
         job_.team.size());
    return {std::move(classes), std::move(rows), 0, true};
  }

  // All that came before the step that finds the DFA counts as preparation, a lost search too.
  void book_preparation_until(double end) {
    const double begin = statistics_.search_started + statistics_.prepare;
    if (end > begin) book(Phase::kPrepare, begin, end, statistics_.prepare, 1);
  }

  // For a phase that only the calling thread worked on.
  void book(Phase phase, double begin, double end, double& seconds, int threads) {
    seconds += (end - begin) / threads;
    if (job_.tuning.trace) statistics_.trace.push_back({0, phase, begin, end});
  }

  Job& job_;
  Statistics& statistics_;
  RouteLog& log_;
  const Switches& switches_;
  Plan::Use use_;
};

}  // namespace

RawDfa follow_route(Job& job, Aim aim, std::unique_ptr<Schedule> (*make_schedule)(Engine&)) {
  return Route(job, Plan::Use::kOwnSearch).follow(aim, make_schedule);
}

Plan plan_search(Job& job, Plan::Use use) {
  job.statistics.route.begin(now());
  job.governor.switches().refuse_forced({Step::kCopy, Step::kDirect, Step::kAhead},
                                        "this search has no such step");
  Route route(job, use);
  auto [classes, prepared] = route.grouped();
  Preparation preparation(job, use, std::move(prepared));
  return route.planned(classes, preparation);
}

}  // namespace powerset::detail
