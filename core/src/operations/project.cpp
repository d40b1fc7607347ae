// Naming and dropping tracks or variables, and the quantifiers.
#include "language/tracks.hpp"
#include "operations/row.hpp"
#include "symbolic/variables.hpp"
#include "text/choice.hpp"

namespace powerset {
namespace detail {
namespace {

constexpr std::array kOfProject = {
    Parameter{"track", Parameter::Type::kWords, "T",
              "The name of a track to drop, or its place from 1; it may be repeated", true},
    Parameter{"pad", Parameter::Type::kWord, "ORDER",
              "Close it under leading zeros (msd), trailing ones (lsd), or none (default: by the "
              "header)"}};

std::string padding_of(const Call& call) {
  const std::string pad = call.word("pad");
  return pad.empty() ? pad : choose_word({"msd", "lsd", "none"}, "padding", pad);
}

Result without_some_tracks(const Nfa& nfa, const Nfa& /*same*/, const Call& call) {
  const Nfa result = without_tracks(nfa, call.words("track"), padding_of(call));
  const std::string_view header = result.alphabet().tracks();
  const auto has = [&](const char* order) { return header.find(order) != std::string::npos; };
  if (padding_of(call).empty() && !header.empty() && has("msd") == has("lsd"))
    call.warn(
        "the tracks that are left have no common order of digits, so the result is not padded; "
        "--pad says how");
  return {result};
}

Result without_some_variables(const Diagram& nfa, const Diagram& /*same*/, const Call& call,
                              Budget& /*budget*/) {
  Diagram result = without(nfa, call.words("track"));
  if (padding_of(call) == "msd") close_under_leading_zeros(result);
  if (padding_of(call) == "lsd") close_under_trailing_zeros(result);
  return {nfa_of(std::move(result))};
}

}  // namespace

constexpr Row kProjectRow{.about = {"project", 1, Gives::kNfa, "An NFA without some of the tracks",
                                    "step.txt --tracks i,j,t --track t --minimize", kOfProject},
                          .needs = Symbols::kNone,
                          .on_graphs = without_some_tracks,
                          .on_diagrams = without_some_variables};

}  // namespace detail

Nfa with_tracks(const Nfa& nfa, const std::vector<std::string>& names) {
  if (!nfa.is_symbolic()) return detail::with_named_tracks(nfa, names);
  detail::refuse_outputs(nfa, "renaming variables");
  return nfa_of(renamed(*detail::symbolic::diagram_of(nfa), names));
}

Nfa project(const Nfa& nfa, const std::vector<std::string>& tracks, const std::string& pad,
            const Options& options) {
  ParameterValues parameters{{"pad", pad}};
  for (const std::string& track : tracks) parameters.emplace("track", track);
  return nfa_by(detail::kProjectRow, nfa, nfa, options, parameters);
}

Dfa exists(const Nfa& nfa, const std::vector<std::string>& tracks, const Options& options) {
  const detail::Governor governor(options);
  return minimize(project(nfa, tracks, "", options), "auto", options);
}

Dfa for_all(const Nfa& nfa, const std::vector<std::string>& tracks, const Options& options) {
  const detail::Governor governor(options);
  const Nfa counterexamples = project(complement(nfa, options).to_nfa(), tracks, "", options);
  return minimize(complement(counterexamples, options), options);
}

}  // namespace powerset
