// The task `accepts`.
#pragma once

#include "experiment/experiment.hpp"

namespace powerset::bench {

// The file of --words, or else one of drawn words in the request's scratch folder.
std::string file_of_words(const CellRequest& request);

// Answers each line as `accepts --which` does, and gives the fingerprint of what that would print.
std::string answer_all(const Nfa& nfa, const std::string& words, const Options& options);
std::string fingerprint_of_text(std::string_view text);

}  // namespace powerset::bench
