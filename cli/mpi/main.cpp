// The program that `powerset determinize --variant mpi` turns into. It is apart so that other runs
// never load MPI. Only rank 0 speaks.
#include <fmt/format.h>
#include <sys/prctl.h>

#include <csignal>

#include "app/fields.hpp"
#include "app/placement.hpp"
#include "app/trace_file.hpp"
#include "automata/canonical.hpp"
#include "automata/nfa_data.hpp"
#include "command_limits.hpp"
#include "commands/commands.hpp"
#include "common_flags.hpp"
#include "console.hpp"
#include "distributed/results.hpp"
#include "distributed/search.hpp"
#include "distributed/shared_nfa.hpp"
#include "distributed/spread_dfa.hpp"
#include "measuring/signs.hpp"
#include "measuring/timing.hpp"
#include "report.hpp"
#include "running/cell_process.hpp"
#include "symbols/alphabet.hpp"
#include "system/resources.hpp"
#include "text/output.hpp"

namespace powerset::cli {
namespace {

using namespace distributed;

// What the caller will do with the DFA.
enum class Use : std::uint8_t { kAnyFormat, kMataOrNothing, kParts };

// One determinization, up to the canonical DFA wherever that fits.
struct SpreadRun {
  SpreadRun(World& world, const Nfa& nfa, const Options& options, Use use, bool trace)
      : part(determinize_across(world, nfa, options, trace)),
        statistics(std::move(part.statistics)),
        bytes_exchanged(part.bytes_exchanged),
        states(part.total_states) {
    if (use == Use::kMataOrNothing && can_stay_spread(world, part, nfa, options)) {
      spread = spread_dfa(world, std::exchange(part, {}), nfa, options, statistics.route);
      transitions = spread->transitions;
    } else if (use != Use::kParts && fits_on_one_rank(world, part, options)) {
      is_gathered = true;
      dfa = gather_dfa(world, std::exchange(part, {}), nfa, options, statistics.route);
    } else {
      transitions = count_transitions(world, part, nfa.alphabet());
    }
    statistics.end_call();
    statistics.trace_numbering();
  }

  // Times and counters are rank 0's; sizes are those of all ranks.
  [[nodiscard]] Json fields(const World& world, std::span<const detail::Statistics> runs) const {
    Json fields = app::statistics_fields(runs);
    fields.update({{"dfa_states", states},
                   {"dfa_transitions", transitions},
                   {"fingerprint", nullptr},
                   {"ranks", world.size()},
                   {"bytes_exchanged", bytes_exchanged}});
    if (spread) fields["fingerprint"] = detail::fingerprint_text(spread->fingerprint);
    if (dfa) fields.update(app::dfa_fields(*dfa));
    return fields;
  }

  DfaPart part;  // empty once the DFA is numbered
  detail::Statistics statistics;
  std::uint64_t bytes_exchanged;
  std::uint64_t states;
  std::uint64_t transitions = 0;
  std::optional<SpreadDfa> spread;
  bool is_gathered = false;
  std::optional<Dfa> dfa;  // on rank 0
};

// OpenMP pins each process's threads to the first of its cores. Ranks that the launcher gave the
// same cores would all end up there.
void spread_over_cores(const World& world, int threads) {
  app::CoreSet all = app::cores_at_start();
  World::unite_on_machine(all.words);
  if (app::cores_at_start().size() * world.ranks_on_this_machine() > all.size())
    app::unpin_team(threads);
}

// Each rank counts its share of its machine's cores.
int cores_of_ranks(const World& world) {
  constexpr std::uint64_t kParts = 1 << 20;
  app::CoreSet all = app::cores_of_team(1);
  World::unite_on_machine(all.words);
  const std::uint64_t cores = app::usable_count(all);
  return static_cast<int>((world.sum(cores * kParts / world.ranks_on_this_machine()) + kParts / 2) /
                          kParts);
}

void leave_in_parts(World& world, const DfaPart& part, const Nfa& nfa, const Options& options,
                    const Arguments& arguments, Json& fields) {
  const std::uint64_t symbols = detail::counted_symbols(nfa.alphabet());
  Sink sink = Sink::kNone;
  if (options.complete && fields["dfa_transitions"] != part.total_states * symbols) {
    sink = nfa.initial_states().empty() ? Sink::kStart : Sink::kNewState;
    const std::uint64_t states = part.total_states + (sink == Sink::kNewState ? 1 : 0);
    fields.update({{"dfa_states", states}, {"dfa_transitions", states * symbols}});
  }
  world.together([&] {
    const std::uint64_t most = options.limits.max_states;
    if (most != 0 && fields["dfa_states"] > most)
      throw LimitError(fmt::format("the limit of {} states was passed by the sink", most));
  });
  const std::string path = arguments.get("output");
  if (!path.empty()) write_parts(world, part, nfa.alphabet(), sink, path);
  if (world.rank() != 0) return;
  log_note(fmt::format(
      "the DFA {} one rank, so it has no fingerprint{}",
      arguments.has("parts") ? "was not gathered on" : "does not fit on",
      path.empty() ? "" : fmt::format("; it is written as {}.part0000 and so on", path)));
}

int run_command(World& world, const std::vector<std::string>& words) {
  Arguments arguments;
  Options options;
  world.together([&] {
    arguments = parse_arguments(operation_command("determinize"), words);
    options = run_options(arguments);
    if (world.rank() == 0 && !world.allows_threads() && options.threads > 1)
      log_warning("this MPI library allows no threads, so each rank runs on one");
    options = options_for_rank(world, options);
  });
  spread_over_cores(world, options.threads);
  if (arguments.has("help")) {
    if (world.rank() == 0) print(help_text(operation_command("determinize")));
    return kDone;
  }
  // Rank 0 loads and gathers, and so by default may take more than its share of the memory.
  const CommandLimits limits(run_options(arguments).limits, 1);
  Json fields = {{"variant", variant_on_ranks()}};
  std::unique_ptr<Destination> output;
  const Nfa nfa = load_everywhere(world, [&] {
    output = std::make_unique<Destination>(arguments, "");
    const Nfa given = load_reported(arguments, fields);
    output->check({&given, 1});
    return given;
  });

  const bool needs_other_format = world.max(output && !output->is_mata_or_nothing() ? 1 : 0) != 0;
  const Use use = arguments.has("parts") ? Use::kParts
                  : needs_other_format   ? Use::kAnyFormat
                                         : Use::kMataOrNothing;
  const SpreadRun run(world, nfa, options, use, arguments.has("trace"));
  fields["seconds"] = run.statistics.seconds;
  fields["route"] = app::route_field(run.statistics.route.steps());
  fields.update(run.fields(world, {&run.statistics, 1}));
  const double began_writing = detail::now();
  if (run.spread && arguments.has("output")) {
    const auto write = [&](const WriteOptions& how) {
      const bool wrote_own = write_as_mata(world, *run.spread, nfa, arguments.get("output"), how);
      fields["writing_ranks"] = wrote_own ? world.size() : 1;
    };
    output ? output->write_by(write) : write({});
  } else if (run.spread || run.is_gathered) {
    world.together([&] {
      if (run.dfa) output->write_subsets(nfa, *run.dfa, options);
    });
  } else {
    world.together([&] {
      if (!output || !arguments.has("output")) return;
      detail::refuse_outputs(nfa, "a DFA that stays on its ranks");
      if (nfa.is_symbolic())
        throw InputError("a DFA that stays on its ranks cannot keep the automaton's variables");
      if (detail::is_standard_output(arguments.get("output")) || output->format() != "mata") {
        throw InputError("a DFA that stays on its ranks can only be written as .mata files");
      }
    });
    leave_in_parts(world, run.part, nfa, options, arguments, fields);
  }
  fields["write_seconds"] = detail::now() - began_writing;
  fields["peak_rss_bytes"] = world.max(detail::peak_resident_bytes());
  world.together([&] {
    if (world.rank() != 0) return;
    if (arguments.has("trace"))
      app::write_trace(arguments.get("trace"), run.statistics, arguments.operands[0],
                       variant_on_ranks());
    report(arguments, fields);
  });
  return kDone;
}

// A field that some rank lacks is left out.
void sum_over_ranks(const World& world, const std::string& name, Json& fields) {
  const double units = name.ends_with("_seconds") ? 1e9 : 1;
  const std::uint64_t sum = world.sum(static_cast<std::uint64_t>(fields.value(name, 0.0) * units));
  const bool is_lacking = world.sum(fields.contains(name) ? 0 : 1) != 0;
  fields[name] = is_lacking ? Json() : Json(static_cast<double>(sum) / units);
}

void measure_cell(World& world, const bench::CellRequest& request, Json& fields) {
  const Nfa nfa = load_everywhere(
      world, [&] { return app::load_noted([&] { return request.load(); }, fields); });
  Options options = request.source_options().run;
  options.threads = 1;
  options = options_for_rank(world, options);
  spread_over_cores(world, 1);
  std::optional<SpreadRun> last;
  std::vector<detail::Statistics> runs;
  const auto prepare = [&] {
    last.reset();
    world.agree();  // so that no rank's clock runs while another frees memory
  };
  const auto run = [&] {
    runs.push_back(last.emplace(world, nfa, options, Use::kMataOrNothing, false).statistics);
  };
  const auto slowest = [&](double seconds) {
    return static_cast<double>(world.max(static_cast<std::uint64_t>(seconds * 1e9) + 1)) / 1e9;
  };
  fields.update(bench::time_repetition({prepare, run, [&] { runs.clear(); }, slowest}, request));
  if (last) fields.update(last->fields(world, runs));
  // Rank 0's share of the work says nothing about a serial fraction.
  fields.erase("serial_seconds");
  fields.update({{"threads", world.size()},
                 {"cores", cores_of_ranks(world)},
                 {"peak_rss_bytes", world.max(fields["peak_rss_bytes"])}});
  sum_over_ranks(world, "cpu_seconds", fields);
  for (const char* sign : bench::kSummedSigns) sum_over_ranks(world, sign, fields);
}

int run_cell(World& world, const std::string& request) {
  // The sweep may be killed, and its launcher with it.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const Json fields = bench::with_status(
      [&](Json& measured) { measure_cell(world, Json::parse(request), measured); });
  if (fields["status"] != "ok" && !world.failed_together())
    throw Error(fields["note"].get<std::string>());
  if (world.rank() == 0) bench::print_fields(fields);
  return kDone;
}

}  // namespace
}  // namespace powerset::cli

int main(int argc, char** argv) {
  using namespace powerset;
  const std::vector<std::string> words(argv, argv + argc);
  if (words.size() < 3)
    return cli::with_exit_status(
        []() -> int { throw InputError("run 'powerset determinize SOURCE --variant mpi'"); });
  cli::exit_on_interrupt();
  distributed::World world;
  const int status = cli::with_exit_status(
      [&] {
        return words[1] == bench::kCellCommand ? cli::run_cell(world, words[2])
                                               : cli::run_command(world, words);
      },
      [&] { return world.rank() == 0 || !world.failed_together(); });
  if (status != cli::kDone && !world.failed_together()) distributed::World::abort(status);
  return status;
}
