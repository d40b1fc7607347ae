// The generators. Each is one file here, and one line in the registry in source.cpp.
#pragma once

#include "automata/graph.hpp"
#include "generators/parameters.hpp"
#include "powerset/source.hpp"
#include "symbols/alphabet.hpp"

namespace powerset::detail {

inline constexpr std::uint64_t kMostGeneratedStates = 1'000'000'000;
inline constexpr std::uint64_t kMostGeneratedSymbols = 1'000'000;

Nfa generate_density(const Parameters& parameters, const SourceOptions& options);
Nfa generate_tabakov_vardi(const Parameters& parameters, const SourceOptions& options);
Nfa generate_dictionary(const Parameters& parameters, const SourceOptions& options);
Nfa generate_random_regex(const Parameters& parameters, const SourceOptions& options);
Nfa generate_random_dfa(const Parameters& parameters, const SourceOptions& options);
Nfa generate_blowup(const Parameters& parameters, const SourceOptions& options);
Nfa generate_ladder(const Parameters& parameters, const SourceOptions& options);
Nfa generate_corridor(const Parameters& parameters, const SourceOptions& options);
Nfa generate_substrings(const Parameters& parameters, const SourceOptions& options);
Nfa generate_factors(const Parameters& parameters, const SourceOptions& options);
Nfa generate_monitor(const Parameters& parameters, const SourceOptions& options);
Nfa generate_projection(const Parameters& parameters, const SourceOptions& options);

// Throws LimitError before any work if an NFA of about this size cannot be held.
void require_room(double states, double edges, const SourceOptions& options,
                  double bytes_per_edge = sizeof(Edge));

// Whether that generator takes key=value pairs, and not a pattern or a path.
bool has_parameters(std::string_view source);

}  // namespace powerset::detail
