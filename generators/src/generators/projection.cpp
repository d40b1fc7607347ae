// The NFA that is left of a stored automaton when one of its tracks is dropped, without padding.
#include "generators/families.hpp"
#include "powerset/language.hpp"

namespace powerset::detail {

Nfa generate_projection(const Parameters& parameters, const SourceOptions& options) {
  const auto file = parameters.text("file");
  const auto track = parameters.text("track");
  if (!file || !track) parameters.fail("it needs file=PATH and track=NAME");
  return project(read_automaton(*file, options.read), {*track}, "none", options.run);
}

}  // namespace powerset::detail
