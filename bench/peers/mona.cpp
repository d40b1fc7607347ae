// MONA's dfaProject and dfaMinimize. Its only subset construction is that of a projection, so it
// takes the sources that are one: `projection:` and `monitor:`.
#include <sys/mman.h>
#include <unistd.h>

#include <iostream>

#include "app/fields.hpp"
#include "app/placement.hpp"
#include "generators/families.hpp"
#include "measuring/foreign_code.hpp"
#include "measuring/timing.hpp"
#include "powerset/language.hpp"
#include "running/cell_process.hpp"
#include "text/output.hpp"

// After the standard headers: it defines macros with common names.
extern "C" {
#include <mona/dfa.h>
}

namespace powerset::bench {
namespace {

using MonaDfa = std::unique_ptr<DFA, decltype(&dfaFree)>;

// A file as MONA's library has read it.
class Imported {
 public:
  explicit Imported(std::string path) : dfa_(dfaImport(path.data(), &names_, &orders_), dfaFree) {
    if (!dfa_) throw InputError(path + ": MONA cannot read it");
    while (names_[variables_] != nullptr) ++variables_;
  }

  [[nodiscard]] MonaDfa projected(const std::string& variable, bool minimizes) const {
    const auto index = std::find(names_, names_ + variables_, variable) - names_;
    if (index == variables_) throw InputError("MONA's automaton has no variable " + variable);
    MonaDfa result(dfaProject(dfa_.get(), static_cast<unsigned>(index)), dfaFree);
    if (minimizes) result.reset(dfaMinimize(result.get()));
    return result;
  }

  // The dropped variable is still named there.
  void write(const MonaDfa& result, std::string path) const {
    std::vector<char> orders(orders_, orders_ + variables_);
    if (dfaExport(result.get(), path.data(), variables_, names_, orders.data()) == 0)
      throw InputError(path + ": MONA cannot write it");
  }

 private:
  char** names_ = nullptr;
  int* orders_ = nullptr;
  int variables_ = 0;
  MonaDfa dfa_;
};

// MONA reads and writes by path. The file goes with the process.
std::string scratch_file(std::string_view content) {
  const int file = memfd_create("mona", 0);
  if (file < 0 || !detail::write_all(file, content)) throw LimitError("no room for MONA's file");
  return "/proc/self/fd/" + std::to_string(file);
}

// The automaton before the projection, and the variable to drop.
std::pair<Nfa, std::string> before_projection(const CellRequest& request) {
  const std::string& source = request.workload.source;
  const std::string_view family = family_of(source);
  if (family == "monitor")
    return {load_source(source + (source.ends_with(':') ? "guess=1" : ",guess=1")), "guess"};
  if (family != "projection")
    throw LimitError("MONA takes only the sources projection: and monitor:");
  const detail::Parameters given(family, "file track", source.substr(family.size() + 1));
  CellRequest of_file = request;
  of_file.workload.source = given.text("file").value_or("");
  const Nfa nfa = of_file.load();
  const std::string track = given.text("track").value_or("");
  const std::vector<std::string> variables = nfa.variables();
  const std::size_t place = detail::parse_number<std::size_t>(track).value_or(0) - 1;
  return {nfa, place < variables.size() ? variables[place] : track};
}

void measure_mona(const CellRequest& request, Json& fields) {
  const Nfa nfa = app::load_noted([&] { return request.load(); }, fields);
  const auto before = before_projection(request);
  const std::string& variable = before.second;
  const Imported imported(scratch_file(format_automaton(before.first, {"mona"})));
  const Options options = request.source_options().run;
  const app::Watchdog watchdog(orders_for_cell(options, fields));
  MonaDfa result(nullptr, nullptr);
  const auto prepare = [&] {
    result.reset();
    app::Watchdog::allow_seconds(options.limits.timeout_seconds);
  };
  const auto run = [&] {
    result = imported.projected(variable, request.conditions.task == "minimize");
    app::Watchdog::allow_seconds(0);
  };
  fields["start_core"] = app::start_on_core_of_turn(request.turn);
  fields.update(time_repetition({prepare, run, [] {}}, request));
  fields["cores"] = app::usable_count(app::cores_of_team(1));
  const std::string path = scratch_file("");
  imported.write(result, path);
  const Nfa theirs = project(read_automaton(path), {variable}, "none");
  const Options plain{.threads = 1, .complete = true};
  const Dfa ours = minimize(nfa, "auto", plain);
  if (minimize(theirs, "auto", plain).fingerprint() != ours.fingerprint())
    throw WrongResult("the peer's result is not equivalent to ours");
  if (request.conditions.task != "minimize") {
    fields.update(app::dfa_fields(determinize(theirs).dfa));
    fields["note"] = "a complete DFA, with the same language as ours";
    return;
  }
  if (theirs.num_states() != ours.num_states())
    throw WrongResult("the peer's result is not minimal");
  fields.update(app::dfa_fields(minimize(ours)));
}

}  // namespace
}  // namespace powerset::bench

int main(int argc, char** argv) try {
  using namespace powerset::bench;
  if (argc == 3 && argv[1] == kCellCommand) {
    print_fields(with_status([&](Json& fields) { measure_mona(Json::parse(argv[2]), fields); }));
    return 0;
  }
  if (argc != 4) {
    std::cerr << "Usage: powerset-mona IN.dfa VARIABLE OUT.dfa, to project and minimize.\n";
    return 2;
  }
  const Imported imported(argv[1]);
  imported.write(imported.projected(argv[2], true), argv[3]);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 4;
} catch (...) {
  return 4;
}
