// Naming and dropping tracks or variables, and the quantifiers.
#include "language/tracks.hpp"
#include "operations/row.hpp"
#include "symbolic/domain.hpp"
#include "symbolic/variables.hpp"
#include "text/choice.hpp"

namespace powerset {
namespace detail {
namespace {

constexpr std::array kOfProject = {
    Parameter{"track", Parameter::Type::kWords, "T",
              "The name of a track to drop, or its place from 1; it may be repeated", true},
    Parameter{"pad", Parameter::Type::kWord, "ORDER",
              "Let leading zeros make no difference (msd), drop trailing ones (lsd), or none "
              "(default: by the header; MONA's WS1S needs lsd, and M2L-str none)"}};

std::string padding_of(const Call& call) {
  const std::string pad = call.word("pad");
  return pad.empty() ? pad : choose_word({"msd", "lsd", "none"}, "padding", pad);
}

Result without_some_tracks(const Nfa& nfa, const Nfa& /*same*/, const Call& call) {
  const Nfa result = without_tracks(nfa, call.words("track"), padding_of(call));
  const std::string_view header = result.alphabet().tracks();
  const auto has = [&](const char* text) { return header.find(text) != std::string::npos; };
  if (padding_of(call).empty() && has("msd") && has("lsd") && !has("{"))
    call.warn(
        "the tracks that are left have no common order of digits, so the result is not padded; "
        "--pad says how");
  return {result};
}

Result without_some_variables(const Diagram& nfa, const Diagram& /*same*/, const Call& call,
                              Budget& /*budget*/) {
  if (call.has_domain && padding_of(call).empty())
    throw InputError(
        "a file of MONA's does not say which logic it is in, so a quantifier must be told: "
        "--pad lsd for WS1S, or --pad none for M2L-str. In Python, that is pad=");
  Diagram result = without(nfa, call.words("track"));
  if (padding_of(call) == "msd") close_under_leading_zeros(result);
  if (padding_of(call) == "lsd") drop_trailing_zeros(result);
  return {nfa_of(std::move(result))};
}

}  // namespace

constexpr Row kProjectRow{.about = {"project", 1, Gives::kNfa, "An NFA without some of the tracks",
                                    "step.txt --tracks i,j,t --track t --minimize", kOfProject},
                          .lists = Lists::kNever,
                          .on_graphs = without_some_tracks,
                          .on_diagrams = without_some_variables};

}  // namespace detail

Nfa with_tracks(const Nfa& nfa, const std::vector<std::string>& names) {
  if (!nfa.is_symbolic()) return detail::with_named_tracks(nfa, names);
  detail::refuse_outputs(nfa, "renaming variables");
  const auto with_names = [&](const Nfa& own) {
    return nfa_of(renamed(*detail::symbolic::diagram_of(own), names));
  };
  Nfa result = with_names(nfa);
  if (!nfa.domain()) return result;
  return result.with_domain(detail::domain_of(with_names(nfa.domain()->words())));
}

Nfa project(const Nfa& nfa, const std::vector<std::string>& tracks, const std::string& pad,
            const Options& options) {
  ParameterValues parameters{{"pad", pad}};
  for (const std::string& track : tracks) parameters.emplace("track", track);
  return nfa_by(detail::kProjectRow, nfa, nfa, options, parameters);
}

Dfa exists(const Nfa& nfa, const std::vector<std::string>& tracks, const Options& options,
           const std::string& pad) {
  const detail::Governor governor(options);
  return minimize(project(nfa, tracks, pad, options), "auto", options);
}

Dfa for_all(const Nfa& nfa, const std::vector<std::string>& tracks, const Options& options,
            const std::string& pad) {
  const detail::Governor governor(options);
  const Nfa counterexamples = project(complement(nfa, options).to_nfa(), tracks, pad, options);
  return minimize(complement(counterexamples, options), options);
}

}  // namespace powerset
